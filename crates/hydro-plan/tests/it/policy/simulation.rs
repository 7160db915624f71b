//! The statistics of simulations.

use hydro_plan::policy::{
    InflowModel, Openings, Policy, PolicyOptions, Quantity, Risk, SimulateOptions,
};
use hydro_plan::scenario_tree::{Scenarios, Time};
use hydro_plan::{Case, Deficit, Region, Requirement};

use super::known::{reservoir, tosses, tutorial};
use super::setup::trained;
use crate::checks::assert_close;

#[test]
fn the_interval_holds_the_true_cost_95_times_in_100() {
    let policy = trained(tutorial(Risk::NEUTRAL), 100);
    let holds = |&seed: &u64| {
        let paths = policy
            .simulate(100, &SimulateOptions::new().seed(seed))
            .unwrap();
        paths.interval().unwrap().contains(&(25_000.0 / 3.0))
    };
    let count = (0..400).filter(holds).count();
    assert!((368..=392).contains(&count), "{count}");
    assert_eq!(
        policy
            .simulate(1, &SimulateOptions::new())
            .unwrap()
            .interval(),
        None
    );
}

#[test]
fn only_fresh_paths_without_risk_aversion_have_a_gap() {
    let [neutral, averse] =
        [Risk::NEUTRAL, Risk::cvar(0.5, 0.5).unwrap()].map(|risk| trained(tutorial(risk), 100));
    let options = SimulateOptions::new();
    let paths = neutral.simulate(50, &options).unwrap();
    assert_close(
        paths.gap().unwrap(),
        paths.mean() / (25_000.0 / 3.0) - 1.0,
        1e-12,
    );
    assert_eq!(averse.simulate(50, &options).unwrap().gap(), None);
    let given = Scenarios::new(["lake"], 4, [0.0; 4]).unwrap();
    assert_eq!(neutral.evaluate(&given, &options).unwrap().gap(), None);
}

#[test]
fn paths_that_miss_a_rare_and_costly_opening_are_too_hopeful() {
    let rare = Openings::new()
        .opening(1e-6, &[0.0])
        .opening(1.0 - 1e-6, &[10.0]);
    let model = InflowModel::builder(["lake"], &[10.0])
        .stage(rare)
        .build()
        .unwrap();
    let policy = Policy::new(&reservoir(|lake| lake), &model, &PolicyOptions::new()).unwrap();
    let is_too_hopeful = |policy| {
        trained(policy, 50)
            .simulate(500, &SimulateOptions::new())
            .unwrap()
            .is_too_hopeful()
    };
    assert!(is_too_hopeful(policy) && !is_too_hopeful(tutorial(Risk::NEUTRAL)));
}

#[test]
fn given_paths_keep_their_weights_and_their_own_first_stage() {
    let policy = trained(tosses(&reservoir(|lake| lake.storage_max(0.0)), 0.0, 2), 5);
    let paths = Scenarios::new(["Lake (GWh)"], 3, [4.0, 1.0, 99.0, 10.0, 7.0, 99.0]).unwrap();
    let paths = policy
        .evaluate(
            &paths.with_weights([1.0, 9.0]).unwrap(),
            &SimulateOptions::new(),
        )
        .unwrap();
    assert_eq!((paths.costs(), paths.interval()), (&[15.0, 3.0][..], None));
    assert_close(paths.mean(), 4.2, 1e-12);
    let thermal = paths.bands(0, Quantity::Thermal)[1];
    assert_eq!(
        [thermal.min, thermal.p75, thermal.p95, thermal.max],
        [3.0, 3.0, 9.0, 9.0]
    );
    assert!(paths.decisions().is_empty() && paths.bands(1, Quantity::Thermal).is_empty());
    for (position, &quantity) in Quantity::ALL.iter().enumerate() {
        assert_eq!(quantity as usize, position);
        assert_eq!(
            serde_json::to_value(quantity).unwrap(),
            quantity.to_string()
        );
    }
}

#[test]
fn a_breach_is_counted_and_is_in_no_cost() {
    let policy = trained(
        tosses(&reservoir(|lake| lake.outflow_min([0.0, 5.0])), 5.0, 2),
        20,
    );
    let paths = Scenarios::new(["lake"], 2, [0.0, 2.0, 0.0, 4.0, 5.0, 20.0, 5.0, 20.0]).unwrap();
    let paths = policy.evaluate(&paths, &SimulateOptions::new()).unwrap();
    let [breach] = paths.breaches() else {
        panic!("{:?}", paths.breaches());
    };
    assert_eq!(
        (breach.requirement, breach.stage),
        (Requirement::MinimumOutflow, 1)
    );
    assert_eq!(
        (
            breach.probability,
            breach.largest,
            paths.breach_probability()
        ),
        (0.5, 3.0, 0.5)
    );
    assert_eq!(paths.costs(), [18.0, 16.0, 10.0, 10.0]);
}

#[test]
fn deficit_risk_is_by_the_years_of_the_model() {
    let town = Region::new("town")
        .demand(1.0)
        .hydro_max(1.0)
        .deficit(Deficit::at_cost(9.0).depth(1.0));
    let quarter = Openings::new().opening(0.2, &[0.0]).opening(0.8, &[1.0]);
    let model = InflowModel::builder(["town"], &[1.0]).start(Time::new(2030, 3), 4);
    let model = (1..6)
        .fold(model, |model, _| model.stage(quarter.clone()))
        .build()
        .unwrap();
    let policy = Policy::new(
        &Case::builder().region(town).build().unwrap(),
        &model,
        &PolicyOptions::new(),
    );
    let paths = trained(policy.unwrap(), 1)
        .simulate(10_000, &SimulateOptions::new())
        .unwrap();
    let [first, second] = paths.deficit_risk() else {
        panic!("{:?}", paths.deficit_risk());
    };
    assert_eq!(
        (first.year, second.year, second.first_stage),
        (Some(2030), Some(2031), 2)
    );
    assert_close(first.probability, 0.2, 0.015);
    assert_close(second.probability, 1.0 - 0.8_f64.powi(4), 0.015);
    assert_close(second.energy, 0.8, 0.03);
}

#[test]
fn a_water_value_is_the_slope_of_the_future_cost() {
    let policy = trained(tutorial(Risk::NEUTRAL), 100);
    let dry_and_wet =
        Scenarios::new(["lake"], 4, [0.0, 0.0, -200.0, 0.0, 0.0, 100.0, 200.0, 0.0]).unwrap();
    let paths = policy
        .evaluate(&dry_and_wet, &SimulateOptions::new())
        .unwrap();
    let curve = policy.water_value_curve(&paths, 2, 0).unwrap();
    assert_eq!(
        (curve[0].storage, curve[curve.len() - 1].storage),
        (0.0, 200.0)
    );
    // One more unit saves 150 in each opening of the last stage that leaves demand unmet by water.
    for point in curve.iter().filter(|point| point.storage % 50.0 != 0.0) {
        let short = [0.0, 50.0, 100.0]
            .iter()
            .filter(|&inflow| point.storage + inflow < 150.0);
        assert_close(point.value, 50.0 * short.count() as f64, 1e-9);
    }
    assert_eq!(policy.water_value_curve(&paths, 3, 0), Ok(Vec::new()));
    assert!(
        policy.water_value_curve(&paths, 4, 0).is_err()
            && policy.water_value_curve(&paths, 0, 1).is_err()
    );
}
