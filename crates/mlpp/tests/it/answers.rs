//! Small cases that can be worked by hand.

use std::fmt::Debug;

use mlpp::{Analysis, Dist, Error, Method, Network, Options, Task, most_likely_paths};

use crate::{assert_near, criticality, dist, network, side_by_side, solve};

/// Each method with its tolerance: the promised error, and four standard errors.
const METHODS: [(Method, f64); 2] = [(Method::Exact, 1e-5), (Method::Sample, 4e-3)];

/// Checks that these are all the paths, in both methods, and returns the exact analysis.
#[track_caller]
fn assert_paths<I: Clone + PartialEq + Debug>(
    network: &Network<Dist, I>,
    expected: &[(&[I], f64)],
    ties: bool,
) -> Analysis<I> {
    let [exact, _] = METHODS.map(|(method, tolerance)| {
        let analysis = solve(network, method);
        assert_eq!((analysis.method(), analysis.has_ties()), (method, ties));
        assert_eq!(
            analysis.paths().len(),
            expected.len(),
            "{:?}",
            analysis.paths()
        );
        for (path, (_, at_rank)) in analysis.paths().iter().zip(expected) {
            let (_, probability) = expected
                .iter()
                .find(|(items, _)| *items == path.items())
                .unwrap();
            assert_near(path.probability().value(), *probability, tolerance);
            assert_near(path.probability().value(), *at_rank, tolerance);
        }
        analysis
    });
    exact
}

fn project(tasks: &[(&'static str, &str, &[&'static str])]) -> Network<Dist, &'static str> {
    let tasks = tasks.iter().map(|&(id, cost, before)| {
        before
            .iter()
            .fold(Task::new(id, dist(cost)), |task, &predecessor| {
                task.after(predecessor)
            })
    });
    Network::from_tasks(tasks, |cost| *cost.support().start()).unwrap()
}

fn counterexample() -> Network<Dist> {
    network(&[
        ("s", "u", "0"),
        ("u", "t", "uniform(0,10)"),
        ("u", "t", "4"),
        ("s", "t", "uniform(3,5)"),
    ])
}

#[test]
fn the_likeliest_path_need_not_have_likeliest_subpaths() {
    let exact = assert_paths(
        &counterexample(),
        &[(&[0, 1], 0.375), (&[3], 0.325), (&[0, 2], 0.3)],
        false,
    );
    assert!(exact.is_settled());
    for (found, expected) in criticality(&exact)
        .into_iter()
        .zip([0.675, 0.375, 0.3, 0.325])
    {
        assert_near(found, expected, 1e-5);
    }
}

#[test]
fn spmlp_follows_theorem_1_1_to_the_wrong_path() {
    let analysis = solve(&counterexample(), Method::Spmlp);
    assert_eq!(analysis.method(), Method::Spmlp);
    assert_ne!(analysis.best().items(), [0, 1]);
    assert!(!analysis.is_settled() && analysis.best().probability().value() < 0.33);
    let clear = solve(&side_by_side(&["uniform(0,10)", "2", "9"]), Method::Spmlp);
    assert!(clear.is_settled() && clear.best().items() == [1]);
    assert_near(clear.best().probability().low(), 0.8, 1e-5);
}

#[test]
fn equal_fixed_costs_tie() {
    assert_paths(
        &side_by_side(&["5", "5", "uniform(0,10)"]),
        &[(&[0], 0.5), (&[1], 0.5), (&[2], 0.5)],
        true,
    );
}

#[test]
fn narrow_ranges_do_not_tie() {
    let network = side_by_side(&["uniform(4.99,5.01)", "uniform(4.99,5.01)", "uniform(0,10)"]);
    assert_paths(
        &network,
        &[(&[2], 0.499667), (&[0], 0.250167), (&[1], 0.250167)],
        false,
    );
    let far_out = side_by_side(&["uniform(1e10,10000000001)", "uniform(1e10,10000000001)"]);
    assert_paths(&far_out, &[(&[0], 0.5), (&[1], 0.5)], false);
}

#[test]
fn a_fixed_cost_always_beats_a_range_that_starts_there() {
    let exact = assert_paths(&side_by_side(&["5", "uniform(5,6)"]), &[(&[0], 1.0)], false);
    assert_eq!(
        (criticality(&exact), exact.best().probability().value()),
        (vec![1.0, 0.0], 1.0)
    );
}

#[test]
fn exponentials_win_in_proportion_to_their_rates() {
    let network = side_by_side(&["exponential(1)", "exponential(2)", "exponential(4)"]);
    let exact = assert_paths(
        &network,
        &[(&[0], 4.0 / 7.0), (&[1], 2.0 / 7.0), (&[2], 1.0 / 7.0)],
        false,
    );
    assert_near(exact.length().mean(), 4.0 / 7.0, 1e-4);
    assert_near(exact.length().sd(), 4.0 / 7.0, 1e-4);
    assert_near(exact.length().quantile(0.9), 4.0 / 7.0 * 10_f64.ln(), 1e-4);
}

#[test]
fn the_bridge_is_sampled_and_says_why() {
    let ends = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")];
    let bridge = network(&ends.map(|(from, to)| (from, to, "exponential(1)")));
    let analysis = solve(&bridge, Method::Auto);
    assert_eq!(
        (analysis.method(), analysis.samples()),
        (Method::Sample, Some(250_000))
    );
    assert!(
        matches!(analysis.why_sampled(), Some(Error::NotSeriesParallel { items, .. }) if items.len() == 5)
    );
    // The two best paths are equally likely, so a test at 95% should part them in 10 runs of 200.
    let parted = |seed: &u64| {
        most_likely_paths(&bridge, &Options::new().samples(2000).seed(*seed))
            .unwrap()
            .is_settled()
    };
    assert!((2..=20).contains(&(0..200).filter(parted).count()));
    for (path, expected) in analysis
        .paths()
        .iter()
        .zip([11.0 / 24.0, 11.0 / 24.0, 1.0 / 12.0])
    {
        assert_near(path.probability().value(), expected, 4e-3);
    }
    assert_eq!(analysis.paths()[2].items(), [0, 2, 4]);
    for method in [Method::Exact, Method::Spmlp] {
        let refused = most_likely_paths(&bridge, &Options::new().method(method));
        assert!(matches!(
            refused,
            Err(Error::NotSeriesParallel {
                is_cycle: false,
                ..
            })
        ));
    }
}

#[test]
fn rounding_breaks_no_tie() {
    let tenths = [("s", "u", "0.1"), ("u", "t", "0.2"), ("s", "t", "0.3")];
    assert_paths(&network(&tenths), &[(&[0, 1], 1.0), (&[2], 1.0)], true);
    let with_rival = network(&[&tenths[..], &[("s", "t", "uniform(0,1)")]].concat());
    assert_paths(
        &with_rival,
        &[(&[0, 1], 0.7), (&[2], 0.7), (&[3], 0.3)],
        true,
    );
    let cancelling = network(&[
        ("s", "u", "0.1"),
        ("u", "v", "0.2"),
        ("v", "t", "-0.3"),
        ("s", "t", "discrete(0:0.5,1:0.5)"),
    ]);
    assert_paths(&cancelling, &[(&[0, 1, 2], 1.0), (&[3], 0.5)], true);
}

#[test]
fn rounding_breaks_no_tie_when_the_typical_total_is_zero() {
    let network = network(&[
        ("s", "u", "0.1"),
        ("u", "v", "0.2"),
        ("v", "t", "0"),
        ("v", "t", "discrete(0:0.5,1:0.5)"),
        ("s", "t", "discrete(0:0.6,0.3:0.4)"),
    ]);
    let exact = assert_paths(
        &network,
        &[(&[4], 1.0), (&[0, 1, 2], 0.4), (&[0, 1, 3], 0.2)],
        true,
    );
    assert_near(criticality(&exact)[2], 0.4, 1e-12);
}

#[test]
fn costs_of_very_different_sizes_add_up() {
    let mixed = network(&[
        ("s", "u", "uniform(0,0.001)"),
        ("u", "t", "uniform(0,1000)"),
        ("s", "t", "250"),
    ]);
    assert_paths(&mixed, &[(&[2], 0.7500005), (&[0, 1], 0.2499995)], false);
    let finely = most_likely_paths(&mixed, &Options::new().tolerance(1e-7)).unwrap();
    assert_near(finely.paths()[1].probability().value(), 0.2499995, 1e-7);
    let nested = network(&[
        ("s", "u", "uniform(0,0.001)"),
        ("s", "u", "uniform(0,0.002)"),
        ("u", "t", "uniform(0,1e6)"),
        ("s", "t", "6e5"),
    ]);
    assert_paths(
        &nested,
        &[(&[0, 2], 0.45), (&[3], 0.4), (&[1, 2], 0.15)],
        false,
    );
}

#[test]
fn tasks_side_by_side_count_once() {
    let tasks = project(&[
        ("A", "3", &[]),
        ("B", "4", &["A"]),
        ("C", "4", &["A"]),
        ("D", "2", &["B", "C"]),
    ]);
    let exact = assert_paths(
        &tasks,
        &[(&["A", "B", "D"], 1.0), (&["A", "C", "D"], 1.0)],
        true,
    );
    assert_eq!(
        (
            exact.length().mean(),
            exact.length().sd(),
            exact.length().quantile(0.9)
        ),
        (9.0, 0.0, 9.0)
    );
}

#[test]
fn an_implied_link_adds_no_path() {
    for middle in ["5", "0", "normal(1,1)"] {
        let tasks = project(&[
            ("A", "2", &[]),
            ("B", middle, &["A"]),
            ("C", "1", &["A", "B"]),
        ]);
        assert_paths(&tasks, &[(&["A", "B", "C"], 1.0)], false);
    }
}

#[test]
fn a_lag_lengthens_its_path() {
    let tasks = [
        Task::new("A", dist("3")),
        Task::new("B", dist("4")).after_lag("A", 2.0),
        Task::new("C", dist("8")),
    ];
    let tasks = Network::from_tasks(tasks, Dist::mean).unwrap();
    assert_eq!(
        assert_paths(&tasks, &[(&["A", "B"], 1.0)], false)
            .length()
            .mean(),
        9.0
    );
}

#[test]
fn zero_durations_change_nothing() {
    let tasks = project(&[("start", "0", &[]), ("A", "uniform(1,3)", &["start"])]);
    assert_near(
        assert_paths(&tasks, &[(&["start", "A"], 1.0)], false)
            .length()
            .mean(),
        2.0,
        1e-9,
    );
    let milestone = assert_paths(&project(&[("M", "0", &[])]), &[(&["M"], 1.0)], false);
    assert_eq!(
        [milestone.length().mean(), milestone.length().quantile(0.5)].map(f64::to_bits),
        [0; 2]
    );
}

#[test]
fn a_shared_task_is_drawn_once() {
    let tasks = project(&[
        ("X", "discrete(0:0.5,1:0.5)", &[]),
        ("A", "0", &["X"]),
        ("B", "0", &["X"]),
    ]);
    for (method, tolerance) in METHODS {
        assert_near(
            solve(&tasks, method).length().at_most(0.0).value(),
            0.5,
            tolerance,
        );
    }
}

#[test]
fn the_longer_of_two_parallel_edges_keeps_its_id() {
    let longest = side_by_side(&["2", "40"]).longest().unwrap();
    assert_eq!(
        assert_paths(&longest, &[(&[1], 1.0)], false)
            .length()
            .mean(),
        40.0
    );
}

#[test]
fn negative_costs_need_a_network_without_cycles() {
    let edges = [
        ("s", "a", "5"),
        ("a", "t", "uniform(-4,0)"),
        ("s", "t", "2"),
    ];
    assert_paths(&network(&edges), &[(&[2], 0.75), (&[0, 1], 0.25)], false);
    let with_cycle = network(&[&edges[..], &[("a", "s", "1")]].concat());
    let Err(Error::Network(error)) = most_likely_paths(&with_cycle, &Options::new()) else {
        panic!()
    };
    assert_eq!(error.item().map(|item| item.index()), Some(1));
}

#[test]
fn a_free_trip_aside_and_back_is_on_no_path() {
    // The side streets x and y are joined to each other too, so trimming alone does not find them.
    let mut edges = vec![("s", "a", "uniform(1,2)"), ("a", "t", "uniform(1,2)")];
    for (one, other) in [("a", "x"), ("a", "y"), ("x", "y")] {
        edges.extend([(one, other, "0"), (other, one, "0")]);
    }
    let analysis = solve(&network(&edges), Method::Auto);
    assert_eq!(
        criticality(&analysis),
        [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    );
    assert!(!analysis.has_ties() && analysis.paths().len() == 1);
}
