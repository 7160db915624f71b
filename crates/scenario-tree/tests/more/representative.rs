//! Nodes that hold the values of real scenarios.

use scenario_tree::{BuiltTree, Node, NodeValues, Scenarios, TreeOptions, build_tree};

use crate::support::{METHODS, assert_near, outcomes, shape, walks};

const DECAY: f64 = 0.7;

fn representatives() -> TreeOptions {
    let options = TreeOptions::new().decay(DECAY);
    options.values(NodeValues::Representative)
}

/// The squared distance from a scenario to some nodes, by the definition.
fn square(scenarios: &Scenarios, variances: &[[f64; 2]], scenario: usize, run: &[Node<'_>]) -> f64 {
    let mut sum = 0.0;
    for node in run.iter().filter(|node| node.stage() > 0) {
        let stage = node.stage();
        for (series, variance) in variances[stage].iter().enumerate() {
            let gap = scenarios.at(scenario, stage)[series] - node.values()[series];
            sum += (gap * DECAY.powi(stage as i32)).powi(2) / variance;
        }
    }
    sum
}

/// Checks `real` against the tree of `means` that has the same groups.
fn check(scenarios: &Scenarios, means: &BuiltTree, real: &BuiltTree) {
    assert_eq!(means.scenario_leaves(), real.scenario_leaves());
    let variances: Vec<[f64; 2]> = (0..scenarios.stage_count())
        .map(|stage| [0, 1].map(|series| scenarios.marginal(stage, series).variance()))
        .collect();
    let path = |scenario: usize| real.tree().node(real.scenario_leaves()[scenario]).path();
    let is_only_child = |node: &Node<'_>| node.parent().is_some_and(|up| up.children().len() == 1);
    for start in means.tree().nodes().filter(|node| !is_only_child(node)) {
        let next = |node: &Node<'_>| means.tree().node(node.id()).children().find(is_only_child);
        let run: Vec<Node<'_>> = std::iter::successors(Some(start), next).collect();
        let members: Vec<usize> = (0..scenarios.count())
            .filter(|&scenario| path(scenario)[start.stage()].id() == start.id())
            .collect();
        let is_followed = |scenario: &&usize| {
            run.iter().all(|node| {
                real.tree().node(node.id()).values() == scenarios.at(**scenario, node.stage())
            })
        };
        let followed = *members.iter().find(is_followed).unwrap();
        let from_means = |scenario: usize| square(scenarios, &variances, scenario, &run);
        // The choice treats distances within 1e-9 as tied.
        let least = from_means(followed) * (1.0 - 2e-9);
        assert!(members.iter().all(|&other| from_means(other) >= least));
    }

    let squares = (scenarios.probabilities().enumerate())
        .map(|(scenario, p)| p * square(scenarios, &variances, scenario, &path(scenario)));
    let mean_square: f64 = squares.sum();
    let variance: f64 = (1..scenarios.stage_count())
        .map(|stage| 2.0 * DECAY.powi(2 * stage as i32))
        .sum();
    assert_near(real.distance(), mean_square.sqrt(), 1e-10);
    let kept = (1.0 - mean_square / variance).max(0.0);
    assert_near(real.variance_kept(), kept, 1e-10);
}

#[test]
fn each_unbranched_run_follows_its_nearest_member_and_the_distance_is_true() {
    let weights: Vec<f64> = (0..90).map(|index| 0.3 + f64::from(index % 7)).collect();
    let weighted = walks(90, 6, 2).with_weights(weights).unwrap();
    for (scenarios, &method) in [walks(90, 6, 1), weighted].iter().cycle().zip(METHODS) {
        for counts in ["1", "1-5", "1-1-4", "1-4-4-12", "1-6-8-9-40-60", "1-90"] {
            let options = representatives().method(method);
            let real = build_tree(scenarios, &shape(counts), &options).unwrap();
            assert_eq!(real.values(), NodeValues::Representative);
            let means = build_tree(scenarios, &shape(counts), &options.values(NodeValues::Mean));
            check(scenarios, &means.unwrap(), &real);
        }
    }
}

#[test]
fn the_first_of_a_pair_stands_for_it_in_any_units() {
    for unit in [1.0, 0.1, 0.3, 7e-5, 1e9 / 3.0] {
        for pair in [[0.7 * unit, 1.9 * unit], [1.9 * unit, 0.7 * unit]] {
            let built = build_tree(&outcomes(&pair), &shape("1"), &representatives()).unwrap();
            assert_eq!(built.tree().stage_mean(1), [pair[0]]);
        }
    }
}

#[test]
fn late_stages_keep_the_spread_that_means_lose() {
    // Independent stages, so the groups say nothing of the last one.
    let mut normal = crate::support::normals(3);
    let values: Vec<f64> = (0..4000 * 40).map(|_| normal()).collect();
    let scenarios = Scenarios::new(["x"], 40, values).unwrap();
    let variance = |options: TreeOptions| {
        let built = build_tree(&scenarios, &shape("1-100"), &options).unwrap();
        (built.tree().marginal(39, |node| node.values()[0])).variance()
    };
    // Means of 40 have a variance near 0.025. That of 100 draws is 1, give or take 0.15.
    assert!(variance(TreeOptions::new()) < 0.05);
    assert_near(variance(representatives()), 1.0, 0.45);
}
