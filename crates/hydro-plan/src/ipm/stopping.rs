//! When to stop iterating.

use super::Accuracy;
use super::measures::Measures;
use crate::{Convergence, Stop};

/// Relative, for the gap and both residuals.
const TOLERANCE: f64 = 1e-9;

/// How many times [`TOLERANCE`] is accepted once rounding prevents any more progress.
const GAP_SLACK: f64 = 50.0;
const RESIDUAL_SLACK: f64 = 4.0;
const BARRIER_SLACK: f64 = 1000.0;

/// In typical units. A residual this small is the rounding of the case's own numbers.
const ROUNDING: f64 = 2e-13;

/// In typical units. The gap of a smaller cost is relative to this instead.
const SMALLEST_COST: f64 = 1e-5;

pub(super) enum Verdict {
    Continue,
    Converged,
    Failed(Stop),
}

/// The lowest level that a measure has halved its way down to, and when.
struct Record {
    level: f64,
    iteration: usize,
}

impl Record {
    const NONE: Self = Self {
        level: f64::INFINITY,
        iteration: 0,
    };

    /// Notes `level`, and returns how many iterations have passed since it last halved.
    fn age(&mut self, level: f64, iteration: usize) -> usize {
        if level < 0.5 * self.level {
            *self = Self { level, iteration };
        }
        iteration - self.iteration
    }
}

pub(super) struct Referee {
    /// The largest mean product x z that any node may end with. It sets how sharp the prices are.
    barrier_tolerance: f64,
    patience: usize,
    best_gap: Record,
    best_distance: Record,
    pub(super) convergence: Convergence,
}

impl Referee {
    /// A run stalls after `patience` iterations without progress.
    pub(super) fn new(accuracy: Accuracy, patience: usize) -> Self {
        Self {
            barrier_tolerance: match accuracy {
                Accuracy::Normal => 1e-11,
                Accuracy::Sharp => 1e-14,
            },
            patience,
            best_gap: Record::NONE,
            best_distance: Record::NONE,
            convergence: Convergence::default(),
        }
    }

    /// No step needs to aim below this. Aiming lower would only make the systems harder to solve.
    pub(super) fn lowest_centre(&self, measures: &Measures) -> f64 {
        let for_gap = TOLERANCE * cost_scale(measures) / measures.products.sum().max(1.0);
        0.2 * for_gap.min(self.barrier_tolerance)
    }

    pub(super) fn judge(&mut self, measures: &Measures, iteration: usize) -> Verdict {
        let absolute_gap = measures.complementarity.sum() + measures.error.sum();
        self.convergence = Convergence {
            iterations: iteration,
            gap: absolute_gap / cost_scale(measures),
            primal_residual: measures.primal_residual.largest(),
            dual_residual: measures.dual_residual.largest(),
        };
        // A NaN anywhere reaches the sums, though it may not reach the maxima.
        if !absolute_gap.is_finite() {
            return Verdict::Failed(Stop::Overflow);
        }
        let gap = self.convergence.gap / TOLERANCE;
        let primal = self.convergence.primal_residual / TOLERANCE;
        let dual = self.convergence.dual_residual / TOLERANCE;
        let barrier = measures.barrier.largest() / self.barrier_tolerance;
        let distance = gap.max(primal).max(dual).max(barrier);

        let idle = (self.best_gap.age(absolute_gap, iteration))
            .min(self.best_distance.age(distance, iteration));
        // A case that is short by mere rounding keeps a residual, and any dual can put a price on it.
        let open_gap = if self
            .convergence
            .primal_residual
            .max(self.convergence.dual_residual)
            <= ROUNDING
        {
            measures.complementarity.sum() / cost_scale(measures) / TOLERANCE
        } else {
            gap
        };
        let is_acceptable =
            open_gap.max(dual) <= GAP_SLACK && primal <= RESIDUAL_SLACK && barrier <= BARRIER_SLACK;
        // With the cost nearly settled, only a few nodes are still moving, and they are worth the wait.
        let patience = if self.convergence.gap < 1e-4 {
            3 * self.patience
        } else {
            self.patience
        };
        if distance <= 1.0 || (is_acceptable && idle >= 5) {
            Verdict::Converged
        } else if idle >= patience {
            Verdict::Failed(Stop::Stalled)
        } else {
            Verdict::Continue
        }
    }
}

fn cost_scale(measures: &Measures) -> f64 {
    measures.cost.sum().abs().max(SMALLEST_COST)
}
