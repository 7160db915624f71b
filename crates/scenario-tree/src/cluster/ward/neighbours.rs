//! Finding the cluster that is cheapest to merge with a given one.
//!
//! The clusters' means lie in blocks of near neighbours, as in the leaves of a k-d tree. A search
//! skips a block whose bounding box is too far, and leaves one as soon as the coordinates seen so
//! far rule out all its lanes. Both bounds are rounded as the costs are, and no sum crosses lanes,
//! so the answer is that of a full scan, bit for bit, on every instruction set.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

use crate::cluster::Points;
use crate::cluster::kernel::{BLOCK, Row};
use crate::{Error, memory};

/// The leading coordinates, which the blocks are sorted and bounded by. The decay makes them the widest.
const BOX_AXES: usize = 12;

/// The coordinates added between two looks at whether a block is ruled out.
const AXES_PER_CHECK: usize = 8;

/// The clusters that are left, each named by its first point.
pub(super) struct Clusters {
    dimension: usize,
    /// By name.
    means: Vec<f32>,
    /// By name; 0 once a cluster has joined another.
    weights: Vec<f64>,
    lane_of: Vec<u32>,
    left: usize,
    blocks: Blocks,
    arch: Arch,
}

/// The means in vector lanes. A vacant lane's first coordinate is infinite.
#[derive(Default)]
struct Blocks {
    /// By lane.
    names: Vec<u32>,
    /// For each block, a row of inverse weights, and then one for each coordinate.
    rows: Vec<Row>,
    /// A lane for each block: its greatest inverse weight, then each axis's least and greatest value.
    boxes: Vec<Row>,
}

impl Clusters {
    pub(super) fn new(points: &Points) -> Result<Self, Error> {
        let (count, dimension) = (points.count(), points.dimension());
        let mut clusters = Self {
            dimension,
            means: Vec::new(),
            weights: points.weights().to_vec(),
            lane_of: vec![0; count],
            left: count,
            blocks: Blocks::default(),
            arch: Arch::new(),
        };
        memory::reserve(&mut clusters.means, count * dimension)?;
        clusters.means.extend_from_slice(points.coordinates());
        let rows = count.div_ceil(BLOCK) * (1 + dimension);
        memory::reserve(&mut clusters.blocks.rows, rows)?;
        clusters.blocks.names.extend(0..count as u32);
        clusters.arrange();
        Ok(clusters)
    }

    /// The other cluster that is cheapest to merge with `name`, and that cost. Of several, it is
    /// the first. There must be another.
    pub(super) fn nearest(&mut self, name: u32) -> (u32, f32) {
        *self.first_coordinate(name) = f32::INFINITY;
        let found = self.arch.dispatch(Search {
            blocks: &self.blocks,
            mean: self.mean(name),
            inverse_weight: self.inverse_weight(name),
            own_block: self.lane_of[name as usize] as usize / BLOCK,
        });
        *self.first_coordinate(name) = self.mean(name)[0];
        found
    }

    /// Makes `second` a part of `first`.
    pub(super) fn merge(&mut self, first: u32, second: u32) {
        let (kept, gone) = (first as usize, second as usize);
        let added = std::mem::take(&mut self.weights[gone]);
        let share = added / (self.weights[kept] + added);
        self.weights[kept] += added;
        for axis in 0..self.dimension {
            let other = f64::from(self.means[gone * self.dimension + axis]);
            let mean = &mut self.means[kept * self.dimension + axis];
            *mean = (f64::from(*mean) + (other - f64::from(*mean)) * share) as f32;
        }
        // The new mean is nearer to the heavier part, so that part's box grows less.
        if share > 0.5 {
            self.lane_of.swap(kept, gone);
            (self.blocks.names).swap(self.lane_of[kept] as usize, self.lane_of[gone] as usize);
        }
        *self.first_coordinate(second) = f32::INFINITY;
        self.store(first);
        self.left -= 1;
        if 8 * self.left <= 7 * self.blocks.names.len() {
            self.arrange();
        }
    }

    fn mean(&self, name: u32) -> &[f32] {
        &self.means[name as usize * self.dimension..][..self.dimension]
    }

    fn inverse_weight(&self, name: u32) -> f32 {
        self.weights[name as usize].recip() as f32
    }

    fn first_coordinate(&mut self, name: u32) -> &mut f32 {
        let lane = self.lane_of[name as usize] as usize;
        &mut self.blocks.rows[lane / BLOCK * (1 + self.dimension) + 1].0[lane % BLOCK]
    }

    /// Lays out the clusters that are left, with no vacant lanes between them.
    fn arrange(&mut self) {
        let mut names = std::mem::take(&mut self.blocks.names);
        names.retain(|&name| self.weights[name as usize] > 0.0);
        self.sort_into_blocks(&mut names);

        let Blocks { rows, boxes, .. } = &mut self.blocks;
        let count = names.len().div_ceil(BLOCK);
        let [zero, one, above, below] =
            [0.0, 1.0, f32::INFINITY, f32::NEG_INFINITY].map(|value| Row([value; BLOCK]));
        rows.clear();
        for _ in 0..count {
            rows.push(one);
            rows.extend(std::iter::repeat_n(above, self.dimension));
        }
        boxes.clear();
        for _ in 0..count.div_ceil(BLOCK) {
            boxes.push(zero);
            boxes.extend((0..self.dimension.min(BOX_AXES)).flat_map(|_| [above, below]));
        }
        for (lane, &name) in names.iter().enumerate() {
            self.lane_of[name as usize] = lane as u32;
            self.store(name);
        }
        self.blocks.names = names;
    }

    /// Halves `names` along the axis of most variance, again and again, between whole blocks.
    fn sort_into_blocks(&self, names: &mut [u32]) {
        if names.len() <= BLOCK {
            return;
        }
        let (mut sums, mut squares) = ([0.0; BOX_AXES], [0.0; BOX_AXES]);
        for &name in names.iter() {
            for ((sum, square), &value) in sums.iter_mut().zip(&mut squares).zip(self.mean(name)) {
                *sum += f64::from(value);
                *square += f64::from(value) * f64::from(value);
            }
        }
        let spread = |axis: usize| squares[axis] - sums[axis] * sums[axis] / names.len() as f64;
        let axes = 0..self.dimension.min(BOX_AXES);
        let axis = (axes.max_by(|&a, &b| spread(a).total_cmp(&spread(b)))).unwrap_or(0);
        let middle = names.len().div_ceil(BLOCK) / 2 * BLOCK;
        names.select_nth_unstable_by(middle, |&a, &b| {
            self.mean(a)[axis].total_cmp(&self.mean(b)[axis])
        });
        let (low, high) = names.split_at_mut(middle);
        self.sort_into_blocks(low);
        self.sort_into_blocks(high);
    }

    /// Copies a cluster into its lane, and widens its block's box to hold it.
    fn store(&mut self, name: u32) {
        let inverse_weight = self.inverse_weight(name);
        let mean = &self.means[name as usize * self.dimension..][..self.dimension];
        let lane = self.lane_of[name as usize] as usize;
        let block = lane / BLOCK;
        let rows = &mut self.blocks.rows[block * (1 + self.dimension)..];
        for (row, &value) in rows.iter_mut().zip([inverse_weight].iter().chain(mean)) {
            row.0[lane % BLOCK] = value;
        }

        let (length, place) = (box_rows(self.dimension), block % BLOCK);
        let bounds = &mut self.blocks.boxes[block / BLOCK * length..][..length];
        bounds[0].0[place] = bounds[0].0[place].max(inverse_weight);
        for ([low, high], &value) in bounds[1..].as_chunks_mut().0.iter_mut().zip(mean) {
            low.0[place] = low.0[place].min(value);
            high.0[place] = high.0[place].max(value);
        }
    }
}

/// The rows that hold the boxes of one block of blocks.
fn box_rows(dimension: usize) -> usize {
    1 + 2 * dimension.min(BOX_AXES)
}

struct Search<'a> {
    blocks: &'a Blocks,
    mean: &'a [f32],
    inverse_weight: f32,
    own_block: usize,
}

impl WithSimd for Search<'_> {
    type Output = (u32, f32);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> (u32, f32) {
        // A vacant lane or an empty box costs infinity, which is more than this.
        let mut best = (u32::MAX, f32::MAX);
        self.search_block(simd, self.own_block, &mut best);
        let length = box_rows(self.mean.len());
        let (groups, own_group) = (self.blocks.boxes.len() / length, self.own_block / BLOCK);
        // Near blocks come first, since a low cost found early rules out more.
        for group in (own_group..groups).chain((0..own_group).rev()) {
            let boxes = &self.blocks.boxes[group * length..][..length];
            let bounds = self.least_costs(simd, boxes);
            if least(simd, &bounds) > best.1 {
                continue;
            }
            let mut open = (bounds.0.iter().enumerate()).fold(0_u32, |open, (place, &bound)| {
                open | u32::from(bound <= best.1) << place
            });
            while open != 0 {
                let place = open.trailing_zeros() as usize;
                open &= open - 1;
                let block = group * BLOCK + place;
                if block != self.own_block && bounds.0[place] <= best.1 {
                    self.search_block(simd, block, &mut best);
                }
            }
        }
        best
    }
}

impl Search<'_> {
    /// For each of `boxes`, a cost that no cluster in it is below.
    #[inline(always)]
    fn least_costs<S: Simd>(&self, simd: S, boxes: &[Row]) -> Row {
        let mut squares = Row([0.0; BLOCK]);
        for ([lows, highs], &coordinate) in boxes[1..].as_chunks().0.iter().zip(self.mean) {
            let coordinate = simd.splat_f32s(coordinate);
            let sides = vectors::<S>(lows).iter().zip(vectors::<S>(highs));
            for (sum, (&low, &high)) in vectors_mut::<S>(&mut squares).iter_mut().zip(sides) {
                let closest = simd.max_f32s(low, simd.min_f32s(high, coordinate));
                let gap = simd.sub_f32s(closest, coordinate);
                *sum = simd.mul_add_f32s(gap, gap, *sum);
            }
        }
        product(simd, &squares, &self.factors(simd, &boxes[0]))
    }

    /// Lowers `best` to the cheapest cluster of a block, if that is cheaper.
    #[inline(always)]
    fn search_block<S: Simd>(&self, simd: S, block: usize, best: &mut (u32, f32)) {
        let length = 1 + self.mean.len();
        let rows = &self.blocks.rows[block * length..][..length];
        let factors = self.factors(simd, &rows[0]);
        let mut squares = Row([0.0; BLOCK]);
        for (rows, mean) in (rows[1..].chunks(AXES_PER_CHECK)).zip(self.mean.chunks(AXES_PER_CHECK))
        {
            for (row, &coordinate) in rows.iter().zip(mean) {
                let sums = vectors_mut::<S>(&mut squares).iter_mut();
                for (sum, &values) in sums.zip(vectors::<S>(row)) {
                    let gap = simd.sub_f32s(values, simd.splat_f32s(coordinate));
                    *sum = simd.mul_add_f32s(gap, gap, *sum);
                }
            }
            if least(simd, &product(simd, &squares, &factors)) > best.1 {
                return;
            }
        }
        let costs = product(simd, &squares, &factors).0;
        for (&name, cost) in self.blocks.names[block * BLOCK..].iter().zip(costs) {
            if (cost, name) < (best.1, best.0) {
                *best = (name, cost);
            }
        }
    }

    /// What turns each lane's squared distance into its cost. It is the same from either side.
    #[inline(always)]
    fn factors<S: Simd>(&self, simd: S, inverse_weights: &Row) -> Row {
        let (one, own) = (simd.splat_f32s(1.0), simd.splat_f32s(self.inverse_weight));
        let mut factors = *inverse_weights;
        for factor in vectors_mut::<S>(&mut factors) {
            *factor = simd.div_f32s(one, simd.add_f32s(*factor, own));
        }
        factors
    }
}

#[inline(always)]
fn vectors<S: Simd>(row: &Row) -> &[S::f32s] {
    cast_slice(&row.0)
}

#[inline(always)]
fn vectors_mut<S: Simd>(row: &mut Row) -> &mut [S::f32s] {
    cast_slice_mut(&mut row.0)
}

#[inline(always)]
fn product<S: Simd>(simd: S, left: &Row, right: &Row) -> Row {
    let mut result = *left;
    for (value, &factor) in (vectors_mut::<S>(&mut result).iter_mut()).zip(vectors::<S>(right)) {
        *value = simd.mul_f32s(*value, factor);
    }
    result
}

#[inline(always)]
fn least<S: Simd>(simd: S, row: &Row) -> f32 {
    let mut least = vectors::<S>(row)[0];
    for &values in &vectors::<S>(row)[1..] {
        least = simd.min_f32s(least, values);
    }
    simd.reduce_min_f32s(least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::points::tests::random_points;

    fn full_scan(clusters: &Clusters, name: u32) -> (u32, f32) {
        let cost = |other: u32| {
            let pairs = clusters.mean(other).iter().zip(clusters.mean(name));
            let square = pairs.fold(0.0, |sum, (a, b)| (a - b).mul_add(a - b, sum));
            square * (clusters.inverse_weight(other) + clusters.inverse_weight(name)).recip()
        };
        (0..clusters.weights.len() as u32)
            .filter(|&other| other != name && clusters.weights[other as usize] > 0.0)
            .map(|other| (other, cost(other)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap()
    }

    #[test]
    fn a_search_gives_the_bits_of_a_full_scan_on_any_instruction_set() {
        // Whole coordinates make nearly every search end in a tie.
        let grid = (0..1200).flat_map(|point| [(point % 40) as f32, (point / 40) as f32]);
        let sets = [
            Points::new(2, grid.collect(), vec![1.0; 1200]),
            random_points(2, 1, 1),
            random_points(1500, 3, 2),
            random_points(300, 21, 3),
        ];
        for (points, arch) in
            (sets.iter()).flat_map(|set| [(set, Arch::new()), (set, Arch::Scalar)])
        {
            let mut clusters = Clusters::new(points).unwrap();
            clusters.arch = arch;
            for step in 1..points.count() {
                let names = (0..points.count()).filter(|&name| clusters.weights[name] > 0.0);
                let name = { names }.nth(step * 7919 % clusters.left).unwrap() as u32;
                let found = clusters.nearest(name);
                assert_eq!(found, full_scan(&clusters, name));
                clusters.merge(name.min(found.0), name.max(found.0));
            }
        }
    }
}
