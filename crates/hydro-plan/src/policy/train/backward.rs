//! From the openings of a stage to a cut for the stage before.

use crate::error::Error;
use crate::policy::cuts::{Cuts, FeasibilityCut, height};
use crate::policy::model::{Model, State};
use crate::policy::risk::Risk;
use crate::policy::solver::{CutId, Solved, Solver, Start, Task};

/// What the openings of a stage say about one state before it.
#[derive(Debug)]
pub(in crate::policy) struct Sweep {
    pub(in crate::policy) finding: Finding,
    /// The stage's own optimality cuts that bound, with repeats.
    pub(in crate::policy) used: Vec<u32>,
}

#[derive(Debug)]
pub(in crate::policy) enum Finding {
    /// An optimality cut, with the weight of each opening in it.
    Cost {
        cut: Vec<f64>,
        weights: Vec<f64>,
    },
    Infeasible(FeasibilityCut),
    /// Nothing bounds the future of the stage yet.
    Nothing,
}

/// One stage of the backward pass.
#[derive(Clone, Copy)]
pub(in crate::policy) struct Backward<'a> {
    pub(in crate::policy) model: &'a Model,
    pub(in crate::policy) time: usize,
    pub(in crate::policy) cuts: &'a Cuts,
    pub(in crate::policy) risk: Risk,
}

impl Backward<'_> {
    /// Solves every opening from the state `before`.
    pub(in crate::policy) fn sweep(
        &self,
        solver: &mut Solver,
        before: &State,
    ) -> Result<Sweep, Error> {
        let (lp, openings) = (
            &self.model.lps[self.time],
            self.model.scaled_inflows.openings(self.time),
        );
        let count = lp.reservoirs;
        let length = count + before.recent.len();
        let mut sums = vec![0.0; count];
        openings.sum_lags(&before.recent, &mut sums);
        let mut recent = before.recent.clone();
        recent.rotate_right(count);

        let mut costs = vec![0.0; openings.count()];
        let mut slopes = vec![0.0; openings.count() * length];
        let (mut used, mut start) = (Vec::with_capacity(4 * costs.len()), Start::Cold);
        let mut worst: Option<usize> = None;
        for &opening in &self.model.tours[self.time] {
            openings.write_inflows(opening, &sums, &mut recent);
            let task = Task {
                time: self.time,
                lp,
                cuts: self.cuts,
                storage: &before.storage,
                recent: &recent,
            };
            let solved = solver.solve(&task, std::mem::replace(&mut start, Start::Warm))?;
            solver.write_slopes(&task, solved, &mut slopes[opening * length..][..length]);
            match solved {
                Solved::Optimal => {
                    costs[opening] = solver.objective(lp);
                    used.extend(solver.held_cuts().filter_map(|(_, id)| match id {
                        CutId::Optimality(index) => Some(index as u32),
                        CutId::Feasibility(_) => None,
                    }));
                }
                Solved::Infeasible(ray) => {
                    costs[opening] = ray.excess;
                    if worst.is_none_or(|other| ray.excess > costs[other]) {
                        worst = Some(opening);
                    }
                }
            }
        }
        let finding = if let Some(opening) = worst {
            let mut weights = vec![0.0; costs.len()];
            weights[opening] = 1.0;
            let numbers = self.combine(before, &costs, &slopes, &weights, 1.0);
            Finding::Infeasible(FeasibilityCut { numbers, opening })
        } else if costs.iter().all(|cost| cost.is_finite()) {
            let mut weights: Vec<f64> = openings.probabilities().collect();
            self.risk.reweigh(&costs, &mut weights);
            let cut = self.combine(
                before,
                &costs,
                &slopes,
                &weights,
                self.model.case.discount(),
            );
            Finding::Cost { cut, weights }
        } else {
            Finding::Nothing
        };
        Ok(Sweep { finding, used })
    }

    /// The cut through `factor` times the weighted sum of the openings' `costs`, at `before`.
    fn combine(
        &self,
        before: &State,
        costs: &[f64],
        slopes: &[f64],
        weights: &[f64],
        factor: f64,
    ) -> Vec<f64> {
        let (openings, count) = (
            self.model.scaled_inflows.openings(self.time),
            before.storage.len(),
        );
        let length = count + before.recent.len();
        let (mut cost, mut total) = (0.0, vec![0.0; length]);
        for (opening, &weight) in weights
            .iter()
            .enumerate()
            .filter(|&(_, &weight)| weight > 0.0)
        {
            let (weight, scales) = (factor * weight, openings.scales(opening));
            cost += weight * costs[opening];
            for (index, (sum, slope)) in total
                .iter_mut()
                .zip(&slopes[opening * length..])
                .enumerate()
            {
                *sum += weight * slope * scales.get(index.wrapping_sub(count)).unwrap_or(&1.0);
            }
        }
        // The stage's own inflows follow from the lags, and its earlier ones are the lags moved on.
        let mut cut = vec![0.0; self.cuts.width()];
        let (by_storage, by_recent) = cut[1..].split_at_mut(count);
        by_storage.copy_from_slice(&total[..count]);
        by_recent
            .iter_mut()
            .zip(&total[2 * count..])
            .for_each(|(own, &slope)| *own = slope);
        openings.spread_slopes(&total[count..2 * count], by_recent);
        cut[0] = cost - height(&cut, &before.point(cut.len()));
        cut
    }
}
