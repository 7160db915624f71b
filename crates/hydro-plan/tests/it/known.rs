//! Plans worked out on paper, one for each part of the model.

use hydro_plan::scenario_tree::{NodeId, ScenarioTree, TreeBuilder};
use hydro_plan::{
    Case, CaseBuilder, Deficit, FinalStage, Link, Plan, PlanOptions, Region, Solver, Thermal, mps,
    plan,
};

use crate::checks::assert_close;

/// Absolute, for costs and prices of at most some thousands.
const CLOSE: f64 = 1e-5;

/// Demand 100, and 100 stored of 200. Thermal gives 50 at 10, and any more at 100.
pub(crate) fn valley() -> Region {
    Region::new("valley")
        .demand(100.0)
        .storage_max(200.0)
        .storage_initial(100.0)
        .hydro_max(100.0)
        .thermal(Thermal::at_cost(10.0).max(50.0))
        .thermal(Thermal::at_cost(100.0))
}

pub(crate) fn alone(region: Region) -> CaseBuilder {
    Case::builder().region(region)
}

pub(crate) fn path(inflows: &[f64]) -> ScenarioTree {
    let stages: Vec<[f64; 1]> = inflows.iter().map(|&inflow| [inflow]).collect();
    ScenarioTree::path(["valley"], &stages).unwrap()
}

/// No inflow now, then none with the chance `dry`, or else 100.
pub(crate) fn dry_or_wet(dry: f64) -> ScenarioTree {
    let mut tree = TreeBuilder::new(["valley"], &[0.0]);
    tree.add_child(NodeId::ROOT, dry, &[0.0]);
    tree.add_child(NodeId::ROOT, 1.0 - dry, &[100.0]);
    tree.build().unwrap()
}

/// The plans of every solver in this build.
pub(crate) fn plans(case: CaseBuilder, tree: &ScenarioTree) -> Vec<Plan> {
    let case = case.build().unwrap();
    let solvers = [Solver::Tree, Solver::Highs];
    let solve = |&solver| {
        plan(
            &case,
            tree,
            &PlanOptions::new().solver(solver).price_ranges(true),
        )
        .unwrap()
    };
    solvers[..if cfg!(feature = "highs") { 2 } else { 1 }]
        .iter()
        .map(solve)
        .collect()
}

#[track_caller]
pub(crate) fn assert_plan(case: CaseBuilder, tree: &ScenarioTree, cost: f64, prices: &[f64]) {
    for plan in plans(case, tree) {
        assert_close(plan.cost(), cost, 1e-8 * cost.abs() + 1e-9);
        for (&actual, &expected) in plan.prices().iter().zip(prices) {
            assert_close(actual, expected, CLOSE);
        }
    }
}

#[test]
fn a_price_on_a_step_of_the_merit_order_has_a_range() {
    for plan in plans(alone(valley()), &dry_or_wet(0.5)) {
        assert_close(plan.cost(), 750.0, CLOSE);
        let range = plan.price_ranges().unwrap()[0];
        assert_close(range.low, 10.0, CLOSE);
        assert_close(range.high, 50.0, CLOSE);
        assert!((range.low..=range.high).contains(&plan.prices()[0]));
    }
}

#[test]
fn prices_are_in_each_stages_money() {
    // 30 of water are kept, and the dry month buys 20 from the dear plant.
    let case = alone(valley().storage_initial(80.0)).discount(0.5);
    for plan in plans(case, &dry_or_wet(0.5)) {
        assert_close(plan.cost(), 500.0 + 0.5 * 0.5 * 2500.0, CLOSE);
        assert_close(plan.prices()[0], 25.0, CLOSE);
        assert_close(plan.root().regions()[0].water_value, 25.0, CLOSE);
        let dry = plan.node(NodeId::new(1)).unwrap();
        assert_close(dry.cost(), 2500.0, CLOSE);
        assert_close(dry.regions()[0].price, 100.0, CLOSE);
        assert_close(dry.regions()[0].demand_dual, 25.0, CLOSE);
        assert_close(dry.regions()[0].water_dual, -25.0, CLOSE);
    }
}

#[test]
fn inflow_is_split_corrected_and_evaporated() {
    // Run of river gives 10, and the reservoir 0.9 * 20 + 0.75 * 0.8 * 40 = 42.
    let region = valley()
        .storage_initial(20.0)
        .evaporation(0.1)
        .controllable(0.75)
        .head_factor(0.8);
    assert_plan(alone(region), &path(&[40.0]), 480.0, &[10.0]);
}

#[test]
fn a_minimum_outflow_can_be_spilled() {
    // 60 must leave but only 20 can generate, so 40 are spilled at 2.
    let region = valley().hydro_max(20.0).outflow_min(60.0).spill_cost(2.0);
    assert_plan(
        alone(region),
        &path(&[0.0]),
        500.0 + 3000.0 + 80.0,
        &[100.0],
    );
}

#[test]
fn storage_only_keeps_a_leaf_from_its_own_inflow() {
    let (case, tree) = (alone(valley().storage_initial(70.0)), path(&[0.0, 500.0]));
    assert_plan(case.clone(), &tree, 300.0, &[10.0]);
    assert_plan(
        case.final_stage(FinalStage::StorageOnly),
        &tree,
        1000.0 + 3000.0,
        &[100.0],
    );
}

#[test]
fn a_terminal_value_is_in_the_last_stages_money() {
    // Water kept is worth 0.5 * 30 now, so it displaces only the dear plant, and 100 are left.
    let case = alone(valley().terminal_value(30.0)).discount(0.5);
    assert_plan(
        case,
        &path(&[0.0, 100.0]),
        500.0 + 0.5 * (500.0 - 3000.0),
        &[15.0],
    );
}

#[test]
fn deficit_tiers_are_shares_of_demand() {
    let region = Region::new("valley")
        .demand(200.0)
        .thermal(Thermal::at_cost(10.0).max(170.0))
        .deficit(Deficit::at_cost(1000.0).depth(0.9))
        .deficit(Deficit::at_cost(300.0).depth(0.1));
    assert_plan(
        alone(region),
        &path(&[0.0]),
        1700.0 + 6000.0 + 10_000.0,
        &[1000.0],
    );
}

#[test]
fn energy_crosses_a_transit_region_up_to_the_weakest_link() {
    let city = Region::new("city")
        .demand(50.0)
        .thermal(Thermal::at_cost(70.0));
    let case = (alone(valley().demand(0.0).storage_initial(0.0))
        .region(Region::new("hub"))
        .region(city))
    .link(Link::new("valley", "hub").cost(1.0))
    .link(Link::new("hub", "city").max(30.0).cost(2.0));
    assert_plan(
        case,
        &path(&[0.0]),
        30.0 * 13.0 + 20.0 * 70.0,
        &[10.0, 11.0, 70.0],
    );
}

#[test]
fn lists_start_at_stage_0_and_repeat() {
    let region = Region::new("valley")
        .demand([1.0, 20.0])
        .thermal(Thermal::at_cost([1.0, 2.0, 3.0]));
    assert_plan(
        alone(region),
        &path(&[0.0; 4]),
        1.0 + 40.0 + 3.0 + 20.0,
        &[1.0],
    );
}

#[test]
fn without_surplus_a_price_can_be_negative() {
    // The reservoir is full, and more demand would save spilling.
    let case = alone(valley().demand(40.0).storage_initial(200.0).spill_cost(3.0));
    assert_plan(case.clone().surplus(false), &path(&[90.0]), 150.0, &[-3.0]);
    assert_plan(case, &path(&[90.0]), 0.0, &[0.0]);
}

#[test]
fn free_links_carry_nothing_in_circles_and_water_is_not_generated_to_waste() {
    let mut case = alone(valley().demand(10.0))
        .region(Region::new("b").demand(5.0))
        .region(Region::new("c"));
    for [from, to] in [
        ["valley", "b"],
        ["b", "c"],
        ["c", "valley"],
        ["b", "valley"],
    ] {
        case = case.link(Link::new(from, to));
    }
    let case = case.surplus(false);
    for (&flow, expected) in plans(case, &path(&[0.0]))[0]
        .root()
        .flows()
        .iter()
        .zip([5.0, 0.0, 0.0, 0.0])
    {
        assert_close(flow, expected, CLOSE);
    }
    let root = plans(alone(valley().demand(10.0)), &path(&[500.0]))[0]
        .root()
        .regions()[0]
        .clone();
    assert_close(root.hydro, 10.0, CLOSE);
    assert_close(root.surplus, 0.0, CLOSE);
}

#[test]
fn mps_names_are_safe_and_distinct_whatever_the_regions_are_called() {
    let names = [
        "São Paulo",
        "S o Paulo",
        "S_o_Paulo",
        "x\nENDATA\n* $",
        &"long".repeat(100),
    ];
    let region = |name: &&str| {
        Region::new(*name)
            .demand(1.0)
            .thermal(Thermal::at_cost(2.0).min(0.5).max(3.0))
    };
    let case = names
        .iter()
        .map(region)
        .fold(Case::builder(), CaseBuilder::region)
        .build()
        .unwrap();
    let mut tree = TreeBuilder::new([names[0]], &[0.0]);
    tree.labels(["the root"]);
    let text = mps(&case, &tree.build().unwrap()).unwrap().to_string();

    let rows: Vec<&str> = text
        .lines()
        .filter_map(|line| line.strip_prefix(" E demand."))
        .collect();
    let long = format!("{}~5.the_root~0", "long".repeat(8));
    let expected = [
        "S_o_Paulo~1.the_root~0",
        "S_o_Paulo~2.the_root~0",
        "S_o_Paulo.the_root~0",
        "x_ENDATA____~4.the_root~0",
        &long,
    ];
    assert_eq!(rows, expected);
    assert_eq!(
        text.lines().filter(|line| !line.starts_with(' ')).count(),
        6
    );
    assert!(text.contains(" LO bound thermal1.S_o_Paulo.the_root~0 0.5\n"));
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_case_reads_back_and_is_checked() {
    let region = valley()
        .hydro_max([f64::INFINITY, 5.0])
        .storage_max(f64::INFINITY);
    let case = alone(region)
        .region(Region::new("b"))
        .link(Link::new("valley", "b"))
        .build()
        .unwrap();
    let text = serde_json::to_string(&case).unwrap();
    assert_eq!(serde_json::from_str::<Case>(&text).unwrap(), case);
    let error = serde_json::from_str::<Case>(&text.replace("\"demand\":100", "\"demand\":-100"))
        .unwrap_err();
    assert!(error.to_string().contains("demand is -100"), "{error}");
}
