//! Sums of independent values.

use super::convolve::convolve;
use super::curve::{Curve, Knot, between};
use super::grid::{Accuracy, Grid};
use super::{Discretized, check_cells};
use crate::limits::MAX_CELLS;
use crate::{Atom, Error};

impl Discretized {
    /// The law of the sum of two values.
    ///
    /// Atoms add exactly, and shift the other law's cells. The continuous parts are convolved on
    /// an even grid, directly or by FFT, whichever is cheaper. Where their scales differ so much
    /// that an even grid would be wasteful, the sum is integrated point by point.
    ///
    /// ```
    /// use prob_dist::{Discretized, Grid};
    ///
    /// let law = |text: &str| Discretized::new(&text.parse()?, Grid::new());
    /// let total = law("uniform(0,0.001)")?.sum(&law("uniform(0,1000)")?)?;
    /// assert!((total.cdf(250.0) - 0.2499995).abs() < 1e-6);
    /// # Ok::<(), prob_dist::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooManyCells`] if the pairs of atoms, the shifted cells or the cells of a fixed
    /// step are more than [`MAX_CELLS`], and [`Error::TooFewDigits`] if rounding hides the
    /// shape of the sum.
    pub fn sum(&self, other: &Self) -> Result<Self, Error> {
        let pairs = |a: &Self, b: &Self| a.atoms.len() as f64 * b.cell_count() as f64;
        check_cells(pairs(self, other).max(pairs(other, self)))?;
        let mut sum = self.result_with(other);
        sum.infinite = self.infinite * other.mass() + other.infinite * self.finite_mass();
        sum.atoms = sum_atoms(&self.atoms, &other.atoms);

        let grid = sum.grid;
        let accuracy = grid.accuracy(self.mass() * other.mass());
        let mut curves = Vec::new();
        for (atoms, curve) in [(&self.atoms, &other.curve), (&other.atoms, &self.curve)] {
            if !atoms.is_empty() && curve.mass() > 0.0 {
                curves.push(shifted_copies(curve, atoms, &grid, &mut sum.cut));
            }
        }
        if let (Some(first), Some(second)) = (self.curve.ends(), other.curve.ends()) {
            let ends = [first[0] + second[0], first[1] + second[1]];
            curves.push(sum_curves(
                &self.curve,
                &other.curve,
                ends,
                &grid,
                accuracy,
            )?);
        }
        sum.curve = curves
            .into_iter()
            .reduce(|sum, curve| sum.plus(&curve))
            .unwrap_or_default();

        // A plain shift has nothing to simplify, and so adds no error.
        let is_shift = [self, other]
            .iter()
            .any(|law| law.atoms.len() == 1 && law.cell_count() == 1);
        Ok(if is_shift && sum.atoms.len() <= 1 {
            sum
        } else {
            sum.simplified()
        })
    }

    /// The law of this value less the other. Where the other is infinite, mass is dropped.
    ///
    /// # Errors
    ///
    /// As for [`sum`](Self::sum).
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.sum(&other.negated())
    }
}

/// All pairs, in order of their sums.
fn sum_atoms(first: &[Atom], second: &[Atom]) -> Vec<Atom> {
    let (few, many) = if first.len() < second.len() {
        (first, second)
    } else {
        (second, first)
    };
    let mut atoms = Vec::with_capacity(few.len() * many.len());
    for a in few {
        let add = |b: &Atom| Atom {
            // Values that cancel leave no rounding error, which nothing could tie with.
            value: if Grid::new().tied(a.value, -b.value) {
                0.0
            } else {
                a.value + b.value
            },
            probability: a.probability * b.probability,
        };
        atoms.extend(many.iter().map(add));
    }
    // The stable sort merges the runs that are there already.
    atoms.sort_by(|a, b| a.value.total_cmp(&b.value));
    atoms
}

/// One copy of the curve for each atom, added in pairs. The depth is logarithmic in the atoms.
fn shifted_copies(curve: &Curve, atoms: &[Atom], grid: &Grid, cut: &mut f64) -> Curve {
    if let [atom] = atoms {
        return curve.moved(atom.value, atom.probability);
    }
    let (left, right) = atoms.split_at(atoms.len() / 2);
    let mut both =
        shifted_copies(curve, left, grid, cut).plus(&shifted_copies(curve, right, grid, cut));
    if both.knots.len() > 4 * curve.knots.len() {
        *cut += both.simplify(grid, grid.accuracy(both.mass() / 4.0));
    }
    both
}

fn sum_curves(
    a: &Curve,
    b: &Curve,
    ends: [f64; 2],
    grid: &Grid,
    accuracy: Accuracy,
) -> Result<Curve, Error> {
    let width = ends[1] - ends[0];
    if let Some(step) = grid.step {
        check_cells(width / step)?;
        return Ok(on_even_grid(a, b, ends, step));
    }
    let (first, second) = (Roughness::of(a), Roughness::of(b));
    let steps = [
        first.step(&second, accuracy.body),
        second.step(&first, accuracy.body),
    ];
    let step = steps[0].max(steps[1]).min(width / 8.0);

    // Rough times, in nanoseconds.
    let cells = width / step;
    let points = 2.0 * (a.mass() * b.mass() / accuracy.body).sqrt();
    let pointwise_time = points * (40.0 + 4.0 * (a.knots.len() + b.knots.len()) as f64);
    let resolvable = step > 16.0 * f64::EPSILON * ends[0].abs().max(ends[1].abs());
    Ok(
        if resolvable && 20.0 * cells <= pointwise_time && cells <= MAX_CELLS as f64 {
            if steps[0] >= steps[1] {
                on_even_grid(a, b, ends, step)
            } else {
                on_even_grid(b, a, ends, step)
            }
        } else {
            pointwise(a, b, ends, accuracy)?
        },
    )
}

/// What bounds the error of putting a curve on an even grid.
struct Roughness {
    mass: f64,
    /// The greatest density.
    peak: f64,
    /// The largest of the density's jumps, and their sum.
    largest_jump: f64,
    variation: f64,
}

impl Roughness {
    fn of(curve: &Curve) -> Self {
        let mut found = Self {
            mass: curve.mass(),
            peak: 0.0,
            largest_jump: 0.0,
            variation: 0.0,
        };
        let densities = curve
            .knots
            .windows(2)
            .map(|k| (k[1].below - k[0].below) / (k[1].x - k[0].x));
        let mut previous = 0.0;
        for density in densities.chain([0.0]) {
            let jump = (density - previous).abs();
            found.peak = found.peak.max(density);
            found.largest_jump = found.largest_jump.max(jump);
            found.variation += jump;
            previous = density;
        }
        found
    }

    /// The widest step at which this curve can be binned and added to the other. Either the bins
    /// follow this curve closely, or the other one smooths their error away.
    fn step(&self, other: &Self, error: f64) -> f64 {
        let following = 2.0 * error / (self.largest_jump * other.mass);
        let smoothed = 2.0 * (error / self.variation).sqrt() / other.peak.sqrt();
        following.max(smoothed)
    }
}

/// Puts one curve in bins, and shares the other's mass between the nearest multiples of the step,
/// which keeps its mean. Their convolution has the exact cell masses of the binned curve plus the
/// other one as it is.
fn on_even_grid(binned: &Curve, shared: &Curve, [low, high]: [f64; 2], step: f64) -> Curve {
    let masses = convolve(&bins(binned, step), &shares(shared, step));
    let mut knots = Vec::with_capacity(masses.len() + 1);
    // Adding up a long tail of tiny masses would miss this by their rounding.
    let total = binned.mass() * shared.mass();
    let (mut below, mut previous) = (0.0, 0.0);
    for (cell, &mass) in masses.iter().enumerate() {
        let x = low + cell as f64 * step;
        // The last cells overhang the true end; they are folded into it.
        if cell == 0 || x < high - step / 2.0 && knots.last().is_some_and(|k: &Knot| k.x < x) {
            // Binning and the result's cells each add step² / 6 of variance; this takes it back.
            let room = mass.min(previous) / 2.0;
            let below = below + ((previous - mass) / 6.0).min(room).max(-room);
            knots.push(Knot {
                x,
                below: below.min(total),
            });
        }
        (below, previous) = (below + mass, mass);
    }
    let mut curve = Curve { knots };
    curve.push(Knot {
        x: high,
        below: total,
    });
    curve
}

/// The mass in each cell of width `step`, from the curve's start.
fn bins(curve: &Curve, step: f64) -> Vec<f64> {
    let mut below = Vec::new();
    for (from, to, knot, rise) in segments(curve, step) {
        let edges = (below.len() + 1..=to as usize).map(|edge| edge as f64);
        below.extend(edges.map(|edge| knot.below + rise * (edge - from)));
    }
    differences(below, curve.mass())
}

/// The mass at each multiple of `step` from the curve's start: the differences between the means
/// of the distribution function over successive cells.
fn shares(curve: &Curve, step: f64) -> Vec<f64> {
    let mut means = Vec::new();
    let (mut area, mut reached) = (0.0, 0.0);
    for (from, to, knot, rise) in segments(curve, step) {
        let over = |start: f64, end: f64| {
            (end - start) * (knot.below + rise * ((start + end) / 2.0 - from))
        };
        for edge in (means.len() + 1..=to as usize).map(|edge| edge as f64) {
            means.push(area + over(reached, edge));
            (area, reached) = (0.0, edge);
        }
        area += over(reached, to);
        reached = to;
    }
    means.push(area + (means.len() as f64 + 1.0 - reached) * curve.mass());
    differences(means, curve.mass())
}

/// Each segment's ends in steps from the curve's start, its first knot and its rise per step.
fn segments(curve: &Curve, step: f64) -> impl Iterator<Item = (f64, f64, Knot, f64)> {
    let origin = curve.knots[0].x;
    curve.knots.windows(2).filter_map(move |pair| {
        let [from, to] = [pair[0].x, pair[1].x].map(|x| (x - origin) / step);
        (to > from).then(|| {
            (
                from,
                to,
                pair[0],
                (pair[1].below - pair[0].below) / (to - from),
            )
        })
    })
}

/// The steps by which values rise from 0 to `total`.
fn differences(mut values: Vec<f64>, total: f64) -> Vec<f64> {
    values.push(total);
    let mut previous = 0.0;
    for value in &mut values {
        (*value, previous) = (*value - previous, *value);
    }
    values
}

/// The sum's distribution function, integrated exactly wherever it needs a knot.
fn pointwise(
    a: &Curve,
    b: &Curve,
    [low, high]: [f64; 2],
    accuracy: Accuracy,
) -> Result<Curve, Error> {
    // Measure both from their starts, so that a narrow one keeps its digits.
    let [a, b] = [a, b].map(|curve| curve.moved(-curve.knots[0].x, 1.0));
    let width = a.x(a.knots.len() - 1) + b.x(b.knots.len() - 1);
    let cdf = |z| {
        if z >= width {
            a.mass() * b.mass()
        } else {
            sum_at_most(&a, &b, z)
        }
    };
    let mut curve = Curve::trace(cdf, [0.0, width], accuracy)?.moved(low, 1.0);
    if let [.., before, last] = &mut curve.knots[..] {
        last.x = high.max(before.x.next_up());
    }
    Ok(curve)
}

/// The mass of the pairs whose sum is at most `z`, for curves that start at 0.
fn sum_at_most(a: &Curve, b: &Curve, z: f64) -> f64 {
    // Walk along the line x + y = z, with x rising, through the knots of both.
    let mut j = b
        .knots
        .partition_point(|knot| knot.x < z)
        .min(b.knots.len() - 1);
    let x = (z - b.knots[j].x).max(0.0);
    let mut i = a.knots.partition_point(|knot| knot.x <= x);
    let (mut left, mut under) = (a.before(i, x), b.before(j, z.min(b.knots[j].x)));
    let mut mass = left * under;
    // Rounding can put a point outside a very narrow segment, whose slope must not be followed there.
    while i < a.knots.len() && j > 0 {
        let (along, down) = (a.knots[i], b.knots[j - 1]);
        let (next_left, next_under) = if along.x + down.x <= z {
            i += 1;
            (
                along.below,
                between(down, b.knots[j], z - along.x)
                    .min(under)
                    .max(down.below),
            )
        } else {
            j -= 1;
            (
                between(a.knots[i - 1], along, z - down.x)
                    .max(left)
                    .min(along.below),
                down.below,
            )
        };
        mass += (next_left - left) * (under + next_under) / 2.0;
        (left, under) = (next_left, next_under);
    }
    mass
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_even_grid_agrees_with_pointwise_integration() {
        let grid = Grid::new();
        let laws = [
            "uniform(1,3.7)",
            "pert(0,1,4)",
            "normal(-3,0.5)",
            "exponential(0.3)",
        ]
        .map(|text| {
            Discretized::new(&text.parse().unwrap(), grid)
                .unwrap()
                .curve
        });
        for (a, b) in laws.iter().flat_map(|a| laws.iter().map(move |b| (a, b))) {
            let ends = [0, 1].map(|end| a.ends().unwrap()[end] + b.ends().unwrap()[end]);
            let even = on_even_grid(a, b, ends, 2e-4);
            let exact = pointwise(a, b, ends, grid.accuracy(1.0)).unwrap();
            for knot in &exact.knots {
                assert!((even.at(knot.x) - knot.below).abs() < 5e-7, "at {}", knot.x);
            }
        }
    }
}
