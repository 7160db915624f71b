//! Finding what an infeasible case cannot meet.
//!
//! A stage that has no solution is solved with every requirement breakable. If it then breaks
//! only feasibility cuts, the most broken one names an opening of the next stage that has none.

use scenario_tree::NodeId;

use super::Policy;
use super::cuts::height;
use super::model::{Model, State};
use super::solver::{Solver, Task};
use crate::error::Error;
use crate::violation::Violation;

/// What is wrong with a task that has no solution.
pub(super) enum Fault {
    /// Its own requirements, the most missed first. They have no node and no openings yet.
    Here(Vec<Violation>),
    /// It leaves this storage, from which this opening of the next stage has no solution.
    Later { storage: Vec<f64>, opening: usize },
}

impl Model {
    /// `task` has the elastic program of the stage.
    pub(super) fn fault(&self, solver: &mut Solver, task: &Task<'_>) -> Result<Fault, Error> {
        let mut decision = self
            .decision(solver, task)?
            .ok_or(Error::StageNotSolved { stage: task.time })?;
        decision
            .breaches
            .sort_by(|a, b| b.amount.total_cmp(&a.amount));
        let violations = decision.breaches.iter().map(|breach| Violation {
            requirement: breach.requirement,
            region: self.case.regions()[breach.region].name().to_owned(),
            stage: task.time,
            node: NodeId::ROOT,
            label: String::new(),
            openings: Vec::new(),
            amount: breach.amount,
        });
        if !decision.breaches.is_empty() {
            return Ok(Fault::Here(violations.collect()));
        }
        let state = State {
            storage: self.storage_of(&decision.plan),
            recent: task.recent.to_vec(),
        };
        let point = state.point(task.cuts.width());
        let heights = task
            .cuts
            .feasibility
            .iter()
            .map(|cut| (height(&cut.numbers, &point), cut.opening));
        match heights.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((height, opening)) if height > 0.0 => Ok(Fault::Later {
                storage: state.storage,
                opening,
            }),
            _ => Err(Error::StageNotSolved { stage: task.time }),
        }
    }
}

impl Policy {
    /// Why stage `time` has no solution from `state`; or, with `next`, why that opening of the next
    /// stage has none after it.
    pub(super) fn explain_infeasibility(
        &self,
        solver: &mut Solver,
        mut time: usize,
        mut state: State,
        mut next: Option<usize>,
    ) -> Error {
        let mut openings = Vec::new();
        loop {
            if let Some(opening) = next {
                time += 1;
                self.model.scaled_inflows.openings(time).advance(
                    opening,
                    &mut state.recent,
                    state.storage.len(),
                );
                openings.push(opening);
            }
            let task = Task {
                lp: self.model.elastic_lp(time),
                ..self.task(time, &state)
            };
            match self.model.fault(solver, &task) {
                Err(error) => return error,
                Ok(Fault::Here(mut violations)) => {
                    violations
                        .iter_mut()
                        .for_each(|own| own.openings.clone_from(&openings));
                    return Error::Infeasible { violations };
                }
                Ok(Fault::Later { storage, opening }) => {
                    (state.storage, next) = (storage, Some(opening))
                }
            }
        }
    }
}
