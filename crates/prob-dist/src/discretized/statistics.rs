//! Moments, distribution function and quantiles of a [`Discretized`] law.

use super::Discretized;
use crate::functions::LEVEL_SLACK;

/// These describe the finite mass, scaled to 1. They are NaN if there is none.
impl Discretized {
    /// The mean.
    pub fn mean(&self) -> f64 {
        let origin = self.support().map_or(0.0, |support| *support.start());
        origin + self.expect(|middle, _| middle - origin)
    }

    /// The variance.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.expect(|middle, width| (middle - mean).powi(2) + width * width / 12.0)
    }

    /// The mean of a function that is given by its mean over a cell with that middle and width.
    fn expect(&self, over_cell: impl Fn(f64, f64) -> f64) -> f64 {
        let atoms = self
            .atoms
            .iter()
            .map(|atom| atom.probability * over_cell(atom.value, 0.0));
        let cells = self.curve.knots.windows(2).map(|cell| {
            let mass = cell[1].below - cell[0].below;
            mass * over_cell((cell[0].x + cell[1].x) / 2.0, cell[1].x - cell[0].x)
        });
        atoms.chain(cells).sum::<f64>() / self.finite_mass()
    }

    /// The probability of a value of at most `x`, or tied with it; NaN if `x` is.
    pub fn cdf(&self, x: f64) -> f64 {
        if x.is_nan() {
            return x;
        }
        let atoms = self
            .atoms
            .iter()
            .take_while(|atom| atom.value - self.grid.reach(atom.value) <= x);
        atoms.fold(self.curve.at(x), |mass, atom| mass + atom.probability) / self.finite_mass()
    }

    /// The least value whose [`cdf`](Self::cdf) reaches `p`; NaN unless `p` is from 0 to 1.
    pub fn quantile(&self, p: f64) -> f64 {
        let Some(support) = self.support().filter(|_| (0.0..=1.0).contains(&p)) else {
            return f64::NAN;
        };
        let total = self.finite_mass();
        // Where the function is flat at this level, rounding and cut tails must not carry past it.
        let slack = LEVEL_SLACK * total + self.cut;
        let mut needed = p * total;
        let mut limit = *support.end();
        for atom in &self.atoms {
            let continuous = self.curve.at(atom.value);
            if continuous > 0.0 && continuous >= needed - slack {
                limit = atom.value;
                break;
            } else if continuous + atom.probability >= needed - slack {
                return atom.value;
            }
            needed -= atom.probability;
        }
        let knots = &self.curve.knots;
        let next = knots
            .partition_point(|knot| knot.below < needed - slack)
            .max(1);
        knots.get(next).map_or(limit, |right| {
            let left = knots[next - 1];
            let share = (needed - left.below) / (right.below - left.below);
            (left.x + share.clamp(0.0, 1.0) * (right.x - left.x)).min(limit)
        })
    }
}
