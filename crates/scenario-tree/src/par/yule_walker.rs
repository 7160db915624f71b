//! Periodic autocovariances of one series, and the Yule-Walker equations of a season.
//!
//! Seasons are counted from 0 here.

use nalgebra::{DMatrix, DVector};

use crate::History;

/// Absolute, on a correlation matrix. A smaller eigenvalue is rounding, and counts as zero.
pub(super) const NEGLIGIBLE_EIGENVALUE: f64 = 1e-10;

/// The sums of products of one season's deviations with those some lag before.
#[derive(Debug, Clone, Copy, Default)]
struct Products {
    sum: f64,
    pairs: usize,
    /// The pairs that lie within the series' span, but of which a gap took one value or both.
    lost: usize,
}

pub(super) struct Moments {
    pub(super) means: Vec<f64>,
    /// The deviation from its season's mean at each step.
    pub(super) deviations: Vec<Option<f64>>,
    /// The series' span in years, rounded up.
    years: usize,
    /// By season, then lag.
    products: Vec<Vec<Products>>,
}

/// The solution for one season and order.
pub(super) struct Solution {
    pub(super) phi: Vec<f64>,
    /// The residual variance as a share of the season's variance.
    pub(super) unexplained: f64,
}

impl Moments {
    pub(super) fn new(history: &History, values: &[Option<f64>], max_lag: usize) -> Self {
        let seasons = 0..history.period();
        let means: Vec<f64> = (seasons.clone())
            .map(|season| mean(history.steps_of(season).filter_map(|step| values[step])))
            .collect();
        let deviations: Vec<Option<f64>> = (values.iter().enumerate())
            .map(|(step, value)| value.map(|value| value - means[history.season_index(step)]))
            .collect();
        let first = values.iter().position(Option::is_some).unwrap_or(0);
        let end = values
            .iter()
            .rposition(Option::is_some)
            .map_or(0, |last| last + 1);

        let mut products = vec![vec![Products::default(); max_lag + 1]; seasons.len()];
        for step in first..end {
            let by_lag = &mut products[history.season_index(step)];
            for (products, earlier) in by_lag.iter_mut().zip(deviations[first..=step].iter().rev())
            {
                match deviations[step].zip(*earlier) {
                    Some((now, earlier)) => {
                        products.sum += now * earlier;
                        products.pairs += 1;
                    }
                    None => products.lost += 1,
                }
            }
        }
        Self {
            means,
            deviations,
            years: (end - first).div_ceil(history.period()),
            products,
        }
    }

    pub(super) fn observations(&self, season: usize) -> usize {
        self.products[season][0].pairs
    }

    pub(super) fn sd(&self, season: usize) -> f64 {
        (self.products[season][0].sum / self.divisor(season, 0)).sqrt()
    }

    /// The fewest pairs behind any autocovariance in the equations of `season` and `order`.
    pub(super) fn fewest_pairs(&self, season: usize, order: usize) -> usize {
        let rows =
            (0..=order).flat_map(|back| &self.products[self.before(season, back)][..=order - back]);
        rows.map(|products| products.pairs).min().unwrap_or(0)
    }

    fn before(&self, season: usize, lag: usize) -> usize {
        let period = self.means.len();
        (season + period - lag % period) % period
    }

    fn divisor(&self, season: usize, lag: usize) -> f64 {
        self.years
            .saturating_sub(self.products[season][lag].lost)
            .max(1) as f64
    }

    /// The correlations of a season's values and the `order` before them, latest first.
    ///
    /// Without `correct_for_gaps`, every sum has the same divisor. Correlations then come out too
    /// small by about the share of gaps, but always form a valid matrix.
    fn correlations(&self, season: usize, order: usize, correct_for_gaps: bool) -> DMatrix<f64> {
        let covariance = |back: usize, lag: usize| {
            let later = self.before(season, back);
            let divisor = if correct_for_gaps {
                self.divisor(later, lag)
            } else {
                1.0
            };
            self.products[later][lag].sum / divisor
        };
        DMatrix::from_fn(order + 1, order + 1, |row, column| {
            let scale = covariance(row, 0).sqrt() * covariance(column, 0).sqrt();
            match row.abs_diff(column) {
                0 => 1.0,
                lag if scale > 0.0 => covariance(row.min(column), lag) / scale,
                _ => 0.0,
            }
        })
    }

    /// Solves the equations. Where they are singular, the answer is the one of least norm.
    pub(super) fn solve(&self, season: usize, order: usize) -> Solution {
        if order == 0 {
            return Solution {
                phi: Vec::new(),
                unexplained: 1.0,
            };
        }
        let mut matrix = self.correlations(season, order, true);
        if matrix.symmetric_eigenvalues().min() < -NEGLIGIBLE_EIGENVALUE {
            // Each entry rests on other years, and together they contradict each other.
            matrix = self.correlations(season, order, false);
        }
        let target: DVector<f64> = matrix.column(0).rows(1, order).into_owned();
        let lags = matrix
            .view((1, 1), (order, order))
            .into_owned()
            .symmetric_eigen();
        let mut standardised = DVector::zeros(order);
        for (vector, &value) in lags.eigenvectors.column_iter().zip(&lags.eigenvalues) {
            if value > NEGLIGIBLE_EIGENVALUE {
                standardised += vector * (vector.dot(&target) / value);
            }
        }
        let coefficient = |lag: usize| match self.sd(self.before(season, lag)) {
            // Adding zero turns -0 into 0.
            earlier if earlier > 0.0 => standardised[lag - 1] * self.sd(season) / earlier + 0.0,
            _ => 0.0,
        };
        Solution {
            phi: (1..=order).map(coefficient).collect(),
            unexplained: (1.0 - standardised.dot(&target)).max(0.0),
        }
    }
}

/// The mean, which is exact when all values are equal, and 0 when there are none.
fn mean(mut values: impl Iterator<Item = f64>) -> f64 {
    let first = values.next().unwrap_or(0.0);
    let (sum, count) = values.fold((0.0, 1.0), |(sum, count), value| {
        (sum + (value - first), count + 1.0)
    });
    first + sum / count
}
