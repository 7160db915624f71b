//! Splitting one node's scenarios into groups.

#[cfg(feature = "kmeans")]
mod external;
mod kernel;
mod means;
mod medoids;
mod partition;
mod points;
mod relocation;
mod seeding;
mod ward;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use points::Points;
use stochnet_core::Meter;

use crate::Error;

/// Any error of a [`Clusterer`].
pub type ClusterError = Box<dyn std::error::Error + Send + Sync>;

/// A way to split points into groups. Implement it to build trees with your own clustering.
///
/// ```
/// use scenario_tree::{ClusterError, ClusterTask, Clusterer, Scenarios, TreeOptions, build_tree};
///
/// /// Cuts the points into runs of equal length along their first coordinate.
/// struct Quantiles;
///
/// impl Clusterer for Quantiles {
///     fn cluster(&self, task: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError> {
///         let points = task.points();
///         let mut order: Vec<usize> = (0..points.count()).collect();
///         order.sort_by(|&a, &b| points.point(a)[0].total_cmp(&points.point(b)[0]));
///         let mut labels = vec![0; order.len()];
///         for (rank, &point) in order.iter().enumerate() {
///             labels[point] = rank * task.clusters() / order.len();
///         }
///         Ok(labels)
///     }
/// }
///
/// let scenarios = Scenarios::new(["x"], 2, [0.0, 1.0, 0.0, 2.0, 0.0, 3.0, 0.0, 99.0])?;
/// let built = build_tree(&scenarios, &"1-2".parse()?, &TreeOptions::new().clusterer(Quantiles))?;
/// let leaves: Vec<f64> = built.tree().leaves().map(|leaf| leaf.values()[0]).collect();
/// assert_eq!(leaves, [1.5, 51.0]);
/// # Ok::<(), scenario_tree::Error>(())
/// ```
pub trait Clusterer: Send + Sync {
    /// Returns each point's group, as a number below [`ClusterTask::clusters`].
    ///
    /// A group with no point gives no node. Several nodes may be clustered at once, on different
    /// threads; for a reproducible tree, draw only from [`ClusterTask::seed`].
    ///
    /// # Errors
    ///
    /// Any error stops the build, which reports it as [`Error::Clustering`].
    fn cluster(&self, task: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError>;

    /// Whether [`cluster`](Self::cluster) heeds [`Points::weights`], whole or not. Unless it does,
    /// scenarios that have weights are refused with [`Error::WeightsNotTaken`].
    fn takes_weights(&self) -> bool {
        false
    }
}

/// What a [`Clusterer`] is asked to do for one node.
#[derive(Debug)]
pub struct ClusterTask<'a> {
    points: &'a Points,
    clusters: usize,
    seed: u64,
    /// The scenarios of the whole build, not only of this node.
    all_scenarios: usize,
    meter: &'a Meter<'a>,
    /// The node's scenarios, which are its units on the meter, and how many of them have been counted.
    units: usize,
    counted: AtomicUsize,
}

impl<'a> ClusterTask<'a> {
    pub(crate) fn new(
        points: &'a Points,
        clusters: usize,
        seed: u64,
        scenarios: usize,
        all_scenarios: usize,
        meter: &'a Meter<'a>,
    ) -> Self {
        Self {
            points,
            clusters,
            seed,
            all_scenarios,
            meter,
            units: scenarios,
            counted: AtomicUsize::new(0),
        }
    }

    /// The points to split.
    pub fn points(&self) -> &'a Points {
        self.points
    }

    /// The number of groups wanted: at least 2, and fewer than the points.
    pub fn clusters(&self) -> usize {
        self.clusters
    }

    /// A seed for this node alone.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Tells the build's progress hook that about `fraction` of this task is done.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`] if the hook asks to stop. Pass it on with `?`.
    pub fn report(&self, fraction: f64) -> Result<(), Error> {
        let reached = ((fraction * self.units as f64) as usize).min(self.units);
        let before = self.counted.fetch_max(reached, Ordering::Relaxed);
        Ok(self.meter.advance(reached.saturating_sub(before) as u64)?)
    }
}

/// The clustering methods of this crate. Below, a node has n points of d coordinates, and k groups.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Method {
    /// Seeks the least sum of squared distances to the groups' means.
    ///
    /// It seeds with k-means++, then moves single points whenever that lowers the sum (Hartigan's
    /// rule), and merges two groups whenever splitting a third gains more. It is a local search;
    /// small builds keep the best of up to ten starts. Each round takes O(nkd) time, and memory is O(nd).
    #[default]
    KMeans,

    /// Seeks the least sum of distances to one chosen point per group, the medoid.
    ///
    /// Up to max(3,000, 120 + 12k) points, it swaps medoids until no single swap helps, as PAM
    /// does, in O(n²d) time a pass. Larger sets are sampled five times, as in CLARA. Memory is
    /// O(nd): no distance matrix is held. The medoids do not become the nodes' values.
    KMedoids,

    /// Lloyd's algorithm from the `kmeans` crate, started from this crate's k-means++ seeds.
    ///
    /// That crate has no weights. Small whole ones become copies of a point; for others, the same
    /// rounds are run here with weighted means.
    #[cfg(feature = "kmeans")]
    #[cfg_attr(feature = "serde", serde(rename = "kmeans-crate"))]
    KMeansCrate,

    /// Ward's agglomerative clustering: from single points, it always merges the two groups whose
    /// merger adds least to the sum of squared distances to the means.
    ///
    /// It draws no random numbers: of two equally near groups, the one with the earlier point is
    /// the nearer. Nearest-neighbour chains find the merges in O(n²d) time at worst, and memory is
    /// O(nd): no distance matrix is held.
    ///
    /// ```
    /// use scenario_tree::{Method, Scenarios, TreeOptions, build_tree};
    ///
    /// // 1 and 2 merge first, then 6 and 8.
    /// let values = [0.0, 1.0, 0.0, 2.0, 0.0, 6.0, 0.0, 8.0, 0.0, 20.0];
    /// let options = TreeOptions::new().method(Method::Ward);
    /// let built = build_tree(&Scenarios::new(["x"], 2, values)?, &"1-3".parse()?, &options)?;
    /// let leaves: Vec<f64> = built.tree().leaves().map(|leaf| leaf.values()[0]).collect();
    /// assert_eq!(leaves, [1.5, 7.0, 20.0]);
    /// # Ok::<(), scenario_tree::Error>(())
    /// ```
    Ward,
}

impl Method {
    /// Whether another seed can give another tree from the same scenarios.
    pub fn uses_seed(self) -> bool {
        self != Self::Ward
    }
}

impl Clusterer for Method {
    fn cluster(&self, task: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError> {
        let labels = match self {
            Self::KMeans => means::cluster(task)?,
            Self::KMedoids => medoids::cluster(task)?,
            #[cfg(feature = "kmeans")]
            Self::KMeansCrate => external::cluster(task)?,
            Self::Ward => ward::cluster(task)?,
        };
        Ok(labels.into_iter().map(|label| label as usize).collect())
    }

    fn takes_weights(&self) -> bool {
        true
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::KMeans => "kmeans",
            Self::KMedoids => "kmedoids",
            #[cfg(feature = "kmeans")]
            Self::KMeansCrate => "kmeans-crate",
            Self::Ward => "ward",
        })
    }
}
