//! Following a policy along many paths.

mod band;
mod options;
mod result;
mod tally;

use rayon::prelude::*;
use scenario_tree::Scenarios;
use stochnet_core::seed;

pub use band::{Band, Quantity};
pub use options::SimulateOptions;
pub use result::{BreachRisk, Simulation};

use super::model::State;
use super::solver::Solver;
use super::train::draw;
use super::{Decision, Policy};
use crate::error::Error;
use crate::limits::MAX_SIMULATED_PATHS;
use tally::Tally;

impl Policy {
    /// Follows the policy along `paths` fresh paths of its own inflow model. The [module](super) has
    /// an example.
    ///
    /// The mean cost estimates what the policy costs. Without risk aversion, the optimum lies
    /// between that cost and the [bound](Self::lower_bound). The work runs on rayon's current pool,
    /// and the result is the same for any number of threads.
    ///
    /// # Errors
    ///
    /// If the policy has not been trained, there are no paths or [too many](MAX_SIMULATED_PATHS), or
    /// the hook cancels.
    pub fn simulate(
        &self,
        paths: usize,
        options: &SimulateOptions<'_>,
    ) -> Result<Simulation, Error> {
        if paths == 0 {
            return Err(Error::bad_option("paths", "there must be at least 1"));
        }
        Error::check_limit("simulated paths", paths, MAX_SIMULATED_PATHS)?;
        let streams = seed::child(options.seed.unwrap_or(self.seed), 1);
        let advance = |path: usize, time: usize, state: &mut State| {
            if time > 0 {
                let openings = self.model.scaled_inflows.openings(time);
                let opening = draw(
                    seed::child(streams, path as u64),
                    time,
                    openings.probabilities(),
                );
                openings.advance(opening, &mut state.recent, state.storage.len());
            }
        };
        Ok(self
            .follow(vec![1.0; paths], advance, options)?
            .sampled_from(self))
    }

    /// Follows the policy along given paths, such as the [history's own
    /// years](super::InflowModel::historical_paths). They need not be ones that its model can give.
    ///
    /// Each path has its own inflows at stage 0 too, and its weight if it has one. Stages past the
    /// policy's last are not used.
    ///
    /// # Errors
    ///
    /// If the policy has not been trained, the scenarios have other series or fewer stages, or the
    /// hook cancels.
    pub fn evaluate(
        &self,
        scenarios: &Scenarios,
        options: &SimulateOptions<'_>,
    ) -> Result<Simulation, Error> {
        let columns = self.model.columns_of(scenarios.series())?;
        let (given, needed) = (scenarios.stage_count(), self.model.stage_count());
        if given < needed {
            let reason = format!("they have {given} stages, but the policy has {needed}");
            return Err(Error::bad_option("scenarios", reason));
        }
        let weights = scenarios
            .weights()
            .map_or_else(|| vec![1.0; scenarios.count()], <[f64]>::to_vec);
        let advance = |path: usize, time: usize, state: &mut State| {
            self.model.set_inflows(state, time, |region| {
                scenarios.at(path, time)[columns[region]]
            });
        };
        self.follow(weights, advance, options)
    }

    /// `advance` gives the state of a path the inflows of a stage. All paths go in step, so that only
    /// one stage's decisions are held at a time.
    fn follow(
        &self,
        weights: Vec<f64>,
        advance: impl Fn(usize, usize, &mut State) + Sync,
        options: &SimulateOptions<'_>,
    ) -> Result<Simulation, Error> {
        self.check_trained()?;
        let stages = self.model.stage_count();
        let mut states = vec![self.model.first_state(); weights.len()];
        let mut tally = Tally::new(self, weights, options.keeps_decisions)?;
        for time in 0..stages {
            (options.progress.check(time as u64, Some(stages as u64)))
                .map_err(|_| Error::Cancelled)?;
            let step = |solver: &mut Solver, (path, state): (usize, &mut State)| {
                advance(path, time, state);
                let decision = self.decision(solver, time, state)?;
                state.storage = self.model.storage_of(&decision.plan);
                Ok(decision)
            };
            let paths = states.par_iter_mut().enumerate().with_min_len(32);
            tally.add(
                time,
                paths
                    .map_init(Solver::new, step)
                    .collect::<Result<Vec<Decision>, Error>>()?,
            );
        }
        Ok(tally.finish())
    }
}
