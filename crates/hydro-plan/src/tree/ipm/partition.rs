//! Splitting a tree into a trunk and groups of whole subtrees, which threads take in any order.
//!
//! The split depends on the tree alone, so the arithmetic is the same for any number of threads.

use scenario_tree::{Node, ScenarioTree};

use crate::lanes::WIDTH;

/// The nodes of the trunk and of each group, by stage. Within a stage, siblings are adjacent.
pub(super) struct Partition<'a> {
    pub(super) trunk: Vec<Node<'a>>,
    pub(super) groups: Vec<Vec<Node<'a>>>,
}

pub(super) fn partition(tree: &ScenarioTree) -> Partition<'_> {
    // A group is padded to whole vectors at each stage, so it must be several vectors wide.
    let smallest_group = (4 * WIDTH * tree.stage_count()).max(384);
    let largest_subtree = smallest_group / 2;

    let mut sizes = vec![1_usize; tree.node_count()];
    for node in tree.nodes().rev() {
        if let Some(parent) = node.parent() {
            sizes[parent.id().index()] += sizes[node.id().index()];
        }
    }
    let size = |node: Node<'_>| sizes[node.id().index()];
    let is_in_trunk = |node| tree.node_count() < 2 * smallest_group || size(node) > largest_subtree;

    let mut trunk = Vec::new();
    let mut groups = Vec::new();
    let (mut group, mut leaves) = (Vec::new(), 0);
    for node in tree.depth_first() {
        if is_in_trunk(node) {
            trunk.push(node);
            continue;
        }
        let starts_subtree = node.parent().is_none_or(is_in_trunk);
        let enough = if leaves % WIDTH == 0 {
            smallest_group
        } else {
            2 * smallest_group
        };
        if starts_subtree && group.len() >= enough {
            groups.push(std::mem::take(&mut group));
            leaves = 0;
        }
        group.push(node);
        leaves += usize::from(node.is_leaf());
    }
    if !group.is_empty() {
        groups.push(group);
    }
    for nodes in groups.iter_mut().chain([&mut trunk]) {
        nodes.sort_by_key(|node| node.stage());
    }
    Partition { trunk, groups }
}
