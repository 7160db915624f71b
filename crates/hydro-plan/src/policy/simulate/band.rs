//! The quantities of a region, and the spread of one over the paths.

use std::fmt;

use scenario_tree::Marginal;

use crate::policy::Decision;

/// Something that a region has at every stage. Most are the fields of a
/// [`RegionPlan`](crate::RegionPlan).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Quantity {
    /// The demand.
    Demand,
    /// The inflow.
    Inflow,
    /// Storage at the end of the stage.
    Stored,
    /// By how much that is below `storage_min`.
    Shortfall,
    /// Generation from the reservoir.
    Hydro,
    /// Generation from the inflow that cannot be stored.
    RunOfRiver,
    /// Those two together.
    AllHydro,
    /// Water released without generating.
    Spill,
    /// Generation by all thermal plants.
    Thermal,
    /// Demand not served.
    Deficit,
    /// The flows in.
    Imports,
    /// The flows out.
    Exports,
    /// Supply beyond demand.
    Surplus,
    /// [Water that is not there](crate::policy::Policy::missing_water_cost).
    MissingWater,
    /// What one more unit of demand would cost.
    Price,
    /// What one more unit in the reservoir would save.
    WaterValue,
}

impl Quantity {
    /// Every quantity.
    pub const ALL: &[Self] = &[
        Self::Demand,
        Self::Inflow,
        Self::Stored,
        Self::Shortfall,
        Self::Hydro,
        Self::RunOfRiver,
        Self::AllHydro,
        Self::Spill,
        Self::Thermal,
        Self::Deficit,
        Self::Imports,
        Self::Exports,
        Self::Surplus,
        Self::MissingWater,
        Self::Price,
        Self::WaterValue,
    ];

    pub(super) fn of(self, decision: &Decision, region: usize) -> f64 {
        let at = &decision.regions()[region];
        match self {
            Self::Demand => at.demand,
            Self::Inflow => at.inflow,
            Self::Stored => at.stored,
            Self::Shortfall => at.shortfall,
            Self::Hydro => at.hydro,
            Self::RunOfRiver => at.run_of_river,
            Self::AllHydro => at.hydro + at.run_of_river,
            Self::Spill => at.spill,
            Self::Thermal => at.thermal,
            Self::Deficit => at.deficit,
            Self::Imports => at.imports,
            Self::Exports => at.exports,
            Self::Surplus => at.surplus,
            Self::MissingWater => decision.missing_water()[region],
            Self::Price => at.price,
            Self::WaterValue => at.water_value,
        }
    }
}

/// The name of its column in a table, such as `water_value`.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Demand => "demand",
            Self::Inflow => "inflow",
            Self::Stored => "stored",
            Self::Shortfall => "shortfall",
            Self::Hydro => "hydro",
            Self::RunOfRiver => "run_of_river",
            Self::AllHydro => "all_hydro",
            Self::Spill => "spill",
            Self::Thermal => "thermal",
            Self::Deficit => "deficit",
            Self::Imports => "imports",
            Self::Exports => "exports",
            Self::Surplus => "surplus",
            Self::MissingWater => "missing_water",
            Self::Price => "price",
            Self::WaterValue => "water_value",
        })
    }
}

/// One quantity at one stage, over all the paths. A percentile is the least value that is not
/// exceeded on that share of them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Band {
    /// The mean.
    pub mean: f64,
    /// The least value.
    pub min: f64,
    /// The 5th percentile.
    pub p05: f64,
    /// The 25th.
    pub p25: f64,
    /// The 50th.
    pub median: f64,
    /// The 75th.
    pub p75: f64,
    /// The 95th.
    pub p95: f64,
    /// The greatest value.
    pub max: f64,
}

impl Band {
    /// There is at least one value, and a weight for each.
    pub(super) fn of(values: impl Iterator<Item = f64>, weights: &[f64]) -> Self {
        let marginal = Marginal::new(values.zip(weights.iter().copied()));
        let [min, p05, p25, median, p75, p95, max] =
            [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0].map(|share| marginal.quantile(share) + 0.0);
        Self {
            mean: marginal.mean(),
            min,
            p05,
            p25,
            median,
            p75,
            p95,
            max,
        }
    }
}
