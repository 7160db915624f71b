//! The paths on which a policy is tried: fresh ones, the history's, and a table's.

use std::path::{Path, PathBuf};

use hydro_plan::limits::MAX_SIMULATED_PATHS;
use hydro_plan::policy::{InflowModel, Policy, PolicyOptions, SimulateOptions, Simulation};
use scenario_tree::{ParModel, Scenarios};
use stochnet_io::TableOptions;

use crate::commands::case_args::input_name;
use crate::context::{Context, printable};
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

/// Paths that have been checked against the policy, so that no mistake waits for the training.
pub(super) struct Paths {
    kind: Kind,
    count: usize,
    /// `None` for fresh paths.
    given: Option<Scenarios>,
}

/// What the policy did on some [`Paths`].
pub(super) struct Trial {
    pub(super) kind: Kind,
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
            all.push(Paths {
                kind: Kind::Simulated,
                count: self.simulate as usize,
                given: None,
            });
            all.extend(fitted.and_then(|fitted| historical(policy, fitted, context)));
        }
        if let Some(path) = &self.evaluate {
            all.push(evaluated(policy, path, table, context)?);
        }
        for paths in &all {
            let advice = match paths.kind {
                Kind::Simulated => "give a lower --simulate",
                _ => "use fewer scenarios",
            };
            let bytes = SimulateOptions::new().peak_bytes(policy, paths.count);
            memory::require(bytes, "the simulation", advice)?;
        }
        Ok(all)
    }
}

fn historical(policy: &Policy, fitted: &ParModel, context: &Context) -> Option<Paths> {
    let Some((scenarios, _)) = policy.inflows().historical_paths(fitted.history()) else {
        context.note(format_args!(
            "the policy is not tried on the history, in which no year starts {} stages without a gap",
            policy.inflows().stage_count()
        ));
        return None;
    };
    Some(Paths {
        kind: Kind::Historical,
        count: scenarios.count(),
        given: Some(scenarios),
    })
}

fn evaluated(
    policy: &Policy,
    path: &Path,
    table: &TableOptions,
    context: &Context,
) -> Result<Paths, Failure> {
    let loaded = context.noted(stochnet_io::read_scenarios(&input(path), table)?);
    let (scenarios, name) = (loaded.into_scenarios(), input_name(path));
    let refuse = |cause: String| Failure::input(format_args!("{name}: {}", printable(&cause)));
    let first = InflowModel::builder(scenarios.series(), scenarios.at(0, 0)).build();
    (first.and_then(|first| Policy::new(policy.case(), &first, &PolicyOptions::new())))
        .map_err(|error| refuse(error.to_string()))?;

    let (given, needed) = (scenarios.stage_count(), policy.inflows().stage_count());
    let stages = format!("the scenarios have {given} stages, but the policy has {needed}");
    if given < needed {
        return Err(refuse(stages));
    } else if given > needed {
        context.note(format_args!("{name}: {stages}; the rest are not used"));
    }
    Ok(Paths {
        kind: Kind::Evaluated,
        count: scenarios.count(),
        given: Some(scenarios),
    })
}

impl Paths {
    pub(super) fn follow(self, policy: &Policy) -> Result<Trial, Failure> {
        let simulation = with_bar("Simulating", |bar| {
            let options = SimulateOptions::new().progress(|at| bar.update(at));
            match &self.given {
                Some(scenarios) => policy.evaluate(scenarios, &options),
                None => policy.simulate(self.count, &options),
            }
        })?;
        Ok(Trial {
            kind: self.kind,
            simulation,
        })
    }
}

pub(super) fn find(trials: &[Trial], kind: Kind) -> Option<&Simulation> {
    let trial = trials.iter().find(|trial| trial.kind == kind)?;
    Some(&trial.simulation)
}
