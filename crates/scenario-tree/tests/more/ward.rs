//! Ward's method, against its definition and against SciPy.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scenario_tree::{
    BuiltTree, ClusterError, ClusterTask, Clusterer, Method, Scenarios, TreeOptions, build_tree,
};

use crate::support::{outcomes, shape, walks};

/// Ward's method as it is defined, in double precision: of all pairs, merge the cheapest.
struct CheapestPair;

impl Clusterer for CheapestPair {
    fn cluster(&self, task: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError> {
        let points = task.points();
        let mut groups: Vec<Vec<usize>> = (0..points.count()).map(|point| vec![point]).collect();
        let weight_and_mean = |group: &Vec<usize>| {
            let weight: f64 = group.iter().map(|&point| points.weights()[point]).sum();
            let mut mean = vec![0.0; points.dimension()];
            for &point in group {
                for (sum, &value) in mean.iter_mut().zip(points.point(point)) {
                    *sum += f64::from(value) * points.weights()[point] / weight;
                }
            }
            (weight, mean)
        };
        while groups.len() > task.clusters() {
            let centres: Vec<_> = groups.iter().map(weight_and_mean).collect();
            let cost = |a: usize, b: usize| {
                let ((u, left), (v, right)) = (&centres[a], &centres[b]);
                let square: f64 = left.iter().zip(right).map(|(x, y)| (x - y).powi(2)).sum();
                square * u * v / (u + v)
            };
            let (_, a, b) = (0..groups.len())
                .flat_map(|a| (a + 1..groups.len()).map(move |b| (cost(a, b), a, b)))
                .min_by(|x, y| x.0.total_cmp(&y.0))
                .unwrap();
            let joining = groups.remove(b);
            groups[a].extend(joining);
        }
        let label = |point| groups.iter().position(|group| group.contains(&point));
        Ok((0..points.count()).filter_map(label).collect())
    }

    fn takes_weights(&self) -> bool {
        true
    }
}

fn ward(scenarios: &Scenarios, counts: &str) -> BuiltTree {
    let options = TreeOptions::new().method(Method::Ward);
    build_tree(scenarios, &shape(counts), &options).unwrap()
}

/// For each item, the first that has the same label.
fn partition<T: PartialEq>(labels: &[T]) -> Vec<usize> {
    let first = |label| labels.iter().position(|other| other == label);
    labels.iter().filter_map(first).collect()
}

#[test]
fn chains_give_the_tree_of_the_definition() {
    for seed in 0..60 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (count, stages) = (random.random_range(3..150), random.random_range(3..14));
        let mut values = walks(count, stages, seed).values().to_vec();
        // Some scenarios come twice.
        values.extend_from_within(..random.random_range(0..count) * stages * 2);
        let mut scenarios = Scenarios::new(["a", "b"], stages, values).unwrap();
        if seed % 2 == 1 {
            let weights = (0..scenarios.count()).map(|_| random.random_range(-4.0..4.0_f64).exp());
            let weights: Vec<f64> = weights.collect();
            scenarios = scenarios.with_weights(weights).unwrap();
        }
        let first = random.random_range(2..count);
        let counts = format!("1-{first}-{}", random.random_range(first..count));
        let plain = TreeOptions::new().clusterer(CheapestPair);
        let expected = build_tree(&scenarios, &shape(&counts), &plain).unwrap();
        assert!(ward(&scenarios, &counts) == expected, "seed {seed}");
    }
}

/// The labels are from SciPy 1.17: `fcluster(linkage(z, "ward"), k, "maxclust")`, where `z` has the
/// z-scores of stage 1, and 0.8 times those of stage 2.
#[test]
fn the_groups_are_those_of_scipy() {
    let path = |i: i32| {
        [
            0,
            (37 * i * i + 11 * i) % 101,
            (13 * i * i * i + 29 * i) % 103,
        ]
    };
    let values: Vec<f64> = (0..24).flat_map(path).map(f64::from).collect();
    let scenarios = Scenarios::new(["x"], 3, values).unwrap();
    for (counts, labels) in [
        ("1-2", "1 2 2 2 1 2 2 2 2 2 2 2 1 2 1 1 2 2 2 1 2 2 2 1"),
        ("1-5", "1 3 3 2 1 2 5 2 4 3 2 2 1 4 1 1 3 5 2 1 2 5 2 1"),
        (
            "1-11",
            "3 9 8 6 2 5 11 6 10 8 5 7 4 10 2 3 9 11 5 1 6 11 5 1",
        ),
    ] {
        let labels: Vec<&str> = labels.split(' ').collect();
        let built = ward(&scenarios, counts);
        assert_eq!(partition(built.scenario_leaves()), partition(&labels));
    }
}

#[test]
fn a_tie_goes_to_the_earlier_scenario() {
    for values in [[0.0, 1.0, 2.0], [2.0, 1.0, 0.0], [1.0, 2.0, 0.0]] {
        let built = ward(&outcomes(&values), "1-2");
        assert_eq!(partition(built.scenario_leaves()), [0, 0, 2], "{values:?}");
    }
}

#[test]
fn a_lattice_full_of_ties_gives_every_count() {
    let corner = |index: u32| [0, index % 4, index / 4 % 4, index / 16 % 4, index / 64];
    let values: Vec<f64> = (0..256).flat_map(corner).map(f64::from).collect();
    let scenarios = Scenarios::new(["x"], 5, values).unwrap();
    let options = TreeOptions::new().method(Method::Ward).decay(1.0);
    let mut before = f64::INFINITY;
    for count in 1..=256 {
        let built = build_tree(&scenarios, &shape(&format!("1-{count}")), &options).unwrap();
        assert_eq!(built.counts(), [1, count]);
        // Each cut splits one group of the cut before.
        assert!(built.distance() < before);
        before = built.distance();
    }
}
