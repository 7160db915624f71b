//! Options, limits, reproducibility and very large or very tied networks.

use std::ops::ControlFlow;

use mlpp::petgraph::graph::UnGraph;
use mlpp::{Dist, Error, Method, Network, Options, most_likely_paths, path_probability};

use crate::{assert_near, criticality, dist, network, side_by_side, solve};

/// `count` choices one after another, from node 0, each between the given costs.
fn row(count: usize, costs: &[&str]) -> Vec<(usize, usize, Dist)> {
    (0..count)
        .flat_map(|node| costs.iter().map(move |cost| (node, node + 1, dist(cost))))
        .collect()
}

fn sampling(samples: u64) -> Options {
    Options::new().method(Method::Sample).samples(samples)
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    // A million paths, so that rare ones are forgotten along the way.
    let network = Network::from_edges(row(20, &["pert(0,1,4)", "gamma(2,0.8)"]), 0, 20).unwrap();
    let run = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        format!(
            "{:?}",
            pool.install(|| most_likely_paths(&network, &sampling(200_001).seed(seed)).unwrap())
        )
    };
    assert_eq!(run(1, 1), run(3, 1));
    assert_ne!(run(2, 1), run(2, 2));
}

#[test]
fn counts_stay_right_when_rare_paths_are_forgotten() {
    let network =
        Network::from_edges(row(22, &["uniform(0,1)", "uniform(0.05,1.05)"]), 0, 22).unwrap();
    let options = sampling(400_000);
    let analysis = most_likely_paths(&network, &options).unwrap();
    assert!(!analysis.is_settled());
    for path in &analysis.paths()[..2] {
        assert_eq!(
            path_probability(&network, path.items(), &options).unwrap(),
            path.probability()
        );
    }
}

#[test]
fn intervals_cover_the_truth_about_95_times_in_100() {
    let network = side_by_side(&["uniform(0,10)", "3"]);
    let covers = |seed: &u64| {
        let estimate = path_probability(&network, &[0], &sampling(1000).seed(*seed)).unwrap();
        (estimate.low()..=estimate.high()).contains(&0.3)
    };
    // 380 are expected, with a standard deviation of 4.4.
    assert!((365..=395).contains(&(0..400).filter(covers).count()));
}

#[test]
fn sampling_stops_at_the_precision_or_the_count() {
    let network = side_by_side(&["uniform(0,10)", "3"]);
    let run = |options: Options| most_likely_paths(&network, &options).unwrap();
    assert_eq!(run(sampling(1).standard_error(0.01)).samples(), Some(2500));
    for samples in [1, 63, 1025] {
        let analysis = run(sampling(samples));
        assert_near(criticality(&analysis).iter().sum(), 1.0, 1e-12);
        assert_eq!(
            (analysis.samples(), analysis.is_settled() && samples == 1),
            (Some(samples), false)
        );
    }
}

#[test]
fn an_atom_amid_continuous_totals_is_kept() {
    let network = side_by_side(&["uniform(0,10)", "discrete(4:0.5,20:0.5)"]);
    let sampled = solve(&network, Method::Sample);
    assert_near(sampled.length().at_most(4.0).value(), 0.7, 4e-3);
    assert_near(sampled.length().at_most(3.99999).value(), 0.4, 4e-3);
    assert_eq!(sampled.length().quantile(0.5), 4.0);
}

#[test]
fn sampled_totals_of_very_different_scales_keep_their_law() {
    for costs in [
        ["normal(7000,7000)", "uniform(0,1)"],
        ["normal(0,7000)", "triangular(0,0,1)"],
    ] {
        let network = side_by_side(&costs);
        let [exact, sampled] =
            [Method::Exact, Method::Sample].map(|method| solve(&network, method));
        for share in [0.02, 0.1, 0.3, 0.6, 0.8, 0.95] {
            let total = exact.length().quantile(share);
            // Four standard errors.
            assert_near(sampled.length().at_most(total).value(), share, 4e-3);
        }
    }
}

#[test]
fn a_total_that_rises_vertically_is_still_exact() {
    let edges = [
        ("s", "a", "normal(2,8)"),
        ("s", "a", "discrete(1:0.5,8:0.5)"),
        ("a", "t", "gamma(0.1,5000)"),
    ];
    let analysis = solve(&network(&edges).longest().unwrap(), Method::Exact);
    let normal = dist("normal(2,8)");
    assert_near(
        analysis.best().probability().value(),
        (normal.cdf(1.0) + normal.cdf(8.0)) / 2.0,
        1e-5,
    );
}

#[test]
fn exponentially_many_ties_are_counted_right() {
    let mut edges = row(60, &["1", "1"]);
    edges.push((0, 60, dist("uniform(0,240)")));
    let network = Network::from_edges(edges, 0, 60).unwrap();
    for (options, tolerance) in [(Options::new(), 1e-5), (sampling(10_000), 0.02)] {
        let analysis = most_likely_paths(&network, &options).unwrap();
        assert!(analysis.has_ties() && analysis.paths().len() == 5);
        assert_eq!(analysis.is_settled(), analysis.method() == Method::Exact);
        assert_near(analysis.paths()[4].probability().value(), 0.75, tolerance);
        assert_near(criticality(&analysis)[7], 0.75, tolerance);
    }
}

#[test]
fn a_maze_of_free_cycles_still_gives_a_path() {
    let maze = (1..16).flat_map(|a| (1..16).map(move |b| (a, b, dist("0"))));
    let edges = maze.chain([(0, 1, dist("1")), (1, 16, dist("1"))]);
    let analysis = solve(&Network::from_edges(edges, 0, 16).unwrap(), Method::Auto);
    assert_eq!(
        (
            analysis.best().items(),
            analysis.best().probability().value()
        ),
        (&[225, 226][..], 1.0)
    );
}

#[test]
fn a_long_row_has_a_likeliest_path_however_unlikely() {
    let network = Network::from_edges(row(2000, &["5", "uniform(0,9)"]), 0, 2000).unwrap();
    let analysis = most_likely_paths(&network, &Options::new().tolerance(1e-3)).unwrap();
    assert!(analysis.is_settled() && analysis.best().items().iter().all(|edge| edge % 2 == 1));
    assert_near(analysis.length().mean(), 2000.0 * (5.0 - 25.0 / 18.0), 0.05);
}

#[test]
fn many_alike_choices_beside_a_rival_are_proved() {
    let mut edges = row(12, &["4", "uniform(0,9)"]);
    edges.push((0, 12, dist("uniform(30,50)")));
    let network = Network::from_edges(edges, 0, 12).unwrap();
    let options = Options::new().tolerance(1e-4);
    let analysis = most_likely_paths(&network, &options).unwrap();
    assert!(analysis.is_search_complete());
    // By symmetry only the number of fixed edges matters.
    let with_fixed = |count: usize| {
        let path: Vec<_> = (0..12)
            .map(|node| 2 * node + usize::from(node >= count))
            .collect();
        path_probability(&network, &path, &options).unwrap().value()
    };
    let likeliest = (0..=12).map(with_fixed).fold(0.0, f64::max);
    assert_near(
        analysis.paths()[1].probability().value(),
        likeliest,
        1e-3 * likeliest,
    );
}

#[test]
fn a_network_nested_20000_deep_needs_no_deep_stack() {
    const DEPTH: usize = 20_000;
    let rungs = (0..DEPTH).flat_map(|node| {
        [
            (node, node + 1, dist("0")),
            (node, DEPTH, dist("discrete(0:0.5,1:0.5)")),
        ]
    });
    let network = Network::from_edges(rungs, 0, DEPTH).unwrap();
    for options in [Options::new().top(1), sampling(8).top(1)] {
        let analysis = most_likely_paths(&network, &options).unwrap();
        assert_eq!(analysis.best().probability().value(), 1.0);
        assert_eq!(analysis.length().mean(), 0.0);
    }
}

#[test]
fn parts_too_deep_to_be_reached_take_no_fine_grid() {
    let nested = |depth: usize| {
        let rungs = (0..depth).flat_map(|node| {
            [
                (node, node + 1, dist("uniform(0,2)")),
                (node, depth, dist("uniform(3,12)")),
            ]
        });
        let options = Options::new().method(Method::Exact).memory_limit(64 << 20);
        most_likely_paths(&Network::from_edges(rungs, 0, depth).unwrap(), &options).unwrap()
    };
    let (shallow, deep) = (nested(40), nested(2000));
    for (near, far) in shallow.paths().iter().zip(deep.paths()) {
        assert_eq!(near.items(), far.items());
        assert_near(far.probability().value(), near.probability().value(), 2e-5);
    }
}

#[test]
fn a_grid_over_the_memory_limit_falls_back_to_sampling() {
    let network = side_by_side(&["normal(5,1)", "normal(6,1)"]);
    let options = Options::new().memory_limit(1000).samples(1000);
    let analysis = most_likely_paths(&network, &options).unwrap();
    assert!(matches!(
        analysis.why_sampled(),
        Some(Error::GridTooLarge { .. })
    ));
    let refused = most_likely_paths(&network, &options.method(Method::Exact));
    assert!(matches!(
        refused,
        Err(Error::GridTooLarge { limit: 1000, .. })
    ));
}

#[test]
fn costs_that_rounding_hides_fall_back_to_sampling() {
    let network = side_by_side(&["lognormal(1e12,1000)", "lognormal(1e12,2000)"]);
    let options = Options::new().tolerance(1e-8).samples(10_000);
    let analysis = most_likely_paths(&network, &options).unwrap();
    assert_eq!(analysis.why_sampled(), Some(&Error::TooFewDigits));
    assert_near(analysis.best().probability().value(), 0.5, 0.02);
}

#[test]
fn the_dissertations_step_can_be_asked_for() {
    let network = network(&[
        ("s", "u", "uniform(0,1)"),
        ("u", "t", "uniform(0,1)"),
        ("s", "t", "0.5"),
    ]);
    let at = |step| path_probability(&network, &[0, 1], &Options::new().step(step)).unwrap();
    assert_near(at(1e-3).value(), 0.125, 1e-6);
    assert!((at(0.3).value() - 0.125).abs() > 1e-3);
}

#[test]
fn undirected_edges_work_both_ways() {
    let mut graph = UnGraph::new_undirected();
    let [s, a, t] = [(); 3].map(|()| graph.add_node(()));
    let ids = [(a, s, "1"), (t, a, "uniform(0,4)"), (s, t, "4")]
        .map(|(u, v, cost)| graph.add_edge(u, v, dist(cost)));
    let network = Network::from_graph(&graph, s, t, |edge| edge.weight().clone()).unwrap();
    let analysis = solve(&network, Method::Auto);
    assert_eq!(analysis.best().items(), &ids[..2]);
    assert_near(analysis.best().probability().value(), 0.75, 1e-5);
}

#[test]
fn every_method_can_be_cancelled() {
    let network = side_by_side(&["uniform(0,10)", "3"]);
    for method in [Method::Auto, Method::Sample, Method::Spmlp] {
        let options = Options::new()
            .method(method)
            .progress(|_| ControlFlow::Break(()));
        assert_eq!(
            most_likely_paths(&network, &options).unwrap_err(),
            Error::Cancelled
        );
    }
}

#[test]
fn bad_options_and_paths_are_refused() {
    let network = side_by_side(&["uniform(0,10)", "3"]);
    let new = Options::new;
    for options in [
        new().top(0),
        new().tolerance(f64::NAN),
        new().step(0.0),
        new().standard_error(0.0),
        new().samples(0),
    ] {
        assert!(matches!(
            most_likely_paths(&network, &options),
            Err(Error::InvalidOption { .. })
        ));
    }
    for path in [&[][..], &[0, 1], &[7]] {
        assert!(matches!(
            path_probability(&network, path, &new()),
            Err(Error::Network(_))
        ));
    }
}
