//! The plan at one node.

use scenario_tree::Node;

use super::circulation;
use crate::case::{Case, Region};
use crate::stage::{Role, RowKind, Stage};
use crate::tree::program::Program;
use crate::tree::solution::{NodeSolution, Solution};

/// The decisions and prices at one node.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct NodePlan {
    pub(super) cost: f64,
    pub(super) regions: Vec<RegionPlan>,
    pub(super) flows: Vec<f64>,
}

/// One region at one node. Quantities are energy, and prices are in that stage's money.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct RegionPlan {
    /// The demand, from the case.
    pub demand: f64,
    /// The inflow.
    pub inflow: f64,
    /// Storage at the end of the stage.
    pub stored: f64,
    /// By how much that is below `storage_min`.
    #[cfg_attr(feature = "serde", serde(default))]
    pub shortfall: f64,
    /// Generation from the reservoir.
    pub hydro: f64,
    /// Generation from the inflow that cannot be stored.
    pub run_of_river: f64,
    /// Water released without generating.
    pub spill: f64,
    /// Generation by all thermal plants.
    pub thermal: f64,
    /// Demand not served, in all tiers.
    pub deficit: f64,
    /// The flows in.
    pub imports: f64,
    /// The flows out.
    pub exports: f64,
    /// Supply beyond demand, which is thrown away at no cost. See also
    /// [`Plan::dumps`](crate::Plan::dumps).
    pub surplus: f64,
    /// What one more unit of demand would cost, once this node is reached. If no more can be
    /// supplied, what one unit less would save: see [`OpenRange`](crate::OpenRange).
    pub price: f64,
    /// What one more unit in the reservoir would save, once this node is reached; 0 in a region
    /// with no inflow series.
    pub water_value: f64,
    /// The raw dual of the demand row: the price times the node's probability and discount weight.
    pub demand_dual: f64,
    /// The raw dual of the water row: minus the water value, times the same.
    pub water_dual: f64,
}

impl RegionPlan {
    pub(super) fn set_stored(&mut self, region: &Region, time: usize, stored: f64) {
        self.stored = stored;
        self.shortfall = (region.storage_min.get(time) - stored).max(0.0);
    }
}

impl NodePlan {
    pub(super) fn new(program: &Program<'_>, node: Node<'_>, solution: &Solution) -> Self {
        let (time, answer) = (node.stage(), &solution.nodes[node.id().index()]);
        let inflow = |region: usize| program.inflow(node, region);
        Self::of_stage(
            program.case,
            time,
            &program.stages[time],
            answer,
            program.weight(node),
            inflow,
        )
    }

    /// From the `answer` to a stage's program. `inflow` takes a region's position.
    pub(crate) fn of_stage(
        case: &Case,
        time: usize,
        stage: &Stage,
        answer: &NodeSolution,
        weight: f64,
        inflow: impl Fn(usize) -> f64,
    ) -> Self {
        let mut regions = vec![RegionPlan::default(); case.regions().len()];
        let mut flows = vec![0.0; case.links().len()];

        for (variable, &value) in stage.variables.iter().zip(&answer.values) {
            let owner = variable.owner;
            match variable.role {
                Role::Stored => regions[owner].stored = value,
                Role::Hydro => regions[owner].hydro = value,
                Role::Spill => regions[owner].spill = value,
                Role::Thermal => regions[owner].thermal = value,
                Role::Deficit => regions[owner].deficit = value,
                Role::Surplus => regions[owner].surplus = value,
                Role::Flow => flows[owner] = value,
                _ => {}
            }
        }
        for (row, &dual) in stage.rows.iter().zip(&answer.duals) {
            let region = &mut regions[row.region];
            match row.kind {
                RowKind::Demand => (region.price, region.demand_dual) = (dual, dual * weight),
                RowKind::Water => {
                    (region.water_value, region.water_dual) = (0.0 - dual, dual * weight)
                }
                RowKind::Outflow | RowKind::MinimumStorage | RowKind::FinalStorage => {}
            }
        }

        circulation::cancel(case, time, &mut flows);
        for (ends, flow) in case.link_ends().iter().zip(&flows) {
            regions[ends.from].exports += flow;
            regions[ends.to].imports += flow;
        }
        for (index, (result, region)) in regions.iter_mut().zip(case.regions()).enumerate() {
            result.set_stored(region, time, result.stored);
            result.demand = region.demand.get(time);
            result.inflow = inflow(index);
            result.run_of_river = (1.0 - region.controllable.get(time)) * result.inflow;
        }
        Self {
            cost: answer.cost,
            regions,
            flows,
        }
    }

    /// What the node's decisions cost, in its stage's money. At a leaf, the worth of the water
    /// left is taken off, or the [future cost](crate::Plan::future_cost) added.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The decisions and prices of each region.
    pub fn regions(&self) -> &[RegionPlan] {
        &self.regions
    }

    /// The flow on each link. No energy goes round in a circle, beyond what minimums force.
    pub fn flows(&self) -> &[f64] {
        &self.flows
    }
}
