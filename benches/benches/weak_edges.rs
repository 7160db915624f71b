//! Both methods of classifying edges, on generated networks.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use sspp_preprocess::{Method, Options, RandomDense, RandomLayered, classify};

fn classification(criterion: &mut Criterion) {
    let both = [Method::Exact, Method::Sspp];
    let cases = [
        ("dense 48", RandomDense::new(48).generate(), &both[..]),
        ("dense 300", RandomDense::new(300).generate(), &both[..1]),
        (
            "layered 20 by 5",
            RandomLayered::new(20, 5).generate(),
            &both[..],
        ),
        (
            "layered 200 by 5",
            RandomLayered::new(200, 5).generate(),
            &both[..1],
        ),
    ];
    let mut group = criterion.benchmark_group("classify");
    group.sample_size(10);
    for (name, list, methods) in cases {
        let network = list.unwrap().to_network(Clone::clone).unwrap();
        for &method in methods {
            let options = Options::new().method(method);
            group.bench_function(format!("{name}, {method:?}"), |bencher| {
                bencher.iter(|| classify(&network, Clone::clone, &options).unwrap());
            });
        }
    }
}

criterion_group!(benches, classification);
criterion_main!(benches);
