//! Ward's agglomerative clustering, by nearest-neighbour chains.
//!
//! Every point starts as a cluster. Merging clusters of weights u and v, whose means are a distance
//! r apart, adds r² / (1/u + 1/v) to the sum of squares, and the cheapest merge always comes next.
//! A merge never brings the result nearer to a third cluster than the nearer of its parts was. So
//! two clusters that are each other's nearest can be merged at once, and the merges sorted later.

mod neighbours;

use self::neighbours::Clusters;
use super::ClusterTask;
use crate::Error;

/// The merges between two reports of progress.
const MERGES_PER_REPORT: usize = 64;

/// Two clusters, each named by its first point.
struct Merge {
    first: u32,
    second: u32,
    /// Its cost, or that of a merge that made one of the two, if rounding left that higher.
    height: f32,
}

pub(super) fn cluster(task: &ClusterTask<'_>) -> Result<Vec<u32>, Error> {
    let mut merges = all_merges(task)?;
    // The sort is stable, so a cluster is made before it is merged again.
    merges.sort_by(|a, b| a.height.total_cmp(&b.height));
    let count = task.points().count();
    Ok(labels_after(&merges[..count - task.clusters()], count))
}

/// The merges that leave one cluster, in the order that the chain finds them.
fn all_merges(task: &ClusterTask<'_>) -> Result<Vec<Merge>, Error> {
    let count = task.points().count();
    let mut clusters = Clusters::new(task.points())?;
    let mut merges = Vec::with_capacity(count - 1);
    let mut heights = vec![0.0_f32; count];
    // Each cluster of the chain is followed by its nearest.
    let mut chain: Vec<u32> = Vec::new();
    let mut is_in_chain = vec![false; count];
    while merges.len() < count - 1 {
        // Point 0 always names a cluster.
        let last = chain.pop().unwrap_or(0);
        let (nearest, cost) = clusters.nearest(last);
        if !is_in_chain[nearest as usize] {
            chain.extend([last, nearest]);
            is_in_chain[last as usize] = true;
            is_in_chain[nearest as usize] = true;
            continue;
        }
        is_in_chain[last as usize] = false;
        if chain.last() != Some(&nearest) {
            // A tie or rounding has let a merge come nearer to an earlier link. Go on from there.
            while let Some(dropped) = chain.pop_if(|link| *link != nearest) {
                is_in_chain[dropped as usize] = false;
            }
            continue;
        }
        chain.pop();
        is_in_chain[nearest as usize] = false;

        let (first, second) = (last.min(nearest), last.max(nearest));
        let height = (cost.max(heights[first as usize])).max(heights[second as usize]);
        heights[first as usize] = height;
        clusters.merge(first, second);
        merges.push(Merge {
            first,
            second,
            height,
        });
        if merges.len() % MERGES_PER_REPORT == 0 {
            // A search takes time in proportion to the clusters that are left.
            let left = 1.0 - merges.len() as f64 / count as f64;
            task.report(1.0 - left * left)?;
        }
    }
    Ok(merges)
}

/// Each point's cluster after `merges`, numbered in order of their first points.
fn labels_after(merges: &[Merge], count: usize) -> Vec<u32> {
    // An entry is the earlier point that this one joined, until its label replaces that.
    let mut labels: Vec<u32> = (0..count as u32).collect();
    for merge in merges {
        labels[merge.second as usize] = merge.first;
    }
    let mut clusters = 0;
    for point in 0..count {
        let joined = labels[point] as usize;
        if joined == point {
            labels[point] = clusters;
            clusters += 1;
        } else {
            labels[point] = labels[joined];
        }
    }
    labels
}
