//! The result of building a tree.

use crate::{NodeId, NodeValues, ScenarioTree};

/// A tree, and how it stands for the scenarios that it was built from.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "StoredBuiltTree")
)]
pub struct BuiltTree {
    pub(super) tree: ScenarioTree,
    pub(super) scenario_leaves: Vec<NodeId>,
    pub(super) counts: Vec<usize>,
    pub(super) distance: f64,
    pub(super) variance_kept: f64,
    pub(super) values: NodeValues,
}

impl BuiltTree {
    /// The tree. Its nodes are numbered stage by stage, and siblings are adjacent.
    pub fn tree(&self) -> &ScenarioTree {
        &self.tree
    }

    /// The tree alone.
    pub fn into_tree(self) -> ScenarioTree {
        self.tree
    }

    /// For each scenario, the leaf whose path stands for it.
    pub fn scenario_leaves(&self) -> &[NodeId] {
        &self.scenario_leaves
    }

    /// The nodes reached at each stage of the shape.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// The root mean square of the distance from each scenario to its path in the tree.
    ///
    /// The distance is Euclidean over all stages and series, with each difference divided by the
    /// scenarios' standard deviation there, and multiplied by the decay to the power of the stage.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The share of the scenarios' variance, in the units of [`distance`](Self::distance), that the
    /// tree keeps: 0 for the mean path alone, and 1 if every scenario is a path of the tree.
    ///
    /// It is 1 less the squared distance over that variance, and at least 0. With means as values,
    /// that is the tree's own variance as a share. Representatives lie farther from the other
    /// scenarios than means do, so they keep less, however widely they are spread themselves.
    pub fn variance_kept(&self) -> f64 {
        self.variance_kept
    }

    /// What the nodes took as their values.
    pub fn values(&self) -> NodeValues {
        self.values
    }
}

/// A built tree as serde reads it, before the checks.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredBuiltTree {
    tree: ScenarioTree,
    scenario_leaves: Vec<NodeId>,
    counts: Vec<usize>,
    distance: f64,
    variance_kept: f64,
    #[serde(default)]
    values: NodeValues,
}

#[cfg(feature = "serde")]
impl TryFrom<StoredBuiltTree> for BuiltTree {
    type Error = &'static str;

    fn try_from(stored: StoredBuiltTree) -> Result<Self, Self::Error> {
        let StoredBuiltTree {
            tree,
            scenario_leaves,
            counts,
            distance,
            variance_kept,
            values,
        } = stored;
        let used: std::collections::BTreeSet<NodeId> = scenario_leaves.iter().copied().collect();
        if !used.into_iter().eq(tree.leaves().map(|leaf| leaf.id())) {
            return Err("every scenario must have a leaf, and every leaf a scenario");
        }
        if counts.last() != Some(&tree.leaves().len()) || !tree.stage_sizes().starts_with(&counts) {
            return Err("the counts must be those of the tree's stages, up to its last branching");
        }
        if !(distance.is_finite() && distance >= 0.0 && (0.0..=1.0).contains(&variance_kept)) {
            return Err("the distance must be 0 or more, and the variance kept from 0 to 1");
        }
        Ok(Self {
            tree,
            scenario_leaves,
            counts,
            distance,
            variance_kept,
            values,
        })
    }
}
