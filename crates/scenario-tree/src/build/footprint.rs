//! The memory that building a tree takes.

use crate::memory::FIXED_BYTES;
use crate::{Method, NodeValues, Shape};

/// Bytes for each scenario besides its values: its weight, group, point, labels and distances.
const BYTES_PER_SCENARIO: f64 = 96.0;

/// Bytes for each node besides its values: its parent, stage, probability and places in lists.
const BYTES_PER_NODE: f64 = 72.0;

/// Bytes for each group of scenarios besides its members and its mean.
const BYTES_PER_GROUP: f64 = 160.0;

/// Bytes for each coordinate of a cluster: its sum, and its mean in up to three layouts.
const BYTES_PER_CENTRE_VALUE: f64 = 20.0;

/// What Ward's method holds for each point besides its mean, in coordinates of 4 bytes: its weight,
/// lane, merge, and share of a bounding box.
const WARD_EXTRA_COORDINATES: f64 = 12.0;

/// Bytes for each node while representatives are chosen: the nearest scenario, and its distance.
const BYTES_PER_CHOICE: f64 = 16.0;

/// The most that the allocator is expected to keep of one stage's points while the next is split.
const MOST_RETAINED: f64 = (64 << 20) as f64;

/// The sizes that memory depends on. They are floats, so that no product overflows.
pub(super) struct Footprint {
    count: f64,
    /// The values in a scenario, and those after stage 0.
    width: f64,
    dimension: f64,
    series: f64,
    leaves: f64,
    /// The most children that a node is expected to have.
    branches: f64,
    nodes: f64,
    splits: usize,
}

impl Footprint {
    pub(super) fn new(count: usize, stages: usize, series: usize, shape: &Shape) -> Self {
        let sizes: Vec<f64> = (shape.counts().iter())
            .map(|&nodes| nodes.min(count) as f64)
            .collect();
        let leaves = sizes[sizes.len() - 1];
        let ratios = sizes.windows(2).map(|pair| pair[1] / pair[0]);
        Self {
            count: count as f64,
            width: stages as f64 * series as f64,
            dimension: stages.saturating_sub(1) as f64 * series as f64,
            series: series as f64,
            leaves,
            splits: sizes.len() - 1,
            branches: ratios.fold(0.0, f64::max),
            nodes: sizes.iter().sum::<f64>() + leaves * stages.saturating_sub(sizes.len()) as f64,
        }
    }

    /// The nodes of the tree, if each stage has what the shape asks for.
    pub(super) fn nodes(&self) -> usize {
        self.nodes as usize
    }

    /// The scenarios as points in single precision, and the lists with an entry for each. Every
    /// method needs these.
    pub(super) fn points(&self) -> f64 {
        let coordinates = if self.splits > 0 { self.dimension } else { 0.0 };
        self.count * (4.0 * coordinates + BYTES_PER_SCENARIO)
    }

    /// The tree, and the groups and means that its last nodes are made from.
    pub(super) fn tree(&self) -> f64 {
        self.nodes * (8.0 * self.series + BYTES_PER_NODE)
            + self.leaves * (8.0 * self.dimension + BYTES_PER_GROUP)
    }

    /// The peak with a method of this crate, or with the caller's own.
    pub(super) fn peak(&self, method: Option<Method>, values: NodeValues) -> u64 {
        let copies_of_points = match method {
            Some(Method::KMeans | Method::KMedoids) => 1.0,
            #[cfg(feature = "kmeans")]
            Some(Method::KMeansCrate) => 2.0 + 8.0 / self.dimension.max(1.0),
            Some(Method::Ward) => 2.0 + WARD_EXTRA_COORDINATES / self.dimension.max(1.0),
            None => 0.0,
        };
        let mut clustering = 0.0;
        if self.branches > 1.0 {
            // Points are stored in blocks of 32.
            let copies = 4.0 * (self.count + 32.0) * copies_of_points;
            clustering = self.dimension * (copies + BYTES_PER_CENTRE_VALUE * self.branches);
        }
        if self.splits > 1 {
            clustering += (self.points() + clustering).min(MOST_RETAINED);
        }
        let choices = match values {
            NodeValues::Mean => 0.0,
            NodeValues::Representative => self.nodes * BYTES_PER_CHOICE,
        };
        // Means, scales and ranges take as much as a few more scenarios.
        let scenarios = 8.0 * (self.count + 8.0) * self.width;
        (scenarios + self.points() + clustering + self.tree() + choices + FIXED_BYTES) as u64
    }
}
