//! One round of training: some forward paths, and then their cuts, from the last stage back.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::backward::{Backward, Finding, Sweep};
use super::forward::{Path, Visit};
use super::progress::{Checkpoint, TrainStatus};
use super::share::share_out;
use crate::error::Error;
use crate::policy::Policy;
use crate::policy::cuts::{CutCounts, Cuts, FEW, height};
use crate::policy::solver::Solver;

/// The most paths in a round, and so the most threads that training can use.
const MOST_PATHS: usize = 128;

/// The share that one sweep has in the running mean of a risk-averse stage's weights.
const FORGETTING: f64 = 1.0 / 32.0;

/// How many paths the round has that follows `iterations`. Early cuts change the policy a great
/// deal, so early rounds are short. It depends on nothing else, so threads change no result.
pub(super) fn round_size(iterations: usize) -> usize {
    let size = 1 << (iterations / 16).clamp(1, MOST_PATHS).ilog2();
    size - iterations % size
}

pub(super) struct Round<'a> {
    pub(super) iterations: Range<usize>,
    /// Asked before each stage whether to go on.
    pub(super) watch: &'a (dyn Fn() -> ControlFlow<TrainStatus> + Sync),
}

impl Round<'_> {
    /// A round that a limit cuts short leaves no trace but its cuts, so that it can be undone.
    fn is_full(&self) -> bool {
        self.iterations.len() == round_size(self.iterations.start)
    }
}

impl Policy {
    /// Runs a round from `first`, which is then brought up to date. One that is broken off is undone.
    pub(super) fn round(
        &mut self,
        round: &Round<'_>,
        first: &mut Visit,
        solvers: &mut [Solver],
    ) -> Result<ControlFlow<TrainStatus, Checkpoint>, Error> {
        let counts: Vec<CutCounts> = self.cuts.iter().map(Cuts::counts).collect();
        let is_tight = counts.iter().any(|own| own.feasibility > 0);
        let start = |iteration: usize| Path {
            iteration,
            sampling: self.sampling(iteration, is_tight),
            visits: vec![first.clone()],
        };
        let mut paths: Vec<Path> = round.iterations.clone().map(start).collect();
        let share = paths.len().div_ceil(solvers.len());
        (paths.par_chunks_mut(share).zip(&mut *solvers))
            .try_for_each(|(paths, solver)| self.forward(solver, paths))?;
        let mut solves = 1 + paths
            .iter()
            .map(|path| path.visits.len() - 1)
            .sum::<usize>();

        let mut rises = vec![0.0; paths.len()];
        let mut risk_weights = self.risk_weights.clone();
        for time in (1..self.model.stage_count()).rev() {
            if let ControlFlow::Break(status) = (round.watch)() {
                self.truncate_cuts(&counts);
                return Ok(ControlFlow::Break(status));
            }
            let (visits, positions) = distinct_visits(&paths, time - 1);
            let stage_rises =
                self.backward(round, time, &visits, &mut risk_weights[time], solvers)?;
            solves += visits.len() * self.inflows().opening_count(time);
            for (rise, position) in rises.iter_mut().zip(positions) {
                let own = position.map_or(f64::INFINITY, |position| stage_rises[position]);
                *rise = own + self.case().discount() * *rise;
            }
        }
        *first = self.first_visit(&mut solvers[0])?;
        if round.is_full() {
            self.risk_weights = risk_weights;
            self.drop_unused_cuts(&round.iterations);
        } else {
            self.before_short_round = Some(counts);
        }
        let in_money =
            |number: f64| Some(number * self.model.money() + 0.0).filter(|own| own.is_finite());
        Ok(ControlFlow::Continue(Checkpoint {
            iterations: round.iterations.end,
            solves: self.solves() + solves as u64,
            lower_bound: in_money(first.objective),
            rise: in_money(mean_rise(&paths, &rises)),
        }))
    }

    /// Adds the cuts that the openings of stage `time` give the stage before. Returns by how much
    /// each raised the future cost at its own visit.
    fn backward(
        &mut self,
        round: &Round<'_>,
        time: usize,
        visits: &[&Visit],
        risk_weights: &mut [f64],
        solvers: &mut [Solver],
    ) -> Result<Vec<f64>, Error> {
        let backward = Backward {
            model: &self.model,
            time,
            cuts: &self.cuts[time],
            risk: self.risk,
        };
        let sweeps = share_out(solvers, visits, |solver, visit| {
            backward.sweep(solver, &visit.state)
        });

        let (iteration, first_new) = (round.iterations.end, self.cuts[time - 1].count());
        let mut rises = Vec::with_capacity(visits.len());
        for (visit, sweep) in visits.iter().zip(sweeps) {
            let Sweep { finding, used } = sweep?;
            if round.is_full() {
                self.cuts[time].mark_used(&used, iteration);
            }
            let cuts = &mut self.cuts[time - 1];
            let point = visit.state.point(cuts.width());
            rises.push(match finding {
                Finding::Cost { cut, weights } => {
                    for (mean, weight) in risk_weights.iter_mut().zip(weights) {
                        *mean += FORGETTING * (weight - *mean);
                    }
                    let others =
                        (first_new..cuts.count()).map(|index| height(cuts.get(index), &point));
                    let known = others.fold(visit.future_cost, f64::max);
                    cuts.push_if_above(&cut, &point, known, iteration);
                    (height(&cut, &point) - visit.future_cost).max(0.0)
                }
                Finding::Infeasible(cut) => {
                    cuts.push_if_stricter(cut, &point);
                    f64::INFINITY
                }
                Finding::Nothing => f64::INFINITY,
            });
        }
        Ok(rises)
    }

    pub(super) fn truncate_cuts(&mut self, counts: &[CutCounts]) {
        for (cuts, &counts) in self.cuts.iter_mut().zip(counts) {
            cuts.truncate(counts);
        }
    }

    /// From time to time, drops the cuts that have not bound for an eighth of all iterations.
    fn drop_unused_cuts(&mut self, round: &Range<usize>) {
        let period = (round.end / 16).next_power_of_two().max(32);
        if round.start / period == round.end / period {
            return;
        }
        let since = round.end.saturating_sub((round.end / 8).max(64));
        // Stage 0 is solved at one state only, which says little about the cuts that others need.
        let crowded = self.cuts[1..]
            .par_iter_mut()
            .filter(|cuts| cuts.count() > FEW / 2);
        crowded.for_each(|cuts| cuts.drop_unused_since(since));
    }
}

/// The different states in which `paths` end stage `time`, and the position among them of each
/// path that got so far.
fn distinct_visits(paths: &[Path], time: usize) -> (Vec<&Visit>, Vec<Option<usize>>) {
    let (mut visits, mut positions) = (Vec::<&Visit>::new(), Vec::new());
    for path in paths {
        positions.push(path.visits.get(time).map(|visit| {
            let known = visits.iter().position(|other| other.state == visit.state);
            known.unwrap_or_else(|| {
                visits.push(visit);
                visits.len() - 1
            })
        }));
    }
    (visits, positions)
}

/// An extreme path is no sample, so it counts only if it is alone or met an infeasible state.
fn mean_rise(paths: &[Path], rises: &[f64]) -> f64 {
    let counts = |(path, rise): &(&Path, &f64)| {
        !path.sampling.is_extreme() || paths.len() == 1 || rise.is_infinite()
    };
    let counted: Vec<f64> = paths
        .iter()
        .zip(rises)
        .filter(counts)
        .map(|(_, &rise)| rise)
        .collect();
    counted.iter().sum::<f64>() / counted.len() as f64
}
