//! The validated scenario tree and its traversal.

mod builder;
mod regular;
#[cfg(feature = "serde")]
mod stored;

use std::borrow::Cow;
use std::fmt;

pub use builder::TreeBuilder;
pub(crate) use builder::check_size;
pub use regular::Outcome;

use crate::NodeId;

/// A tree of outcomes: each node has a stage, a probability and one value per series.
///
/// Every tree satisfies these conditions:
///
/// - The root is at stage 0 with probability 1, and every leaf is at the last stage.
/// - Probabilities are unconditional and above 0. Those of a node's children add up to its own,
///   within 1e-12, relative.
/// - Values are finite, and series have distinct names.
///
/// Make one with [`TreeBuilder`], [`path`](Self::path), [`fan`](Self::fan) or
/// [`independent`](Self::independent), or from scenarios with [`build_tree`](crate::build_tree).
///
/// ```
/// use scenario_tree::{NodeId, TreeBuilder};
///
/// let mut builder = TreeBuilder::new(["inflow"], &[40.0]);
/// builder.add_child(NodeId::ROOT, 0.25, &[0.0]);
/// builder.add_child(NodeId::ROOT, 0.75, &[100.0]);
/// let tree = builder.build()?;
///
/// assert_eq!(tree.stage_sizes(), [1, 2]);
/// assert_eq!(tree.stage_mean(1), [75.0]);
/// # Ok::<(), scenario_tree::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "stored::StoredTree", into = "stored::StoredTree")
)]
pub struct ScenarioTree {
    series: Vec<String>,
    /// The root is its own parent.
    parents: Vec<NodeId>,
    stages: Vec<usize>,
    probabilities: Vec<f64>,
    values: Vec<f64>,
    /// Empty when every node is labelled by its position.
    labels: Vec<String>,
    children: Groups,
    by_stage: Groups,
}

impl ScenarioTree {
    /// The names of the series, in the order of each node's values.
    pub fn series(&self) -> &[String] {
        &self.series
    }

    /// The position of the series called `name`.
    pub fn series_index(&self, name: &str) -> Option<usize> {
        self.series.iter().position(|series| series == name)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    /// The number of stages, the root's included.
    pub fn stage_count(&self) -> usize {
        self.by_stage.starts.len() - 1
    }

    /// The number of nodes at each stage.
    pub fn stage_sizes(&self) -> Vec<usize> {
        (0..self.stage_count())
            .map(|stage| self.stage(stage).len())
            .collect()
    }

    /// The root.
    pub fn root(&self) -> Node<'_> {
        self.view(NodeId::ROOT)
    }

    /// The node `id`.
    ///
    /// # Panics
    ///
    /// If the tree has no such node. [`get`](Self::get) returns `None` instead.
    pub fn node(&self, id: NodeId) -> Node<'_> {
        self.get(id).expect("the id is of a node of this tree")
    }

    /// The node `id`, if the tree has it.
    pub fn get(&self, id: NodeId) -> Option<Node<'_>> {
        (id.0 < self.node_count()).then(|| self.view(id))
    }

    /// All nodes in order of id: parents before children, or leaves first when reversed.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator + Clone {
        (0..self.node_count()).map(|index| self.view(NodeId(index)))
    }

    /// All nodes, each followed directly by its descendants.
    pub fn depth_first(&self) -> impl Iterator<Item = Node<'_>> {
        self.root().subtree()
    }

    /// The nodes of one stage in order of id. There are none past the last stage.
    pub fn stage(
        &self,
        stage: usize,
    ) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator + Clone {
        self.by_stage.get(stage).iter().map(|&id| self.view(id))
    }

    /// The nodes of the last stage. [`Node::path`] gives the scenario that each stands for.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator + Clone {
        self.stage(self.stage_count() - 1)
    }

    /// The expected value of each series at `stage`. It is empty past the last stage.
    pub fn stage_mean(&self, stage: usize) -> Vec<f64> {
        let mut mean = Vec::new();
        for node in self.stage(stage) {
            mean.resize(self.series.len(), 0.0);
            for (sum, value) in mean.iter_mut().zip(node.values()) {
                *sum += node.probability() * value;
            }
        }
        mean
    }

    /// Replaces a node's values by others that are known to be usable.
    pub(crate) fn set_values(&mut self, id: NodeId, values: &[f64]) {
        let width = self.series.len();
        self.values[id.0 * width..][..width].copy_from_slice(values);
    }

    fn view(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }
}

/// One node of a [`ScenarioTree`]: a cheap, copyable view.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a ScenarioTree,
    id: NodeId,
}

impl<'a> Node<'a> {
    /// The node's id.
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The node's name in files and messages: the label it was given, or else its id.
    pub fn label(self) -> Cow<'a, str> {
        label_of(&self.tree.labels, self.id)
    }

    /// The parent, or `None` at the root.
    pub fn parent(self) -> Option<Node<'a>> {
        (self.id != NodeId::ROOT).then(|| self.tree.view(self.tree.parents[self.id.0]))
    }

    /// The children, in order of id.
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'a>> + ExactSizeIterator + Clone + use<'a> {
        let tree = self.tree;
        tree.children.get(self.id.0).iter().map(|&id| tree.view(id))
    }

    /// Whether the node is at the last stage.
    pub fn is_leaf(self) -> bool {
        self.children().len() == 0
    }

    /// The stage, which is 0 at the root.
    pub fn stage(self) -> usize {
        self.tree.stages[self.id.0]
    }

    /// The probability of reaching the node from the root.
    pub fn probability(self) -> f64 {
        self.tree.probabilities[self.id.0]
    }

    /// The probability of reaching the node from its parent. It is 1 at the root.
    pub fn conditional_probability(self) -> f64 {
        self.probability() / self.parent().map_or(1.0, Node::probability)
    }

    /// One value per series.
    pub fn values(self) -> &'a [f64] {
        let width = self.tree.series.len();
        &self.tree.values[self.id.0 * width..][..width]
    }

    /// The nodes from the root to this one, both included.
    pub fn path(self) -> Vec<Node<'a>> {
        let mut path: Vec<_> = std::iter::successors(Some(self), |node| node.parent()).collect();
        path.reverse();
        path
    }

    /// This node and its descendants, depth first.
    pub fn subtree(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children().rev());
            Some(node)
        })
    }
}

/// Views are equal if they are of the same node of the very same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Node")
            .field("id", &self.id)
            .field("parent", &self.parent().map(Node::id))
            .field("stage", &self.stage())
            .field("probability", &self.probability())
            .field("values", &self.values())
            .finish()
    }
}

fn label_of(labels: &[String], id: NodeId) -> Cow<'_, str> {
    match labels.get(id.0) {
        Some(label) => Cow::Borrowed(label),
        None => Cow::Owned(id.to_string()),
    }
}

/// Nodes sorted into numbered groups.
#[derive(Debug, Clone, PartialEq)]
struct Groups {
    starts: Vec<usize>,
    members: Vec<NodeId>,
}

impl Groups {
    /// Sorts `nodes` by `group_of`, whose values are below `count`.
    fn new(count: usize, nodes: std::ops::Range<usize>, group_of: impl Fn(usize) -> usize) -> Self {
        let mut starts = vec![0; count + 1];
        for node in nodes.clone() {
            starts[group_of(node) + 1] += 1;
        }
        for group in 0..count {
            starts[group + 1] += starts[group];
        }
        let mut next = starts.clone();
        let mut members = vec![NodeId::ROOT; nodes.len()];
        for node in nodes {
            let slot = &mut next[group_of(node)];
            members[*slot] = NodeId(node);
            *slot += 1;
        }
        Self { starts, members }
    }

    fn get(&self, group: usize) -> &[NodeId] {
        match self.starts.get(group..) {
            Some(&[start, end, ..]) => &self.members[start..end],
            _ => &[],
        }
    }
}
