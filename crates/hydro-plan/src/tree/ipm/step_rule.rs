//! How far each node steps, and what it aims at next.
//!
//! A textbook method takes one step length for the whole tree, so the one node that is nearest a
//! bound holds back all the others, and a large tree takes hundreds of iterations. The per-node rule
//! lets each node choose its own length and overshoot, and cut back only the columns that would cross
//! a bound. That leaves residuals, which later steps remove; a node that has some stays farther
//! from its bounds until they are gone. Nothing guarantees that this converges, so the common
//! rule, the textbook's, stands behind it. The constants were tuned by search on four-region systems,
//! and must be checked on trees of 100,000 nodes: small ones hide an unsteady choice.

use super::block::Block;
use super::column::{StepLength, StepRatio};
use crate::lanes::Lanes;

/// The mean complementarity product, mu, at the start, in typical units. The common rule
/// multiplies it by the highest cost.
pub(super) const PER_NODE_INITIAL_MU: f64 = 0.1;
pub(super) const COMMON_INITIAL_MU: f64 = 10.0;

/// The centring parameter of the per-node rule: a step aims at this share of mu.
pub(super) const PER_NODE_SIGMA: f64 = 0.4;

/// A node aims at least at these shares of its parent's target mu and of its children's mean.
const FROM_PARENT: f64 = 0.6;
pub(super) const FROM_CHILDREN: f64 = 0.3;

/// How many times the distance to its nearest bound a node's step may be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Overshoot {
    pub(super) primal: f64,
    pub(super) dual: f64,
}

/// The step lengths of each node that chooses its own.
#[inline(always)]
pub(super) fn per_node_length(ratio: StepRatio, overshoot: Overshoot) -> StepLength {
    let (primal, dual) = (Lanes::splat(overshoot.primal), Lanes::splat(overshoot.dual));
    StepLength {
        primal: primal / ratio.primal.max(primal),
        dual: dual / ratio.dual.max(dual),
    }
}

/// The least that a node aims at after a step of this `ratio`, whatever the others do.
#[inline(always)]
pub(super) fn own_target(block: &Block, ratio: StepRatio, parent_target: Lanes) -> Lanes {
    /// A step with a lower ratio than this was easy, and asks for no caution.
    const EASY: f64 = 0.3;
    /// The share of its products that a node keeps after the hardest step.
    const KEPT: f64 = 0.8;
    /// Products stay above this share of what the residuals are worth, but at most double.
    const BEHIND_ERROR: f64 = 0.3;
    /// The same for the largest residual itself, which is worth nothing where water is free.
    const BEHIND_RESIDUAL: f64 = 1e-4;

    let ease = Lanes::splat(EASY) / ratio.primal.max(ratio.dual).max(Lanes::splat(EASY));
    let after_ratio = block.mu * (Lanes::ONE - ease) * KEPT;
    let after_error = (block.error * BEHIND_ERROR)
        .max(block.residual * BEHIND_RESIDUAL)
        .min(block.mu * 2.0);
    after_ratio
        .max(after_error)
        .max(parent_target * FROM_PARENT)
}

/// One step length for the whole tree, which stops short of every bound.
pub(super) fn common_length(ratio: StepRatio) -> StepLength {
    const FRACTION_TO_BOUNDARY: f64 = 0.9;

    let length = |ratio: Lanes| {
        Lanes::splat(FRACTION_TO_BOUNDARY / ratio.largest().max(FRACTION_TO_BOUNDARY))
    };
    StepLength {
        primal: length(ratio.primal),
        dual: length(ratio.dual),
    }
}

/// The centring parameter after a common step of length `alpha`: more after a short one.
pub(super) fn common_sigma(alpha: StepLength) -> f64 {
    let shortest = alpha.primal.min(alpha.dual).largest();
    (1.0 - shortest).powi(2).clamp(0.15, 0.7)
}
