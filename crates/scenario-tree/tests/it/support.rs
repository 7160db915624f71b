//! Random inputs, statistics and checks that several tests share.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use scenario_tree::{BuiltTree, History, Method, Scenarios, Shape, Time};

pub(crate) const METHODS: &[Method] = &[
    Method::KMeans,
    Method::KMedoids,
    Method::Ward,
    #[cfg(feature = "kmeans")]
    Method::KMeansCrate,
];

/// A source of standard normal draws.
pub(crate) fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || random.sample(StandardNormal)
}

pub(crate) fn shape(text: &str) -> Shape {
    text.parse().unwrap()
}

/// Random walks of two series in very different units, from a common start.
pub(crate) fn walks(count: usize, stages: usize, seed: u64) -> Scenarios {
    let mut normal = normals(seed);
    let mut values = Vec::new();
    for _ in 0..count {
        let mut state = [10.0, 5e6];
        for _ in 0..stages {
            values.extend(state);
            state = [state[0] + normal(), state[1] + 1e5 * normal()];
        }
    }
    Scenarios::new(["a", "b"], stages, values).unwrap()
}

/// One series `x` that starts at 0, and then has the given values.
pub(crate) fn outcomes(values: &[f64]) -> Scenarios {
    let paths: Vec<f64> = values.iter().flat_map(|&value| [0.0, value]).collect();
    Scenarios::new(["x"], 2, paths).unwrap()
}

/// One series `x` from the first season of 2000.
pub(crate) fn history(
    period: usize,
    values: impl IntoIterator<Item = impl Into<Option<f64>>>,
) -> History {
    let empty = History::new(period, Time::new(2000, 1)).unwrap();
    empty.with_series("x", values).unwrap()
}

pub(crate) fn column(scenarios: &Scenarios, stage: usize, series: usize) -> Vec<f64> {
    (0..scenarios.count())
        .map(|scenario| scenarios.at(scenario, stage)[series])
        .collect()
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(left: &[f64], right: &[f64]) -> f64 {
    let (left_mean, right_mean) = (mean(left), mean(right));
    let products = left
        .iter()
        .zip(right)
        .map(|(a, b)| (a - left_mean) * (b - right_mean));
    products.sum::<f64>() / left.len() as f64
}

pub(crate) fn sd(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

pub(crate) fn correlation(left: &[f64], right: &[f64]) -> f64 {
    covariance(left, right) / (sd(left) * sd(right))
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

pub(crate) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}

/// Checks a tree against the scenarios in its leaves, by the definitions.
#[track_caller]
pub(crate) fn assert_stands_for(built: &BuiltTree, scenarios: &Scenarios) {
    let tree = built.tree();
    assert_eq!(tree.stage_count(), scenarios.stage_count());
    assert_eq!(built.counts(), &tree.stage_sizes()[..built.counts().len()]);
    assert_eq!(built.scenario_leaves().len(), scenarios.count());
    let mut members = vec![Vec::new(); tree.node_count()];
    for (scenario, &leaf) in built.scenario_leaves().iter().enumerate() {
        assert!(tree.node(leaf).is_leaf());
        tree.node(leaf)
            .path()
            .iter()
            .for_each(|node| members[node.id().index()].push(scenario));
    }
    for (node, members) in tree.nodes().zip(&members) {
        assert_near(
            node.probability(),
            members.len() as f64 / scenarios.count() as f64,
            1e-15,
        );
        if !node.is_leaf() {
            assert_near(
                node.children().map(|child| child.probability()).sum(),
                node.probability(),
                1e-12,
            );
        }
        for (series, &value) in node.values().iter().enumerate() {
            let values: Vec<f64> = members
                .iter()
                .map(|&member| scenarios.at(member, node.stage())[series])
                .collect();
            assert_near(value, mean(&values), 1e-10 * (1.0 + value.abs()));
        }
    }
    for stage in 0..tree.stage_count() {
        for (series, value) in tree.stage_mean(stage).into_iter().enumerate() {
            assert_near(
                value,
                mean(&column(scenarios, stage, series)),
                1e-10 * (1.0 + value.abs()),
            );
        }
    }
    assert!(built.distance().is_finite() && (0.0..=1.0).contains(&built.variance_kept()));
}
