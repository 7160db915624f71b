//! Invariants on random inputs.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use scenario_tree::{Error, TreeOptions, build_tree, strategies};

use crate::support::{METHODS, assert_near, assert_stands_for};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_built_tree_stands_for_its_scenarios(
        scenarios in (1..3_usize).prop_flat_map(|series| strategies::scenarios(series, 4, 90)),
        shape in strategies::shape(4, 30),
        method in select(METHODS),
        exact: bool,
        seed: u64,
    ) {
        match build_tree(&scenarios, &shape, &TreeOptions::new().method(method).exact_counts(exact).seed(seed)) {
            Ok(built) => {
                assert_stands_for(&built, &scenarios);
                prop_assert!(!exact || built.counts() == shape.counts());
            }
            Err(error) => prop_assert!(exact && matches!(error, Error::TooFewScenarios { .. }), "{}", error),
        }
    }

    #[test]
    fn every_stage_of_a_tree_has_probability_one(tree in strategies::tree(2, 5, 3)) {
        for stage in 0..tree.stage_count() {
            assert_near(tree.stage(stage).map(|node| node.probability()).sum(), 1.0, 1e-12);
        }
        prop_assert_eq!(tree.depth_first().count(), tree.node_count());
        prop_assert!(tree.leaves().all(|leaf| leaf.path().len() == tree.stage_count()));
    }
}
