//! From scenarios to a tree, by clustering each node's scenarios in turn.

mod assembly;
mod branches;
mod built;
mod footprint;
mod masses;
mod metric;
mod options;
mod representative;

use rayon::prelude::*;
use stochnet_core::{Hook, Meter};

use self::assembly::Assembly;
use self::branches::Claim;
pub use self::built::BuiltTree;
use self::footprint::Footprint;
use self::masses::Masses;
use self::metric::{Futures, Metric};
pub use self::options::{NodeValues, TreeOptions};
use crate::random::child_seed;
use crate::tree::check_size;
use crate::{ClusterTask, Error, NodeId, Scenarios, Shape, memory};

/// Builds a tree of about the given `shape` that stands for `scenarios`.
///
/// The root holds all scenarios. At each stage t of the shape, a node with probability p is split
/// into round(p × count) children, by clustering its scenarios on their values from stage t on.
/// Values are z-scores for each stage and series, weighted by the decay. A node's values are the
/// means of its scenarios, so every stage keeps the scenarios' mean, unless [`TreeOptions::values`]
/// asks for a real scenario's. Past the shape's end, each node has one child. The tree is a
/// heuristic's answer, not the nearest possible.
///
/// This is Algorithm 3.1 of the dissertation, with three corrections. The recursion goes into each
/// cluster's own scenarios. A node has no more branches than distinct scenarios. A stage with one
/// branch does not end the branching, so `1-1-4` works. Rounding can give more or fewer nodes than
/// the shape; [`TreeOptions::exact_counts`] prevents that.
///
/// If the scenarios have weights, every probability, mean and distance here is weighted.
///
/// With k-means, time and memory are linear in the number of scenarios.
/// [`TreeOptions::peak_bytes`] tells the memory in advance.
///
/// ```
/// use scenario_tree::{Scenarios, TreeOptions, build_tree};
///
/// // Four scenarios start at 5. Three stay low, and one is high.
/// let scenarios = Scenarios::new(["x"], 2, [5.0, 1.0, 5.0, 2.0, 5.0, 3.0, 5.0, 50.0])?;
/// let built = build_tree(&scenarios, &"1-2".parse()?, &TreeOptions::new())?;
///
/// let low = built.tree().node(built.scenario_leaves()[0]);
/// assert_eq!((low.probability(), low.values()), (0.75, &[2.0][..]));
/// # Ok::<(), scenario_tree::Error>(())
/// ```
///
/// # Errors
///
/// If the decay is out of range, the shape is deeper than the scenarios, exact counts cannot be
/// reached, the tree would be past the [`limits`](crate::limits), the system refuses the memory,
/// your own clusterer fails or does not take the scenarios' weights, or the progress hook cancels.
pub fn build_tree(
    scenarios: &Scenarios,
    shape: &Shape,
    options: &TreeOptions<Hook<'_>>,
) -> Result<BuiltTree, Error> {
    check_request(scenarios, shape, options)?;
    let (count, stages, series) = (
        scenarios.count(),
        scenarios.stage_count(),
        scenarios.series().len(),
    );
    let footprint = Footprint::new(count, stages, series, shape);
    check_size(footprint.nodes(), series)?;
    memory::check_room(footprint.points().max(footprint.tree()))
        .and_then(|()| build(scenarios, shape, options))
        .map_err(|error| {
            memory::naming_peak(error, options.peak_bytes(count, stages, series, shape))
        })
}

fn build(
    scenarios: &Scenarios,
    shape: &Shape,
    options: &TreeOptions<Hook<'_>>,
) -> Result<BuiltTree, Error> {
    let placements = scenarios.count() as u64 * (shape.counts().len() as u64 - 1);
    let splitter = Splitter {
        metric: Metric::new(scenarios, options.decay),
        masses: Masses::new(scenarios),
        meter: Meter::new(&options.hook, Some(placements)),
        options,
    };
    splitter.meter.advance(0)?;
    let mut groups = vec![Group {
        parent: 0,
        members: (0..scenarios.count()).collect(),
    }];
    let mut assembly = Assembly::new(scenarios, splitter.metric.scales(0), &groups[0]);
    let mut counts = vec![1];
    let last = shape.counts().len() - 1;
    for stage in 1..last {
        groups = splitter.split_stage(&groups, stage, shape.counts()[stage])?;
        counts.push(groups.len());
        assembly.add_stages(&groups, stage..stage + 1)?;
    }
    if last > 0 {
        groups = splitter.split_stage(&groups, last, shape.leaves())?;
        counts.push(groups.len());
    }
    assembly.add_stages(&groups, last.max(1)..scenarios.stage_count())?;

    let mut scenario_leaves = vec![NodeId::ROOT; scenarios.count()];
    for (group, &leaf) in groups.iter().zip(&assembly.tips) {
        group
            .members
            .iter()
            .for_each(|&member| scenario_leaves[member] = leaf);
    }
    let mut mean_square = assembly.squared_error / scenarios.count() as f64;
    let mut tree = assembly.builder.build()?;
    if options.values == NodeValues::Representative {
        mean_square +=
            representative::replace_means(&mut tree, &scenario_leaves, scenarios, &splitter.metric);
    }
    let variance = splitter.metric.total_variance();
    Ok(BuiltTree {
        tree,
        values: options.values,
        scenario_leaves,
        counts,
        distance: mean_square.sqrt(),
        variance_kept: if variance > 0.0 {
            (1.0 - mean_square / variance).max(0.0)
        } else {
            1.0
        },
    })
}

fn check_request(
    scenarios: &Scenarios,
    shape: &Shape,
    options: &TreeOptions<Hook<'_>>,
) -> Result<(), Error> {
    let (decay, stages) = (options.decay, scenarios.stage_count());
    if !(decay > 0.0 && decay <= 1.0) {
        return Err(Error::BadDecay { decay });
    }
    if shape.counts().len() > stages {
        let shape = shape.clone();
        return Err(Error::ShapeTooDeep { shape, stages });
    }
    let possible = scenarios.count();
    if options.exact_counts
        && let Some(stage) = shape.counts().iter().position(|&count| count > possible)
    {
        return Err(Error::TooFewScenarios {
            stage,
            asked: shape.counts()[stage],
            possible,
        });
    }
    if scenarios.weights().is_some() && !options.clustering.clusterer().takes_weights() {
        return Err(Error::WeightsNotTaken);
    }
    Ok(())
}

/// The scenarios of one node.
struct Group {
    /// The position of the node's parent within the stage before.
    parent: usize,
    members: Vec<usize>,
}

struct Splitter<'a> {
    metric: Metric<'a>,
    masses: Masses,
    meter: Meter<'a>,
    options: &'a TreeOptions<Hook<'a>>,
}

impl Splitter<'_> {
    /// Splits the nodes of the stage before `stage` into about `wanted` in all.
    fn split_stage(
        &self,
        parents: &[Group],
        stage: usize,
        wanted: usize,
    ) -> Result<Vec<Group>, Error> {
        let futures: Vec<Futures> = parents
            .par_iter()
            .map(|parent| self.metric.futures(&parent.members, &self.masses, stage))
            .collect::<Result<_, _>>()?;
        let claim = |futures: &Futures| Claim {
            mass: futures.points.weights().iter().sum(),
            distinct: futures.points.count(),
        };
        let claims: Vec<Claim> = futures.iter().map(claim).collect();
        let counts = if self.options.exact_counts {
            branches::exact(&claims, wanted)
        } else {
            branches::rounded(&claims, wanted)
        };
        let possible = counts.iter().sum();
        if self.options.exact_counts && possible < wanted {
            return Err(Error::TooFewScenarios {
                stage,
                asked: wanted,
                possible,
            });
        }

        // Collected in order before `?`, so that the error reported does not depend on timing.
        let families: Vec<Result<Vec<Group>, Error>> = (futures.into_par_iter().enumerate())
            .map(|(parent, futures)| {
                let seed = child_seed(child_seed(self.options.seed, stage), parent);
                let task = ClusterTask::new(
                    &futures.points,
                    counts[parent],
                    seed,
                    futures.point_of_member.len(),
                    self.masses.scenarios,
                    &self.meter,
                );
                let labels = self.label_points(&task, stage)?;
                let label_of = futures
                    .point_of_member
                    .iter()
                    .map(|&point| labels[point as usize]);
                Ok(family(
                    parent,
                    &parents[parent].members,
                    label_of,
                    counts[parent],
                ))
            })
            .collect();
        let mut groups = Vec::with_capacity(possible);
        for family in families {
            groups.extend(family?);
        }
        if self.options.exact_counts && groups.len() < wanted {
            let message = format!("only {} of the {wanted} groups have a point", groups.len());
            return Err(Error::Clustering { stage, message });
        }
        Ok(groups)
    }

    fn label_points(&self, task: &ClusterTask<'_>, stage: usize) -> Result<Vec<usize>, Error> {
        let (count, clusters) = (task.points().count(), task.clusters());
        let outcome = match clusters {
            1 => Ok(vec![0; count]),
            _ if clusters == count => Ok((0..count).collect()),
            _ => self.options.clustering.clusterer().cluster(task),
        };
        // A cancellation stays one, whatever the clusterer made of it.
        task.report(1.0)?;
        let message = match outcome {
            Err(error) => match error.downcast_ref() {
                Some(&Error::OutOfMemory { bytes }) => return Err(Error::OutOfMemory { bytes }),
                _ => error.to_string(),
            },
            Ok(labels) if labels.len() != count => {
                format!("{} labels for {count} points", labels.len())
            }
            Ok(labels) => match labels.iter().find(|&&label| label >= clusters) {
                Some(label) => {
                    format!("label {label} is not below the {clusters} groups asked for")
                }
                None => return Ok(labels),
            },
        };
        Err(Error::Clustering { stage, message })
    }
}

/// Sorts `members` into groups by their labels, in order of each group's first member.
fn family(
    parent: usize,
    members: &[usize],
    labels: impl Iterator<Item = usize>,
    clusters: usize,
) -> Vec<Group> {
    let mut position_of_label = vec![None; clusters];
    let mut groups = Vec::with_capacity(clusters);
    for (&member, label) in members.iter().zip(labels) {
        let position = *position_of_label[label].get_or_insert_with(|| {
            let members = Vec::new();
            groups.push(Group { parent, members });
            groups.len() - 1
        });
        groups[position].members.push(member);
    }
    groups
}
