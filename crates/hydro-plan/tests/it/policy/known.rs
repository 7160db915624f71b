//! Policies whose answers are published, or worked out by hand.

use hydro_plan::policy::{
    InflowModel, Openings, Policy, PolicyOptions, Quantity, Risk, SimulateOptions, TrainOptions,
};
use hydro_plan::{Case, Deficit, Error, Region, Requirement, Thermal};

use super::setup::trained;
use crate::checks::assert_close;

/// Demand 10 and thermal power at 1, with an empty reservoir of 100.
pub(super) fn reservoir(change: impl FnOnce(Region) -> Region) -> Case {
    let lake = Region::new("lake")
        .demand(10.0)
        .hydro_max(10.0)
        .storage_max(100.0);
    Case::builder()
        .region(change(lake.thermal(Thermal::at_cost(1.0))))
        .build()
        .unwrap()
}

fn policy(case: &Case, first: f64, later: &[f64], stages: usize, risk: Risk) -> Policy {
    let add =
        |openings: Openings, &inflow: &f64| openings.opening(1.0 / later.len() as f64, &[inflow]);
    let openings = later.iter().fold(Openings::new(), add);
    let model = (1..stages).fold(InflowModel::builder(["lake"], &[first]), |model, _| {
        model.stage(openings.clone())
    });
    Policy::new(
        case,
        &model.build().unwrap(),
        &PolicyOptions::new().risk(risk),
    )
    .unwrap()
}

/// Each stage after the first brings 0 or 20.
pub(super) fn tosses(case: &Case, first: f64, stages: usize) -> Policy {
    policy(case, first, &[0.0, 20.0], stages, Risk::NEUTRAL)
}

/// The first tutorial of SDDP.jl, after an empty stage.
pub(super) fn tutorial(risk: Risk) -> Policy {
    let lake = Region::new("lake")
        .demand([0.0, 150.0, 150.0, 150.0])
        .storage_max(200.0)
        .storage_initial(200.0)
        .hydro_max(1000.0)
        .thermal(Thermal::at_cost([0.0, 50.0, 100.0, 150.0]));
    policy(
        &Case::builder().region(lake).build().unwrap(),
        0.0,
        &[0.0, 50.0, 100.0],
        4,
        risk,
    )
}

fn converged(mut policy: Policy) -> Policy {
    policy.train(&TrainOptions::new()).unwrap();
    assert!(policy.is_converged());
    policy
}

#[test]
fn the_examples_of_sddp_jl_have_their_optima() {
    let lake = Region::new("lake")
        .demand(6.0)
        .storage_max(8.0)
        .hydro_max(100.0)
        .thermal(Thermal::at_cost(5.0));
    let fast = policy(
        &Case::builder().region(lake).build().unwrap(),
        6.0,
        &[2.0, 10.0],
        2,
        Risk::NEUTRAL,
    );
    let averse = tutorial(Risk::cvar(0.5, 0.5).unwrap());
    for (policy, optimum) in [
        (fast, 10.0),
        (tutorial(Risk::NEUTRAL), 25_000.0 / 3.0),
        (averse, 34_375.0 / 3.0),
    ] {
        assert_close(
            converged(policy).lower_bound().unwrap(),
            optimum,
            1e-9 * optimum,
        );
    }
}

#[test]
fn a_terminal_value_on_unlimited_storage_has_a_true_bound() {
    let case = reservoir(|lake| lake.storage_max(f64::INFINITY).terminal_value(3.0));
    // All water is kept: three stages of thermal power, less 3 for each of 5 + 10 + 10.
    let policy = converged(tosses(&case, 5.0, 3));
    assert_close(policy.lower_bound().unwrap(), 30.0 - 75.0, 1e-9);
    assert!(
        policy
            .history()
            .iter()
            .all(|round| round.lower_bound <= policy.lower_bound())
    );
}

#[test]
fn water_is_kept_for_a_hard_minimum_that_lies_stages_ahead() {
    let policy = converged(tosses(
        &reservoir(|lake| lake.storage_min([0.0, 0.0, 0.0, 25.0])),
        30.0,
        4,
    ));
    assert!(policy.first_decision().unwrap().regions()[0].stored >= 25.0);
    let paths = policy.simulate(200, &SimulateOptions::new()).unwrap();
    assert_eq!(paths.breaches(), []);
    assert_close(paths.bands(0, Quantity::Stored)[3].min, 25.0, 1e-9);

    // With too little in store it keeps all that it has, and says that this will not do.
    let decision = policy.decide(1, &[20.0], &[0.0]).unwrap();
    assert!(!decision.is_feasible() && decision.breaches().is_empty());
    assert_eq!(
        (decision.regions()[0].stored, decision.cost()),
        (20.0, 10.0)
    );
    let decision = policy.decide(3, &[20.0], &[1.0]).unwrap();
    let breach = decision.breaches()[0];
    assert_eq!(
        (breach.requirement, breach.region, breach.amount),
        (Requirement::MinimumStorage, 0, 4.0)
    );
    assert_eq!((decision.cost(), decision.regions()[0].price), (10.0, 1.0));
}

#[test]
fn one_dry_path_in_half_a_million_makes_a_case_infeasible() {
    let mut least = vec![0.0; 20];
    least[19] = 12.0;
    let mut policy = tosses(&reservoir(|lake| lake.storage_min(least)), 10.0, 20);
    let error = policy.train(&TrainOptions::new()).unwrap_err();
    let Error::Infeasible { violations, .. } = &error else {
        panic!("{error}");
    };
    assert_eq!(violations[0].openings, [0; 19]);
    assert_eq!(
        error.to_string(),
        "the case is infeasible: region \"lake\" at stage 19 (after openings that end in \
         1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1) cannot keep its minimum storage (storage_min): water is 2 short"
    );
}

#[test]
fn missing_water_is_priced_and_reported() {
    // After 30, the inflow is 20 - 30 or 60 - 30, and nothing can be stored.
    let month = Openings::new()
        .lag(0, 0, 1, -1.0)
        .opening(0.5, &[20.0])
        .opening(0.5, &[60.0]);
    let model = InflowModel::builder(["lake"], &[30.0])
        .stage(month)
        .build()
        .unwrap();
    let policy = Policy::new(
        &reservoir(|lake| lake.storage_max(0.0)),
        &model,
        &PolicyOptions::new(),
    )
    .unwrap();
    let policy = converged(policy);
    assert_eq!(
        (policy.missing_water_cost(), policy.lower_bound()),
        (Some(2.0), Some(0.5 * (10.0 + 20.0)))
    );
    let paths = policy.simulate(1000, &SimulateOptions::new()).unwrap();
    assert_close(paths.missing_water(), 5.0, 0.5);
    assert_close(
        paths.cost_parts().missing_water,
        2.0 * paths.missing_water(),
        1e-9,
    );
    assert_close(paths.cost_parts().total(), paths.mean(), 1e-9);
}

/// 20 flow in at every stage, but for the one path in a million on which the last brings -10.
fn nearly_sure(case: &Case, stages: usize) -> Policy {
    let lagged = || Openings::new().lag(0, 0, 1, 1.0);
    let model = (2..stages).fold(InflowModel::builder(["lake"], &[20.0]), |model, _| {
        model.stage(lagged().opening(1.0, &[0.0]))
    });
    let model = model.stage(lagged().opening(1.0 - 1e-6, &[0.0]).opening(1e-6, &[-30.0]));
    Policy::new(case, &model.build().unwrap(), &PolicyOptions::new()).unwrap()
}

#[test]
fn missing_water_only_makes_up_a_negative_inflow() {
    // All inflow is kept, and the shortfall is 80, 60, 40, 20 and then 0.
    let reserve = reservoir(|lake| lake.storage_min(100.0).storage_min_cost(5.0));
    let policy = converged(nearly_sure(&reserve, 5));
    assert_close(policy.lower_bound().unwrap(), 50.0 + 5.0 * 200.0, 1e-3);
    assert_eq!(
        policy
            .simulate(100, &SimulateOptions::new())
            .unwrap()
            .missing_water(),
        0.0
    );

    let mut hard = nearly_sure(&reservoir(|lake| lake.storage_min([0.0, 50.0, 0.0])), 3);
    assert!(
        hard.train(&TrainOptions::new())
            .unwrap_err()
            .is_infeasible()
    );
    let policy = trained(
        nearly_sure(&reservoir(|lake| lake.storage_min([0.0, 50.0])), 2),
        10,
    );
    for (inflow, drawn, missed) in [(20.0, 0.0, 10.0), (-10.0, 10.0, 30.0)] {
        let decision = policy.decide(1, &[20.0], &[inflow]).unwrap();
        assert_eq!(
            (decision.missing_water(), decision.breaches()[0].amount),
            (&[drawn][..], missed)
        );
    }
}

#[test]
fn a_cost_that_no_decision_changes_does_not_hasten_convergence() {
    let case = reservoir(|lake| lake.thermal(Thermal::at_cost(0.3).max(4.0)));
    let island = Region::new("island")
        .demand(10.0)
        .thermal(Thermal::at_cost(1e4));
    let larger = case.to_builder().region(island).build().unwrap();
    let [plain, larger] =
        [case, larger].map(|case| trained(tosses(&case, 5.0, 30), 5).relative_rise().unwrap());
    assert!(plain > 0.02 && larger > 0.02, "{plain} and {larger}");
}

#[test]
fn an_unused_deficit_cost_hides_no_value_of_water() {
    for (deficit, discount) in [(1e11, 1.0), (1e7, 0.01)] {
        let lake = Region::new("lake")
            .demand(30.0)
            .storage_max(100.0)
            .hydro_max(10.0)
            .terminal_value(5.0);
        let lake = lake
            .thermal(Thermal::at_cost(0.0))
            .deficit(Deficit::at_cost(deficit).depth(1.0));
        let case = Case::builder()
            .discount(discount)
            .region(lake)
            .build()
            .unwrap();
        let policy = converged(policy(&case, 60.0, &[15.0], 3, Risk::NEUTRAL));
        let value = 5.0 * discount * discount;
        assert_close(policy.lower_bound().unwrap(), -90.0 * value, 1e-9 * value);
        assert_close(
            policy.first_decision().unwrap().regions()[0].water_value,
            value,
            1e-9 * value,
        );
    }
}

#[test]
fn costs_ten_powers_apart_in_regions_of_unlike_size_are_solved() {
    let openings = |rows: &[[f64; 3]]| {
        rows.iter()
            .fold(Openings::new(), |own, row| own.opening(row[0], &row[1..]))
    };
    let model = InflowModel::builder(["A", "B"], &[60.0, 10.0])
        .stage(openings(&[[0.2, 20.0, 60.0], [0.8, 0.0, 5.0]]))
        .stage(openings(&[[0.2, 60.0, 10.0], [0.8, 10.0, 10.0]]))
        .stage(openings(&[
            [0.25, 10.0, 20.0],
            [0.25, 20.0, 0.0],
            [0.5, 20.0, 10.0],
        ]));
    let (case, model) = (crate::awkward::case("wide-costs"), model.build().unwrap());
    for seed in 0..8 {
        let policy =
            converged(Policy::new(&case, &model, &PolicyOptions::new().seed(seed)).unwrap());
        assert_close(policy.lower_bound().unwrap(), 620_000_777.0, 1.0);
    }
}

#[test]
fn water_that_is_worth_nothing_is_kept_rather_than_spilled() {
    for spill_cost in [0.0, 0.5] {
        let case = reservoir(|lake| lake.hydro_max(500.0).spill_cost(spill_cost));
        let policy = trained(policy(&case, 70.0, &[50.0], 2, Risk::NEUTRAL), 5);
        let at = policy.first_decision().unwrap().regions()[0].clone();
        assert_eq!((at.stored, at.spill, at.surplus), (60.0, 0.0, 0.0));
    }
    // Where a spill has a cost and cannot be evaded, room is left for the next flood.
    let case = reservoir(|lake| lake.spill_cost([0.0, 0.5]));
    let policy = trained(policy(&case, 70.0, &[80.0], 2, Risk::NEUTRAL), 20);
    assert_eq!(policy.lower_bound(), Some(0.0));
    assert_close(
        policy.first_decision().unwrap().regions()[0].stored,
        30.0,
        1e-9,
    );
}
