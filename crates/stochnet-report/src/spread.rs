//! The points of a distribution that a fan chart draws.

use hydro_plan::policy::Band;
use scenario_tree::Marginal;

/// A distribution at one place on the x axis. Plots leave out the NaNs of one that is empty.
pub(crate) struct Spread {
    x: f64,
    mean: f64,
    /// Whether every outcome is 0.
    pub(crate) is_zero: bool,
    /// At 5%, 25%, 75% and 95%.
    quantiles: [f64; 4],
}

impl Spread {
    /// The spreads at 0, 1, 2 and so on.
    pub(crate) fn by_stage(marginals: impl Iterator<Item = Marginal>) -> Vec<Self> {
        let spread = |(x, marginal): (usize, Marginal)| Self {
            x: x as f64,
            mean: marginal.mean(),
            is_zero: marginal.mean() == 0.0 && marginal.variance() == 0.0,
            quantiles: [0.05, 0.25, 0.75, 0.95].map(|p| marginal.quantile(p)),
        };
        marginals.enumerate().map(spread).collect()
    }

    /// The same, from a simulation's bands.
    pub(crate) fn of_bands(bands: &[Band]) -> Vec<Self> {
        let spread = |(x, band): (usize, &Band)| Self {
            x: x as f64,
            mean: band.mean,
            is_zero: band.min == 0.0 && band.max == 0.0,
            quantiles: [band.p05, band.p25, band.p75, band.p95],
        };
        bands.iter().enumerate().map(spread).collect()
    }

    pub(crate) fn mean(&self) -> [f64; 2] {
        [self.x, self.mean]
    }

    /// From 5% to 95%.
    pub(crate) fn outer(&self) -> [f64; 3] {
        [self.x, self.quantiles[0], self.quantiles[3]]
    }

    /// From 25% to 75%.
    pub(crate) fn inner(&self) -> [f64; 3] {
        [self.x, self.quantiles[1], self.quantiles[2]]
    }
}
