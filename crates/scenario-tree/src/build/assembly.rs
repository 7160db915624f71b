//! Turning groups of scenarios into nodes.

use std::ops::Range;

use rayon::prelude::*;

use super::Group;
use crate::{NodeId, Scenarios, TreeBuilder};

/// The tree so far, and its error.
pub(super) struct Assembly<'a> {
    scenarios: &'a Scenarios,
    scales: Vec<f64>,
    pub(super) builder: TreeBuilder,
    /// The nodes of the latest stage.
    pub(super) tips: Vec<NodeId>,
    pub(super) squared_error: f64,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(scenarios: &'a Scenarios, scales: Vec<f64>, everyone: &Group) -> Self {
        let (mean, squared_error) = summarise(scenarios, &scales, everyone, 0..1);
        Self {
            scenarios,
            scales,
            builder: TreeBuilder::new(scenarios.series(), &mean),
            tips: vec![NodeId::ROOT],
            squared_error,
        }
    }

    /// Adds, for each group, a chain of nodes over `stages`.
    pub(super) fn add_stages(&mut self, groups: &[Group], stages: Range<usize>) {
        let summaries: Vec<(Vec<f64>, f64)> = groups
            .par_iter()
            .map(|group| summarise(self.scenarios, &self.scales, group, stages.clone()))
            .collect();
        self.squared_error += summaries.iter().map(|(_, error)| error).sum::<f64>();
        self.tips = groups.iter().map(|group| self.tips[group.parent]).collect();
        let width = self.scenarios.series().len();
        for offset in 0..stages.len() {
            for ((group, (means, _)), tip) in groups.iter().zip(&summaries).zip(&mut self.tips) {
                let probability = group.members.len() as f64 / self.scenarios.count() as f64;
                *tip = self
                    .builder
                    .add_child(*tip, probability, &means[offset * width..][..width]);
            }
        }
    }
}

/// A group's mean path over `stages`, and its members' total squared distance from that.
fn summarise(
    scenarios: &Scenarios,
    scales: &[f64],
    group: &Group,
    stages: Range<usize>,
) -> (Vec<f64>, f64) {
    let means = scenarios.mean(group.members.iter().copied(), stages.clone());
    let mut squares = vec![0.0; means.len()];
    for &member in &group.members {
        let values = scenarios.span(member, stages.clone());
        for ((sum, value), mean) in squares.iter_mut().zip(values).zip(&means) {
            *sum += (value - mean) * (value - mean);
        }
    }
    let scales = &scales[stages.start * scenarios.series().len()..];
    let error = squares
        .iter()
        .zip(scales)
        .map(|(sum, scale)| sum * scale * scale);
    (means, error.sum())
}
