//! The Newton step of one column that lies between 0 and an upper bound.
//!
//! A column has a value x, room s below its upper bound, and multipliers z and w for the two
//! bounds. A step aims x z and s w at a common centre. Once the step of the row duals is known,
//! the column's own follows in closed form.

use super::lanes::Lanes;

/// No number loses more than this share of itself in one step, even where the step would take more.
const LARGEST_LOSS: f64 = 0.95;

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

/// The largest share of itself that a full step takes from a number that must stay positive.
/// Its reciprocal is the length at which the step meets a bound.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Strain {
    pub(super) primal: Lanes,
    pub(super) dual: Lanes,
}

impl Strain {
    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        Self {
            primal: self.primal.max(other.primal),
            dual: self.dual.max(other.dual),
        }
    }
}

/// How much of a step to take.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stride {
    pub(super) primal: Lanes,
    pub(super) dual: Lanes,
}

/// How a column's value answers to the prices and the centre.
pub(super) struct Response {
    /// The change for each unit by which the column is worth more than it costs.
    pub(super) to_profit: Lanes,
    /// The change for each unit of the centre.
    pub(super) to_centre: Lanes,
}

impl Point {
    /// The point where a column of this cost is exactly centred while all row duals are 0.
    pub(super) fn centred(upper: f64, cost: f64, centre: f64) -> Self {
        let half_spread = 0.5 * cost.abs() * upper / centre;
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
            lower_dual: Lanes::splat(centre / value),
            upper_dual: Lanes::splat(centre / room),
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

    /// x s times the barrier's curvature, to which `stiffness` is added.
    #[inline(always)]
    pub(super) fn resistance(&self, stiffness: f64) -> Lanes {
        (self.lower_dual + self.value * stiffness) * self.room + self.upper_dual * self.value
    }

    #[inline(always)]
    pub(super) fn response(&self, stiffness: f64) -> Response {
        let inverse = Lanes::ONE / self.resistance(stiffness);
        Response {
            to_profit: self.value * self.room * inverse,
            to_centre: (self.room - self.value) * inverse,
        }
    }

    /// The step of a column that makes `profit` on each unit at the new row duals.
    #[inline(always)]
    pub(super) fn step_at_profit(
        &self,
        profit: Lanes,
        centre: Lanes,
        stiffness: f64,
        strain: &mut Strain,
    ) -> Step {
        let pull = self.value * self.room * profit + (self.room - self.value) * centre;
        self.step(pull / self.resistance(stiffness), centre, strain)
    }

    /// The step that changes the value by `change`. Raises `strain` to this column's.
    #[inline(always)]
    pub(super) fn step(&self, change: Lanes, centre: Lanes, strain: &mut Strain) -> Step {
        let (lower, upper) = (self.value * self.lower_dual, self.room * self.upper_dual);
        let inverse = Lanes::ONE / (lower * upper);
        let (over_lower, over_upper) = (upper * inverse, lower * inverse);
        let value_growth = change * self.lower_dual * over_lower;
        let room_loss = change * self.upper_dual * over_upper;
        let lower_growth = centre * over_lower - 1.0 - value_growth;
        let upper_growth = centre * over_upper - 1.0 + room_loss;
        *strain = strain.max(Strain {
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
    pub(super) fn moved(&self, step: &Step, stride: Stride) -> Self {
        let (most, least) = (Lanes::splat(LARGEST_LOSS), Lanes::splat(-LARGEST_LOSS));
        let change = (step.change * stride.primal)
            .max(self.value * least)
            .min(self.room * most);
        Self {
            value: self.value + change,
            room: self.room - change,
            lower_dual: self.lower_dual * ((step.lower_growth * stride.dual).max(least) + 1.0),
            upper_dual: self.upper_dual * ((step.upper_growth * stride.dual).max(least) + 1.0),
        }
    }
}
