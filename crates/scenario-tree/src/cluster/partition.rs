//! A split of the points into groups, for k-means to improve.

use super::Points;
use super::kernel::{Centres, squared_distance};

/// Groups of points, with their weights and means kept up to date.
pub(super) struct Partition<'a> {
    pub(super) points: &'a Points,
    /// One per lane.
    pub(super) labels: Vec<u32>,
    pub(super) weights: Vec<f64>,
    sums: Vec<f64>,
    means: Vec<f32>,
}

impl<'a> Partition<'a> {
    pub(super) fn new(points: &'a Points, groups: usize, labels: Vec<u32>) -> Self {
        let mut partition = Self {
            points,
            labels,
            weights: vec![0.0; groups],
            sums: vec![0.0; groups * points.dimension()],
            means: vec![0.0; groups * points.dimension()],
        };
        for (point, &weight) in points.weights().iter().enumerate() {
            partition.add(partition.labels[point] as usize, point, weight);
        }
        (0..groups).for_each(|group| partition.update_mean(group));
        partition
    }

    fn span(&self, group: usize) -> std::ops::Range<usize> {
        group * self.points.dimension()..(group + 1) * self.points.dimension()
    }

    fn add(&mut self, group: usize, point: usize, weight: f64) {
        let span = self.span(group);
        self.weights[group] += weight;
        for (sum, &coordinate) in self.sums[span].iter_mut().zip(self.points.point(point)) {
            *sum += weight * f64::from(coordinate);
        }
    }

    fn update_mean(&mut self, group: usize) {
        let (span, share) = (self.span(group), self.weights[group].recip());
        for (mean, sum) in self.means[span.clone()].iter_mut().zip(&self.sums[span]) {
            *mean = (sum * share) as f32;
        }
    }

    #[inline]
    pub(super) fn squared_distance(&self, point: usize, group: usize) -> f64 {
        f64::from(squared_distance(
            self.points.point(point),
            &self.means[self.span(group)],
        ))
    }

    /// The means, each costing what it costs a point of weight 1 to join its group.
    pub(super) fn centres(&self) -> Centres {
        let dimension = self.points.dimension();
        let factors = self
            .weights
            .iter()
            .map(|weight| (weight / (weight + 1.0)) as f32);
        Centres::new(
            dimension,
            0,
            self.means.chunks_exact(dimension).zip(factors),
        )
    }

    /// The weighted sum of squared distances from the points to their groups' means.
    pub(super) fn error(&self) -> f64 {
        let weighted = self.points.weights().iter().zip(&self.labels).enumerate();
        weighted
            .map(|(point, (weight, &group))| weight * self.squared_distance(point, group as usize))
            .sum()
    }

    pub(super) fn mean(&self, group: usize) -> &[f32] {
        &self.means[self.span(group)]
    }

    /// Moves some points of the group `from` into the group `to`. If that empties `from`, its
    /// mean is meaningless until a point joins it.
    pub(super) fn transfer(&mut self, points: &[usize], from: usize, to: usize) {
        for &point in points {
            let weight = self.points.weights()[point];
            self.add(from, point, -weight);
            self.add(to, point, weight);
            self.labels[point] = to as u32;
        }
        self.update_mean(from);
        self.update_mean(to);
    }
}
