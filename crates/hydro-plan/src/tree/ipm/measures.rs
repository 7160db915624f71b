//! How far a point is from the optimum.

use super::block::Block;
use super::column::Point;
use crate::lanes::Lanes;

/// Sums and maxima over columns, rows and nodes, lane by lane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Measures {
    pub(super) cost: Lanes,
    /// The sum of the products x z and s w, and how many there are.
    pub(super) complementarity: Lanes,
    pub(super) products: Lanes,
    /// What the residuals are worth, each taken as a loss. With the complementarity, it bounds
    /// how far the cost is from the dual objective.
    pub(super) error: Lanes,
    pub(super) primal_residual: Lanes,
    pub(super) dual_residual: Lanes,
    /// The largest mean product x z at any one node, however unlikely.
    pub(super) mu: Lanes,
}

impl Measures {
    pub(super) fn total(parts: Vec<Self>) -> Self {
        parts.into_iter().fold(Self::default(), Self::merged)
    }

    pub(super) fn mean_mu(&self) -> f64 {
        self.complementarity.sum() / self.products.sum().max(f64::MIN_POSITIVE)
    }

    #[inline(always)]
    pub(super) fn add_column(&mut self, point: &Point, cost: f64) {
        self.cost += point.value * cost;
        self.complementarity += point.complementarity();
    }

    #[inline(always)]
    pub(super) fn add_dual_residual(&mut self, point: &Point, cost: f64, profit: Lanes) {
        // A prohibitive cost cannot be matched more closely than its own rounding.
        let residual = (profit + point.net_dual()).abs() - 1e-14 * cost.abs();
        self.error += point.value * residual.max(Lanes::ZERO);
        self.dual_residual = self.dual_residual.max(residual);
    }

    #[inline(always)]
    pub(super) fn add_primal_residual(&mut self, residual: Lanes, dual: Lanes) {
        self.error += (residual * dual).abs();
        self.primal_residual = self.primal_residual.max(residual.abs());
    }

    /// A block's own measures as they count in the whole tree's.
    #[inline(always)]
    pub(super) fn weighed(self, block: &Block) -> Self {
        Self {
            cost: self.cost * block.weight,
            complementarity: self.complementarity * block.weight,
            products: self.products * block.weight,
            error: self.error * block.weight,
            primal_residual: self.primal_residual,
            dual_residual: self.dual_residual / block.price_scale,
            mu: self.mu,
        }
    }

    #[inline(always)]
    pub(super) fn merged(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            complementarity: self.complementarity + other.complementarity,
            products: self.products + other.products,
            error: self.error + other.error,
            primal_residual: self.primal_residual.max(other.primal_residual),
            dual_residual: self.dual_residual.max(other.dual_residual),
            mu: self.mu.max(other.mu),
        }
    }
}
