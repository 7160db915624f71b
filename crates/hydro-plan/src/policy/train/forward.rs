//! Following the policy along sampled paths, to find the states at which cuts are made.

use super::sampling::Sampling;
use crate::error::Error;
use crate::policy::Policy;
use crate::policy::model::State;
use crate::policy::solver::{Solved, Solver, Start};

/// The end of one stage of one path.
#[derive(Debug, Clone)]
pub(super) struct Visit {
    pub(super) state: State,
    /// The cost of the stage and its future, and of the future alone, as the cuts had them.
    pub(super) objective: f64,
    pub(super) future_cost: f64,
}

/// The stages that one iteration's path reached. The last is left out, as it needs no cut.
#[derive(Debug)]
pub(super) struct Path {
    pub(super) iteration: usize,
    pub(super) sampling: Sampling,
    pub(super) visits: Vec<Visit>,
}

impl Policy {
    /// Stage 0, or the error that says why the case is infeasible.
    pub(super) fn first_visit(&self, solver: &mut Solver) -> Result<Visit, Error> {
        let visit = self.visit(solver, 0, self.model.first_state())?;
        visit.ok_or_else(|| self.explain_infeasibility(solver, 0, self.model.first_state(), None))
    }

    /// Solves a stage from `state`, which has its inflows; `None` if it has no solution.
    fn visit(
        &self,
        solver: &mut Solver,
        time: usize,
        state: State,
    ) -> Result<Option<Visit>, Error> {
        let task = self.task(time, &state);
        if solver.solve(&task, Start::Cold)? != Solved::Optimal {
            return Ok(None);
        }
        let storage = self.model.storage_left(solver, &task);
        Ok(Some(Visit {
            objective: solver.objective(task.lp),
            future_cost: solver.bounded_future_cost(task.lp),
            state: State { storage, ..state },
        }))
    }

    /// Takes `paths` from stage 0 as far as each gets. They go in step, so that a stage's cuts are
    /// fetched once for all.
    pub(super) fn forward(&self, solver: &mut Solver, paths: &mut [Path]) -> Result<(), Error> {
        let count = self.model.reservoirs.len();
        for time in 1..self.model.stage_count() - 1 {
            let openings = self.model.scaled_inflows.openings(time);
            for path in paths.iter_mut().filter(|path| path.visits.len() == time) {
                let mut state = path.visits[time - 1].state.clone();
                let opening = self.pick(path.sampling, path.iteration, time, &state);
                openings.advance(opening, &mut state.recent, count);
                path.visits.extend(self.visit(solver, time, state)?);
            }
        }
        Ok(())
    }
}
