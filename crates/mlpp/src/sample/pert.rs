//! PERT quantiles as a polynomial, which needs no table and no iteration.
//!
//! The quantile is steep near both ends, as a root of the probability p. As a function of
//! t = p^¼ - (1 - p)^¼ it is smooth enough for a polynomial of degree 11.

use prob_dist::Dist;

const TERMS: usize = 12;
const FITTED_POINTS: usize = 64;

/// The quantile function of a PERT law on 0 to 1. Its distribution function is within 1e-5.
#[derive(Clone, Copy, Debug)]
pub(super) struct PertCurve([f32; TERMS]);

impl PertCurve {
    /// Least squares weighted by the density, so that the error in probability is what is small.
    pub(super) fn fit(mode: f64) -> Self {
        let law = Dist::pert(0.0, mode, 1.0).expect("the mode is from 0 to 1");
        let points: [_; FITTED_POINTS] = std::array::from_fn(|point| {
            // Crowded towards both ends, where t changes fastest.
            let share = (point as f64 + 0.5) / FITTED_POINTS as f64;
            let x = share.powi(3) / (share.powi(3) + (1.0 - share).powi(3));
            let p = law.cdf(x);
            let density = x.powf(4.0 * mode) * (1.0 - x).powf(4.0 * (1.0 - mode));
            (
                p.sqrt().sqrt() - (1.0 - p).sqrt().sqrt(),
                x,
                (density + 1e-5).powi(2),
            )
        });

        // Polynomials that are orthogonal on these points, by their three-term recurrence.
        let mut fitted = [0.0; TERMS];
        let (mut previous, mut current) = ([0.0; TERMS], [0.0; TERMS]);
        current[0] = 1.0;
        let mut previous_norm = 1.0;
        for _ in 0..TERMS {
            let (mut norm, mut moment, mut projection) = (0.0, 0.0, 0.0);
            for (t, x, weight) in points {
                let value = current.iter().rev().fold(0.0, |sum, c| sum * t + c);
                norm += weight * value * value;
                moment += weight * value * value * t;
                projection += weight * value * x;
            }
            let next = std::array::from_fn(|power| {
                fitted[power] += projection / norm * current[power];
                let raised = power.checked_sub(1).map_or(0.0, |lower| current[lower]);
                raised - moment / norm * current[power] - norm / previous_norm * previous[power]
            });
            (previous, current, previous_norm) = (current, next, norm);
        }
        Self(fitted.map(|coefficient| coefficient as f32))
    }

    /// The quantile at the probability that the top 23 bits give.
    #[inline(always)]
    pub(super) fn at(&self, bits: u32) -> f32 {
        let p = f32::from_bits(bits >> 9 | 1_f32.to_bits()) - (1.0 - f32::EPSILON / 2.0);
        let t = p.sqrt().sqrt() - (1.0 - p).sqrt().sqrt();
        let mut x = self.0[TERMS - 1];
        for power in (0..TERMS - 1).rev() {
            x = x.mul_add(t, self.0[power]);
        }
        x.clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_follows_the_beta_law_for_every_mode() {
        let mut worst = 0.0_f64;
        for mode in (0..=50).map(|step| f64::from(step) / 50.0) {
            let (curve, law) = (PertCurve::fit(mode), Dist::pert(0.0, mode, 1.0).unwrap());
            let tails = (9..32).flat_map(|bit| [1 << bit, !(1_u32 << bit)]);
            for bits in (0..=u32::MAX).step_by(1 << 23).chain(tails) {
                let p = (f64::from(bits >> 9) + 0.5) / f64::from(1 << 23);
                worst = worst.max((law.cdf(f64::from(curve.at(bits))) - p).abs());
            }
        }
        assert!(worst < 1e-5, "{worst}");
    }
}
