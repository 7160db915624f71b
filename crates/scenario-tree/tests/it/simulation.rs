//! Scenarios drawn from a fitted model.

use std::ops::ControlFlow;

use scenario_tree::{
    Error, FitOptions, History, Noise, ParModel, SimulateOptions, Time, TreeOptions, build_tree,
    fit, simulate,
};

use crate::support::{
    assert_near, column, correlation, history, mean, normals, on_threads, sd, shape,
};

/// Two skewed quarterly series. The second also follows the first's previous value, which no
/// model of one series can see.
fn rivers(years: usize) -> History {
    let mut normal = normals(1);
    let (mut state, mut values) = ([0.0; 2], [Vec::new(), Vec::new()]);
    for step in 0..4 * years {
        let shared = normal();
        state = [
            0.7 * state[0] + 0.5 * normal() + 0.4 * shared,
            0.4 * state[1] + 0.3 * state[0] + 0.5 * normal() + 0.4 * shared,
        ];
        values[0].push([90.0, 40.0, 10.0, 50.0][step % 4] * f64::exp(0.5 * state[0]));
        values[1].push([300.0, 500.0, 400.0, 200.0][step % 4] * (1.0 + 0.25 * state[1]).max(0.05));
    }
    let [first, second] = values;
    history(4, first).with_series("y", second).unwrap()
}

fn first_order(history: &History) -> ParModel {
    fit(history, &FitOptions::new().order(1)).unwrap()
}

fn observed(history: &History, series: usize, season: usize) -> Vec<f64> {
    history
        .values(series)
        .iter()
        .skip(season)
        .step_by(4)
        .flatten()
        .copied()
        .collect()
}

#[test]
fn long_runs_keep_means_deviations_and_correlations() {
    let history = rivers(300);
    for logs in [false, true] {
        let model = fit(&history, &FitOptions::new().logs(logs)).unwrap();
        let scenarios = simulate(&model, &SimulateOptions::new().count(20_000).stages(25)).unwrap();
        assert!(scenarios.values().iter().all(|&value| value > 0.0));
        for season in 0..4 {
            let simulated = [0, 1].map(|series| column(&scenarios, 21 + season, series));
            let seen = [0, 1].map(|series| observed(&history, series, season));
            for (simulated, seen) in simulated.iter().zip(&seen) {
                assert_near(mean(simulated) / mean(seen), 1.0, 0.02);
                assert_near(sd(simulated) / sd(seen), 1.0, 0.05);
            }
            assert_near(
                correlation(&simulated[0], &simulated[1]),
                correlation(&seen[0], &seen[1]),
                0.1,
            );
        }
    }
}

#[test]
fn the_next_stage_has_the_forecast_as_its_mean() {
    let (history, start) = (rivers(60), Time::new(2030, 2));
    let now = history.values(0)[history.step(start).unwrap()].unwrap();
    for (logs, noise) in [
        (false, Noise::Lognormal),
        (false, Noise::Normal),
        (true, Noise::Normal),
    ] {
        let scale = |value: f64| if logs { value.ln() } else { value };
        let model = fit(&history, &FitOptions::new().order(1).logs(logs)).unwrap();
        let options = SimulateOptions::new()
            .start(start)
            .noise(noise)
            .count(40_000)
            .stages(2);
        let scenarios = simulate(&model, &options).unwrap();
        assert!(column(&scenarios, 0, 0).iter().all(|&value| value == now));

        let [_, before, next, _] = model.series()[0].seasons() else {
            panic!("four seasons")
        };
        let values: Vec<f64> = column(&scenarios, 1, 0).into_iter().map(scale).collect();
        let noise_sd = next.residual_variance().sqrt();
        // Four standard errors.
        assert_near(
            mean(&values),
            next.mean() + next.phi()[0] * (scale(now) - before.mean()),
            0.02 * noise_sd,
        );
        assert_near(sd(&values), noise_sd, 0.04 * noise_sd);
    }
}

#[test]
fn a_lag_in_a_gap_counts_as_its_forecast() {
    let mut values = rivers(60).values(0).to_vec();
    values[238] = None;
    let model = fit(&history(4, values.clone()), &FitOptions::new().order(2)).unwrap();
    let seasons = model.series()[0].seasons();
    let deviation = |step: usize| values[step].unwrap() - seasons[step % 4].mean();
    let filled = seasons[2].phi()[0] * deviation(237) + seasons[2].phi()[1] * deviation(236);
    let forecast =
        seasons[0].mean() + seasons[0].phi()[0] * deviation(239) + seasons[0].phi()[1] * filled;
    let scenarios = simulate(&model, &SimulateOptions::new().count(40_000).stages(2)).unwrap();
    assert_near(
        scenarios.stage_mean(1)[0],
        forecast,
        0.02 * seasons[0].residual_variance().sqrt(),
    );
}

#[test]
fn dry_seasons_and_perfect_correlation_carry_over() {
    let wet = rivers(40).values(0).to_vec();
    let values: Vec<f64> = (0..160)
        .map(|step| {
            if step % 4 == 2 {
                0.0
            } else {
                wet[step].unwrap()
            }
        })
        .collect();
    let tripled: Vec<f64> = values.iter().map(|value| 3.0 * value).collect();
    let history = history(4, values)
        .with_series("y", tripled)
        .unwrap()
        .with_series("z", [7.0; 160])
        .unwrap();
    let scenarios = simulate(
        &first_order(&history),
        &SimulateOptions::new().count(200).stages(9),
    )
    .unwrap();
    for values in scenarios.values().chunks(3) {
        assert_near(values[1], 3.0 * values[0], 1e-9 * values[1]);
        assert_eq!(values[2], 7.0);
    }
    assert_eq!(scenarios.stage_mean(3), [0.0, 0.0, 7.0]);
    assert!(sd(&column(&scenarios, 4, 0)) > 1.0);
}

#[test]
fn a_forecast_below_zero_gives_neither_a_negative_value_nor_a_flood() {
    let mut normal = normals(2);
    let mut values: Vec<f64> = (0..400)
        .map(|step| f64::from(1 + 9 * (step % 2)) * f64::exp(0.2 * normal()))
        .collect();
    values.push(25.0);
    let model = first_order(&history(1, values));
    let options = SimulateOptions::new().count(2000).stages(3);
    assert!(
        simulate(&model, &options.clone().noise(Noise::Normal))
            .unwrap()
            .stage_mean(1)[0]
            < 0.0
    );
    let scenarios = simulate(&model, &options).unwrap();
    assert!(scenarios.values().iter().all(|&value| value > 0.0));
    assert!(column(&scenarios, 1, 0).iter().all(|&value| value < 1.0));
}

#[test]
fn only_the_seed_changes_a_scenario() {
    let model = first_order(&rivers(40));
    let run = |threads, seed, count, stages| {
        let options = SimulateOptions::new()
            .seed(seed)
            .count(count)
            .stages(stages);
        on_threads(threads, || simulate(&model, &options).unwrap())
    };
    let alone = run(1, 1, 3000, 12);
    assert!(alone == run(3, 1, 3000, 12) && alone != run(1, 2, 3000, 12));
    assert_eq!(run(2, 1, 2000, 5).at(1999, 4), alone.at(1999, 4));
}

#[test]
fn the_order_of_the_series_changes_neither_scenarios_nor_tree() {
    let forward = rivers(40);
    let backward = History::new(4, forward.start())
        .unwrap()
        .with_series("y", forward.values(1).to_vec())
        .unwrap();
    let backward = backward
        .with_series("x", forward.values(0).to_vec())
        .unwrap();
    let sets = [forward, backward].map(|history| {
        simulate(&first_order(&history), &SimulateOptions::new().count(500)).unwrap()
    });
    for (forward, backward) in sets[0].values().chunks(2).zip(sets[1].values().chunks(2)) {
        assert_near(forward[0], backward[1], 1e-12 * forward[0]);
    }
    let trees = sets.map(|set| build_tree(&set, &shape("1-5-30"), &TreeOptions::new()).unwrap());
    assert_eq!(trees[0].scenario_leaves(), trees[1].scenario_leaves());
}

#[test]
fn bad_requests_are_refused() {
    let mut values = rivers(10).values(0).to_vec();
    (values[5], values[39]) = (None, None);
    let model = first_order(&history(4, values.clone()));
    let message = |options| simulate(&model, &options).unwrap_err().to_string();
    let from = |year, season| SimulateOptions::new().start(Time::new(year, season));
    assert!(message(from(2001, 2)).starts_with("x has no value at the start, 2001-02"));
    assert!(message(from(2010, 1)).ends_with("runs from 2000-01 to 2009-04"));
    assert!(message(from(1999, 4)).contains("outside the history"));
    assert!(message(from(2003, 5)).contains("seasons run from 1 to 4"));
    assert!(message(SimulateOptions::new().count(0)).contains("at least one scenario"));
    assert!(message(SimulateOptions::new().count(usize::MAX)).starts_with("too many scenarios"));
    assert!(message(SimulateOptions::new().stages(usize::MAX)).starts_with("too many stages"));
    assert!(message(SimulateOptions::new().stages(1_000_000)).starts_with("too many values"));
    assert_eq!(
        message(SimulateOptions::new().progress(|_| ControlFlow::Break(()))),
        "cancelled"
    );
    assert_eq!(
        simulate(&model, &SimulateOptions::new().count(1))
            .unwrap()
            .at(0, 0),
        [values[38].unwrap()]
    );

    values[7] = Some(-999.0);
    let error = simulate(&first_order(&history(4, values)), &SimulateOptions::new()).unwrap_err();
    assert!(matches!(error, Error::NegativeHistory { time, .. } if time == Time::new(2001, 4)));
}

#[test]
fn an_overflow_is_reported() {
    let model = fit(
        &history(1, [1e-90, 1e90, 1e-90, 1e90]),
        &FitOptions::new().order(0).logs(true),
    )
    .unwrap();
    let error = simulate(&model, &SimulateOptions::new().noise(Noise::Normal)).unwrap_err();
    assert!(matches!(error, Error::Overflow { .. }));
}
