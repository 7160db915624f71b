//! Whether a periodic autoregression forgets its past.

use nalgebra::DMatrix;

use super::SeasonModel;

/// The yearly map is raised to the power 2^50, whose norm's root is the spectral radius to 1e-13.
const SQUARINGS: usize = 50;

/// The spectral radius of the map that carries the latest deviations through one year.
pub(super) fn yearly_growth(seasons: &[SeasonModel]) -> f64 {
    let size = seasons
        .iter()
        .map(|season| season.phi.len())
        .max()
        .unwrap_or(0);
    if size == 0 {
        return 0.0;
    }
    // Row i expresses the deviation i steps back in those at the year's start. The matrix is kept
    // at norm 1, and the logarithm of its true scale apart, so that nothing overflows.
    let mut map = DMatrix::<f64>::identity(size, size);
    let mut log_growth = 0.0;
    for season in seasons {
        map = DMatrix::from_fn(size, size, |row, column| match row {
            0 => season
                .phi
                .iter()
                .zip(map.column(column))
                .map(|(phi, entry)| phi * entry)
                .sum(),
            _ => map[(row - 1, column)],
        });
        log_growth += normalise(&mut map);
    }
    let mut root = 1.0;
    for _ in 0..SQUARINGS {
        map = &map * &map;
        root /= 2.0;
        log_growth += root * normalise(&mut map);
    }
    log_growth.exp().min(f64::MAX)
}

/// Scales the largest entry to 1, and returns the logarithm of what it was.
fn normalise(matrix: &mut DMatrix<f64>) -> f64 {
    let largest = matrix.amax();
    if largest > 0.0 {
        *matrix /= largest;
    }
    largest.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn growth(coefficients: &[&[f64]]) -> f64 {
        let season = |phi: &&[f64]| SeasonModel {
            season: 1,
            observations: 0,
            mean: 0.0,
            sd: 1.0,
            phi: phi.to_vec(),
            residual_variance: 1.0,
        };
        yearly_growth(&coefficients.iter().map(season).collect::<Vec<_>>())
    }

    #[test]
    fn growth_matches_the_roots_of_small_models() {
        let golden_ratio = (1.0 + 5.0_f64.sqrt()) / 2.0;
        assert!((growth(&[&[1.0, 1.0]]) - golden_ratio).abs() < 1e-12);
        assert!((growth(&[&[2.0], &[-0.3]]) - 0.6).abs() < 1e-12);
        // Complex roots of modulus 0.9.
        assert!((growth(&[&[0.5, -0.81]]) - 0.9).abs() < 1e-12);
        assert_eq!(growth(&[&[5.0], &[]]), 0.0);
    }
}
