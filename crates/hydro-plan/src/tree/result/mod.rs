//! A plan: its cost, and the decisions and prices at every node.

mod circulation;
mod node;
mod surplus;
mod totals;
mod water;

use rayon::prelude::*;
use scenario_tree::{NodeId, ScenarioTree};

pub use node::{NodePlan, RegionPlan};
pub use surplus::Dump;
pub use totals::LinkUse;
pub(crate) use water::{keep_water, may_waste_water};

use super::caution::TreeCaution;
use super::duals::{OpenRange, PriceRange, Priced};
use super::program::Program;
use super::solution::{Convergence, Status};
use crate::case::Case;

/// The optimal plan of a case on a tree. Regions and links are in the case's order.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Plan {
    cost: f64,
    prices: Vec<f64>,
    price_ranges: Option<Vec<PriceRange>>,
    convergence: Convergence,
    nodes: Vec<NodePlan>,
    status: Status,
    open_ranges: Vec<OpenRange>,
    dumps: Vec<Dump>,
    tree_caution: Option<TreeCaution>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    future_cost: Option<f64>,
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Plan {
    fn deserialize<D: serde::Deserializer<'de>>(stored: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(remote = "Plan")]
        struct Unchecked {
            cost: f64,
            prices: Vec<f64>,
            price_ranges: Option<Vec<PriceRange>>,
            convergence: Convergence,
            nodes: Vec<NodePlan>,
            #[serde(default)]
            status: Status,
            #[serde(default)]
            open_ranges: Vec<OpenRange>,
            #[serde(default)]
            dumps: Vec<Dump>,
            #[serde(default)]
            tree_caution: Option<TreeCaution>,
            #[serde(default)]
            future_cost: Option<f64>,
        }

        let mut plan = Unchecked::deserialize(stored)?;
        plan.status = plan.convergence.status();
        match plan.fault() {
            None => Ok(plan),
            Some(fault) => Err(serde::de::Error::custom(format_args!("the plan {fault}"))),
        }
    }
}

impl Plan {
    pub(crate) fn new(program: &Program<'_>, priced: Priced) -> Self {
        let solution = &priced.solution;
        let mut nodes: Vec<NodePlan> = (0..program.tree.node_count())
            .into_par_iter()
            .with_min_len(256)
            .map(|index| NodePlan::new(program, program.tree.node(NodeId::new(index)), solution))
            .collect();
        water::waste_last(program, &mut nodes);
        Self {
            cost: solution.cost(program),
            prices: solution.root_prices(program),
            price_ranges: priced.price_ranges,
            convergence: solution.convergence,
            status: solution.convergence.status(),
            open_ranges: priced.open_ranges,
            dumps: surplus::dumps(program, &nodes),
            tree_caution: TreeCaution::of(program.tree),
            future_cost: None,
            nodes,
        }
    }

    /// From each node's future cost and its plan, whose raw duals have no weight yet.
    pub(crate) fn with_future(
        program: &Program<'_>,
        plans: impl Iterator<Item = (f64, NodePlan)>,
        convergence: Convergence,
    ) -> Self {
        let (mut cost, mut future_cost, mut nodes) = (0.0, 0.0, Vec::new());
        for (node, (future, mut plan)) in program.tree.nodes().zip(plans) {
            let weight = program.weight(node);
            if node.is_leaf() {
                plan.cost += future;
                future_cost += weight * future;
            }
            cost += weight * plan.cost;
            for at in &mut plan.regions {
                (at.demand_dual, at.water_dual) = (weight * at.demand_dual, weight * at.water_dual);
            }
            nodes.push(plan);
        }
        Self {
            cost,
            prices: nodes[0].regions.iter().map(|at| at.price).collect(),
            price_ranges: None,
            convergence,
            status: convergence.status(),
            open_ranges: Vec::new(),
            dumps: surplus::dumps(program, &nodes),
            tree_caution: TreeCaution::of(program.tree),
            future_cost: Some(future_cost),
            nodes,
        }
    }

    /// What keeps a stored plan from being one.
    #[cfg(feature = "serde")]
    fn fault(&self) -> Option<&'static str> {
        let Some(root) = self.nodes.first() else {
            return Some("has no nodes");
        };
        let (regions, links) = (self.prices.len(), root.flows.len());
        let fits = |node: &NodePlan| (node.regions.len(), node.flows.len()) == (regions, links);
        let ranges = self.price_ranges.as_ref().map_or(regions, Vec::len);
        if ranges != regions || !self.nodes.iter().all(fits) {
            return Some("does not have the same regions and links throughout");
        }
        let open = self.open_ranges.iter().map(|open| (open.node, open.region));
        let mut places = open.chain(self.dumps.iter().map(|dump| (dump.node, dump.region)));
        if places.any(|(node, region)| node.index() >= self.nodes.len() || region >= regions) {
            return Some("names a node or a region that it does not have");
        }
        let mut totals = self.prices.iter().chain([&self.cost]);
        (totals.any(|number| !number.is_finite()))
            .then_some("has a cost or price that is not finite")
    }

    /// Whether it has the nodes of `tree`, and the regions and links of `case`.
    pub fn fits(&self, case: &Case, tree: &ScenarioTree) -> bool {
        self.nodes.len() == tree.node_count()
            && self.root().regions().len() == case.regions().len()
            && self.root().flows().len() == case.links().len()
    }

    /// The expected, discounted cost, less the worth of the water left at the end.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The part of the cost that falls after the leaves, if the plan
    /// [ends in a policy](crate::policy::Policy::plan). It is a lower bound, as the policy's cuts are.
    pub fn future_cost(&self) -> Option<f64> {
        self.future_cost
    }

    /// Each region's price at the root.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// Each root price's range, if [asked for](crate::PlanOptions::price_ranges).
    pub fn price_ranges(&self) -> Option<&[PriceRange]> {
        self.price_ranges.as_deref()
    }

    /// Every price and water value, at any node, whose optimal values go on without end. They are
    /// in order of node, with a node's prices before its water values.
    pub fn open_ranges(&self) -> &[OpenRange] {
        &self.open_ranges
    }

    /// Where the plan evades a spill cost by generating a surplus, in order of node and region.
    pub fn dumps(&self) -> &[Dump] {
        &self.dumps
    }

    /// Why the cost should not be taken for the system's, if that is so. It is [`TreeCaution::of`]
    /// the tree, unless it was [replaced](Self::with_tree_caution).
    pub fn tree_caution(&self) -> Option<TreeCaution> {
        self.tree_caution
    }

    /// The same plan with another caution, such as [`TreeCaution::of_built`], which knows more.
    #[must_use]
    pub fn with_tree_caution(mut self, caution: Option<TreeCaution>) -> Self {
        self.tree_caution = caution;
        self
    }

    /// Whether the gap and the residuals reached their aim.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The gap and residuals reached.
    pub fn convergence(&self) -> Convergence {
        self.convergence
    }

    /// The plan at the root: what to do now.
    pub fn root(&self) -> &NodePlan {
        &self.nodes[0]
    }

    /// The plan at a node, or `None` if the tree has no such node.
    pub fn node(&self, id: NodeId) -> Option<&NodePlan> {
        self.nodes.get(id.index())
    }

    /// The plan at every node, in the order of the tree's ids.
    pub fn nodes(&self) -> &[NodePlan] {
        &self.nodes
    }
}
