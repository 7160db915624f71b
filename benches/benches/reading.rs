//! Reading the real networks, from their bytes to a trimmed graph. Needs `STOCHNET_DATA`.

use criterion::{Criterion, criterion_group, criterion_main};
use stochnet_io::{Input, NetworkOptions, read_network};

fn read_networks(criterion: &mut Criterion) {
    let folder = std::env::var("STOCHNET_DATA").expect("STOCHNET_DATA names the data folder");
    let options = NetworkOptions::new().spread("triangular(0.8,1,1.5)".parse().unwrap());
    let route = |to: &str| options.clone().from("1").to(to);
    for (name, options) in [
        ("tasks/migration.csv", options.clone()),
        ("projects/j1201_1.sm", options.clone()),
        ("projects/RG300_1.rcp", options.clone()),
        ("roads/ChicagoSketch_net.tntp", route("387")),
        ("roads/rome99.gr", route("3353")),
    ] {
        let input = Input::file(format!("{folder}/{name}"));
        criterion.bench_function(&format!("read {name}"), |bencher| {
            bencher.iter(|| read_network(&input, &options).unwrap());
        });
    }
}

criterion_group!(benches, read_networks);
criterion_main!(benches);
