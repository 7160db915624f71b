//! Giving nodes the values of real scenarios, in place of means.

use super::metric::Metric;
use crate::{Node, NodeId, ScenarioTree, Scenarios};

/// Relative. A scenario must be this much nearer than an earlier one to take its place, so that
/// rounding does not choose between two that are equally far, as those of a pair always are.
const TIE: f64 = 1e-9;

/// Makes each unbranched run of nodes in a tree of means follow one of its scenarios: the nearest
/// to its means. Returns what that adds to the mean squared distance from scenarios to the tree.
pub(super) fn replace_means(
    tree: &mut ScenarioTree,
    scenario_leaves: &[NodeId],
    scenarios: &Scenarios,
    metric: &Metric<'_>,
) -> f64 {
    // For the first node of each run, the nearest scenario and its squared distance.
    let mut nearest = vec![(0, f64::INFINITY); tree.node_count()];
    for (scenario, &leaf) in scenario_leaves.iter().enumerate() {
        // The decay is counted from the run's start, so that a late run's weights do not vanish.
        let mut square = 0.0;
        for node in std::iter::successors(Some(tree.node(leaf)), |node| node.parent()) {
            let values = scenarios.at(scenario, node.stage());
            square = metric.squared_gap(node.stage(), values, node.values())
                + square * metric.squared_weight(1);
            if starts_run(node) {
                let best = &mut nearest[node.id().index()];
                if square < best.1 * (1.0 - TIE) {
                    *best = (scenario, square);
                }
                square = 0.0;
            }
        }
    }

    // The squares about any value are those about the mean, plus the mean's own from that value.
    let mut added = 0.0;
    for index in 0..tree.node_count() {
        let node = tree.node(NodeId::new(index));
        if let Some(parent) = node.parent().filter(|_| !starts_run(node)) {
            nearest[index] = nearest[parent.id().index()];
        }
        let values = scenarios.at(nearest[index].0, node.stage());
        added += node.probability()
            * metric.squared_weight(node.stage())
            * metric.squared_gap(node.stage(), values, node.values());
        tree.set_values(NodeId::new(index), values);
    }
    added
}

fn starts_run(node: Node<'_>) -> bool {
    node.parent()
        .is_none_or(|parent| parent.children().len() > 1)
}
