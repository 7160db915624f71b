//! Prices and water values against finite differences of the cost.

use hydro_plan::{PlanOptions, plan};

use crate::checks::assert_close;
use crate::random::{seeds, solve};
use crate::system::{List, System, Units};

const STEP: f64 = 0.01;

/// The cost is convex, so any valid derivative lies between its slopes to the two sides. Returns
/// whether they were so close that the check pinned the derivative down.
fn assert_between_slopes(derivative: f64, cost: f64, changed: impl Fn(f64) -> System) -> bool {
    let slope = |step: f64| match solve(&changed(step), Units::PLAIN) {
        Ok(plan) => (plan.cost() - cost) / step,
        Err(error) if error.is_infeasible() => step * f64::INFINITY,
        Err(error) => panic!("{error}"),
    };
    let (below, above) = (slope(-STEP), slope(STEP));
    // Each cost is good to about 1e-9, relative.
    let noise = 4e-9 * cost.abs().max(1000.0) / STEP;
    assert_close(derivative, derivative.max(below).min(above), noise);
    above - below < 0.01 * derivative.abs()
}

#[test]
fn the_duals_at_any_node_are_the_derivatives_in_its_inflow() {
    let mut pinned_at_inner_discounted_nodes = 0;
    for seed in seeds(150) {
        let system = System::random(seed);
        let Ok(plan) = solve(&system, Units::PLAIN) else {
            continue;
        };
        let tree = system.tree(Units::PLAIN);
        for node in tree.nodes().step_by(1 + tree.node_count() / 4) {
            let (index, stage, area) = (node.id().index(), node.stage(), &system.areas[0]);
            let (at, stored) = (
                &plan.nodes()[index].regions()[0],
                area.controllable.at(stage),
            );
            let worth =
                (1.0 - stored) * at.price + stored * area.head_factor.at(stage) * at.water_value;
            let is_pinned =
                assert_between_slopes(-system.weight(node) * worth, plan.cost(), |step| {
                    let mut changed = system.clone();
                    changed.areas[0].inflows[index] += step;
                    changed
                });
            if is_pinned && stage > 0 && !node.is_leaf() && system.discount < 1.0 {
                pinned_at_inner_discounted_nodes += 1;
            }
        }
    }
    assert!(pinned_at_inner_discounted_nodes > 20);
}

/// `system` with more demand in its last area at `stage` alone.
fn with_more_demand(system: &System, stage: usize, step: f64) -> System {
    let mut changed = system.clone();
    let demand = &mut changed.areas.last_mut().unwrap().demand;
    *demand = List(
        (0..12)
            .map(|time| demand.at(time) + if time == stage { step } else { 0.0 })
            .collect(),
    );
    changed
}

/// Tiers grow with demand, which a price leaves out, so the last area gets none.
fn with_plain_last_area(seed: u64) -> System {
    let mut system = System::random(seed);
    let area = system.areas.last_mut().unwrap();
    area.tiers.clear();
    area.demand.0.iter_mut().for_each(|demand| *demand += 25.0);
    system
}

#[test]
fn a_stages_prices_are_the_derivative_in_its_demand() {
    let mut pinned = 0;
    for seed in seeds(150) {
        let system = with_plain_last_area(seed);
        let Ok(plan) = solve(&system, Units::PLAIN) else {
            continue;
        };
        let tree = system.tree(Units::PLAIN);
        let stage = tree.stage_count() / 2;
        let weighted = tree.stage(stage).map(|node| {
            system.weight(node)
                * plan
                    .node(node.id())
                    .unwrap()
                    .regions()
                    .last()
                    .unwrap()
                    .price
        });
        let changed = |step| with_more_demand(&system, stage, step);
        pinned += usize::from(assert_between_slopes(weighted.sum(), plan.cost(), changed));
    }
    assert!(pinned > 30);
}

#[test]
fn the_ends_of_a_price_range_are_the_slopes_to_each_side() {
    let mut wide = 0;
    // Even seeds have round numbers, so no other kink lies within a step of the demand.
    for seed in seeds(200).filter(|seed| seed % 2 == 0) {
        let system = with_plain_last_area(seed);
        let (case, tree) = (system.case(Units::PLAIN), system.tree(Units::PLAIN));
        let plan = match plan(&case, &tree, &PlanOptions::new().price_ranges(true)) {
            Err(error) if error.is_infeasible() => continue,
            planned => planned.unwrap(),
        };
        let range = *plan.price_ranges().unwrap().last().unwrap();
        for (end, step) in [(range.low, -STEP), (range.high, STEP)] {
            let changed = solve(&with_more_demand(&system, 0, step), Units::PLAIN);
            let slope = changed.map_or(step * f64::INFINITY, |changed| {
                (changed.cost() - plan.cost()) / step
            });
            assert_close(end, slope, 4e-9 * plan.cost().abs().max(1000.0) / STEP);
        }
        wide += usize::from(range.high - range.low > 1.0);
    }
    assert!(wide > 0);
}
