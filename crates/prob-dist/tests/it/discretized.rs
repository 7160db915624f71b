use prob_dist::strategies::any_dist;
use prob_dist::{Discretized, Dist, Error, Grid};
use proptest::prelude::*;

use crate::{assert_near, seeded};

fn on(grid: Grid, text: &str) -> Discretized {
    Discretized::new(&text.parse().unwrap(), grid).unwrap()
}

fn law(text: &str) -> Discretized {
    on(Grid::new(), text)
}

#[track_caller]
fn assert_follows(found: &Discretized, expected: &str, tolerance: f64) {
    let expected: Dist = expected.parse().unwrap();
    for level in 1..500 {
        let x = expected.quantile(f64::from(level) / 500.0);
        assert_near(found.cdf(x), expected.cdf(x), tolerance);
    }
}

#[test]
fn sums_match_the_closed_forms_in_any_units() {
    for unit in [1e-6, 1.0, 1e9] {
        for (a, b, sum) in [
            ("uniform(0,1)", "uniform(0,1)", "triangular(0,1,2)"),
            ("normal(1,3)", "normal(2,4)", "normal(3,5)"),
            ("normal(0,1000)", "normal(5,0.001)", "normal(5,1000)"),
            ("exponential(2)", "exponential(2)", "gamma(2,2)"),
            ("gamma(0.3,1)", "gamma(0.2,1)", "gamma(0.5,1)"),
            ("discrete(0:0.5,1:0.5)", "uniform(0,1)", "uniform(0,2)"),
        ] {
            let [a, b, sum] = [a, b, sum].map(|t| t.parse::<Dist>().unwrap().scaled(unit).unwrap());
            let [a, b] = [a, b].map(|dist| Discretized::new(&dist, Grid::new()).unwrap());
            // One tolerance for each operand, the sum and its thinning.
            assert_follows(&a.sum(&b).unwrap(), &sum.to_string(), 4e-6);
        }
    }
}

#[test]
fn a_tighter_tolerance_gives_a_smaller_error() {
    for tolerance in [1e-3, 1e-5, 1e-8] {
        let unit = on(Grid::new().tolerance(tolerance), "exponential(1)");
        assert_follows(&unit.sum(&unit).unwrap(), "gamma(2,1)", 4.0 * tolerance);
        assert_follows(&unit.minimum(&unit), "exponential(0.5)", 4.0 * tolerance);
    }
}

#[test]
fn errors_do_not_pile_up_over_many_sums() {
    let one = on(Grid::new().tolerance(1e-5), "exponential(1)");
    let total = (1..200).fold(one.clone(), |total, _| total.sum(&one).unwrap());
    // Errors that all leant one way would come to about a hundred tolerances.
    assert_follows(&total, "gamma(200,1)", 1e-4);
}

#[test]
fn a_nearly_vertical_end_adds_up_far_from_zero() {
    let steep = on(Grid::new(), "gamma(0.1,5000)").negated();
    let wide = on(Grid::new(), "normal(2,8)").minimum(&on(Grid::new(), "discrete(1:0.5,8:0.5)"));
    let total = steep.sum(&wide).unwrap();
    // Both have standard deviations below 1,600, and the tolerance is 1e-6.
    assert!((total.mean() - steep.mean() - wide.mean()).abs() < 0.01);
    assert!(total.cell_count() < 10_000, "{}", total.cell_count());
}

#[test]
fn a_tolerance_below_the_rounding_noise_is_refused() {
    let narrow = "lognormal(1e12,1000)".parse().unwrap();
    assert!(Discretized::new(&narrow, Grid::new()).is_ok());
    let fine = Discretized::new(&narrow, Grid::new().tolerance(1e-9));
    assert_eq!(fine.unwrap_err(), prob_dist::Error::TooFewDigits);
}

#[test]
fn a_fixed_step_is_used_as_asked() {
    let unit = on(Grid::new().step(1e-3), "uniform(0,1)");
    let sum = unit.sum(&unit).unwrap();
    assert_eq!(sum.cell_count(), 2000);
    assert_follows(&sum, "triangular(0,1,2)", 1e-6);
    let wide = on(Grid::new().step(1e-3), "uniform(0,1e9)");
    assert!(matches!(wide.sum(&wide), Err(Error::TooManyCells { .. })));
}

#[test]
fn atoms_stay_apart_from_continuous_mass() {
    let (fixed, above) = (law("5.37"), law("uniform(5.37,6)"));
    assert_eq!(
        (
            fixed.probability_at_most(&above),
            above.probability_at_most(&fixed)
        ),
        (1.0, 0.0)
    );
    let later = law("uniform(0,10)").maximum(&law("4"));
    assert_near(later.atoms()[0].probability, 0.4, 1e-15);
    assert_eq!([0.0, 0.2, 0.4].map(|p| later.quantile(p)), [4.0; 3]);
    assert_near(later.quantile(0.7), 7.0, 1e-12);
    assert_eq!(law("discrete(1:0.5,9:0.5)").quantile(0.5), 1.0);
}

#[test]
fn a_narrow_peak_survives_beside_a_wide_law() {
    let mixed = law("uniform(0,1e6)").minimum(&law("uniform(500000,500000.001)"));
    assert_near(
        mixed.probability_at_most(&law("uniform(500000,500000.001)")),
        0.75,
        2e-6,
    );
}

#[test]
fn parts_of_laws_keep_their_mass() {
    let (a, b) = (law("uniform(0,10)"), law("uniform(3,5)"));
    let part = a.where_at_most(&b);
    assert_near(part.mass(), 0.4, 1e-9);
    assert!(a.dominates(&part, 1e-6) && !part.dominates(&a, 1e-6));
    let envelope = a.envelope(&b);
    assert_near(envelope.cdf(2.0), 0.2, 1e-9);
    assert_near(envelope.cdf(4.5), 0.75, 1e-9);
    let censored = a.clone().within(1.0..=6.0);
    assert_near(censored.finite_mass(), 0.5, 1e-12);
    assert_near(
        b.probability_at_most(&censored),
        b.probability_at_most(&a),
        1e-12,
    );
    assert_eq!(
        a.probability_at_most(&Discretized::infinity(Grid::new()).unwrap()),
        1.0
    );
}

#[test]
fn bad_grids_and_histograms_are_refused() {
    let cost = Dist::fixed(1.0).unwrap();
    for grid in [
        Grid::new().tolerance(f64::NAN),
        Grid::new().step(0.0),
        Grid::new().tie_gap(-1.0),
    ] {
        assert!(matches!(
            Discretized::new(&cost, grid),
            Err(Error::InvalidParameter { .. })
        ));
    }
    let histogram =
        |ranges: &[_], weights: &[_]| Discretized::from_histogram(ranges, weights, Grid::new());
    assert!(histogram(&[0.0..=1.0], &[]).is_err());
    assert!(histogram(&[1.0..=0.0], &[1.0]).is_err());
    assert!(histogram(&[0.0..=f64::NAN], &[1.0]).is_err());
    assert!(histogram(&[0.0..=1.0, 0.0..=1.0], &[2.0, -1.0]).is_err());
    assert_near(
        histogram(&[1.0..=3.0, 0.0..=2.0], &[1.0, 1.0])
            .unwrap()
            .cdf(2.0),
        0.75,
        1e-12,
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arithmetic_follows_the_rules_of_probability(a in any_dist(), b in any_dist(), x in 0.0..12.0) {
        let [first, second] = [&a, &b].map(|dist| Discretized::new(dist, Grid::new()).unwrap());
        let (sum, least, most) = (first.sum(&second).unwrap(), first.minimum(&second), first.maximum(&second));
        for result in [&sum, &least, &most] {
            assert_near(result.mass() + result.cut_mass(), 1.0, 1e-12);
            prop_assert!(result.cut_mass() < 1e-9);
        }
        assert_near(least.cdf(x), 1.0 - (1.0 - a.cdf(x)) * (1.0 - b.cdf(x)), 4e-6);
        assert_near(most.cdf(x), a.cdf(x) * b.cdf(x), 4e-6);
        let variance = a.variance() + b.variance();
        assert_near(sum.mean(), a.mean() + b.mean(), 1e-4 * variance.sqrt() + 1e-12);
        assert_near(sum.variance(), variance, 2e-3 * variance + 1e-12);
        let at_most = first.probability_at_most(&second);
        assert_near(first.difference(&second).unwrap().cdf(0.0), at_most, 4e-6);
        if a.is_continuous() {
            assert_near(at_most + second.probability_at_most(&first), 1.0, 1e-9);
        }
    }
}
