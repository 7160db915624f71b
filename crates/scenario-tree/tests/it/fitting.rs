//! Periodic Yule-Walker fitting.

use scenario_tree::{Error, FitOptions, FitWarning, History, ParModel, Time, fit};

use crate::support::{assert_near, history, normals};

const MEANS: [f64; 4] = [100.0, 50.0, 80.0, 120.0];
const NOISE: [f64; 4] = [3.0, 1.0, 2.0, 4.0];
const PHI: [&[f64]; 4] = [&[0.7], &[0.3, -0.4], &[], &[1.2, 0.0, 0.5]];

/// A run of the model above, made without the crate.
fn known_run(years: usize, seed: u64) -> Vec<f64> {
    let mut normal = normals(seed);
    let mut deviations = vec![0.0; 4];
    for step in 4..4 * (years + 1) {
        let lags = PHI[step % 4].iter().enumerate();
        let forecast: f64 = lags
            .map(|(lag, phi)| phi * deviations[step - 1 - lag])
            .sum();
        deviations.push(forecast + NOISE[step % 4] * normal());
    }
    (4..deviations.len())
        .map(|step| MEANS[step % 4] + deviations[step])
        .collect()
}

/// The tolerances are about four standard errors at 20,000 years.
#[track_caller]
fn assert_recovered(model: &ParModel) {
    assert_eq!(model.warnings(), []);
    for (index, season) in model.series()[0].seasons().iter().enumerate() {
        assert_near(season.mean(), MEANS[index], 0.2);
        assert_near(
            season.residual_variance().sqrt(),
            NOISE[index],
            0.04 * NOISE[index],
        );
        assert_eq!(season.phi().len(), PHI[index].len(), "{season:?}");
        for (&found, &expected) in season.phi().iter().zip(PHI[index]) {
            assert_near(found, expected, 0.08);
        }
    }
}

#[test]
fn known_orders_and_coefficients_are_recovered() {
    let values = known_run(20_000, 1);
    assert_recovered(&fit(&history(4, values.clone()), &FitOptions::new()).unwrap());

    let exponentials = history(4, values.iter().map(|value| value.exp()));
    assert_recovered(&fit(&exponentials, &FitOptions::new().logs(true)).unwrap());

    let mid_year = History::new(4, Time::new(2000, 3)).unwrap();
    let mid_year = mid_year
        .with_series("x", values[2..values.len() - 3].to_vec())
        .unwrap();
    assert_recovered(&fit(&mid_year, &FitOptions::new()).unwrap());
}

#[test]
fn scattered_gaps_do_not_bias_the_fit() {
    let mut normal = normals(2);
    // About 30% of the values are missing.
    let values = known_run(60_000, 3)
        .into_iter()
        .map(|value| (normal() < 0.5).then_some(value));
    assert_recovered(&fit(&history(4, values), &FitOptions::new().orders([1, 2, 0, 3])).unwrap());
}

#[test]
fn a_gap_is_neither_zero_nor_closed_up() {
    // Deviations 1, 1, gap, -1, -1, 0: three products with lag 1 remain, and two of six are lost.
    let values = [
        Some(11.0),
        Some(11.0),
        None,
        Some(9.0),
        Some(9.0),
        Some(10.0),
    ];
    let model = fit(&history(1, values), &FitOptions::new().order(1)).unwrap();
    let season = &model.series()[0].seasons()[0];
    assert_eq!((season.observations(), season.mean()), (5, 10.0));
    assert_near(season.sd().powi(2), 4.0 / 5.0, 1e-15);
    assert_near(season.phi()[0], (2.0 / 4.0) / (4.0 / 5.0), 1e-15);
}

#[test]
fn a_season_without_variance_has_no_coefficients_in_or_out() {
    let values = known_run(50, 4).into_iter().enumerate();
    let history = history(
        4,
        values.map(|(step, value)| if step % 4 == 1 { 0.1 } else { value }),
    );
    let model = fit(&history, &FitOptions::new().order(2)).unwrap();
    let seasons = model.series()[0].seasons();
    assert_eq!(
        (
            seasons[1].mean(),
            seasons[1].sd(),
            seasons[1].residual_variance()
        ),
        (0.1, 0.0, 0.0)
    );
    assert_eq!(seasons[1].phi(), [0.0, 0.0]);
    assert_eq!((seasons[2].phi()[0], seasons[3].phi()[1]), (0.0, 0.0));
    let chosen = fit(&history, &FitOptions::new()).unwrap();
    assert!(chosen.series()[0].seasons()[1].phi().is_empty());
}

#[test]
fn lags_that_repeat_each_other_share_the_weight() {
    let mut normal = normals(5);
    let values: Vec<f64> = (0..40).flat_map(|_| [normal(); 3]).collect();
    let model = fit(&history(3, values), &FitOptions::new().order(2)).unwrap();
    let last = &model.series()[0].seasons()[2];
    last.phi()
        .iter()
        .for_each(|&phi| assert_near(phi, 0.5, 1e-9));
    assert_near(last.residual_variance(), 0.0, 1e-9);
}

#[test]
fn an_explosive_fit_is_reported() {
    // Only equal values are ever adjacent, so by the evidence a disturbance never dies out.
    let runs = (0..40).flat_map(|run| [Some(f64::from(run % 2)), Some(f64::from(run % 2)), None]);
    let mut values: Vec<Option<f64>> = runs.collect();
    values.pop();
    let nearly = fit(&history(1, values), &FitOptions::new().order(1)).unwrap();
    assert_near(nearly.series()[0].growth(), 40.0 / 41.0, 1e-9);
    assert_eq!(nearly.warnings(), []);

    // Different orders in different seasons need not fit together, above all on short histories.
    let explosive = (0..3000).find_map(|seed| {
        let mut normal = normals(seed);
        let history = history(3, (0..24).map(|_| normal()));
        fit(&history, &FitOptions::new().orders([4, 1, 4]))
            .ok()
            .filter(|model| model.series()[0].growth() > 1.1)
    });
    let model = explosive.unwrap();
    assert!(matches!(model.warnings(), [FitWarning::Explosive { .. }]));
    let mut deviations = vec![1.0, 0.3, -0.2, 0.5];
    for season in model.series()[0].seasons().iter().cycle().take(600) {
        deviations.push(
            season
                .phi()
                .iter()
                .zip(deviations.iter().rev())
                .map(|(phi, lag)| phi * lag)
                .sum(),
        );
    }
    assert!(
        deviations[590..]
            .iter()
            .any(|deviation| deviation.abs() > 1e5)
    );
}

#[test]
fn a_short_history_limits_chosen_orders_and_refuses_given_ones() {
    let history = history(4, known_run(5, 6));
    let model = fit(&history, &FitOptions::new()).unwrap();
    assert!(matches!(
        model.warnings(),
        [FitWarning::OrdersLimited { highest: 1, .. }]
    ));
    assert_eq!(
        fit(&history, &FitOptions::new().order(3))
            .unwrap_err()
            .to_string(),
        "the history of x is too short for order 3 in season 1: that takes 5 years of usable values, and it has 4"
    );
}

#[test]
fn series_that_never_overlap_are_uncorrelated() {
    let late = (0..80)
        .map(|_| None)
        .chain(known_run(20, 7).into_iter().map(Some));
    let history = history(4, known_run(20, 8)).with_series("y", late).unwrap();
    let model = fit(&history, &FitOptions::new().order(1)).unwrap();
    assert!(matches!(model.warnings(), [FitWarning::NoOverlap { .. }]));
    assert_eq!(
        (
            model.noise_correlation(1, 0, 1),
            model.noise_correlation(5, 0, 1)
        ),
        (Some(0.0), None)
    );
}

#[test]
fn bad_input_is_refused() {
    let with_zero = history(2, [1.0, 2.0, 3.0, 0.0, 5.0, 6.0]);
    let message = |options| fit(&with_zero, &options).unwrap_err().to_string();
    assert!(message(FitOptions::new().logs(true)).starts_with("x is 0 at 2001-02"));
    assert_eq!(
        message(FitOptions::new().orders([1])),
        "the list of orders has 1 values, but needs 2"
    );
    assert!(message(FitOptions::new().order(usize::MAX)).starts_with("too many lags"));

    let empty = History::new(12, Time::new(2000, 1)).unwrap();
    assert!(matches!(
        fit(&empty, &FitOptions::new()),
        Err(Error::Empty { .. })
    ));
    assert!(matches!(
        fit(&history(2, [None::<f64>; 9]), &FitOptions::new()),
        Err(Error::HistoryTooShort { .. })
    ));
    assert!(matches!(
        empty.with_series("x", [f64::NAN]),
        Err(Error::BadValue { .. })
    ));
    assert!(matches!(
        History::new(12, Time::new(2000, 0)),
        Err(Error::BadSeason { .. })
    ));
}
