//! The correlation between the series' noise in each season.
//!
//! Each series is regressed on its own past alone. Noise with the residuals' correlation therefore
//! misses whatever one series' past says about another, and simulated series come out less
//! correlated than observed ones. So each pair's noise correlation is moved from the residuals'
//! towards the value at which the model's long-run correlation is the history's.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::yule_walker::NEGLIGIBLE_EIGENVALUE;
use super::{FitWarning, SeriesModel};
use crate::History;

/// Fewer common years say nothing about a correlation.
const FEWEST_COMMON_YEARS: usize = 3;

/// How far a noise correlation may move from the residuals', in atanh of the correlation. A season
/// with little noise would otherwise need a correlation of 1 to make a small difference.
const LARGEST_SHIFT: f64 = 0.4;

/// Absolute. The correlations have settled when a year changes none of them by more.
const SETTLED: f64 = 1e-9;

const MOST_YEARS: usize = 50;

/// A series' model, and how the history departs from it.
pub(super) struct Fitted {
    pub(super) model: SeriesModel,
    deviations: Vec<Option<f64>>,
    /// Known where the value and all its lags were observed.
    residuals: Vec<Option<f64>>,
}

impl Fitted {
    pub(super) fn new(history: &History, model: SeriesModel, deviations: Vec<Option<f64>>) -> Self {
        let residual = |step: usize| {
            let phi = &model.seasons[history.season_index(step)].phi;
            let mut residual = deviations[step]?;
            for (lag, phi) in phi.iter().enumerate() {
                residual -= phi * deviations[step.checked_sub(lag + 1)?]?;
            }
            Some(residual)
        };
        Self {
            residuals: (0..deviations.len()).map(residual).collect(),
            model,
            deviations,
        }
    }
}

/// For each season a matrix F, by rows, such that F F' is the correlation matrix of the noise.
pub(super) fn noise_factors(
    history: &History,
    series: &[Fitted],
    warnings: &mut Vec<FitWarning>,
) -> Vec<Vec<f64>> {
    let mut matrices = vec![DMatrix::identity(series.len(), series.len()); history.period()];
    for (row, second) in series.iter().enumerate() {
        for (column, first) in series[..row].iter().enumerate() {
            let evidence: Vec<_> = (0..history.period())
                .map(|season| Evidence::new(history, season, first, second))
                .collect();
            if evidence.iter().any(Option::is_none) {
                warnings.push(FitWarning::NoOverlap {
                    first: first.model.name.clone(),
                    second: second.model.name.clone(),
                });
            }
            for (matrix, value) in
                matrices
                    .iter_mut()
                    .zip(matched(&first.model, &second.model, &evidence))
            {
                (matrix[(row, column)], matrix[(column, row)]) = (value, value);
            }
        }
    }
    let by_rows = |matrix| square_root(matrix).transpose().as_slice().to_vec();
    matrices.into_par_iter().map(by_rows).collect()
}

/// The correlations that the history shows between two series in one season.
struct Evidence {
    of_values: f64,
    of_residuals: f64,
}

impl Evidence {
    fn new(history: &History, season: usize, first: &Fitted, second: &Fitted) -> Option<Self> {
        let between = |left: &[Option<f64>], right: &[Option<f64>]| {
            correlation(
                history
                    .steps_of(season)
                    .filter_map(|step| left[step].zip(right[step])),
            )
        };
        let of_values = between(&first.deviations, &second.deviations)?;
        Some(Self {
            of_values,
            of_residuals: between(&first.residuals, &second.residuals).unwrap_or(of_values),
        })
    }

    /// The allowed noise correlation that is nearest to `wanted`.
    fn nearest_allowed(&self, wanted: f64) -> f64 {
        let centre = self.of_residuals.clamp(-1.0, 1.0).atanh();
        wanted
            .max((centre - LARGEST_SHIFT).tanh())
            .min((centre + LARGEST_SHIFT).tanh())
    }
}

/// The noise correlation of two series in each season. It carries the covariances between their
/// latest deviations through the years, choosing each season's correlation in turn.
fn matched(first: &SeriesModel, second: &SeriesModel, evidence: &[Option<Evidence>]) -> Vec<f64> {
    let size = first.highest_order().max(second.highest_order()).max(1);
    // Entry (a, b) is between the first series a steps back and the second b steps back.
    let mut covariances = DMatrix::<f64>::zeros(size, size);
    let mut next = covariances.clone();
    let mut correlations = vec![0.0; evidence.len()];
    for _ in 0..MOST_YEARS {
        let mut change: f64 = 0.0;
        for (season, evidence) in evidence.iter().enumerate() {
            let (left, right) = (&first.seasons[season], &second.seasons[season]);
            let left_forecast_with =
                |back: usize| dot(&left.phi, covariances.column(back).iter().copied());
            let inherited = dot(&right.phi, (0..size).map(left_forecast_with));
            let noise = left.residual_variance.sqrt() * right.residual_variance.sqrt();
            let chosen = match evidence {
                Some(evidence) if noise > 0.0 => evidence
                    .nearest_allowed((evidence.of_values * left.sd * right.sd - inherited) / noise),
                _ => 0.0,
            };
            change = change.max((chosen - correlations[season]).abs());
            correlations[season] = chosen;

            next[(0, 0)] = inherited + chosen * noise;
            for back in 1..size {
                next[(0, back)] = left_forecast_with(back - 1);
                next[(back, 0)] = dot(&right.phi, covariances.row(back - 1).iter().copied());
                for other in 1..size {
                    next[(back, other)] = covariances[(back - 1, other - 1)];
                }
            }
            std::mem::swap(&mut covariances, &mut next);
        }
        if change <= SETTLED {
            break;
        }
    }
    correlations
}

fn dot(coefficients: &[f64], values: impl Iterator<Item = f64>) -> f64 {
    coefficients
        .iter()
        .zip(values)
        .map(|(coefficient, value)| coefficient * value)
        .sum()
}

/// The correlation of pairs whose means are zero.
fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (mut count, mut product, mut left_square, mut right_square) = (0, 0.0, 0.0, 0.0);
    for (left, right) in pairs {
        count += 1;
        product += left * right;
        left_square += left * left;
        right_square += right * right;
    }
    let scale = f64::sqrt(left_square) * f64::sqrt(right_square);
    (count >= FEWEST_COMMON_YEARS).then(|| if scale > 0.0 { product / scale } else { 0.0 })
}

/// The symmetric square root, with rows scaled to length 1.
///
/// Unlike a Cholesky factor it exists for perfectly correlated series. Entries found pair by
/// pair can give negative eigenvalues; those are dropped, and the scaling restores each series' variance.
fn square_root(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let mut eigen = matrix.symmetric_eigen();
    for value in &mut eigen.eigenvalues {
        *value = if *value > NEGLIGIBLE_EIGENVALUE {
            value.sqrt()
        } else {
            0.0
        };
    }
    let mut root = eigen.recompose();
    for mut row in root.row_iter_mut() {
        row /= row.norm();
    }
    root
}
