//! Fitting, simulation and tree building on four made-up monthly series.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use scenario_tree::{
    FitOptions, History, Method, Shape, SimulateOptions, Time, TreeOptions, build_tree, fit,
    simulate,
};

/// Eighty years of a seasonal cycle times a persistent, chaotic disturbance.
fn history() -> History {
    let empty = History::new(12, Time::new(1941, 1)).unwrap();
    (0..4).fold(empty, |history, series| {
        let (mut chaos, mut level) = (0.1 + 0.07 * f64::from(series), 0.0);
        let values = (0..960).map(|month| {
            chaos = 3.99 * chaos * (1.0 - chaos);
            level = 0.7 * level + 0.4 * ((1e6 * chaos).fract() - 0.5);
            let cycle = (f64::from(month + 2 * series) * std::f64::consts::PI / 6.0).sin();
            1000.0 * (2.0 + cycle) * f64::exp(level)
        });
        history.with_series(format!("s{series}"), values).unwrap()
    })
}

fn inflows(criterion: &mut Criterion) {
    let history = history();
    let model = fit(&history, &FitOptions::new()).unwrap();
    criterion.bench_function("fit", |bencher| {
        bencher.iter(|| fit(&history, &FitOptions::new()).unwrap())
    });
    criterion.bench_function("simulate", |bencher| {
        bencher.iter(|| simulate(&model, &SimulateOptions::new()).unwrap())
    });
}

fn trees(criterion: &mut Criterion) {
    let model = fit(&history(), &FitOptions::new()).unwrap();
    for method in [Method::KMeans, Method::KMedoids, Method::Ward] {
        let mut group = criterion.benchmark_group(method.to_string());
        group.sample_size(10);
        for count in [10_000, 100_000] {
            // Ward's time is nearly quadratic, so ten runs of the larger set would take many minutes.
            if method == Method::Ward && count > 10_000 {
                continue;
            }
            let scenarios = simulate(&model, &SimulateOptions::new().count(count)).unwrap();
            group.throughput(Throughput::Elements(count as u64));
            for name in ["1-1024", "1-32-256-1024"] {
                let (shape, options): (Shape, _) =
                    (name.parse().unwrap(), TreeOptions::new().method(method));
                group.bench_function(BenchmarkId::new(name, count), |bencher| {
                    bencher.iter(|| build_tree(&scenarios, &shape, &options).unwrap());
                });
            }
        }
        group.finish();
    }
}

criterion_group!(benches, inflows, trees);
criterion_main!(benches);
