//! Sweeps of demand.

use std::ops::ControlFlow;

use hydro_plan::{Deficit, Error, OpenSide, PlanOptions, Region, Thermal, demand_sweep, plan};

use crate::checks::assert_close;
use crate::known::{alone, dry_or_wet, path, valley};

#[test]
fn each_point_is_the_plan_of_the_case_with_that_demand() {
    let case = |factor: f64| {
        let region = valley().demand([100.0 * factor, 120.0 * factor]);
        let region = region.deficit(Deficit::at_cost(60.0).depth(0.1));
        alone(region).discount(0.9).build().unwrap()
    };
    let (tree, options) = (dry_or_wet(0.3), PlanOptions::new());
    let factors = [1.5, 0.0, 1.0, 0.9];
    let sweep = demand_sweep(&case(1.0), &tree, &factors, &options).unwrap();
    assert!(sweep.iter().map(|point| point.factor).eq(factors));
    for point in &sweep {
        let (found, own) = (point.outcome.as_ref().unwrap(), case(point.factor));
        let plan = plan(&own, &tree, &options).unwrap();
        assert_eq!(
            (found.cost, &found.prices[..]),
            (plan.cost(), plan.prices())
        );
    }
    // The tier has grown with demand, and next month takes all of it: a tenth of 180.
    assert_close(sweep[0].outcome.as_ref().unwrap().deficit, 18.0, 1e-5);
}

#[test]
fn a_factor_without_a_plan_does_not_stop_the_others() {
    let region = Region::new("valley").demand(10.0);
    let case = alone(region.thermal(Thermal::at_cost(3.0).max(20.0)));
    let (case, tree) = (case.build().unwrap(), path(&[0.0]));
    let sweep = demand_sweep(&case, &tree, &[2.5, 2.0], &PlanOptions::new()).unwrap();
    let Err(Error::Infeasible { violations, .. }) = &sweep[0].outcome else {
        panic!("{sweep:?}");
    };
    assert_close(violations[0].amount, 5.0, 1e-4);
    let at_capacity = sweep[1].outcome.as_ref().unwrap();
    assert_close(at_capacity.cost, 60.0, 1e-6);
    assert_eq!(at_capacity.open_ranges[0].side, OpenSide::Above);

    let case = alone(valley()).build().unwrap();
    let hurried = PlanOptions::new().max_iterations(1);
    let sweep = demand_sweep(&case, &dry_or_wet(0.5), &[1.0], &hurried).unwrap();
    assert!(matches!(sweep[0].outcome, Err(Error::NotConverged { .. })));
}

#[test]
fn bad_factors_are_refused_before_any_work_and_a_hook_cancels() {
    let (case, tree) = (alone(valley()).build().unwrap(), dry_or_wet(0.5));
    let options = PlanOptions::new().progress(|_| ControlFlow::Break(()));
    for factor in [-0.1, f64::NAN, f64::INFINITY, 1e99] {
        let error = demand_sweep(&case, &tree, &[1.0, factor], &options).unwrap_err();
        assert!(matches!(error, Error::BadOption { .. }), "{error}");
    }
    let cancelled = demand_sweep(&case, &tree, &[1.0], &options);
    assert_eq!(cancelled, Err(Error::Cancelled));
}
