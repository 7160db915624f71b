//! `storage_min` on a tree, worked out on paper.

use hydro_plan::{Error, PlanOptions, Region, Requirement, Warning, plan};

use crate::checks::assert_close;
use crate::known::{alone, path, plans, valley};

#[test]
fn a_hard_minimum_keeps_water_back_and_carries_it_over() {
    // 200 of demand less 100 from the cheap plant would take all the water. 30 must stay.
    for plan in plans(alone(valley().storage_min(30.0)), &path(&[0.0, 0.0])) {
        assert_close(plan.cost(), 100.0 * 10.0 + 30.0 * 100.0, 1e-5);
        assert_close(plan.nodes()[1].regions()[0].stored, 30.0, 1e-6);
    }
    // A reservoir that is held exactly full for a stage still has that water afterwards.
    let held = valley()
        .storage_max([100.0, 200.0])
        .storage_min([100.0, 0.0]);
    for plan in plans(alone(held), &path(&[0.0, 0.0])) {
        assert_close(plan.cost(), 50.0 * 10.0 + 50.0 * 100.0, 1e-5);
    }
}

#[test]
fn a_minimum_with_a_cost_is_broken_where_that_is_cheaper() {
    for (cost, shortfall) in [(60.0, 20.0), (150.0, 0.0)] {
        let region = valley().storage_min(30.0).storage_min_cost(cost);
        for plan in plans(alone(region), &path(&[0.0, 10.0])) {
            let marginal = f64::min(cost, 100.0);
            assert_close(plan.cost(), 1000.0 + 20.0 * marginal, 1e-5);
            assert_close(plan.nodes()[1].regions()[0].shortfall, shortfall, 1e-6);
            assert_close(plan.root().regions()[0].water_value, marginal, 1e-5);
        }
    }
}

#[test]
fn a_minimum_out_of_reach_is_named_with_its_stage() {
    let case = alone(valley().storage_min([0.0, 150.0])).build().unwrap();
    let error = plan(&case, &path(&[0.0, 20.0]), &PlanOptions::new()).unwrap_err();
    let Error::Infeasible { violations, .. } = &error else {
        panic!("{error}");
    };
    assert_eq!(violations[0].requirement, Requirement::MinimumStorage);
    assert_eq!(
        error.to_string(),
        "the case is infeasible: region \"valley\" at stage 1 (node 1) cannot keep its minimum \
         storage (storage_min): water is 30 short"
    );
}

#[test]
fn a_minimum_above_the_maximum_is_refused_and_a_cost_without_one_is_pointed_out() {
    let error = alone(valley().storage_min([0.0, 201.0])).build();
    assert_eq!(
        error.unwrap_err().to_string(),
        "region \"valley\": storage_min at stage 1 is 201.0, but must be at most storage_max, \
         which is 200"
    );
    let negative = alone(Region::new("lake").storage_min_cost(-1.0)).build();
    assert!(
        negative
            .unwrap_err()
            .to_string()
            .contains("storage_min_cost is -1")
    );
    let idle = alone(valley().storage_min_cost(5.0)).build().unwrap();
    assert!(matches!(
        idle.warnings()[..],
        [Warning::NoMinimumStorage { .. }]
    ));
}
