//! How far each node steps, and what it aims at next.
//!
//! A textbook method takes one step length for the whole tree, so the one node that is nearest a
//! bound holds back all the others, and a large tree takes hundreds of iterations. Bold steps let
//! each node choose its own length and overshoot, and cut back only the columns that would cross
//! a bound. That leaves residuals, which later steps remove; a node that has some stays farther
//! from its bounds until they are gone. Nothing guarantees that this converges, so careful steps,
//! the textbook's, stand behind it. The constants were tuned by search on four-region systems,
//! and must be checked on trees of 100,000 nodes: small ones hide an unsteady choice.

use super::block::Block;
use super::column::{Strain, Stride};
use super::lanes::Lanes;

/// The mean product x z at the start, in typical units.
pub(super) const FIRST_BOLD_CENTRE: f64 = 0.1;
pub(super) const FIRST_CAREFUL_CENTRE: f64 = 10.0;

/// A bold step aims at this share of the mean product x z.
pub(super) const BOLD_SHRINK: f64 = 0.4;

/// A node aims at least at these shares of its parent's centre and of its children's mean.
const FROM_PARENT: f64 = 0.6;
pub(super) const FROM_CHILDREN: f64 = 0.3;

/// How many times the distance to its nearest bound a node's step may be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Overshoot {
    pub(super) primal: f64,
    pub(super) dual: f64,
}

/// The stride of each node that chooses its own.
#[inline(always)]
pub(super) fn bold_stride(strain: Strain, overshoot: Overshoot) -> Stride {
    let (primal, dual) = (Lanes::splat(overshoot.primal), Lanes::splat(overshoot.dual));
    Stride {
        primal: primal / strain.primal.max(primal),
        dual: dual / strain.dual.max(dual),
    }
}

/// The least that a node aims at after a bold step of this `strain`, whatever the others do.
#[inline(always)]
pub(super) fn own_centre(block: &Block, strain: Strain, parent_centre: Lanes) -> Lanes {
    /// A step with less strain than this was easy, and asks for no caution.
    const EASY: f64 = 0.3;
    /// The share of its products that a node keeps after the hardest step.
    const KEPT: f64 = 0.8;
    /// Products stay above this share of what the residuals are worth, but at most double.
    const BEHIND_ERROR: f64 = 0.3;
    /// The same for the largest residual itself, which is worth nothing where water is free.
    const BEHIND_RESIDUAL: f64 = 1e-4;

    let ease = Lanes::splat(EASY) / strain.primal.max(strain.dual).max(Lanes::splat(EASY));
    let after_strain = block.barrier * (Lanes::ONE - ease) * KEPT;
    let after_error = (block.error * BEHIND_ERROR)
        .max(block.residual * BEHIND_RESIDUAL)
        .min(block.barrier * 2.0);
    after_strain
        .max(after_error)
        .max(parent_centre * FROM_PARENT)
}

/// One stride for the whole tree, which stops short of every bound.
pub(super) fn careful_stride(strain: Strain) -> Stride {
    const SHARE_OF_THE_WAY: f64 = 0.9;

    let length =
        |strain: Lanes| Lanes::splat(SHARE_OF_THE_WAY / strain.largest().max(SHARE_OF_THE_WAY));
    Stride {
        primal: length(strain.primal),
        dual: length(strain.dual),
    }
}

/// The share of the mean product x z to aim at after a careful `stride`: more after a short one.
pub(super) fn careful_shrink(stride: Stride) -> f64 {
    let shortest = stride.primal.min(stride.dual).largest();
    (1.0 - shortest).powi(2).clamp(0.15, 0.7)
}
