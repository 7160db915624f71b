//! Limits, hooks and bad arguments.

use std::ops::ControlFlow;
use std::time::Duration;

use hydro_plan::Error;
use hydro_plan::policy::{InflowModel, Openings, Risk, SimulateOptions, TrainOptions, TrainStatus};
use hydro_plan::scenario_tree::{FitOptions, History, Scenarios, Time, fit};

use super::known::tutorial;
use super::setup::trained;
use crate::checks::assert_close;
use crate::system::Dice;

#[test]
fn training_says_what_stopped_it() {
    let mut policy = tutorial(Risk::NEUTRAL);
    let hour = Duration::from_secs(3600);
    for (options, status, iterations) in [
        (
            TrainOptions::new().time_limit(Duration::ZERO),
            TrainStatus::TimeLimit,
            1,
        ),
        (
            TrainOptions::new().progress(|_| ControlFlow::Break(())),
            TrainStatus::Interrupted,
            2,
        ),
        (
            TrainOptions::new().iterations(77).time_limit(hour),
            TrainStatus::IterationLimit,
            77,
        ),
        (
            TrainOptions::new().iterations(10),
            TrainStatus::IterationLimit,
            77,
        ),
        (
            TrainOptions::new().time_limit(hour),
            TrainStatus::Converged,
            1024,
        ),
        (TrainOptions::new(), TrainStatus::Converged, 1024),
        (
            TrainOptions::new().iterations(1100),
            TrainStatus::IterationLimit,
            1100,
        ),
    ] {
        assert_eq!(
            (policy.train(&options), policy.iterations()),
            (Ok(status), iterations)
        );
    }
    assert!(
        policy
            .history()
            .is_sorted_by(|a, b| a.solves < b.solves && a.lower_bound <= b.lower_bound)
    );
}

#[test]
fn bad_arguments_are_named() {
    let mut untrained = tutorial(Risk::NEUTRAL);
    let (policy, options) = (trained(untrained.clone(), 5), SimulateOptions::new());
    let paths =
        |name: &str, stages: usize| Scenarios::new([name], stages, vec![0.0; stages]).unwrap();
    let message = |result: Result<(), Error>| result.unwrap_err().to_string();
    for (result, words) in [
        (untrained.first_decision().map(drop), "has not been trained"),
        (
            untrained.simulate(5, &options).map(drop),
            "has not been trained",
        ),
        (
            untrained
                .train(&TrainOptions::new().iterations(0))
                .map(drop),
            "iterations: there must be at least 1",
        ),
        (
            policy.decide(4, &[0.0], &[0.0]).map(drop),
            "the policy's last is 3",
        ),
        (
            policy.decide(1, &[], &[0.0]).map(drop),
            "storage: there are 0 numbers for 1 regions",
        ),
        (
            policy.decide(1, &[-1.0], &[0.0]).map(drop),
            "\"lake\" cannot have -1 in store",
        ),
        (
            policy.decide(1, &[0.0], &[f64::NAN]).map(drop),
            "inflows: NaN is not a finite number",
        ),
        (
            policy.simulate(0, &options).map(drop),
            "paths: there must be at least 1",
        ),
        (
            policy.simulate(usize::MAX, &options).map(drop),
            "too many simulated paths",
        ),
        (
            policy
                .simulate(5, &options.clone().progress(|_| ControlFlow::Break(())))
                .map(drop),
            "cancelled",
        ),
        (
            policy.evaluate(&paths("lake", 3), &options).map(drop),
            "they have 3 stages, but the policy has 4",
        ),
        (
            policy.evaluate(&paths("sea", 4), &options).map(drop),
            "\"sea\" matches no region",
        ),
    ] {
        let message = message(result);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_faulty_inflow_model_names_its_stage() {
    let sure = || Openings::new().opening(1.0, &[1.0]);
    for (openings, words) in [
        (Openings::new(), "stage 1: there are no openings"),
        (
            sure().opening(0.5, &[1.0]),
            "stage 1: the probabilities sum to 1.5",
        ),
        (
            sure().opening(0.0, &[1.0]),
            "in opening 1, the probability is 0",
        ),
        (
            Openings::new().opening(1.0, &[1.0, 2.0]),
            "there are 2 numbers for 1 series",
        ),
        (sure().lag(0, 1, 1, 0.5), "on series 1 at lag 1"),
        (
            sure().lag(0, 0, 3, 0.5),
            "a lag of 3 needs the inflows of 2 stages before it, but 0 are given",
        ),
    ] {
        let message = InflowModel::builder(["x"], &[0.0])
            .stage(openings)
            .build()
            .unwrap_err()
            .to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn an_autoregression_keeps_each_season_s_mean_and_remembers_a_drought() {
    let (mut dice, mut level) = (Dice::new(3, true), 1.0);
    let flows: Vec<f64> = (0..160)
        .map(|step| {
            level = 0.7 * level + dice.number(0.6, 0.0);
            level * [100.0, 40.0, 10.0, 60.0][step % 4]
        })
        .collect();
    let history = History::new(4, Time::new(1980, 1))
        .unwrap()
        .with_series("river", flows.clone())
        .unwrap();
    let fitted = fit(&history, &FitOptions::new().order(1)).unwrap();
    let mean_after = |year: usize| {
        let model =
            InflowModel::autoregression(&fitted, Time::new(1980 + year as i64, 1), 2).unwrap();
        let inflows: Vec<f64> = (0..model.opening_count(1))
            .map(|own| model.path(&[own]).unwrap()[1])
            .collect();
        assert!(inflows.len() == 40 && inflows.iter().all(|&inflow| inflow > 0.0));
        assert_eq!(
            model.historical_paths(&history).unwrap().0.at(7, 1),
            [flows[29]]
        );
        inflows.iter().sum::<f64>() / 40.0
    };
    let mut years: Vec<usize> = (0..40).collect();
    years.sort_by(|a, b| flows[4 * a].total_cmp(&flows[4 * b]));
    let means: Vec<f64> = years.into_iter().map(mean_after).collect();
    assert!(means.is_sorted() && means[39] > 1.5 * means[0]);
    assert_close(
        means.iter().sum::<f64>() / 40.0,
        history.marginal(2, 0).mean(),
        1e-9,
    );
}
