//! Whether a tree's cost can be taken for the system's.

use scenario_tree::{BuiltTree, NodeValues, ScenarioTree};

/// Why the cost of a plan on some tree should not be taken for the system's true cost.
///
/// After a tree's last branching, a plan knows every inflow to come, and so runs no risk. Means of
/// scenarios also hide their droughts, which cost more than floods save. Both lower the cost.
///
/// This is a rule of thumb on the tree alone: it bounds no error, and a tree that gets no caution
/// can still be too hopeful.
///
/// ```
/// use hydro_plan::{CostBias, TreeCaution};
/// use scenario_tree::{ScenarioTree, Scenarios};
///
/// // Two paths part at stage 1, and stages 2 and 3 bring no news.
/// let paths = Scenarios::new(["river"], 4, [5.0, 1.0, 2.0, 1.0, 5.0, 9.0, 8.0, 9.0])?;
/// let caution = TreeCaution::of(&ScenarioTree::fan(&paths)?).unwrap();
/// assert!(caution.stops_branching_early);
/// assert_eq!((caution.last_branching, caution.bias), (1, CostBias::Low));
/// # Ok::<(), scenario_tree::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TreeCaution {
    /// Which way the cost is likely to be wrong.
    pub bias: CostBias,
    /// Whether [`FORESEEN_SHARE`](Self::FORESEEN_SHARE) or more of the stages after the root come
    /// after the last branching.
    pub stops_branching_early: bool,
    /// Whether the variance kept is known, and below [`LEAST_VARIANCE`](Self::LEAST_VARIANCE).
    pub keeps_little_variance: bool,
    /// The last stage that has more nodes than the one before, or 0 if there is none.
    pub last_branching: usize,
    /// The tree's stages, the root's included.
    pub stages: usize,
    /// [`BuiltTree::variance_kept`], if the scenarios are known.
    pub variance_kept: Option<f64>,
}

/// Which way the cost on a tree is likely to differ from the true cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum CostBias {
    /// It is likely too low.
    Low,
    /// It may be too low or too high. The nodes hold a few real scenarios' values, and those may be
    /// drier or wetter than the rest.
    Either,
}

impl TreeCaution {
    /// A tree stops branching early if this share of the stages after its root, or more, come after
    /// its last branching.
    pub const FORESEEN_SHARE: f64 = 0.25;

    /// A tree keeps little of its scenarios' variance if it keeps less than this share.
    pub const LEAST_VARIANCE: f64 = 0.5;

    /// Judges a tree by its branching alone, as one must when its scenarios are not known.
    pub fn of(tree: &ScenarioTree) -> Option<Self> {
        Self::judge(tree, None, CostBias::Low)
    }

    /// Judges a tree by its branching, and by how much of its scenarios' variance it keeps.
    pub fn of_built(built: &BuiltTree) -> Option<Self> {
        let is_certain = built.tree().leaves().len() == 1 && built.variance_kept() == 1.0;
        let bias = match built.values() {
            NodeValues::Mean => CostBias::Low,
            _ => CostBias::Either,
        };
        Self::judge(built.tree(), Some(built.variance_kept()), bias).filter(|_| !is_certain)
    }

    fn judge(tree: &ScenarioTree, variance_kept: Option<f64>, bias: CostBias) -> Option<Self> {
        let (stages, leaves) = (tree.stage_count(), tree.leaves().len());
        let last_branching = (0..stages).position(|stage| tree.stage(stage).len() == leaves)?;
        let foreseen = (stages - 1 - last_branching) as f64;
        let caution = Self {
            bias,
            stops_branching_early: foreseen >= Self::FORESEEN_SHARE * (stages - 1) as f64,
            keeps_little_variance: variance_kept.is_some_and(|kept| kept < Self::LEAST_VARIANCE),
            last_branching,
            stages,
            variance_kept,
        };
        let has_cause = caution.stops_branching_early || caution.keeps_little_variance;
        (stages > 1 && has_cause).then_some(caution)
    }
}
