//! The recursion that turns scenarios into a tree.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use scenario_tree::{
    ClusterError, ClusterTask, Clusterer, Error, Scenarios, TreeOptions, build_tree,
};

use crate::support::{
    METHODS, assert_near, assert_stands_for, column, on_threads, outcomes, sd, shape, walks,
};

#[test]
fn exact_counts_are_reached_by_every_method() {
    let scenarios = walks(500, 5, 1);
    for &method in METHODS {
        let options = TreeOptions::new().method(method).exact_counts(true);
        for text in ["1", "1-7", "1-1-4", "1-4-4", "1-5-23-24-499", "1-500"] {
            let built = build_tree(&scenarios, &shape(text), &options).unwrap();
            assert_eq!(built.counts(), shape(text).counts());
            assert_eq!(built.tree().leaves().len(), shape(text).leaves());
            assert_stands_for(&built, &scenarios);
        }
    }
}

#[test]
fn each_node_gets_its_rounded_share_of_branches() {
    let built = build_tree(&walks(1000, 4, 2), &shape("1-6-20-90"), &TreeOptions::new()).unwrap();
    for node in built.tree().nodes().filter(|node| !node.is_leaf()) {
        let wanted = [6.0, 20.0, 90.0][node.stage()];
        assert_near(
            node.children().len() as f64,
            (node.probability() * wanted).max(1.0),
            0.5,
        );
    }
}

#[test]
fn an_outlier_keeps_its_own_branch() {
    // The dissertation's example: clusters of 1 and 99 scenarios make 1-2-4 into 1-2-5.
    let paths = (0..99)
        .flat_map(|index| [0.0, 0.0, f64::from(index)])
        .chain([0.0, 1000.0, 50.0]);
    let scenarios = Scenarios::new(["x"], 3, paths.collect::<Vec<_>>()).unwrap();
    let built = build_tree(&scenarios, &shape("1-2-4"), &TreeOptions::new().decay(0.5)).unwrap();
    assert_eq!(built.counts(), [1, 2, 5]);
}

#[test]
fn the_distance_is_as_defined() {
    let (scenarios, decay) = (walks(300, 4, 3), 0.6_f64);
    let built = build_tree(
        &scenarios,
        &shape("1-3-9"),
        &TreeOptions::new().decay(decay),
    )
    .unwrap();
    let (mut error, mut variance) = (0.0, 0.0);
    for (stage, series) in (1..4).flat_map(|stage| [(stage, 0), (stage, 1)]) {
        let values = column(&scenarios, stage, series);
        let weight = decay.powi(stage as i32);
        variance += weight * weight;
        for (value, &leaf) in values.iter().zip(built.scenario_leaves()) {
            let in_tree = built.tree().node(leaf).path()[stage].values()[series];
            error += (weight * (value - in_tree) / sd(&values)).powi(2) / 300.0;
        }
    }
    assert_near(built.distance(), error.sqrt(), 1e-12);
    assert_near(built.variance_kept(), 1.0 - error / variance, 1e-12);
}

#[test]
fn the_decay_decides_which_stages_count() {
    // Stage 1 separates the first two scenarios from the rest; stages 2 and 3 the odd from the even.
    let paths = [
        [0., 0., 0., 0.],
        [0., 0., 1., 1.],
        [0., 1., 0., 0.],
        [0., 1., 1., 1.],
    ];
    let scenarios = Scenarios::new(["x"], 4, paths.concat()).unwrap();
    let partner_of_first = |decay| {
        let best = build_tree(&scenarios, &shape("1-2"), &TreeOptions::new().decay(decay)).unwrap();
        (1..4).find(|&other| best.scenario_leaves()[other] == best.scenario_leaves()[0])
    };
    assert_eq!(
        (partner_of_first(0.5), partner_of_first(1.0)),
        (Some(1), Some(2))
    );
}

#[test]
fn units_do_not_change_the_tree() {
    let scenarios = walks(400, 4, 4);
    let pairs = scenarios.values().chunks(2);
    let rescaled: Vec<f64> = pairs
        .flat_map(|pair| [pair[0] * 2.0_f64.powi(200), pair[1] / 2.0_f64.powi(200)])
        .collect();
    let rescaled = Scenarios::new(["a", "b"], 4, rescaled).unwrap();
    let build = |scenarios| build_tree(scenarios, &shape("1-4-16"), &TreeOptions::new()).unwrap();
    assert_eq!(
        build(&scenarios).scenario_leaves(),
        build(&rescaled).scenario_leaves()
    );
}

#[test]
fn duplicates_and_constants_give_no_empty_node() {
    let few_distinct = outcomes(&[1.0, 5.0, 1.0, 1.0, 9.0, 5.0, 1.0]);
    let constant = Scenarios::new(["x", "y"], 3, vec![0.1; 60]).unwrap();
    // Distinct in single precision, but with squared distances that underflow.
    let nearly_equal = outcomes(&[0.0, 1e-30, 2e-30, 3e-30, 4e-30, 1.0]);
    for &method in METHODS {
        let options = TreeOptions::new().method(method);
        for (scenarios, text, leaves) in [
            (&few_distinct, "1-2", 2),
            (&few_distinct, "1-100", 3),
            (&constant, "1-4-8", 1),
            (&nearly_equal, "1-4", 4),
            (&outcomes(&[7.0]), "1-3", 1),
        ] {
            let built = build_tree(scenarios, &shape(text), &options).unwrap();
            assert_eq!(built.tree().leaves().len(), leaves, "{method} {text}");
            assert_stands_for(&built, scenarios);
        }
    }
    let built = build_tree(&constant, &shape("1-4"), &TreeOptions::new()).unwrap();
    assert_eq!(
        (built.distance(), built.tree().stage_mean(2)),
        (0.0, vec![0.1, 0.1])
    );
}

#[test]
fn only_the_seed_changes_the_tree() {
    let scenarios = walks(6000, 8, 5);
    for &method in METHODS {
        let build = |threads, seed| {
            let options = TreeOptions::new().method(method).seed(seed);
            on_threads(threads, || {
                build_tree(&scenarios, &shape("1-40-120"), &options).unwrap()
            })
        };
        let alone = build(1, 1);
        assert!(alone == build(3, 1), "{method}");
        assert_eq!(alone != build(2, 2), method.uses_seed(), "{method}");
    }
}

#[test]
fn impossible_requests_are_refused() {
    let scenarios = outcomes(&[1.0, 1.0, 2.0]);
    let message = |text, options| {
        build_tree(&scenarios, &shape(text), &options)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message("1-2-4", TreeOptions::new()),
        "shape 1-2-4 has 3 stages, but the scenarios have only 2"
    );
    assert!(message("1-3", TreeOptions::new().exact_counts(true)).ends_with("allow at most 2"));
    for decay in [0.0, -1.0, 1.1, f64::NAN] {
        assert!(message("1-2", TreeOptions::new().decay(decay)).starts_with("the decay is"));
    }
}

struct Fixed(Result<Vec<usize>, &'static str>);

impl Clusterer for Fixed {
    fn cluster(&self, _: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError> {
        Ok(self.0.clone()?)
    }
}

#[test]
fn a_custom_clusterer_is_checked() {
    let build = |labels, exact| {
        let options = TreeOptions::new()
            .clusterer(Fixed(labels))
            .exact_counts(exact);
        let built = build_tree(&outcomes(&[1.0, 2.0, 3.0, 4.0]), &shape("1-3"), &options);
        built
            .map(|built| built.counts().to_vec())
            .map_err(|error| error.to_string())
    };
    assert_eq!(build(Ok(vec![2, 0, 0, 2]), false), Ok(vec![1, 2]));
    assert!(
        build(Ok(vec![2, 0, 0, 2]), true)
            .unwrap_err()
            .contains("only 2 of the 3")
    );
    assert!(
        build(Ok(vec![0, 1]), false)
            .unwrap_err()
            .contains("2 labels for 4 points")
    );
    assert!(
        build(Ok(vec![0, 1, 2, 3]), false)
            .unwrap_err()
            .contains("label 3")
    );
    assert_eq!(
        build(Err("no luck"), false).unwrap_err(),
        "clustering failed at stage 1: no luck"
    );
}

#[test]
fn progress_rises_to_its_total_and_can_cancel() {
    let scenarios = walks(800, 4, 6);
    for &method in METHODS {
        let run = |stop_at: u64| {
            let seen = Arc::new(Mutex::new(Vec::new()));
            let log = seen.clone();
            let options = TreeOptions::new().method(method).progress(move |progress| {
                assert_eq!(progress.total(), Some(1600));
                log.lock().unwrap().push(progress.done());
                if progress.done() < stop_at {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            let error = build_tree(&scenarios, &shape("1-8-32"), &options).err();
            (error, seen.lock().unwrap().clone())
        };
        let (error, seen) = run(u64::MAX);
        assert!(error.is_none() && seen.is_sorted() && seen.last() == Some(&1600));
        // Inside the root's clustering, and with no report after the one that cancelled.
        let (error, seen) = run(1);
        assert_eq!(error, Some(Error::Cancelled));
        assert!(seen.iter().filter(|&&done| done > 0).count() == 1 && seen.last() < Some(&800));
    }
}
