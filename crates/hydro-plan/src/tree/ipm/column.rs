//! The Newton step of one column that lies between 0 and an upper bound.
//!
//! A column has a value x, room s below its upper bound, and multipliers z and w for the two
//! bounds. A step aims x z and s w at a common target mu. Once the step of the row duals is known,
//! the column's own follows in closed form.

use crate::lanes::Lanes;

/// No number loses more than this share of itself in one step, even where the step would take more.
const FRACTION_TO_BOUNDARY: f64 = 0.95;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) value: Lanes,
    /// Kept apart from `value`, since the difference would lose its digits near the bound.
    pub(super) room: Lanes,
    pub(super) lower_dual: Lanes,
    pub(super) upper_dual: Lanes,
}

/// A full Newton step: absolute for the value, and relative for the multipliers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Step {
    pub(super) change: Lanes,
    lower_growth: Lanes,
    upper_growth: Lanes,
}

/// The result of a ratio test: the largest -dx/x among the numbers that must stay positive. Its
/// reciprocal is the step length at which one of them reaches 0.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StepRatio {
    pub(super) primal: Lanes,
    pub(super) dual: Lanes,
}

impl StepRatio {
    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        Self {
            primal: self.primal.max(other.primal),
            dual: self.dual.max(other.dual),
        }
    }
}

/// The step lengths, alpha: how much of the Newton step to take.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StepLength {
    pub(super) primal: Lanes,
    pub(super) dual: Lanes,
}

/// How a column's value answers to the prices and the target mu.
pub(super) struct Response {
    /// The change for each unit by which the column is worth more than it costs.
    pub(super) to_profit: Lanes,
    /// The change for each unit of the target mu.
    pub(super) to_target: Lanes,
}

impl Point {
    /// The point where a column of this cost is exactly centred while all row duals are 0.
    pub(super) fn on_central_path(upper: f64, cost: f64, mu: f64) -> Self {
        let half_spread = 0.5 * cost.abs() * upper / mu;
        let near = upper / (1.0 + half_spread + (1.0 + half_spread * half_spread).sqrt());
        let far = upper - near;
        let (value, room) = if cost >= 0.0 {
            (near, far)
        } else {
            (far, near)
        };
        Self {
            value: Lanes::splat(value),
            room: Lanes::splat(room),
            lower_dual: Lanes::splat(mu / value),
            upper_dual: Lanes::splat(mu / room),
        }
    }

    #[inline(always)]
    pub(super) fn complementarity(&self) -> Lanes {
        self.value * self.lower_dual + self.room * self.upper_dual
    }

    #[inline(always)]
    pub(super) fn net_dual(&self) -> Lanes {
        self.lower_dual - self.upper_dual
    }

    /// x s times the barrier's Hessian z/x + w/s, to which the primal regularisation `rho` is added.
    #[inline(always)]
    pub(super) fn scaled_hessian(&self, rho: f64) -> Lanes {
        (self.lower_dual + self.value * rho) * self.room + self.upper_dual * self.value
    }

    #[inline(always)]
    pub(super) fn response(&self, rho: f64) -> Response {
        let inverse = Lanes::ONE / self.scaled_hessian(rho);
        Response {
            to_profit: self.value * self.room * inverse,
            to_target: (self.room - self.value) * inverse,
        }
    }

    /// The step of a column that makes `profit` on each unit at the new row duals.
    #[inline(always)]
    pub(super) fn step_at_profit(
        &self,
        profit: Lanes,
        target_mu: Lanes,
        rho: f64,
        ratio: &mut StepRatio,
    ) -> Step {
        let numerator = self.value * self.room * profit + (self.room - self.value) * target_mu;
        self.step(numerator / self.scaled_hessian(rho), target_mu, ratio)
    }

    /// The step that changes the value by `change`. Raises `ratio` to this column's.
    #[inline(always)]
    pub(super) fn step(&self, change: Lanes, target_mu: Lanes, ratio: &mut StepRatio) -> Step {
        let (lower, upper) = (self.value * self.lower_dual, self.room * self.upper_dual);
        let inverse = Lanes::ONE / (lower * upper);
        let (over_lower, over_upper) = (upper * inverse, lower * inverse);
        let value_growth = change * self.lower_dual * over_lower;
        let room_loss = change * self.upper_dual * over_upper;
        let lower_growth = target_mu * over_lower - 1.0 - value_growth;
        let upper_growth = target_mu * over_upper - 1.0 + room_loss;
        *ratio = ratio.max(StepRatio {
            primal: room_loss.max(-value_growth),
            dual: -lower_growth.min(upper_growth),
        });
        Step {
            change,
            lower_growth,
            upper_growth,
        }
    }

    #[inline(always)]
    pub(super) fn moved(&self, step: &Step, alpha: StepLength) -> Self {
        let (most, least) = (
            Lanes::splat(FRACTION_TO_BOUNDARY),
            Lanes::splat(-FRACTION_TO_BOUNDARY),
        );
        let change = (step.change * alpha.primal)
            .max(self.value * least)
            .min(self.room * most);
        Self {
            value: self.value + change,
            room: self.room - change,
            lower_dual: self.lower_dual * ((step.lower_growth * alpha.dual).max(least) + 1.0),
            upper_dual: self.upper_dual * ((step.upper_growth * alpha.dual).max(least) + 1.0),
        }
    }
}
