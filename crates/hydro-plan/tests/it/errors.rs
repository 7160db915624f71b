//! Cases that are refused, and cases without a plan.

use std::ops::ControlFlow;

use hydro_plan::limits::MAX_REGIONS;
use hydro_plan::scenario_tree::{NodeId, ScenarioTree};
use hydro_plan::{
    Case, CaseBuilder, Deficit, Error, Link, PlanOptions, Region, Requirement, Stop, Thermal,
    Violation, Warning, plan,
};

use crate::checks::assert_close;
use crate::known::{alone, dry_or_wet, path, valley};

#[track_caller]
fn assert_refused(case: CaseBuilder, message: &str) {
    let error = case.build().unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn bad_numbers_are_refused_by_name() {
    let plant = || Thermal::at_cost(1.0);
    for (region, message) in [
        (
            valley().hydro_max(-1.0),
            "region \"valley\": hydro_max is -1.0, but must be 0 or more",
        ),
        (valley().demand([1.0, f64::NAN]), "demand at stage 1 is NaN"),
        (valley().demand(f64::INFINITY), "demand is inf"),
        (valley().demand(Vec::new()), "demand is an empty list"),
        (
            valley().controllable(90.0),
            "controllable is 90.0, but must be a share from 0 to 1",
        ),
        (
            valley().storage_initial(201.0),
            "storage_initial is 201.0, but must be at most storage_max",
        ),
        (
            valley().thermal(plant().max(-5.0)),
            "thermal plant 3: max is -5.0",
        ),
        (
            valley().thermal(plant().min([1.0, 3.0]).max([2.0, 3.0, 3.0])),
            "min at stage 3 is 3.0",
        ),
        (
            valley().thermal(Thermal::at_cost(-1.0)),
            "since the plant has no max",
        ),
        (
            valley().deficit(Deficit::at_cost(1.0).depth(5.0)),
            "deficit tier 1: depth is 5.0",
        ),
    ] {
        assert_refused(alone(region), message);
    }
    for discount in [0.0, 1.12, f64::NAN] {
        assert_refused(alone(valley()).discount(discount), "discount is");
    }
}

#[test]
fn bad_names_and_links_are_refused() {
    let two = || alone(valley()).region(Region::new("b"));
    assert_refused(Case::builder(), "no regions");
    assert_refused(two().region(Region::new(" ")), "region 3 has a blank name");
    assert_refused(two().region(valley()), "two regions are named \"valley\"");
    assert_refused(
        two().link(Link::new("b", "vally")),
        "link 1 names the unknown region \"vally\"",
    );
    assert_refused(two().link(Link::new("b", "b")), "to itself");
    assert_refused(
        two().link(Link::new("b", "valley").max(-1.0)),
        "link 1 (\"b\" to \"valley\"): max",
    );
}

#[test]
fn inputs_past_a_limit_are_refused_before_any_work() {
    let regions = |count: usize| {
        let names = (1..count).map(|index| Region::new(index.to_string()));
        names.fold(alone(valley()), CaseBuilder::region)
    };
    assert_refused(regions(MAX_REGIONS + 1), "too many regions");
    let error = plan(
        &regions(MAX_REGIONS).build().unwrap(),
        &path(&[0.0; 5000]),
        &PlanOptions::new(),
    );
    assert!(matches!(error, Err(Error::TooLarge { .. })));
}

#[test]
fn the_trees_series_must_fit_the_regions() {
    let case = alone(valley()).region(Region::new("city")).build().unwrap();
    let error_with = |series: &[&str]| {
        let tree = ScenarioTree::path(series.to_vec(), &[vec![0.0; series.len()]]).unwrap();
        plan(&case, &tree, &PlanOptions::new())
            .unwrap_err()
            .to_string()
    };
    assert!(error_with(&["valley", "hill"]).contains("column \"hill\" matches no region"));
    assert!(error_with(&["city"]).contains("region \"valley\" has hydro but no inflow column"));
}

#[test]
fn likely_slips_are_warned_of() {
    let warnings = |region: Region| -> Vec<String> {
        let case = alone(region).build().unwrap();
        case.warnings().iter().map(Warning::to_string).collect()
    };
    let penalty = |cost: f64| valley().deficit(Deficit::at_cost(cost));
    for fine in [
        valley(),
        valley().hydro_max([0.0, 5.0]),
        penalty(1e8),
        Region::new("transit"),
    ] {
        assert_eq!(warnings(fine), [""; 0]);
    }
    for (region, words) in [
        (valley().hydro_max(0.0), "has a reservoir but no hydro_max"),
        (
            penalty(500.0).deficit(Deficit::at_cost(900.0).depth(0.0)),
            "deficit tier 2 has no depth",
        ),
        (penalty(1e9), "a cost of 1e9 where 100 is typical"),
    ] {
        let found = warnings(region);
        assert!(found.len() == 1 && found[0].contains(words), "{found:?}");
    }
}

#[test]
fn a_solve_that_is_cut_short_gives_no_prices() {
    let (case, tree) = (alone(valley()).build().unwrap(), dry_or_wet(0.5));
    let error_with = |options: PlanOptions| plan(&case, &tree, &options).unwrap_err();
    assert!(matches!(
        error_with(PlanOptions::new().max_iterations(3)),
        Error::NotConverged {
            stop: Stop::IterationLimit,
            iterations: 3,
            ..
        }
    ));
    assert!(matches!(
        error_with(PlanOptions::new().max_iterations(0)),
        Error::BadOption { .. }
    ));
    let stop_at_two = PlanOptions::new().progress(|progress| match progress.done() {
        2 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert!(matches!(error_with(stop_at_two), Error::Cancelled));
    #[cfg(not(feature = "highs"))]
    assert!(matches!(
        error_with(PlanOptions::new().solver(hydro_plan::Solver::Highs)),
        Error::HighsMissing
    ));
}

#[track_caller]
fn only_violation(
    case: CaseBuilder,
    tree: &ScenarioTree,
    requirement: Requirement,
    amount: f64,
) -> Violation {
    let error = plan(&case.build().unwrap(), tree, &PlanOptions::new()).unwrap_err();
    let Error::Infeasible { mut violations, .. } = error else {
        panic!("{error}")
    };
    assert_eq!(violations.len(), 1, "{violations:?}");
    assert_eq!(violations[0].requirement, requirement);
    assert_close(violations[0].amount, amount, 1e-6);
    violations.remove(0)
}

fn only_hydro() -> Region {
    Region::new("valley")
        .demand(100.0)
        .storage_max(300.0)
        .storage_initial(170.0)
        .hydro_max(100.0)
}

#[test]
fn a_shortage_is_found_at_the_node_where_the_water_runs_out() {
    for chance in [0.5, 1e-6] {
        let found = only_violation(
            alone(only_hydro()),
            &dry_or_wet(chance),
            Requirement::Demand,
            30.0,
        );
        assert_eq!((found.stage, found.node), (1, NodeId::new(1)));
        assert!(
            found
                .to_string()
                .starts_with("region \"valley\" at stage 1 (node 1) cannot meet its demand")
        );
    }
    let found = only_violation(
        alone(only_hydro()),
        &path(&[90.0, 0.0, 0.0]),
        Requirement::Demand,
        40.0,
    );
    assert_eq!(found.stage, 2);
}

#[test]
fn a_shortage_is_not_blamed_on_the_neighbours() {
    let helper = Region::new("helper")
        .demand(10.0)
        .thermal(Thermal::at_cost(1.0).max(15.0));
    let case = alone(only_hydro())
        .region(helper)
        .link(Link::new("helper", "valley"))
        .link(Link::new("valley", "helper"));
    assert_eq!(
        only_violation(case, &path(&[0.0; 2]), Requirement::Demand, 20.0).region,
        "valley"
    );
}

#[test]
fn each_kind_of_requirement_is_named() {
    let one_stage = path(&[0.0]);
    only_violation(
        alone(valley().outflow_min(130.0)),
        &one_stage,
        Requirement::MinimumOutflow,
        30.0,
    );
    only_violation(
        alone(valley()),
        &path(&[-101.0]),
        Requirement::WaterBalance,
        1.0,
    );
    let must_run = valley().thermal(Thermal::at_cost(1.0).min(120.0));
    only_violation(
        alone(must_run).surplus(false),
        &one_stage,
        Requirement::NoSurplus,
        20.0,
    );
    let stranded = alone(valley())
        .region(Region::new("island").demand(7.0))
        .surplus(false);
    assert_eq!(
        only_violation(stranded, &one_stage, Requirement::Demand, 7.0).region,
        "island"
    );
}

#[test]
fn a_case_that_is_barely_infeasible_is_still_diagnosed() {
    for short in [1e-4, 1e-6, 1e-7, 1e-8] {
        let region = only_hydro().storage_initial(200.0 - short);
        let found = only_violation(alone(region), &path(&[0.0; 2]), Requirement::Demand, short);
        assert_close(found.amount, short, 0.01 * short);
    }
}

#[test]
fn between_infeasible_and_feasible_there_is_always_an_answer() {
    for exponent in 7..15 {
        let case = alone(only_hydro().storage_initial(200.0 - 0.1_f64.powi(exponent)));
        match plan(
            &case.build().unwrap(),
            &path(&[0.0; 2]),
            &PlanOptions::new(),
        ) {
            Ok(plan) => assert_close(plan.cost(), 0.0, 1e-9),
            Err(error) => assert!(error.is_infeasible(), "1e-{exponent} short: {error}"),
        }
    }
}
