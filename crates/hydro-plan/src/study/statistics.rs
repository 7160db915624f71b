//! Welch's t-test, and a Kolmogorov-Smirnov test of normality.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::random;

/// Relative to the region's largest price, or to the case's typical cost if that is larger. A
/// smaller spread is the solver's rounding.
pub(super) const NOISE: f64 = 1e-7;

/// Welch's t-test of two means, which does not assume equal variances.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Welch {
    /// The difference of the means, over its standard error.
    pub t: f64,
    /// The Welch-Satterthwaite degrees of freedom.
    pub degrees_of_freedom: f64,
    /// The two-sided p-value.
    pub p_value: f64,
}

/// The Kolmogorov-Smirnov test against the normal law with the sample's own mean and deviation.
///
/// Fitting that law to the sample makes the usual p-values far too large. This one is
/// Lilliefors's: it ranks the distance among those of 4,999 fixed normal samples, fitted likewise.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Normality {
    /// The largest distance between the two distribution functions.
    pub distance: f64,
    /// The chance of so large a distance in a normal sample; never below 0.0002.
    pub p_value: f64,
}

pub(super) struct Sample {
    pub(super) values: Vec<f64>,
    pub(super) mean: f64,
    pub(super) variance: Option<f64>,
    varies: bool,
}

impl Sample {
    /// `None` without values. `scale` is the size of the numbers that they were computed with.
    pub(super) fn new(values: Vec<f64>, scale: f64) -> Option<Self> {
        let freedom = values.len().checked_sub(1)?;
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let variance = (freedom > 0).then(|| squares / freedom as f64);
        Some(Self {
            varies: variance.is_some_and(|variance| variance.sqrt() > NOISE * scale),
            values,
            mean,
            variance,
        })
    }

    fn distance_from_normal(&self) -> Option<f64> {
        let law = Normal::new(self.mean, self.variance?.sqrt()).ok()?;
        let mut sorted = self.values.clone();
        sorted.sort_by(f64::total_cmp);
        let step = 1.0 / sorted.len() as f64;
        let distances = sorted.iter().enumerate().map(|(rank, &value)| {
            let above = law.cdf(value) - rank as f64 * step;
            above.max(step - above)
        });
        distances.reduce(f64::max)
    }
}

pub(super) fn welch(first: &Sample, second: &Sample) -> Option<Welch> {
    if !(first.varies || second.varies) {
        return None;
    }
    let (first_count, second_count) = (first.values.len() as f64, second.values.len() as f64);
    let (first_error, second_error) = (
        first.variance? / first_count,
        second.variance? / second_count,
    );
    let t = (first.mean - second.mean) / (first_error + second_error).sqrt();
    let share = first_error / (first_error + second_error);
    let degrees_of_freedom =
        1.0 / (share.powi(2) / (first_count - 1.0) + (1.0 - share).powi(2) / (second_count - 1.0));
    let law = StudentsT::new(0.0, 1.0, degrees_of_freedom).ok()?;
    Some(Welch {
        t,
        degrees_of_freedom,
        p_value: 2.0 * law.sf(t.abs()),
    })
}

/// Keeps the simulated distances for each sample size met.
#[derive(Default)]
pub(super) struct NormalityTest(BTreeMap<usize, Vec<f64>>);

impl NormalityTest {
    const SIMULATIONS: usize = 4999;
    /// Beyond this size, the distance shrinks with the square root of the size.
    const LARGEST_SIMULATED: usize = 1000;

    pub(super) fn apply(&mut self, sample: &Sample) -> Option<Normality> {
        if sample.values.len() < 4 || !sample.varies {
            return None;
        }
        let distance = sample.distance_from_normal()?;
        let size = sample.values.len().min(Self::LARGEST_SIMULATED);
        let scaled = distance * (sample.values.len() as f64 / size as f64).sqrt();
        let simulated = self.0.entry(size).or_insert_with(|| Self::simulate(size));
        let as_large = simulated.iter().filter(|&&other| other >= scaled).count();
        let p_value = (as_large + 1) as f64 / (simulated.len() + 1) as f64;
        Some(Normality { distance, p_value })
    }

    fn simulate(size: usize) -> Vec<f64> {
        let law = Normal::standard();
        let mut draws = (0..).map(|index| law.inverse_cdf(random::uniform(index)));
        (0..Self::SIMULATIONS)
            .filter_map(|_| {
                Sample::new(draws.by_ref().take(size).collect(), 0.0)?.distance_from_normal()
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(values: &[f64]) -> Sample {
        Sample::new(values.to_vec(), 1.0).unwrap()
    }

    const FIRST: [f64; 8] = [27.5, 21.0, 19.0, 23.6, 17.0, 17.9, 16.9, 20.1];
    const SKEWED: [f64; 12] = [1.0, 1.1, 1.2, 1.3, 1.5, 1.8, 2.2, 2.9, 4.0, 6.0, 9.5, 17.0];

    #[test]
    fn welch_agrees_with_scipy() {
        let test = welch(&sample(&FIRST), &sample(&SKEWED)).unwrap();
        assert!((test.t - 8.6060034502).abs() < 1e-9);
        assert!((test.degrees_of_freedom - 17.5565418642).abs() < 1e-9);
        assert!((test.p_value / 1.03693376e-07 - 1.0).abs() < 1e-6);
    }

    /// SciPy's `goodness_of_fit` with 200,000 samples. Ours has a standard error of at most 0.007.
    #[test]
    fn normality_agrees_with_scipy() {
        let mut test = NormalityTest::default();
        let plausible = test.apply(&sample(&FIRST)).unwrap();
        assert!((plausible.distance - 0.1819688385).abs() < 1e-9);
        assert!((plausible.p_value - 0.6114).abs() < 0.02);
        let skewed = test.apply(&sample(&SKEWED)).unwrap();
        assert!((skewed.distance - 0.2678352585).abs() < 1e-9);
        assert!((skewed.p_value - 0.0182).abs() < 0.007);
    }

    #[test]
    fn rounding_noise_is_not_tested() {
        let flat = sample(&[1.0, 1.0 + 1e-10, 1.0, 1.0 - 1e-10, 1.0]);
        assert_eq!(NormalityTest::default().apply(&flat), None);
        assert_eq!(welch(&flat, &flat), None);
        assert_eq!(welch(&sample(&[1.0]), &sample(&FIRST)), None);
    }
}
