//! The paths on which a policy is tried: fresh ones, the history's, and a table's.

use std::path::{Path, PathBuf};

use hydro_plan::limits::MAX_SIMULATED_PATHS;
use hydro_plan::policy::{InflowModel, Policy, PolicyOptions, SimulateOptions, Simulation};
use scenario_tree::{ParModel, Scenarios, Time};
use stochnet_io::{ScenarioTable, TableOptions};

use crate::commands::case_args::input_name;
use crate::context::{Context, counted, printable};
use crate::failure::Failure;
use crate::memory;
use crate::progress::with_bar;
use crate::table_args::input;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Simulating", about = None, long_about = None)]
pub(super) struct TrialArgs {
    /// Fresh paths to follow the policy on; 0 skips them, and the history's own years
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(..=MAX_SIMULATED_PATHS as i64), allow_negative_numbers = true)]
    simulate: u32,

    /// Also follow it on this table, with scenario, stage and an inflow column per region
    #[arg(long, value_name = "SCENARIOS")]
    evaluate: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Simulated,
    Historical,
    Evaluated,
}

impl Kind {
    pub(super) const ALL: [Self; 3] = [Self::Simulated, Self::Historical, Self::Evaluated];

    /// As in the JSON.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Simulated => "simulated",
            Self::Historical => "historical",
            Self::Evaluated => "evaluated",
        }
    }
}

/// Paths that have been checked against the policy, so that no mistake waits for the training.
pub(super) enum Paths {
    Fresh(usize),
    /// With the month that each starts in.
    History(Scenarios, Vec<Time>),
    Table(ScenarioTable),
}

/// What the policy did on some paths.
pub(super) struct Trial {
    pub(super) paths: Paths,
    pub(super) simulation: Simulation,
}

impl TrialArgs {
    pub(super) fn has_table(&self) -> bool {
        self.evaluate.is_some()
    }

    pub(super) fn prepare(
        &self,
        policy: &Policy,
        fitted: Option<&ParModel>,
        table: &TableOptions,
        context: &Context,
    ) -> Result<Vec<Paths>, Failure> {
        let mut all = Vec::new();
        if self.simulate > 0 {
            all.push(Paths::Fresh(self.simulate as usize));
            all.extend(fitted.and_then(|fitted| historical(policy, fitted, context)));
        }
        if let Some(path) = &self.evaluate {
            all.push(Paths::Table(read_table(policy, path, table, context)?));
        }
        for paths in &all {
            let advice = match paths {
                Paths::Fresh(_) => "give a lower --simulate",
                _ => "use fewer scenarios",
            };
            let bytes = SimulateOptions::new().peak_bytes(policy, paths.count());
            memory::require(bytes, "the simulation", advice)?;
        }
        Ok(all)
    }
}

fn historical(policy: &Policy, fitted: &ParModel, context: &Context) -> Option<Paths> {
    let years = policy.inflows().historical_paths(fitted.history());
    if years.is_none() {
        context.note(format_args!(
            "the policy is not tried on the history, in which no year starts {} stages without a gap",
            policy.inflows().stage_count()
        ));
    }
    years.map(|(scenarios, starts)| Paths::History(scenarios, starts))
}

fn read_table(
    policy: &Policy,
    path: &Path,
    options: &TableOptions,
    context: &Context,
) -> Result<ScenarioTable, Failure> {
    let table = context.noted(stochnet_io::read_scenarios(&input(path), options)?);
    let (scenarios, inflows, name) = (table.scenarios(), policy.inflows(), input_name(path));
    let refuse = |cause: String| Failure::input(format_args!("{name}: {}", printable(&cause)));
    // A policy of one stage matches the series to the regions, as the trained one will.
    let first = InflowModel::builder(scenarios.series(), scenarios.at(0, 0)).build();
    (first.and_then(|first| Policy::new(policy.case(), &first, &PolicyOptions::new())))
        .map_err(|error| refuse(error.to_string()))?;
    if scenarios.series().len() != inflows.series().len() {
        let (given, own) = (scenarios.series(), inflows.series());
        return Err(refuse(format!(
            "the series are {given:?}, but the policy's are {own:?}"
        )));
    }

    let (given, needed) = (scenarios.stage_count() - 1, inflows.stage_count() - 1);
    let ends = format!("the scenarios end at stage {given}, and the policy at stage {needed}");
    if given < needed {
        return Err(refuse(format!("{ends}; they need all of its stages")));
    } else if given > needed {
        context.note(format_args!(
            "{name}: {ends}; their later stages are not used"
        ));
    }
    Ok(table)
}

impl Paths {
    fn count(&self) -> usize {
        match self {
            Self::Fresh(count) => *count,
            Self::History(scenarios, _) => scenarios.count(),
            Self::Table(table) => table.scenarios().count(),
        }
    }

    /// Such as `2000 fresh paths`.
    pub(super) fn phrase(&self) -> String {
        let noun = match self {
            Self::Fresh(_) => "fresh path",
            Self::History(..) => "historical path",
            Self::Table(_) => "given scenario",
        };
        counted(self.count(), noun)
    }

    /// What a table calls the path at this position.
    pub(super) fn name(&self, path: usize) -> String {
        match self {
            Self::Fresh(_) => path.to_string(),
            Self::History(_, starts) => starts[path].to_string(),
            Self::Table(table) => table.label(path).unwrap_or_default(),
        }
    }

    pub(super) fn follow(self, policy: &Policy) -> Result<Trial, Failure> {
        let simulation = with_bar("Simulating", |bar| {
            let options = SimulateOptions::new().progress(|at| bar.update(at));
            match &self {
                Self::Fresh(count) => policy.simulate(*count, &options),
                Self::History(scenarios, _) => policy.evaluate(scenarios, &options),
                Self::Table(table) => policy.evaluate(table.scenarios(), &options),
            }
        })?;
        Ok(Trial {
            paths: self,
            simulation,
        })
    }
}

impl Trial {
    pub(super) fn kind(&self) -> Kind {
        match self.paths {
            Paths::Fresh(_) => Kind::Simulated,
            Paths::History(..) => Kind::Historical,
            Paths::Table(_) => Kind::Evaluated,
        }
    }
}

pub(super) fn find(trials: &[Trial], kind: Kind) -> Option<&Simulation> {
    let trial = trials.iter().find(|trial| trial.kind() == kind)?;
    Some(&trial.simulation)
}
