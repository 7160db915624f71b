//! The law of the shortest total, in memory that does not grow with the samples.

use std::ops::AddAssign;

use prob_dist::{Discretized, Grid};

use crate::analysis::Precision;
use crate::problem::Problem;
use crate::{Error, Length};

const CELLS: usize = 4096;

/// A cell is divided at every so many totals of the pilot, if it has more than that.
const CROWD: usize = 8;

/// Totals this close, relative, are one value that was added up in different orders.
const ROUNDING: f64 = 1e-13;

/// The sums of the totals' distances from a centre, and of their squares.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

#[derive(Clone, Copy, Debug)]
struct Bin {
    count: u64,
    least: f64,
    most: f64,
    /// A total that recurred in the pilot, and is counted apart; else NaN.
    atom: f64,
    at_atom: u64,
}

/// Cells that are narrow at the centre and widen without limit, so that any total has one. Most
/// are one bin; where totals of very different scales mix, a crowded one is cut into several.
#[derive(Clone, Debug)]
pub(super) struct Histogram {
    centre: f64,
    scale: f64,
    /// In rising order.
    cuts: Vec<f64>,
    /// For each cell, and one more, how many cuts are in earlier cells.
    cuts_before: Vec<u16>,
    bins: Vec<Bin>,
}

fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs()
}

impl Histogram {
    /// Empty bins that suit some totals, of which there is at least one.
    pub(super) fn new(mut pilot: Vec<f64>) -> Self {
        pilot.sort_unstable_by(f64::total_cmp);
        let quartile = |quarters: usize| pilot[(pilot.len() - 1) * quarters / 4];
        let centre = quartile(2);
        let scales = [
            quartile(3) - quartile(1),
            quartile(4) - quartile(0),
            centre.abs(),
        ];
        let scale = scales
            .into_iter()
            .find(|&scale| scale > ROUNDING * centre.abs())
            .unwrap_or(1.0);
        let empty = Bin {
            count: 0,
            least: f64::INFINITY,
            most: f64::NEG_INFINITY,
            atom: f64::NAN,
            at_atom: 0,
        };
        let mut histogram = Self {
            centre,
            scale,
            cuts: Vec::new(),
            cuts_before: Vec::new(),
            bins: Vec::new(),
        };
        let crowds = pilot.chunk_by(|&a, &b| histogram.cell(a) == histogram.cell(b));
        let starts = crowds.flat_map(|crowd| crowd.iter().step_by(CROWD).skip(1));
        // Just below a total, so that a cut does not divide the roundings of one value.
        let mut cuts: Vec<_> = starts
            .map(|total| total - 2.0 * ROUNDING * total.abs())
            .collect();
        cuts.dedup_by(|a, b| same(*a, *b));
        let mut before = vec![0; CELLS + 1];
        cuts.iter()
            .for_each(|&cut| before[histogram.cell(cut) + 1] += 1);
        (0..CELLS).for_each(|cell| before[cell + 1] += before[cell]);
        histogram.bins = vec![empty; CELLS + cuts.len()];
        (histogram.cuts, histogram.cuts_before) = (cuts, before);

        let mut runs: Vec<_> = pilot
            .chunk_by(|&a, &b| same(a, b))
            .filter(|run| run.len() > 1)
            .collect();
        // Where two share a bin, the more frequent one is written last.
        runs.sort_by_key(|run| run.len());
        for run in runs {
            histogram.bin(run[0]).atom = run[0];
        }
        histogram
    }

    #[inline]
    fn cell(&self, total: f64) -> usize {
        let offset = total - self.centre;
        let position = (offset / (self.scale + offset.abs()) + 1.0) * (CELLS / 2) as f64;
        (position as u32 as usize).min(CELLS - 1)
    }

    #[inline]
    fn bin(&mut self, total: f64) -> &mut Bin {
        let cell = self.cell(total);
        let [first, end] = [cell, cell + 1].map(|cell| usize::from(self.cuts_before[cell]));
        let passed = self.cuts[first..end].partition_point(|&cut| cut <= total);
        &mut self.bins[cell + first + passed]
    }

    pub(super) fn add(&mut self, totals: &[f64]) -> Moments {
        let mut moments = Moments {
            count: totals.len() as f64,
            ..Moments::default()
        };
        for &total in totals {
            let offset = total - self.centre;
            moments.sum += offset;
            moments.squares += offset * offset;
            let bin = self.bin(total);
            if same(total, bin.atom) {
                bin.at_atom += 1;
            } else {
                bin.count += 1;
                bin.least = if total < bin.least { total } else { bin.least };
                bin.most = if total > bin.most { total } else { bin.most };
            }
        }
        moments
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (bin, other) in self.bins.iter_mut().zip(&other.bins) {
            bin.count += other.count;
            bin.at_atom += other.at_atom;
            bin.least = bin.least.min(other.least);
            bin.most = bin.most.max(other.most);
        }
    }

    pub(super) fn length(
        &self,
        moments: Moments,
        problem: &Problem,
        precision: Precision,
    ) -> Result<Length, Error> {
        let (mut ranges, mut weights) = (Vec::new(), Vec::new());
        for bin in &self.bins {
            let most = if same(bin.least, bin.most) {
                bin.least
            } else {
                bin.most
            };
            for (range, count) in [
                (bin.least..=most, bin.count),
                (bin.atom..=bin.atom, bin.at_atom),
            ] {
                if count > 0 {
                    ranges.push(range);
                    weights.push(count as f64);
                }
            }
        }
        let grid = Grid::new().tolerance(1e-9).tie_gap(problem.tie_gap);
        let law = Discretized::from_histogram(&ranges, &weights, grid)?;
        let offset = moments.sum / moments.count;
        let squares = (moments.squares - offset * moments.sum).max(0.0);
        Ok(Length {
            mean: problem.sign * (self.centre + offset) + 0.0,
            sd: (squares / (moments.count - 1.0).max(1.0)).sqrt(),
            law: if problem.sign < 0.0 {
                law.negated()
            } else {
                law
            },
            precision,
        })
    }
}
