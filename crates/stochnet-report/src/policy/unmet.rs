//! Missing water, which is priced, and breaches, which are in no cost.

use std::collections::BTreeMap;

use hydro_plan::policy::{BreachRisk, Decision, Policy, Quantity};

use super::run::{Paths, Run};
use crate::format::{amount, number, percent};
use crate::html::{Cell, Page};
use crate::hydro::Timeline;

/// A paragraph for each way in which the decision of stage 0, or a simulation, falls short.
pub(super) fn warnings(policy: &Policy, now: &Decision, runs: &[Run<'_>]) -> Vec<String> {
    let mut warnings = Vec::new();
    if !now.is_feasible() {
        warnings.push(
            "The decision of stage 0 cannot meet every requirement, now or later. It comes as near \
             as it can, and its prices are capped at the case's highest cost."
                .to_owned(),
        );
    }
    let missing_now: f64 = now.missing_water().iter().sum();
    if missing_now > 0.0 {
        warnings.push(format!(
            "Missing water: the decision of stage 0 draws {} that is not there.",
            number(missing_now)
        ));
    }
    for run in runs {
        let (simulation, paths) = (run.simulation, run.phrase());
        if let Some(first) = simulation.breaches().first() {
            let advice = match run.paths {
                Paths::Fresh => " More training either avoids them or finds the case infeasible.",
                _ => "",
            };
            warnings.push(format!(
                "Breaches: {} of the {paths} cannot meet some requirement, first the {} of {}. No \
                 cost on this page includes them.{advice}",
                percent(simulation.breach_probability()),
                requirement(first),
                policy.case().regions()[first.region].name(),
            ));
        }
        if simulation.missing_water() > 0.0 {
            warnings.push(format!(
                "Missing water: on the {paths}, the reservoirs draw a mean of {} that is not \
                 there. Its penalty makes up {} of the mean cost of {}.",
                amount(simulation.missing_water()),
                amount(simulation.cost_parts().missing_water),
                amount(simulation.mean()),
            ));
        }
    }
    warnings
}

fn requirement(breach: &BreachRisk) -> String {
    match breach.requirement {
        hydro_plan::Requirement::NoSurplus => "ban on surplus".to_owned(),
        other => other.to_string(),
    }
}

/// A section for breaches and one for missing water, each only if there is any.
pub(super) fn add_tables(page: &mut Page, policy: &Policy, runs: &[Run<'_>], timeline: Timeline) {
    let unit = timeline.unit();
    let rows: Vec<_> = (runs.iter())
        .flat_map(|&run| breach_rows(policy, run, timeline))
        .collect();
    if !rows.is_empty() {
        let chance = format!("Highest chance in a {unit}");
        let header = [
            "Inflows",
            "Region",
            "Requirement",
            "When",
            &chance,
            "Largest miss",
        ];
        page.heading("Breaches")
            .text(
                "Where a path cannot meet a requirement, the policy comes as near as it can. The \
                 energy by which it misses has no price, so that path looks cheaper than it is.",
            )
            .table(&header, rows);
    }
    let rows: Vec<_> = (runs.iter())
        .flat_map(|&run| missing_rows(policy, run, timeline))
        .collect();
    if let Some(cost) = policy.missing_water_cost().filter(|_| !rows.is_empty()) {
        let most = format!("Most in a {unit}");
        page.heading("Missing water")
            .text(&format!(
                "The inflow model can give a negative inflow. A reservoir that cannot cover it, or \
                 its minimum outflow or storage, draws water that is not there at a penalty of {} \
                 a unit. The penalty is in the bound and the costs, and raises prices and water \
                 values.",
                number(cost)
            ))
            .table(
                &["Inflows", "Region", "When", "Mean of a path", &most],
                rows,
            );
    }
}

/// A row for each region and requirement.
fn breach_rows(policy: &Policy, run: Run<'_>, timeline: Timeline) -> Vec<Vec<Cell>> {
    let mut groups: BTreeMap<_, Vec<&BreachRisk>> = BTreeMap::new();
    for breach in run.simulation.breaches() {
        let key = (breach.region, requirement(breach));
        groups.entry(key).or_default().push(breach);
    }
    let row = |((region, requirement), breaches): ((usize, String), Vec<&BreachRisk>)| {
        let most = |of: fn(&&BreachRisk) -> f64| breaches.iter().map(of).fold(0.0, f64::max);
        vec![
            Cell::text(run.name()),
            Cell::text(policy.case().regions()[region].name()),
            Cell::text(requirement),
            Cell::text(timeline.span(breaches[0].stage, breaches[breaches.len() - 1].stage)),
            Cell::Figure(percent(most(|own| own.probability))),
            Cell::number(most(|own| own.largest)),
        ]
    };
    groups.into_iter().map(row).collect()
}

/// A row for each region that draws any.
fn missing_rows(policy: &Policy, run: Run<'_>, timeline: Timeline) -> Vec<Vec<Cell>> {
    let rows = policy
        .case()
        .regions()
        .iter()
        .enumerate()
        .filter_map(|(index, region)| {
            let bands = run.simulation.bands(index, Quantity::MissingWater);
            let first = bands.iter().position(|band| band.max > 0.0)?;
            let last = bands.iter().rposition(|band| band.max > 0.0)?;
            Some(vec![
                Cell::text(run.name()),
                Cell::text(region.name()),
                Cell::text(timeline.span(first, last)),
                Cell::number(bands.iter().map(|band| band.mean).sum()),
                Cell::number(bands.iter().map(|band| band.max).fold(0.0, f64::max)),
            ])
        });
    rows.collect()
}
