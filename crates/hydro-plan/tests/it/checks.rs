//! Checks of a plan against the model's equations, written out anew.

use hydro_plan::scenario_tree::{Node, ScenarioTree};
use hydro_plan::{FinalStage, Plan, RegionPlan};

use crate::system::{Area, Offer, System};

/// Absolute, for quantities of the order of 100. The solver works to 1e-9 of the largest demand,
/// and a balance adds up some tens of columns, each rounded to its bound by as much.
const ENERGY: f64 = 1e-5;

#[track_caller]
pub(crate) fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        actual == expected || (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance:e} of {expected}"
    );
}

#[track_caller]
fn assert_between(value: f64, low: f64, high: f64) {
    assert_close(value, value.max(low).min(high), ENERGY);
}

/// Every balance and bound holds at every node, and the decisions cost what the plan says.
pub(crate) fn assert_sound(system: &System, tree: &ScenarioTree, plan: &Plan) {
    let mut cost = 0.0;
    for (node, result) in tree.nodes().zip(plan.nodes()) {
        let before = node
            .parent()
            .map(|parent| plan.node(parent.id()).unwrap().regions());
        assert_stage_sound(
            system,
            node,
            before,
            result.regions(),
            result.flows(),
            result.cost(),
        );
        let weight = system.weight(node);
        for at in result.regions() {
            assert_close(
                at.demand_dual,
                at.price * weight,
                1e-12 * at.demand_dual.abs(),
            );
            assert_close(
                at.water_dual,
                -at.water_value * weight,
                1e-12 * at.water_dual.abs(),
            );
        }
        cost += weight * result.cost();
    }
    assert_close(plan.cost(), cost, 1e-12 * cost.abs());
}

/// The same for the decisions at one node, which follow those `before`.
pub(crate) fn assert_stage_sound(
    system: &System,
    node: Node<'_>,
    before: Option<&[RegionPlan]>,
    regions: &[RegionPlan],
    flows: &[f64],
    cost: f64,
) {
    let (stage, mut expected, mut dearest) = (node.stage(), 0.0, 2000.0);
    let mut net_imports = vec![0.0; system.areas.len()];
    for (line, &flow) in system.lines.iter().zip(flows) {
        assert_between(flow, line.offer.min.at(stage), line.offer.max.at(stage));
        net_imports[line.from] -= flow;
        net_imports[line.to] += flow;
        expected += flow * line.offer.cost.at(stage);
    }
    for (index, (area, at)) in system.areas.iter().zip(regions).enumerate() {
        let before = before.map_or(area.storage_initial, |before| before[index].stored);
        assert_close(at.imports - at.exports, net_imports[index], ENERGY);
        assert_balanced(system, area, node, before, at);
        expected += operating_cost(area, node, at);
        dearest = area
            .plants
            .iter()
            .map(|plant| plant.cost.at(stage))
            .fold(dearest, f64::max);
    }
    assert_close(cost, expected, ENERGY * dearest);
}

fn assert_balanced(system: &System, area: &Area, node: Node<'_>, before: f64, at: &RegionPlan) {
    let (stage, inflow) = (node.stage(), area.inflow(node));
    let controllable = area.controllable.at(stage);
    let kept = (1.0 - area.evaporation.at(stage)) * before;
    let arrives = controllable * area.head_factor.at(stage) * inflow;
    assert_close(at.stored, kept + arrives - at.hydro - at.spill, ENERGY);
    let supply = (1.0 - controllable) * inflow + at.hydro + at.thermal + at.deficit;
    assert_close(
        area.demand.at(stage),
        supply + at.imports - at.exports - at.surplus,
        ENERGY,
    );

    assert_between(at.stored, 0.0, area.storage_max.at(stage));
    let shortfall = (area.storage_min.at(stage) - at.stored).max(0.0);
    assert_close(at.shortfall, shortfall, ENERGY);
    if area.storage_min_cost.is_none() {
        assert_close(shortfall, 0.0, ENERGY);
    }
    assert_between(at.hydro, 0.0, area.hydro_max.at(stage));
    assert_between(at.spill, 0.0, f64::INFINITY);
    assert_between(
        at.hydro + at.spill,
        area.outflow_min.at(stage),
        f64::INFINITY,
    );
    assert_between(
        at.surplus,
        0.0,
        if system.surplus { f64::INFINITY } else { 0.0 },
    );
    if node.is_leaf() && system.final_stage == FinalStage::StorageOnly {
        assert_between(at.hydro, 0.0, before);
    }
}

/// The area's own plants or tiers, as bounds and a cost at one stage.
struct Source {
    min: f64,
    max: f64,
    cost: f64,
}

fn plants(area: &Area, stage: usize) -> Vec<Source> {
    let source = |Offer { min, max, cost }: &Offer| Source {
        min: min.at(stage),
        max: max.at(stage),
        cost: cost.at(stage),
    };
    area.plants.iter().map(source).collect()
}

fn tiers(area: &Area, stage: usize) -> Vec<Source> {
    let demand = area.demand.at(stage);
    let tiers = area.tiers.iter();
    tiers
        .map(|tier| Source {
            min: 0.0,
            max: tier.depth.at(stage) * demand,
            cost: tier.cost.at(stage),
        })
        .collect()
}

fn operating_cost(area: &Area, node: Node<'_>, at: &RegionPlan) -> f64 {
    let stage = node.stage();
    let left_over = if node.is_leaf() {
        area.terminal_value * at.stored
    } else {
        0.0
    };
    merit_order_cost(plants(area, stage), at.thermal)
        + merit_order_cost(tiers(area, stage), at.deficit)
        + area.spill_cost.at(stage) * at.spill
        + (area.storage_min_cost.as_ref()).map_or(0.0, |cost| cost.at(stage) * at.shortfall)
        - left_over
}

/// The cost of `total` from the cheapest sources first.
fn merit_order_cost(mut sources: Vec<Source>, total: f64) -> f64 {
    sources.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut left = total - sources.iter().map(|source| source.min).sum::<f64>();
    let mut cost = 0.0;
    for source in sources {
        let extra = left.clamp(0.0, source.max - source.min);
        cost += (source.min + extra) * source.cost;
        left -= extra;
    }
    assert_close(left, 0.0, ENERGY);
    cost
}
