//! Cases with no interior, no unique answer, or numbers far apart.

use hydro_plan::scenario_tree::{NodeId, Outcome, ScenarioTree, TreeBuilder};
use hydro_plan::{Case, Deficit, Error, Link, PlanOptions, Region, Thermal};

use crate::checks::assert_close;
use crate::known::{alone, assert_plan, dry_or_wet, path, plans, valley};

#[test]
fn an_empty_reservoir_that_stays_empty() {
    assert_plan(
        alone(valley().storage_initial(0.0)),
        &path(&[0.0; 3]),
        16_500.0,
        &[100.0],
    );
}

#[test]
fn a_full_reservoir_that_overflows() {
    let region = valley()
        .storage_initial(200.0)
        .hydro_max(80.0)
        .spill_cost(1.0);
    assert_plan(
        alone(region),
        &path(&[300.0; 3]),
        3.0 * (200.0 + 220.0),
        &[10.0],
    );
}

#[test]
fn zero_capacities() {
    let region = valley()
        .storage_max(0.0)
        .storage_initial(0.0)
        .hydro_max(0.0)
        .thermal(Thermal::at_cost(1.0).max(0.0));
    let case = alone(region)
        .region(Region::new("b"))
        .link(Link::new("b", "valley").max(0.0));
    assert_plan(case, &dry_or_wet(0.5), 11_000.0, &[100.0]);
}

#[test]
fn fixed_plants_that_meet_demand_exactly_leave_the_price_open() {
    let fixed = |energy: f64| Thermal::at_cost(10.0).min(energy).max(energy);
    let town = Region::new("town")
        .demand(0.3)
        .thermal(fixed(0.1))
        .thermal(fixed(0.2));
    for plan in plans(
        alone(town).region(Region::new("valley")).surplus(false),
        &path(&[0.0; 2]),
    ) {
        assert_close(plan.cost(), 6.0, 1e-9);
        let range = plan.price_ranges().unwrap()[0];
        assert_eq!([range.low, range.high], [f64::NEG_INFINITY, f64::INFINITY]);
    }
}

#[test]
fn a_case_with_nothing_in_it() {
    assert_plan(alone(Region::new("valley")), &path(&[0.0]), 0.0, &[]);
}

#[test]
fn many_plants_of_equal_cost() {
    let region = (0..40).fold(valley(), |region, _| {
        region.thermal(Thermal::at_cost(10.0).max(5.0))
    });
    assert_plan(alone(region), &path(&[0.0; 4]), 3000.0, &[10.0]);
}

#[test]
fn a_long_single_path() {
    // Each stage lacks 30, and the first 100 of that come from storage.
    assert_plan(
        alone(valley()),
        &path(&[70.0; 600]),
        10.0 * (600.0 * 30.0 - 100.0),
        &[10.0],
    );
}

#[test]
fn an_unlikely_node_has_as_sharp_a_price_as_any() {
    for plan in plans(alone(valley()), &dry_or_wet(1e-6)).iter().take(1) {
        assert_close(plan.cost(), 1e-6 * 5500.0, 1e-10);
        assert_close(
            plan.node(NodeId::new(1)).unwrap().regions()[0].price,
            100.0,
            1e-5,
        );
    }
}

#[test]
fn an_unlikely_drought_that_must_be_covered_decides_the_root() {
    // The second stage has no plant at all, so the root keeps every drop for a one-in-a-million
    // drought, and the price there is a million times the root's.
    let region = Region::new("valley")
        .demand(100.0)
        .storage_max(200.0)
        .storage_initial(130.0)
        .hydro_max(150.0);
    let case = alone(region.thermal(Thermal::at_cost(10.0).max([500.0, 0.0])));
    for plan in plans(case, &dry_or_wet(1e-6)) {
        assert_close(plan.cost(), 700.0, 1e-5);
        assert_close(
            plan.node(NodeId::new(1)).unwrap().regions()[0].price,
            1e7,
            10.0,
        );
    }
}

#[test]
fn huge_numbers_that_stand_for_no_limit() {
    let region = (valley().storage_max(1e30).hydro_max(1e20))
        .thermal(Thermal::at_cost(500.0).max(1e25))
        .deficit(Deficit::at_cost(1e12));
    assert_plan(
        alone(region.storage_initial(80.0)),
        &dry_or_wet(0.5),
        1750.0,
        &[50.0],
    );
}

#[test]
fn a_village_beside_a_country() {
    let country = Region::new("country")
        .demand(1e7)
        .thermal(Thermal::at_cost(1e-3));
    let case = Case::builder()
        .region(valley().storage_initial(80.0))
        .region(country);
    assert_plan(case, &dry_or_wet(0.5), 1750.0 + 2e4, &[50.0, 1e-3]);
}

#[test]
fn forty_regions_in_a_ring() {
    let mut case = alone(
        valley()
            .demand(0.0)
            .storage_initial(0.0)
            .thermal(Thermal::at_cost(5.0)),
    );
    let name = |index: usize| {
        if index.is_multiple_of(40) {
            "valley".to_owned()
        } else {
            format!("r{index}")
        }
    };
    for index in 1..40 {
        case = case.region(Region::new(name(index)).demand(1.0));
    }
    for index in 0..40 {
        case = case.link(Link::new(name(index), name(index + 1)).cost(1.0));
    }
    let prices: Vec<f64> = (5..45).map(f64::from).collect();
    assert_plan(case, &path(&[0.0]), prices[1..].iter().sum(), &prices);
}

#[test]
fn water_that_is_not_there_is_worth_what_one_more_unit_saves() {
    let river = Region::new("valley")
        .demand(100.0)
        .controllable(0.0)
        .thermal(Thermal::at_cost(12.0));
    // With no turbine, nothing; with one, the dearest plant now or the dearer one a stage later.
    let dearer_later = Region::new("valley")
        .demand(100.0)
        .storage_max(50.0)
        .hydro_max(50.0)
        .thermal(Thermal::at_cost([10.0, 30.0]));
    for (region, value) in [
        (river, 0.0),
        (valley().storage_initial(0.0), 100.0),
        (dearer_later, 30.0),
    ] {
        for plan in plans(alone(region), &path(&[0.0; 2])) {
            assert!(
                (plan.root().regions()[0].water_value - value).abs() < 1e-5,
                "{plan:?}"
            );
        }
    }
}

#[test]
fn water_is_spilled_only_when_it_overflows() {
    let region = valley().storage_max(1000.0).storage_initial(800.0);
    for plan in plans(alone(region), &path(&[0.0, 500.0])) {
        for (node, [stored, spill]) in plan.nodes().iter().zip([[700.0, 0.0], [1000.0, 100.0]]) {
            let at = &node.regions()[0];
            assert!(
                (at.stored - stored).abs() + (at.spill - spill).abs() < 1e-5,
                "{at:?}"
            );
        }
    }
}

#[test]
fn a_small_region_has_its_own_price_range() {
    let island = (Region::new("island").demand(49.99))
        .thermal(Thermal::at_cost(200.0).max(50.0))
        .thermal(Thermal::at_cost(900.0));
    for plan in plans(
        alone(valley().demand(45_000.0)).region(island),
        &path(&[0.0]),
    ) {
        let range = plan.price_ranges().unwrap()[1];
        // A price is as sharp as the barrier, 1e-11, over its distance from a step, here 2e-7.
        assert_close(range.low, 200.0, 5e-5 * 200.0);
        assert_close(range.high, 200.0, 5e-5 * 200.0);
    }
}

#[test]
fn an_inflow_column_may_differ_in_letter_case_and_unit() {
    let case = alone(valley()).build().unwrap();
    let solve = |names: &[&str]| {
        let tree = TreeBuilder::new(names.iter().copied(), &vec![0.0; names.len()])
            .build()
            .unwrap();
        hydro_plan::plan(&case, &tree, &PlanOptions::new())
    };
    assert_eq!(
        solve(&["Valley (GWh)"]).unwrap(),
        solve(&["valley"]).unwrap()
    );
    assert!(
        matches!(solve(&["VALLEY", "valley"]), Err(Error::UnmatchedSeries { series, .. }) if series == "VALLEY")
    );
}

#[test]
fn a_penalty_that_must_be_paid_may_be_of_any_size() {
    let outcomes = [(1e-3, 0.0), (0.499, 35.0), (0.5, 90.0)]
        .map(|(chance, inflow)| Outcome::new(chance, [inflow]));
    let tree = ScenarioTree::independent(["valley"], &[0.0], &[&outcomes; 2]).unwrap();
    // No water is ever left over, so the penalty is paid on all demand that the plant and the
    // expected water do not meet.
    let unserved = 3.0 * 140.0 - 110.0 - 2.0 * (0.499 * 35.0 + 0.5 * 90.0);
    for penalty in [1e4, 1e7, 1e9, 1e12] {
        let region = (Region::new("valley").demand(150.0).hydro_max(130.0))
            .storage_max(220.0)
            .storage_initial(110.0)
            .thermal(Thermal::at_cost(50.0).max(10.0))
            .thermal(Thermal::at_cost(penalty));
        let case = alone(region).surplus(false).build().unwrap();
        let plan = hydro_plan::plan(&case, &tree, &PlanOptions::new()).unwrap();
        assert_close(plan.cost() / (1500.0 + unserved * penalty), 1.0, 1e-7);
        assert_close(plan.prices()[0] / penalty, 1.0, 1e-6);
    }
}
