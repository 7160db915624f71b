//! The random networks.

use sspp_preprocess::{Error, RandomDense, RandomLayered, sp_graph};

use crate::definition::*;

fn mean(list: &List, value: impl Fn(&Range) -> f64) -> f64 {
    list.edges.iter().map(|edge| value(&edge.cost)).sum::<f64>() / list.edges.len() as f64
}

#[test]
fn dense_networks_have_the_published_sizes() {
    for (share, edges) in [
        (0.0, 1128),
        (0.1, 1016),
        (0.2, 903),
        (0.3, 790),
        (0.4, 677),
        (0.9, 113),
    ] {
        let list = RandomDense::new(48)
            .removed_share(share)
            .seed(5)
            .generate()
            .unwrap();
        let network = network(&list, false);
        let graph = network.graph();
        assert_eq!(
            (list.edges.len(), graph.arc_count(), graph.node_count()),
            (edges, edges, 48)
        );
        assert!(
            list.edges
                .iter()
                .all(|edge| edge.from < edge.to && *edge.cost.end() <= 48.0)
        );
    }
}

#[test]
fn costs_have_the_stated_means() {
    // Each bound is about four standard errors.
    let dense = RandomDense::new(200).generate().unwrap();
    assert!((mean(&dense, |range| *range.start()) - 100.0).abs() < 1.7);
    assert!((mean(&dense, |range| *range.end()) - 150.0).abs() < 1.3);
    let layered = RandomLayered::new(200, 10).generate().unwrap();
    assert!((mean(&layered, |range| *range.start()) - 10.5).abs() < 0.25);
    assert!((mean(&layered, |range| *range.end()) - 1.45 * 10.5).abs() < 0.3);
}

#[test]
fn layers_are_fully_linked() {
    let ends = |layers, width| {
        let list = RandomLayered::new(layers, width).generate().unwrap();
        assert_eq!((list.source, list.sink), (0, layers * width + 1));
        list.edges
            .iter()
            .map(|edge| (edge.from, edge.to))
            .collect::<Vec<_>>()
    };
    assert_eq!(ends(1, 1), [(0, 1), (1, 2)]);
    assert_eq!(
        ends(2, 2),
        [
            (0, 1),
            (0, 2),
            (1, 3),
            (1, 4),
            (2, 3),
            (2, 4),
            (3, 5),
            (4, 5)
        ]
    );
}

#[test]
fn the_seed_alone_decides() {
    let dense = |seed| RandomDense::new(9).removed_share(0.3).seed(seed).generate();
    let layered = |seed| RandomLayered::new(3, 3).seed(seed).generate();
    assert!(dense(1) == dense(1) && dense(1) != dense(2));
    assert!(layered(1) == layered(1) && layered(1) != layered(2));
}

#[test]
fn bad_sizes_are_refused() {
    let share = |share| RandomDense::new(9).removed_share(share).generate();
    let empty = [
        RandomDense::new(1).generate(),
        RandomLayered::new(0, 5).generate(),
        RandomLayered::new(5, 0).generate(),
    ];
    for refusal in empty
        .into_iter()
        .chain([-0.1, 0.95, 1.5, f64::NAN].map(share))
    {
        assert!(
            matches!(refusal, Err(Error::InvalidOption { .. })),
            "{refusal:?}"
        );
    }
    for size in [10_000, usize::MAX] {
        let too_large = Err(Error::Network(sp_graph::Error::TooLarge));
        assert_eq!(RandomDense::new(size).generate(), too_large);
        assert_eq!(RandomLayered::new(size, size).generate(), too_large);
    }
}
