//! Squared distances in vector lanes.
//!
//! Each lane holds one point, and adds up its coordinates in order with fused multiply-adds. No
//! sum crosses lanes, so every instruction set gives the same bits. Distances come from
//! differences, not from dot products, so near points lose no precision far from the origin.

use std::array::from_fn;

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::Points;
use crate::{Error, memory};

/// The points stored side by side: two of the widest vectors.
pub(super) const BLOCK: usize = 32;

/// The centres compared at once. Two vectors by six centres fit in 16 registers.
pub(super) const GROUP: usize = 6;

/// The multiply-adds that make a task worth handing to another thread.
const TASK_WORK: usize = 1 << 20;

/// A label that no centre has.
pub(super) const NO_CENTRE: u32 = u32::MAX;

/// One coordinate of a block of points, aligned for the widest loads.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row(pub(super) [f32; BLOCK]);

/// Points in blocks, with one coordinate of a whole block side by side.
#[derive(Debug)]
pub(super) struct Lanes {
    dimension: usize,
    rows: Vec<Row>,
}

impl Lanes {
    pub(super) fn new<'a>(
        dimension: usize,
        points: impl ExactSizeIterator<Item = &'a [f32]>,
    ) -> Result<Self, Error> {
        let (mut rows, length) = (Vec::new(), points.len().div_ceil(BLOCK) * dimension);
        memory::reserve(&mut rows, length)?;
        rows.resize(length, Row([0.0; BLOCK]));
        let mut lanes = Self { dimension, rows };
        for (index, point) in points.enumerate() {
            lanes.set(index, point);
        }
        Ok(lanes)
    }

    pub(super) fn of(points: &Points) -> Result<Self, Error> {
        let dimension = points.dimension();
        Self::new(dimension, points.coordinates().chunks_exact(dimension))
    }

    pub(super) fn set(&mut self, index: usize, point: &[f32]) {
        let block = &mut self.rows[index / BLOCK * self.dimension..];
        for (row, &coordinate) in block.iter_mut().zip(point) {
            row.0[index % BLOCK] = coordinate;
        }
    }

    /// The length of a list with one entry per lane: the points, rounded up to whole blocks.
    pub(super) fn padded_count(&self) -> usize {
        self.rows.len() / self.dimension * BLOCK
    }

    /// Writes the distance, not squared, from `point` to every lane.
    pub(super) fn distances(&self, point: &[f32], distances: &mut [f32]) {
        Arch::new().dispatch(Distances {
            rows: &self.rows,
            point,
            distances,
        });
    }

    /// Lowers each point's entry in `best` to the least cost of `centres`, if that is less.
    pub(super) fn offer(&self, centres: &Centres, best: &mut Nearest) {
        self.scan::<false>(centres, &[], best);
    }

    /// Finds each point's cheapest centre other than its own, which `labels` gives for each lane.
    pub(super) fn find_rivals(&self, centres: &Centres, labels: &[u32], rivals: &mut Nearest) {
        rivals.costs.fill(f32::INFINITY);
        self.scan::<true>(centres, labels, rivals);
    }

    fn scan<const SKIP_OWN: bool>(&self, centres: &Centres, own: &[u32], best: &mut Nearest) {
        let blocks = TASK_WORK.div_ceil(BLOCK * self.dimension * centres.factors.len() * GROUP);
        let lanes = blocks * BLOCK;
        let run = |task: usize, costs: &mut [f32], labels: &mut [u32]| {
            Arch::new().dispatch(Scan::<SKIP_OWN> {
                rows: &self.rows[task * blocks * self.dimension..],
                dimension: self.dimension,
                centres,
                own: own.get(task * lanes..).unwrap_or_default(),
                costs,
                labels,
            });
        };
        if best.costs.len() <= 2 * lanes {
            return run(0, &mut best.costs, &mut best.labels);
        }
        (best.costs.par_chunks_mut(lanes))
            .zip(best.labels.par_chunks_mut(lanes))
            .enumerate()
            .for_each(|(task, (costs, labels))| run(task, costs, labels));
    }
}

/// A centre and its cost for each lane.
#[derive(Debug)]
pub(super) struct Nearest {
    pub(super) costs: Vec<f32>,
    pub(super) labels: Vec<u32>,
}

impl Nearest {
    pub(super) fn none(lanes: &Lanes) -> Self {
        Self {
            costs: vec![f32::INFINITY; lanes.padded_count()],
            labels: vec![NO_CENTRE; lanes.padded_count()],
        }
    }
}

/// Centres in groups. A centre's cost for a point is its factor times their squared distance.
#[derive(Debug)]
pub(super) struct Centres {
    first_label: u32,
    coordinates: Vec<[f32; GROUP]>,
    /// A place that holds no centre has the factor NaN, so its cost is never the least.
    factors: Vec<[f32; GROUP]>,
}

impl Centres {
    /// Centres with their factors, labelled from `first_label` on.
    pub(super) fn new<'a>(
        dimension: usize,
        first_label: usize,
        centres: impl ExactSizeIterator<Item = (&'a [f32], f32)>,
    ) -> Self {
        let groups = centres.len().div_ceil(GROUP);
        let mut coordinates = vec![[0.0; GROUP]; groups * dimension];
        let mut factors = vec![[f32::NAN; GROUP]; groups];
        for (index, (centre, factor)) in centres.enumerate() {
            let (group, place) = (index / GROUP, index % GROUP);
            factors[group][place] = factor;
            for (row, &coordinate) in coordinates[group * dimension..].iter_mut().zip(centre) {
                row[place] = coordinate;
            }
        }
        Self {
            first_label: first_label as u32,
            coordinates,
            factors,
        }
    }

    /// Some of `points` as centres whose cost is the squared distance.
    pub(super) fn at(points: &Points, first_label: usize, chosen: &[usize]) -> Self {
        let centres = chosen.iter().map(|&index| (points.point(index), 1.0));
        Self::new(points.dimension(), first_label, centres)
    }
}

struct Scan<'a, const SKIP_OWN: bool> {
    rows: &'a [Row],
    dimension: usize,
    centres: &'a Centres,
    own: &'a [u32],
    costs: &'a mut [f32],
    labels: &'a mut [u32],
}

impl<const SKIP_OWN: bool> WithSimd for Scan<'_, SKIP_OWN> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let pairs_per_block = BLOCK / (2 * S::F32_LANES);
        let own: &[[S::u32s; 2]] = cast_slice(self.own);
        let costs: &mut [[S::f32s; 2]] = cast_slice_mut(self.costs);
        let labels: &mut [[S::u32s; 2]] = cast_slice_mut(self.labels);
        for (pair, (pair_costs, pair_labels)) in costs.iter_mut().zip(labels).enumerate() {
            let block = &self.rows[pair / pairs_per_block * self.dimension..][..self.dimension];
            let (mut least, mut nearest) = (*pair_costs, *pair_labels);
            let mut label = self.centres.first_label;
            let groups = self.centres.coordinates.chunks_exact(self.dimension);
            for (group, factors) in groups.zip(&self.centres.factors) {
                let squares = squared_distances(simd, block, pair % pairs_per_block, group);
                for place in 0..GROUP {
                    let labels = simd.splat_u32s(label);
                    for half in 0..2 {
                        let mut cost =
                            simd.mul_f32s(squares[place][half], simd.splat_f32s(factors[place]));
                        if SKIP_OWN {
                            let is_own = simd.equal_u32s(own[pair][half], labels);
                            cost = simd.select_f32s(is_own, simd.splat_f32s(f32::INFINITY), cost);
                        }
                        let is_less = simd.less_than_f32s(cost, least[half]);
                        least[half] = simd.select_f32s(is_less, cost, least[half]);
                        nearest[half] = simd.select_u32s(is_less, labels, nearest[half]);
                    }
                    label += 1;
                }
            }
            (*pair_costs, *pair_labels) = (least, nearest);
        }
    }
}

/// The squared distances from the `pair`th two vectors of a block to a group of centres.
#[inline(always)]
fn squared_distances<S: Simd>(
    simd: S,
    block: &[Row],
    pair: usize,
    group: &[[f32; GROUP]],
) -> [[S::f32s; 2]; GROUP] {
    let mut sums = [[simd.splat_f32s(0.0); 2]; GROUP];
    for (row, centres) in block.iter().zip(group) {
        let points = cast_slice::<f32, [S::f32s; 2]>(&row.0)[pair];
        for place in 0..GROUP {
            let centre = simd.splat_f32s(centres[place]);
            for half in 0..2 {
                let gap = simd.sub_f32s(points[half], centre);
                sums[place][half] = simd.mul_add_f32s(gap, gap, sums[place][half]);
            }
        }
    }
    sums
}

struct Distances<'a> {
    rows: &'a [Row],
    point: &'a [f32],
    distances: &'a mut [f32],
}

impl WithSimd for Distances<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let blocks = self.rows.chunks_exact(self.point.len());
        for (block, distances) in blocks.zip(self.distances.chunks_exact_mut(BLOCK)) {
            let mut sums = [0.0; BLOCK];
            let sums: &mut [S::f32s] = cast_slice_mut(&mut sums);
            for (row, &coordinate) in block.iter().zip(self.point) {
                for (sum, &lanes) in sums.iter_mut().zip(cast_slice::<f32, S::f32s>(&row.0)) {
                    let gap = simd.sub_f32s(lanes, simd.splat_f32s(coordinate));
                    *sum = simd.mul_add_f32s(gap, gap, *sum);
                }
            }
            for (distance, &sum) in cast_slice_mut::<f32, S::f32s>(distances)
                .iter_mut()
                .zip(&*sums)
            {
                *distance = simd.sqrt_f32s(sum);
            }
        }
    }
}

/// The squared distance between two points, in an order of additions that is the same everywhere.
#[inline]
pub(super) fn squared_distance(left: &[f32], right: &[f32]) -> f32 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        sums = from_fn(|lane| sums[lane] + (left[lane] - right[lane]) * (left[lane] - right[lane]));
    }
    let rest = left_rest.iter().zip(right_rest);
    rest.fold(sums.iter().sum(), |sum, (left, right)| {
        sum + (left - right) * (left - right)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::points::tests::random_points;

    #[test]
    fn rivals_match_a_plain_search_and_the_scalar_instruction_set() {
        for (count, dimension, centre_count) in [(1, 1, 2), (70, 5, 7), (3000, 44, 50)] {
            let points = random_points(count, dimension, 1);
            let sites = random_points(centre_count, dimension, 2);
            let factor = |centre: usize| 1.0 - 0.5 / (centre + 1) as f32;
            let with_factors =
                (0..centre_count).map(|centre| (sites.point(centre), factor(centre)));
            let centres = Centres::new(dimension, 0, with_factors);
            let lanes = Lanes::of(&points).unwrap();
            let own: Vec<u32> = (0..lanes.padded_count())
                .map(|lane| (lane % centre_count) as u32)
                .collect();
            let mut found = Nearest::none(&lanes);
            lanes.find_rivals(&centres, &own, &mut found);

            for (point, &own) in own[..count].iter().enumerate() {
                let cost = |centre| {
                    factor(centre) * squared_distance(points.point(point), sites.point(centre))
                };
                let others = (0..centre_count).filter(|&centre| centre != own as usize);
                let least = others.map(cost).fold(f32::INFINITY, f32::min);
                // Single precision, with the additions in another order.
                assert!((found.costs[point] - least).abs() <= 1e-5 * least);
                assert!(cost(found.labels[point] as usize) <= least * (1.0 + 1e-5));
                assert_ne!(found.labels[point], own);
            }

            let mut scalar = Nearest::none(&lanes);
            let scan = Scan::<true> {
                rows: &lanes.rows,
                dimension,
                centres: &centres,
                own: &own,
                costs: &mut scalar.costs,
                labels: &mut scalar.labels,
            };
            scan.with_simd(pulp::Scalar::new());
            assert_eq!((scalar.costs, scalar.labels), (found.costs, found.labels));
        }
    }

    #[test]
    fn distances_match_the_plain_formula() {
        let points = random_points(45, 7, 3);
        let lanes = Lanes::of(&points).unwrap();
        let mut distances = vec![0.0; lanes.padded_count()];
        lanes.distances(points.point(9), &mut distances);
        for (point, distance) in distances.iter().enumerate().take(45) {
            let pairs = points.point(point).iter().zip(points.point(9));
            let square: f64 = pairs.map(|(a, b)| f64::from(a - b).powi(2)).sum();
            assert!((f64::from(*distance) - square.sqrt()).abs() <= 1e-6 * square.sqrt());
        }
    }
}
