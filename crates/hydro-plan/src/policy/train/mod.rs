//! Training: forward passes that find states, and backward passes that make cuts at them.

mod backward;
mod forward;
mod options;
mod progress;
mod round;
mod sampling;
mod share;

use std::ops::ControlFlow;

use stochnet_core::Deadline;

pub(super) use backward::{Backward, Finding};
pub use options::TrainOptions;
pub use progress::{Checkpoint, TrainStatus};
pub(super) use sampling::draw;

use super::Policy;
use super::solver::Solver;
use crate::error::Error;
use round::{Round, round_size};

impl Policy {
    /// Adds cuts until a limit is reached or, without one, until the policy
    /// [has converged](Self::is_converged). Returns which it was.
    ///
    /// The work runs on rayon's current pool. The policy after so many iterations depends on its
    /// seed alone: not on the threads, nor on how often training stopped on the way. A call that has
    /// work to do completes one round, whatever its time limit and its hook say.
    ///
    /// # Errors
    ///
    /// - [`Error::Infeasible`], with a path of openings on which the policy breaks a requirement, once
    ///   the cuts prove that every policy breaks one.
    /// - [`Error::StageNotSolved`], or [`Error::BadOption`] for 0 iterations.
    pub fn train(&mut self, options: &TrainOptions<'_>) -> Result<TrainStatus, Error> {
        if options.iterations == Some(0) {
            return Err(Error::bad_option("iterations", "there must be at least 1"));
        }
        // Work is handed out once a stage, which is quicker from inside the pool.
        rayon::scope(|_| self.run_rounds(options))
    }

    fn run_rounds(&mut self, options: &TrainOptions<'_>) -> Result<TrainStatus, Error> {
        let deadline = Deadline::after(options.time_limit);
        let (limit, is_done): (usize, fn(&Self) -> bool) =
            match (options.iterations, options.time_limit) {
                (Some(total), _) => (total, |_| false),
                (None, Some(_)) => (usize::MAX, Self::is_exact),
                (None, None) => (TrainOptions::DEFAULT_ITERATION_LIMIT, Self::is_converged),
            };
        let outcome = |policy: &Self| match is_done(policy) {
            true => Some(TrainStatus::Converged),
            false => (policy.iterations() >= limit).then_some(TrainStatus::IterationLimit),
        };
        let watch = |latest: &Checkpoint| match &options.progress {
            Some(hook) if hook(latest).is_break() => ControlFlow::Break(TrainStatus::Interrupted),
            _ if deadline.has_passed() => ControlFlow::Break(TrainStatus::TimeLimit),
            _ => ControlFlow::Continue(()),
        };
        if let Some(status) = outcome(self) {
            return Ok(status);
        }
        if let Some(counts) = self.before_short_round.take() {
            self.history.pop();
            self.truncate_cuts(&counts);
        }

        let mut solvers: Vec<Solver> = (0..rayon::current_num_threads())
            .map(|_| Solver::new())
            .collect();
        let mut first = self.first_visit(&mut solvers[0])?;
        let mut latest = None;
        loop {
            let done = self.iterations();
            let round = Round {
                iterations: done..limit.min(done + round_size(done)),
                watch: &|| latest.as_ref().map_or(ControlFlow::Continue(()), watch),
            };
            let checkpoint = match self.round(&round, &mut first, &mut solvers)? {
                ControlFlow::Continue(checkpoint) => checkpoint,
                ControlFlow::Break(status) => return Ok(status),
            };
            self.history.push(checkpoint);
            let stop = watch(latest.insert(checkpoint)).break_value();
            if let Some(status) = outcome(self).or(stop) {
                return Ok(status);
            }
        }
    }
}
