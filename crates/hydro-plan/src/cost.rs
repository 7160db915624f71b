//! What a cost is made of.

use crate::case::{Case, Region};
use crate::tree::result::RegionPlan;

/// A cost, split by what is paid for. See [`Plan::cost_parts`](crate::Plan::cost_parts).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct CostParts {
    /// Thermal generation, the plants' minimums included.
    pub thermal: f64,
    /// Demand that is not served.
    pub deficit: f64,
    /// Water that is spilled.
    pub spill: f64,
    /// Energy that links carry.
    pub flows: f64,
    /// Storage below a minimum that has a cost.
    pub shortfall: f64,
    /// [Water that a policy draws though it is not there](crate::policy::Policy::missing_water_cost).
    pub missing_water: f64,
    /// The stages after the leaves, in a [plan that ends in a policy](crate::policy::Policy::plan).
    pub future: f64,
    /// Minus the worth of the water left at the end, so that the parts add up.
    pub terminal_value: f64,
}

impl CostParts {
    /// The sum of the parts.
    pub fn total(&self) -> f64 {
        let running = self.thermal + self.deficit + self.spill + self.flows + self.shortfall;
        running + self.missing_water + self.future + self.terminal_value
    }

    /// Adds `weight` times each part of `other`.
    pub(crate) fn add(&mut self, weight: f64, other: &Self) {
        self.thermal += weight * other.thermal;
        self.deficit += weight * other.deficit;
        self.spill += weight * other.spill;
        self.flows += weight * other.flows;
        self.shortfall += weight * other.shortfall;
        self.missing_water += weight * other.missing_water;
        self.future += weight * other.future;
        self.terminal_value += weight * other.terminal_value;
    }

    /// Adds `weight` times the cost of one stage's decisions.
    pub(crate) fn add_stage(
        &mut self,
        case: &Case,
        stage: usize,
        weight: f64,
        regions: &[RegionPlan],
        flows: &[f64],
    ) {
        for (region, at) in case.regions().iter().zip(regions) {
            self.thermal += weight * thermal_cost(region, stage, at.thermal);
            self.deficit += weight * deficit_cost(region, stage, at.deficit);
            self.spill += weight * region.spill_cost.get(stage) * at.spill;
            if let Some(cost) = &region.storage_min_cost {
                self.shortfall += weight * cost.get(stage) * at.shortfall;
            }
        }
        for (link, flow) in case.links().iter().zip(flows) {
            self.flows += weight * link.cost.get(stage) * flow;
        }
    }

    /// Takes off `weight` times the worth of the water that the last stage leaves.
    pub(crate) fn add_end(&mut self, case: &Case, weight: f64, regions: &[RegionPlan]) {
        for (region, at) in case.regions().iter().zip(regions) {
            self.terminal_value -= weight * region.terminal_value * at.stored;
        }
    }
}

fn thermal_cost(region: &Region, stage: usize, energy: f64) -> f64 {
    let outputs = region.thermal.iter().zip(region.dispatch(stage, energy));
    outputs
        .map(|(plant, output)| plant.cost.get(stage) * output)
        .sum()
}

/// The cheapest tiers are used first, whatever their order in the case.
fn deficit_cost(region: &Region, stage: usize, energy: f64) -> f64 {
    if energy <= 0.0 {
        return 0.0;
    }
    let mut tiers: Vec<_> = region.deficit.iter().collect();
    tiers.sort_by(|a, b| a.cost.get(stage).total_cmp(&b.cost.get(stage)));
    let (mut left, mut cost) = (energy, 0.0);
    for tier in tiers {
        let used = left.min(tier.depth.get(stage) * region.demand.get(stage));
        cost += used * tier.cost.get(stage);
        left -= used;
    }
    cost
}
