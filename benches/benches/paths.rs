//! The cost of a draw from each family, and of the exact method's arithmetic.

use criterion::{Criterion, Throughput};
use mlpp::prob_dist::{Discretized, Grid};
use mlpp::{Dist, Method, Network, Options, most_likely_paths};

/// One long path, so that drawing is nearly all of the work.
fn draws(criterion: &mut Criterion) {
    const EDGES: usize = 32;
    const SAMPLES: u64 = 1_000_000;
    let mut group = criterion.benchmark_group("draws");
    group
        .throughput(Throughput::Elements(EDGES as u64 * SAMPLES))
        .sample_size(20);
    for text in [
        "uniform(1,2)",
        "triangular(0.8,1,1.5)",
        "pert(0.8,1,1.5)",
        "normal(1,0.1)",
        "lognormal(1,0.5)",
        "exponential(1)",
        "gamma(2,1)",
    ] {
        let cost: Dist = text.parse().unwrap();
        let network = Network::from_edges(
            (0..EDGES).map(|node| (node, node + 1, cost.clone())),
            0,
            EDGES,
        )
        .unwrap();
        let options = Options::new().method(Method::Sample).samples(SAMPLES);
        group.bench_function(text, |bencher| {
            bencher.iter(|| most_likely_paths(&network, &options).unwrap())
        });
    }
}

fn arithmetic(criterion: &mut Criterion) {
    let [a, b] = ["pert(0,2,9)", "normal(4,1)"]
        .map(|text| Discretized::new(&text.parse().unwrap(), Grid::new()).unwrap());
    criterion.bench_function("discretized/sum", |bencher| {
        bencher.iter(|| a.sum(&b).unwrap())
    });
    criterion.bench_function("discretized/minimum", |bencher| {
        bencher.iter(|| a.minimum(&b))
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    draws(&mut criterion);
    arithmetic(&mut criterion);
    criterion.final_summary();
}
