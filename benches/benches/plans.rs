//! Plans of the four-region example on trees of growing size.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use hydro_plan::{PlanOptions, plan};
use scenario_tree::{FitOptions, SimulateOptions, TreeOptions, build_tree, fit, simulate};
use stochnet_io::{HistoryOptions, Input, read_case, read_history};

const CASE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../docs/examples/four-regions/case.toml"
);

fn plans(criterion: &mut Criterion) {
    let file = read_case(&Input::file(CASE)).unwrap().value;
    let history = read_history(&[Input::file(&file.history()[0])], &HistoryOptions::new());
    let model = fit(&history.unwrap().value, &FitOptions::new()).unwrap();
    let scenarios = simulate(&model, &SimulateOptions::new().count(10_000).stages(12)).unwrap();

    let mut group = criterion.benchmark_group("plan");
    group.sample_size(10);
    for shape in ["1-4", "1-32", "1-16-256", "1-32-256-1024"] {
        let built = build_tree(&scenarios, &shape.parse().unwrap(), &TreeOptions::new()).unwrap();
        group.throughput(Throughput::Elements(built.tree().node_count() as u64));
        group.bench_function(shape, |bencher| {
            bencher.iter(|| plan(file.case(), built.tree(), &PlanOptions::new()).unwrap());
        });
    }
    group.finish();
}

criterion_group!(benches, plans);
criterion_main!(benches);
