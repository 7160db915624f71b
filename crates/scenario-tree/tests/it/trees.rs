//! Trees that are written down by hand, shapes and scenario sets.

use scenario_tree::{Error, Node, NodeId, Outcome, ScenarioTree, Scenarios, Shape, TreeBuilder};

use crate::support::{assert_near, outcomes};

fn star(probabilities: &[f64]) -> Result<ScenarioTree, Error> {
    let mut builder = TreeBuilder::new(["x"], &[0.0]);
    for &probability in probabilities {
        builder.add_child(NodeId::ROOT, probability, &[1.0]);
    }
    builder.build()
}

fn refusal(add: impl FnOnce(&mut TreeBuilder) -> NodeId) -> String {
    let mut builder = TreeBuilder::new(["x"], &[0.0]);
    add(&mut builder);
    builder.build().unwrap_err().to_string()
}

fn ids<'a>(nodes: impl IntoIterator<Item = Node<'a>>) -> Vec<usize> {
    nodes.into_iter().map(|node| node.id().index()).collect()
}

#[test]
fn traversals_follow_the_structure() {
    let mut builder = TreeBuilder::new(["x"], &[0.0]);
    let left = builder.add_child(NodeId::ROOT, 0.25, &[1.0]);
    let right = builder.add_child(NodeId::ROOT, 0.75, &[2.0]);
    builder.add_child(right, 0.5, &[3.0]);
    builder.add_child(left, 0.25, &[4.0]);
    let last = builder.add_child(right, 0.25, &[5.0]);
    let tree = builder.build().unwrap();

    assert_eq!(ids(tree.depth_first()), [0, 1, 4, 2, 3, 5]);
    assert_eq!(ids(tree.leaves()), [3, 4, 5]);
    assert_eq!(ids(tree.node(last).path()), [0, 2, 5]);
    assert_eq!(ids(tree.node(right).subtree()), [2, 3, 5]);
    assert_eq!(tree.node(last).conditional_probability(), 1.0 / 3.0);
    assert_eq!(tree.stage(3).len(), 0);
    assert!(tree.get(NodeId::new(6)).is_none() && tree.root().parent().is_none());
}

#[test]
fn rounded_probabilities_are_accepted_and_made_to_add_up() {
    for (count, probability) in [
        (9, 1.0 / 9.0),
        (3, 0.333333),
        (3, 0.3333),
        (7, 0.142857),
        (1024, 0.000977),
    ] {
        let tree = star(&vec![probability; count]).unwrap();
        assert_near(tree.leaves().map(Node::probability).sum(), 1.0, 1e-12);
    }
    let third = |value| Outcome::new(0.333333, [value]);
    let stages = vec![[third(1.0), third(2.0), third(3.0)]; 6];
    let tree = ScenarioTree::independent(["x"], &[0.0], &stages).unwrap();
    assert_near(tree.stage_mean(6)[0], 2.0, 1e-12);
}

#[test]
fn real_mismatches_name_the_node() {
    for probabilities in [&[0.33; 3][..], &[0.5, 0.499], &[0.5, 0.6], &[0.5, 0.499912]] {
        let error = star(probabilities).unwrap_err();
        assert!(
            matches!(
                error,
                Error::ProbabilityMismatch {
                    node: NodeId::ROOT,
                    ..
                }
            ),
            "{error}"
        );
    }
    // A small node gets no more leeway than a large one.
    let message = refusal(|builder| {
        let rare = builder.add_child(NodeId::ROOT, 0.000002, &[0.0]);
        let usual = builder.add_child(NodeId::ROOT, 0.999998, &[0.0]);
        builder.add_child(usual, 0.999998, &[0.0]);
        builder
            .labels(["now", "rare", "usual", "a", "b"])
            .add_child(rare, 0.000001, &[0.0])
    });
    assert_eq!(
        message,
        "node rare has probability 0.000002, but those of its children add up to 0.000001"
    );
}

#[test]
fn faulty_nodes_are_refused() {
    for probability in [0.0, -0.5, 1.5, f64::NAN] {
        assert!(matches!(
            star(&[probability]),
            Err(Error::BadProbability { .. })
        ));
    }
    let root = NodeId::ROOT;
    assert!(
        refusal(|builder| builder.add_child(root, 1.0, &[f64::NAN]))
            .starts_with("node 1: x is NaN")
    );
    assert_eq!(
        refusal(|builder| builder.add_child(root, 1.0, &[])),
        "node 1 has 0 values, but needs 1"
    );
    assert!(
        refusal(|builder| builder.add_branch(NodeId::new(7), 1.0, &[0.0]))
            .contains("parent of node 1")
    );
    assert!(
        refusal(|builder| builder.labels(["a", "a"]).add_child(root, 1.0, &[0.0]))
            .contains("used twice")
    );
    let early = refusal(|builder| {
        builder.add_child(root, 0.5, &[0.0]);
        let longer = builder.add_child(root, 0.5, &[0.0]);
        builder.add_child(longer, 0.5, &[0.0])
    });
    assert_eq!(
        early,
        "node 1 at stage 1 has no children, but other paths reach stage 2"
    );
    assert!(matches!(
        ScenarioTree::path(["x", "x"], &[[0.0, 0.0]]),
        Err(Error::RepeatedSeries { .. })
    ));
    assert!(matches!(
        ScenarioTree::path([" "], &[[0.0]]),
        Err(Error::UnnamedSeries { .. })
    ));
}

#[test]
fn a_fan_keeps_every_scenario() {
    let tree = ScenarioTree::fan(&outcomes(&[3.0, 3.0, 9.0])).unwrap();
    let leaves: Vec<f64> = tree.leaves().map(|leaf| leaf.values()[0]).collect();
    assert_eq!(leaves, [3.0, 3.0, 9.0]);
}

#[test]
fn a_very_deep_tree_needs_no_deep_stack() {
    let tree = ScenarioTree::path(["x"], &vec![[1.0]; 200_000]).unwrap();
    assert_eq!(tree.depth_first().count(), 200_000);
    assert_eq!(tree.leaves().next().unwrap().path().len(), 200_000);
}

#[test]
fn a_huge_tree_is_refused_before_it_is_built() {
    let stages = vec![vec![Outcome::new(0.1, [0.0]); 10]; 40];
    let error = ScenarioTree::independent(["x"], &[0.0], &stages).unwrap_err();
    assert!(matches!(
        error,
        Error::TooLarge {
            what: "tree nodes",
            ..
        }
    ));
}

#[test]
fn bad_shapes_say_what_is_wrong() {
    let message = |text: &str| text.parse::<Shape>().unwrap_err().to_string();
    assert!(message("1-32-16").contains("shrinks from 32 nodes to 16 at stage 2"));
    assert!(message("32-256").contains("must start with 1"));
    assert!(message("1-x").contains("stage 1 has \"x\""));
    assert!(message("").contains("not a shape"));
    assert!(message("1-9999999999").contains("too many tree nodes"));
    assert_eq!("1 – 4".parse::<Shape>().unwrap().to_string(), "1-4");
}

#[test]
fn bad_scenarios_say_where() {
    let message = |stages, values: &[f64]| {
        Scenarios::new(["x"], stages, values)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message(2, &[1.0, 2.0, 3.0]),
        "scenario 1 has 1 values, but needs 2"
    );
    assert!(
        message(2, &[1.0, 2.0, 3.0, f64::INFINITY]).starts_with("scenario 1, stage 1: x is inf")
    );
    assert_eq!(message(2, &[]), "there must be at least one scenario");
    assert_eq!(message(0, &[1.0]), "there must be at least one stage");
}
