//! [mod@proptest] strategies for testing code that takes cases.
//!
//! Regions are named `s0`, `s1` and so on, as the series of [`scenario_tree::strategies`] are.
//! Quantities are of the order of 100. Most numbers are round, so that costs tie, reservoirs run
//! empty and demand meets capacity exactly.
//!
//! ```
//! use hydro_plan::{PlanOptions, plan, strategies};
//! use proptest::prelude::*;
//!
//! proptest!(ProptestConfig::with_cases(20), |((case, tree) in strategies::feasible(3, 3, 2))| {
//!     let plan = plan(&case, &tree, &PlanOptions::new())?;
//!     prop_assert!(plan.prices().iter().all(|price| price.is_finite()));
//! });
//! ```

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use scenario_tree::ScenarioTree;

use crate::case::{ByStage, Case, CaseBuilder, Deficit, FinalStage, Link, Region, Thermal};
use crate::limits::MAX_REGIONS;

/// Cases of 1 to `max_regions` regions that use every key, each with a tree of its inflows. Many
/// are infeasible.
///
/// A tree has 1 to `max_stages` stages, and a node 1 to `max_branches` children. A size of 0 counts
/// as 1.
pub fn case_with_tree(
    max_regions: usize,
    max_stages: usize,
    max_branches: usize,
) -> impl Strategy<Value = (Case, ScenarioTree)> {
    with_tree(max_regions, max_stages, max_branches, false)
}

/// As [`case_with_tree`], but every case has a plan: it allows a surplus, can shed all its load,
/// and has no minimum outflow, minimum flow or hard minimum storage.
pub fn feasible(
    max_regions: usize,
    max_stages: usize,
    max_branches: usize,
) -> impl Strategy<Value = (Case, ScenarioTree)> {
    with_tree(max_regions, max_stages, max_branches, true)
}

fn with_tree(
    max_regions: usize,
    max_stages: usize,
    max_branches: usize,
    is_feasible: bool,
) -> impl Strategy<Value = (Case, ScenarioTree)> {
    (1..=max_regions.clamp(1, MAX_REGIONS)).prop_flat_map(move |regions| {
        let tree = scenario_tree::strategies::tree(regions, max_stages, max_branches);
        (case(regions, is_feasible), tree)
    })
}

fn name(region: usize) -> String {
    format!("s{region}")
}

/// From 0 to `most`.
fn number(most: f64) -> impl Strategy<Value = f64> + Clone {
    let quarters = (0..=4_u8).prop_map(move |step| most * f64::from(step) / 4.0);
    prop_oneof![7 => quarters, 1 => 0.0..most]
}

/// `usual`, or one time in four something of `other`.
fn seldom(usual: f64, other: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    prop_oneof![3 => Just(usual), 1 => other]
}

fn by_stage(number: impl Strategy<Value = f64>) -> impl Strategy<Value = ByStage> {
    vec(number, 1..=2).prop_map(ByStage::from)
}

fn plant() -> impl Strategy<Value = Thermal> {
    let range = prop_oneof![9 => number(100.0), 1 => Just(f64::INFINITY)];
    let parts = (seldom(0.0, number(100.0)), range, by_stage(number(200.0)));
    parts.prop_map(|(min, range, cost)| Thermal::at_cost(cost).min(min).max(min + range))
}

fn tiers(is_feasible: bool) -> impl Strategy<Value = Vec<Deficit>> {
    let whole = prop::bool::weighted(if is_feasible { 1.0 } else { 0.8 });
    (number(1.0), number(1000.0), whole).prop_map(|(depth, cost, is_whole)| {
        let mut tiers = vec![Deficit::at_cost(cost).depth(depth)];
        tiers.extend(is_whole.then(|| Deficit::at_cost(2000.0).depth(1.0 - depth)));
        tiers
    })
}

fn region(index: usize, is_feasible: bool) -> impl Strategy<Value = Region> {
    let reservoir = (number(200.0), number(1.0), by_stage(number(100.0)));
    let water = (
        by_stage(seldom(0.0, number(50.0))),
        seldom(0.0, number(20.0)),
        seldom(1.0, number(1.0)),
        seldom(1.0, number(2.0)),
        seldom(0.0, number(0.5)),
        seldom(0.0, number(200.0).prop_map(|value| value - 50.0)),
    );
    let supply = (
        by_stage(number(100.0)),
        vec(plant(), 0..=2),
        tiers(is_feasible),
    );
    let minimum = (
        vec(seldom(0.0, number(1.0)), 1..=2),
        prop::option::of(number(400.0)),
    );
    (reservoir, water, supply, minimum).prop_map(move |(reservoir, water, supply, minimum)| {
        let (capacity, fullness, turbines) = reservoir;
        let (outflow, spill_cost, controllable, head_factor, evaporation, terminal_value) = water;
        let (demand, plants, tiers) = supply;
        let region = Region::new(name(index))
            .demand(demand)
            .storage_max(capacity)
            .storage_initial(fullness * capacity)
            .hydro_max(turbines)
            .outflow_min(if is_feasible { 0.0.into() } else { outflow })
            .spill_cost(spill_cost)
            .controllable(controllable)
            .head_factor(head_factor)
            .evaporation(evaporation)
            .terminal_value(terminal_value);
        let least: Vec<f64> = minimum.0.iter().map(|share| share * capacity).collect();
        let region = match minimum.1 {
            Some(cost) => region.storage_min(least).storage_min_cost(cost),
            None if is_feasible => region,
            None => region.storage_min(least),
        };
        let region = plants.into_iter().fold(region, Region::thermal);
        tiers.into_iter().fold(region, Region::deficit)
    })
}

/// `None` where both ends fall on one region.
fn link(regions: usize, is_feasible: bool) -> impl Strategy<Value = Option<Link>> {
    let range = prop_oneof![4 => number(100.0), 1 => Just(f64::INFINITY)];
    let parts = (
        0..regions,
        0..regions,
        seldom(0.0, number(50.0)),
        range,
        seldom(0.0, number(10.0)),
    );
    parts.prop_map(move |(from, to, min, range, cost)| {
        let min = if is_feasible { 0.0 } else { min };
        let link = Link::new(name(from), name(to)).cost(cost);
        (from != to).then(|| link.min(min).max(min + range))
    })
}

fn case(regions: usize, is_feasible: bool) -> impl Strategy<Value = Case> {
    let rules = (
        select(&[1.0, 0.9, 0.5][..]),
        prop::bool::weighted(if is_feasible { 1.0 } else { 0.5 }),
        select(&[FinalStage::Balance, FinalStage::StorageOnly][..]),
    );
    let links = vec(link(regions, is_feasible), 0..=2 * regions);
    let regions: Vec<_> = (0..regions)
        .map(|index| region(index, is_feasible))
        .collect();
    (rules, regions, links).prop_filter_map("the case is invalid", |(rules, regions, links)| {
        let (discount, surplus, final_stage) = rules;
        let case = Case::builder()
            .discount(discount)
            .surplus(surplus)
            .final_stage(final_stage);
        let case = regions.into_iter().fold(case, CaseBuilder::region);
        links
            .into_iter()
            .flatten()
            .fold(case, CaseBuilder::link)
            .build()
            .ok()
    })
}
