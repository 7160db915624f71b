//! Lloyd's algorithm from the `kmeans` crate.

use kmeans::{EuclideanDistance, KMeans, KMeansConfig};

use super::kernel::Lanes;
use super::{ClusterTask, seeding};
use crate::Error;
use crate::random::generator;

const MOST_ROUNDS: usize = 100;

pub(super) fn cluster(task: &ClusterTask<'_>) -> Result<Vec<u32>, Error> {
    let points = task.points();
    let seeds = seeding::seed(task, &Lanes::of(points), &mut generator(task.seed()))?;

    // The crate has no weights, so each point is repeated once for each of its scenarios.
    let mut samples = Vec::new();
    let mut first_copies = Vec::new();
    for (point, &weight) in points.weights().iter().enumerate() {
        first_copies.push(samples.len() / points.dimension());
        (0..weight as usize).for_each(|_| samples.extend_from_slice(points.point(point)));
    }
    let count = samples.len() / points.dimension();
    let centres = seeds.chosen.iter().flat_map(|&seed| points.point(seed));
    let start = KMeans::init_precomputed(centres.copied().collect());
    let solver: KMeans<f32, 8, _> =
        KMeans::new(&samples, count, points.dimension(), EuclideanDistance);
    let state = solver.kmeans_lloyd(
        task.clusters(),
        MOST_ROUNDS,
        start,
        &KMeansConfig::default(),
    );

    let mut labels: Vec<u32> = first_copies
        .iter()
        .map(|&copy| state.assignments[copy] as u32)
        .collect();
    refill_empty_groups(&mut labels, task.clusters());
    Ok(labels)
}

/// The crate refills an empty group with one sample, which may be a later copy of a point.
fn refill_empty_groups(labels: &mut [u32], groups: usize) {
    let mut sizes = vec![0_usize; groups];
    labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let mut empty: Vec<usize> = (0..groups).filter(|&group| sizes[group] == 0).collect();
    for label in labels {
        if sizes[*label as usize] > 1
            && let Some(group) = empty.pop()
        {
            sizes[*label as usize] -= 1;
            *label = group as u32;
        }
    }
}
