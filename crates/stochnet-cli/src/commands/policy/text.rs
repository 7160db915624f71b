//! The answer of `stochnet policy`, for a person.

use std::io::{self, Write};

use hydro_plan::DeficitRisk;
use hydro_plan::policy::{Decision, Policy, Simulation, TrainStatus};
use scenario_tree::{ParModel, SeriesModel};
use stochnet_report::format::percent;

use super::inflows::Inflows;
use super::remarks;
use super::trials::{Kind, Trial};
use crate::commands::case_args::{figure, figures, print_columns};
use crate::commands::plan_text::{write_first_stage, write_line, write_shortfall};
use crate::context::printable;

pub(super) struct Answer<'a> {
    pub(super) policy: &'a Policy,
    pub(super) status: TrainStatus,
    pub(super) now: &'a Decision,
    pub(super) inflows: &'a Inflows,
    pub(super) trials: &'a [Trial],
}

impl Answer<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_costs(out)?;
        for (heading, text) in remarks::unmet(self.policy, self.now, self.trials) {
            write_line(heading, &text, out)?;
        }
        writeln!(out)?;
        write_first_stage(self.policy.case(), self.now.regions(), None, out)?;
        if let Some(trial) = self.trials.first() {
            write_deficit_risk(self.policy, trial, out)?;
        }
        writeln!(out)?;
        self.write_assumptions(out)
    }

    fn write_costs(&self, out: &mut dyn Write) -> io::Result<()> {
        let policy = self.policy;
        let ending = match self.status {
            TrainStatus::Converged => "converged",
            TrainStatus::IterationLimit => "reached the limit on iterations",
            TrainStatus::TimeLimit => "reached the time limit",
            _ => "interrupted",
        };
        write_line(
            "Training",
            &format!("{ending}, at iteration {}", policy.iterations()),
            out,
        )?;
        let bound = match policy.lower_bound().map(|bound| figure(bound, 8)) {
            None => "none yet".to_owned(),
            Some(bound) if policy.risk().is_neutral() => format!("{bound} on the expected cost"),
            Some(bound) => format!("{bound} on the risk-adjusted cost, which is no expected cost"),
        };
        write_line("Lower bound", &bound, out)?;
        for trial in self.trials {
            let (simulation, kind) = (&trial.simulation, trial.kind());
            let money = figures([simulation.mean()], 8);
            let mut text = format!(
                "{} on {}",
                money.text(simulation.mean()),
                trial.paths.phrase()
            );
            if let Some(interval) = simulation.interval() {
                let [low, high] = [interval.start(), interval.end()].map(|&end| money.text(end));
                text += &format!(" (95% interval {low} to {high})");
            }
            let heading = match kind {
                Kind::Simulated => "Simulated cost",
                Kind::Historical => "On the history",
                Kind::Evaluated => "On the table",
            };
            write_line(heading, &text, out)?;
            write_shortfall(simulation.cost_parts().shortfall, money, out)?;
            if let Some(gap) = simulation.gap() {
                write_line("Gap", &gap_text(gap, simulation, policy), out)?;
            }
        }
        Ok(())
    }

    fn write_assumptions(&self, out: &mut dyn Write) -> io::Result<()> {
        let (policy, model) = (self.policy, self.policy.inflows());
        let start = model.start().map(|month| format!(", from {month}"));
        let stages = format!("{}{}", model.stage_count(), start.unwrap_or_default());
        write_line("Stages", &stages, out)?;
        write_line("Inflows", &self.inflows.description, out)?;
        if let Some(fitted) = &self.inflows.fitted {
            write_orders(fitted, out)?;
        }
        let risk = match policy.risk() {
            risk if risk.is_neutral() => "neutral".to_owned(),
            risk => format!("at each stage, {risk}"),
        };
        write_line("Risk", &risk, out)?;
        write_line("Seed", &policy.seed().to_string(), out)
    }
}

fn gap_text(gap: f64, simulation: &Simulation, policy: &Policy) -> String {
    let share = |share: f64| format!("{:.1}%", 100.0 * share.abs());
    let size = share(gap);
    if simulation.is_too_hopeful() {
        return format!("the simulated cost is {size} below the bound, and so is too low");
    } else if gap < 0.0 && size != "0.0%" {
        return format!("the simulated cost is {size} below the bound, by the luck of the sample");
    }
    let noise = (simulation.interval().zip(policy.lower_bound())).map(|(interval, bound)| {
        format!(
            ", give or take {}",
            share((interval.end() - simulation.mean()) / bound)
        )
    });
    format!(
        "the simulated cost is {size} above the bound{}",
        noise.unwrap_or_default()
    )
}

/// Each series' orders, unless all are the same.
fn write_orders(fitted: &ParModel, out: &mut dyn Write) -> io::Result<()> {
    let orders = |series: &SeriesModel| -> Vec<String> {
        let seasons = series.seasons().iter();
        seasons.map(|own| own.phi().len().to_string()).collect()
    };
    let all: Vec<String> = fitted.series().iter().flat_map(orders).collect();
    if all.iter().all(|order| *order == all[0]) {
        return Ok(());
    }
    fitted.series().iter().try_for_each(|series| {
        let text = format!(
            "{} from January, for {}",
            orders(series).join(","),
            series.name()
        );
        write_line("  orders", &text, out)
    })
}

/// A row for each year, and a column for each region that has any risk.
fn write_deficit_risk(policy: &Policy, trial: &Trial, out: &mut dyn Write) -> io::Result<()> {
    let (regions, paths) = (policy.case().regions(), trial.paths.phrase());
    if regions.iter().all(|own| own.get_deficit().is_empty()) {
        return Ok(());
    }
    let by_region = (trial.simulation.deficit_risk()).chunk_by(|a, b| a.region == b.region);
    let at_risk: Vec<&[DeficitRisk]> = by_region
        .filter(|years| years.iter().any(|year| year.probability > 0.0))
        .collect();
    let Some(years) = at_risk.first() else {
        return writeln!(out, "\nThere is no deficit on the {paths}.");
    };
    let heading = if years[0].year.is_some() {
        "Year"
    } else {
        "Stages"
    };
    let names = at_risk
        .iter()
        .map(|own| printable(&own[0].region).into_owned());
    let mut rows = vec![[heading.to_owned()].into_iter().chain(names).collect()];
    for (index, year) in years.iter().enumerate() {
        let when = match year.year {
            Some(year) => year.to_string(),
            None => format!("{} to {}", year.first_stage, year.last_stage),
        };
        let chances = at_risk.iter().map(|own| percent(own[index].probability));
        rows.push([when].into_iter().chain(chances).collect());
    }
    writeln!(out, "\nChance of a deficit, on the {paths}:")?;
    print_columns(&rows, out)
}
