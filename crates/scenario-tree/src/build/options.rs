//! The options of [`build_tree`](crate::build_tree).

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::footprint::Footprint;
use crate::{Clusterer, Hook, Method, Progress, Shape};

/// What a node of a built tree takes as its values. The choice changes no group and no probability.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum NodeValues {
    /// The mean of its scenarios. Every stage keeps the scenarios' mean, but extremes average out.
    #[default]
    Mean,

    /// The values of one of its scenarios, so that extremes survive, but a stage's mean may move.
    ///
    /// A run of nodes with no branching between them follows one scenario throughout: the one that
    /// is nearest to the run's means, in the units of [`distance`](crate::BuiltTree::distance). Of
    /// equally near ones, it is the first.
    ///
    /// ```
    /// use scenario_tree::{NodeValues, Scenarios, TreeOptions, build_tree};
    ///
    /// // The mean path is 5, 4, 6. The second scenario is the nearest to it.
    /// let scenarios = Scenarios::new(["x"], 3, [5.0, 0.0, 9.0, 5.0, 3.0, 7.0, 5.0, 9.0, 2.0])?;
    /// let options = TreeOptions::new().values(NodeValues::Representative);
    /// let tree = build_tree(&scenarios, &"1".parse()?, &options)?.into_tree();
    /// let path: Vec<f64> = tree.nodes().map(|node| node.values()[0]).collect();
    /// assert_eq!(path, [5.0, 3.0, 7.0]);
    /// # Ok::<(), scenario_tree::Error>(())
    /// ```
    Representative,
}

impl fmt::Display for NodeValues {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Mean => "mean",
            Self::Representative => "representative",
        })
    }
}

/// How [`build_tree`](crate::build_tree) works. The parameter only carries what the progress
/// [`Hook`] borrows.
#[derive(Debug, Clone)]
#[must_use]
pub struct TreeOptions<H = Hook<'static>> {
    pub(super) clustering: Clustering,
    pub(super) values: NodeValues,
    pub(super) decay: f64,
    pub(super) exact_counts: bool,
    pub(super) seed: u64,
    pub(super) hook: H,
}

impl<'a> TreeOptions<Hook<'a>> {
    /// The dissertation's decay.
    pub const DEFAULT_DECAY: f64 = 0.8;

    /// k-means, means as values, a decay of 0.8, rounded node counts and seed 1.
    pub fn new() -> Self {
        Self {
            clustering: Clustering::BuiltIn(Method::default()),
            values: NodeValues::default(),
            decay: Self::DEFAULT_DECAY,
            exact_counts: false,
            seed: 1,
            hook: Hook::default(),
        }
    }

    /// Clusters with one of this crate's methods.
    pub fn method(mut self, method: Method) -> Self {
        self.clustering = Clustering::BuiltIn(method);
        self
    }

    /// Clusters with your own method.
    pub fn clusterer(mut self, clusterer: impl Clusterer + 'static) -> Self {
        self.clustering = Clustering::Custom(Arc::new(clusterer));
        self
    }

    /// Chooses what a node takes as its values.
    pub fn values(mut self, values: NodeValues) -> Self {
        self.values = values;
        self
    }

    /// Weights the normalised values of stage t by `decay` to the power t. It must be above 0 and
    /// at most 1; a lower decay fits the next stages better and the later ones worse.
    pub fn decay(mut self, decay: f64) -> Self {
        self.decay = decay;
        self
    }

    /// Whether each stage gets exactly the shape's count, instead of what rounding at each node
    /// adds up to.
    pub fn exact_counts(mut self, exact: bool) -> Self {
        self.exact_counts = exact;
        self
    }

    /// The seed of the clustering.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Calls `hook` as the work goes on, from any thread but never from two at once. The unit is
    /// one scenario placed at one stage of the shape. `Break` cancels the build.
    pub fn progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.hook = Hook::new(hook);
        self
    }

    /// About the most memory, in bytes, that is held at once to build a tree of `shape` from
    /// `count` scenarios of `stages` stages and `series` series.
    ///
    /// It includes the scenarios and the tree, and errs on the high side. What a clusterer of your
    /// own allocates is not known, and is left out. So are the copies that the `kmeans` crate is
    /// given for whole weights.
    pub fn peak_bytes(&self, count: usize, stages: usize, series: usize, shape: &Shape) -> u64 {
        Footprint::new(count, stages, series, shape).peak(self.clustering.method(), self.values)
    }
}

impl Default for TreeOptions<Hook<'_>> {
    fn default() -> Self {
        Self::new()
    }
}

#[derive(Clone)]
pub(super) enum Clustering {
    BuiltIn(Method),
    Custom(Arc<dyn Clusterer>),
}

impl Clustering {
    fn method(&self) -> Option<Method> {
        match self {
            Self::BuiltIn(method) => Some(*method),
            Self::Custom(_) => None,
        }
    }

    pub(super) fn clusterer(&self) -> &dyn Clusterer {
        match self {
            Self::BuiltIn(method) => method,
            Self::Custom(clusterer) => clusterer.as_ref(),
        }
    }
}

impl fmt::Debug for Clustering {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(method) => method.fmt(formatter),
            Self::Custom(_) => formatter.write_str("Custom"),
        }
    }
}
