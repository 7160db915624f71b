//! The cautions on a tree's cost, at their thresholds.

use hydro_plan::{CostBias, TreeCaution};
use scenario_tree::{
    NodeId, NodeValues, ScenarioTree, Scenarios, TreeBuilder, TreeOptions, build_tree,
};

/// Two paths that part at `stage`.
fn fork(stage: usize, stages: usize) -> ScenarioTree {
    let mut builder = TreeBuilder::new(["x"], &[1.0]);
    let stem = (1..stage).fold(NodeId::ROOT, |tip, _| builder.add_child(tip, 1.0, &[1.0]));
    for value in [0.0, 2.0] {
        (stage..stages).fold(stem, |tip, _| builder.add_child(tip, 0.5, &[value]));
    }
    builder.build().unwrap()
}

fn judged(values: &[f64], stages: usize, shape: &str, kind: NodeValues) -> Option<TreeCaution> {
    let scenarios = Scenarios::new(["x"], stages, values).unwrap();
    let options = TreeOptions::new().values(kind);
    TreeCaution::of_built(&build_tree(&scenarios, &shape.parse().unwrap(), &options).unwrap())
}

#[test]
fn branching_stops_early_if_a_quarter_of_the_stages_follow_it() {
    for (stage, stages, is_early) in [
        (1, 2, false),
        (1, 3, true),
        (2, 3, false),
        (9, 13, true),
        (10, 13, false),
    ] {
        let caution = TreeCaution::of(&fork(stage, stages));
        let found = caution.map(|caution| (caution.last_branching, caution.stages));
        assert_eq!(found, is_early.then_some((stage, stages)));
    }
}

#[test]
fn little_variance_is_less_than_half() {
    let corners = [
        [0.0, 0.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.0, 1.0, 0.0],
        [0.0, 1.0, 1.0],
    ];
    let values = corners.as_flattened();
    // Stage 1 has 1 / 1.64 of the variance, and stage 2 the rest.
    assert_eq!(judged(values, 3, "1-2-4", NodeValues::Mean), None);
    let split_first = judged(values, 3, "1-2", NodeValues::Mean).unwrap();
    assert!(split_first.stops_branching_early && !split_first.keeps_little_variance);
    let split_last = judged(values, 3, "1-1-2", NodeValues::Mean).unwrap();
    assert!(split_last.keeps_little_variance && !split_last.stops_branching_early);
    assert!((split_last.variance_kept.unwrap() - 0.64 / 1.64).abs() < 1e-12);
    assert_eq!(split_last.bias, CostBias::Low);
    let real = judged(values, 3, "1-2", NodeValues::Representative).unwrap();
    assert_eq!(real.bias, CostBias::Either);
}

#[test]
fn a_single_stage_and_a_certain_future_get_no_caution() {
    assert_eq!(judged(&[1.0, 9.0], 1, "1", NodeValues::Mean), None);
    assert_eq!(
        judged(&[1.0, 2.0, 1.0, 2.0], 2, "1", NodeValues::Mean),
        None
    );
    assert!(judged(&[1.0, 2.0, 1.0, 3.0], 2, "1", NodeValues::Mean).is_some());
}
