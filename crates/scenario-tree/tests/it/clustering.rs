//! The quality of k-means, against plain methods.

use scenario_tree::{
    ClusterError, ClusterTask, Clusterer, Method, Scenarios, TreeOptions, build_tree,
};

use crate::support::{normals, outcomes, sd, shape, walks};

/// Lloyd's algorithm as in a textbook, from the first points, run until nothing changes.
struct Lloyd;

impl Clusterer for Lloyd {
    fn cluster(&self, task: &ClusterTask<'_>) -> Result<Vec<usize>, ClusterError> {
        let rows = task
            .points()
            .coordinates()
            .chunks(task.points().dimension());
        let points: Vec<Vec<f64>> = rows
            .map(|row| row.iter().copied().map(f64::from).collect())
            .collect();
        let mut centres = points[..task.clusters()].to_vec();
        let mut labels = Vec::new();
        loop {
            let nearest = |point: &Vec<f64>| {
                let square = |centre: usize| -> f64 {
                    point
                        .iter()
                        .zip(&centres[centre])
                        .map(|(a, b)| (a - b).powi(2))
                        .sum()
                };
                (0..centres.len())
                    .min_by(|&a, &b| square(a).total_cmp(&square(b)))
                    .unwrap()
            };
            let next: Vec<usize> = points.iter().map(nearest).collect();
            if next == labels {
                return Ok(labels);
            }
            labels = next;
            for (label, centre) in centres.iter_mut().enumerate() {
                let members: Vec<usize> = (0..points.len())
                    .filter(|&point| labels[point] == label)
                    .collect();
                for (axis, coordinate) in centre
                    .iter_mut()
                    .enumerate()
                    .filter(|_| !members.is_empty())
                {
                    *coordinate = members
                        .iter()
                        .map(|&member| points[member][axis])
                        .sum::<f64>()
                        / members.len() as f64;
                }
            }
        }
    }
}

#[test]
fn kmeans_is_within_two_percent_of_lloyd_or_better() {
    let scenarios = walks(2000, 6, 1);
    for text in ["1-8", "1-200", "1-8-64"] {
        let error = |options| {
            build_tree(&scenarios, &shape(text), &options)
                .unwrap()
                .distance()
                .powi(2)
        };
        let (ours, plain) = (
            error(TreeOptions::new()),
            error(TreeOptions::new().clusterer(Lloyd)),
        );
        assert!(ours <= 1.02 * plain, "{text}: {ours} against {plain}");
    }
}

/// The least squared error of `groups` groups of sorted values, by dynamic programming.
fn least_error(sorted: &[f64], groups: usize) -> f64 {
    let error = |run: &[f64]| run.len() as f64 * sd(run).powi(2);
    let mut best: Vec<f64> = (1..=sorted.len())
        .map(|end| error(&sorted[..end]))
        .collect();
    for _ in 1..groups {
        let extended = |last: usize| {
            (0..last)
                .map(|cut| best[cut] + error(&sorted[cut + 1..=last]))
                .fold(best[last], f64::min)
        };
        best = (0..sorted.len()).map(extended).collect();
    }
    best[sorted.len() - 1]
}

#[test]
fn kmeans_on_a_line_with_duplicates_is_near_the_optimum() {
    let ratios = (0..20).map(|seed| {
        let mut normal = normals(seed);
        let mut values: Vec<f64> = (0..100).map(|_| (8.0 * normal()).round()).collect();
        let options = TreeOptions::new().decay(1.0).seed(seed);
        let built = build_tree(&outcomes(&values), &shape("1-4"), &options).unwrap();
        values.sort_by(f64::total_cmp);
        100.0 * (built.distance() * sd(&values)).powi(2) / least_error(&values, 4)
    });
    let mut ratios: Vec<f64> = ratios.collect();
    ratios.sort_by(f64::total_cmp);
    // A local search: never below the optimum, and usually at it or close.
    assert!(ratios[0] > 1.0 - 1e-9 && ratios[10] < 1.02, "{ratios:?}");
}

#[test]
fn separate_regimes_are_found_from_any_seed() {
    let (regimes, width) = (24, 20);
    let mut normal = normals(2);
    let centres: Vec<f64> = (0..regimes * width).map(|_| normal()).collect();
    let values: Vec<f64> = centres
        .iter()
        .cycle()
        .take(50 * centres.len())
        .map(|centre| centre + 0.15 * normal())
        .collect();
    let scenarios = Scenarios::new(["x"], width, values).unwrap();
    for (method, seed) in [Method::KMeans, Method::KMedoids]
        .into_iter()
        .flat_map(|method| (0..5).map(move |seed| (method, seed)))
    {
        let options = TreeOptions::new().method(method).decay(1.0).seed(seed);
        let built = build_tree(&scenarios, &shape("1-24"), &options).unwrap();
        let leaves = built.scenario_leaves();
        assert_eq!(
            leaves[regimes..],
            leaves[..leaves.len() - regimes],
            "{method}, seed {seed}"
        );
    }
}
