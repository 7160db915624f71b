//! The correlation between the series' noise in each season.

use std::collections::BTreeSet;

use nalgebra::DMatrix;

use super::SeriesModel;
use super::yule_walker::NEGLIGIBLE_EIGENVALUE;
use crate::History;

/// Fewer common years say nothing about a correlation.
const FEWEST_COMMON_YEARS: usize = 3;

/// What a model leaves unexplained at each step where the value and all its lags were observed.
pub(super) fn residuals(
    history: &History,
    model: &SeriesModel,
    deviations: &[Option<f64>],
) -> Vec<Option<f64>> {
    let residual = |step: usize| {
        let phi = &model.seasons[history.season_index(step)].phi;
        let mut residual = deviations[step]?;
        for (lag, phi) in phi.iter().enumerate() {
            residual -= phi * deviations[step.checked_sub(lag + 1)?]?;
        }
        Some(residual)
    };
    (0..deviations.len()).map(residual).collect()
}

/// A matrix F, by rows, such that F F' is the residuals' correlation matrix in `season`.
///
/// Pairs of series with too few common years are taken as uncorrelated, and added to `unknown`.
pub(super) fn noise_factor(
    history: &History,
    residuals: &[Vec<Option<f64>>],
    season: usize,
    unknown: &mut BTreeSet<(usize, usize)>,
) -> Vec<f64> {
    let size = residuals.len();
    let mut matrix = DMatrix::identity(size, size);
    for second in 0..size {
        for first in 0..second {
            let steps = history.steps_of(season);
            let pairs =
                steps.filter_map(|step| residuals[first][step].zip(residuals[second][step]));
            let value = correlation(pairs).unwrap_or_else(|| {
                unknown.insert((first, second));
                0.0
            });
            (matrix[(first, second)], matrix[(second, first)]) = (value, value);
        }
    }
    square_root(matrix).transpose().as_slice().to_vec()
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
/// Unlike a Cholesky factor it exists for perfectly correlated series. Gaps can give the matrix
/// negative eigenvalues; those are dropped, and the scaling restores each series' variance.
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
