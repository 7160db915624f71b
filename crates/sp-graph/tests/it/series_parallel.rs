use proptest::prelude::*;
use proptest::sample::Index;
use sp_graph::strategies::{dag, series_parallel};
use sp_graph::{
    ArcId, Decomposition, Error, Network, Part, RandomSeriesParallel, decompose, essential_network,
};

use crate::{graph_paths, seeded, sorted};

/// The paths that a tree describes.
fn tree_paths(tree: &Decomposition) -> Vec<Vec<ArcId>> {
    let mut paths: Vec<Vec<Vec<ArcId>>> = Vec::new();
    for part in tree.parts() {
        paths.push(match tree.part(part) {
            Part::Arc(arc) => vec![vec![arc]],
            Part::Parallel(children) => children
                .iter()
                .flat_map(|child| paths[child.index()].clone())
                .collect(),
            Part::Series(children) => children.iter().fold(vec![vec![]], |starts, child| {
                starts
                    .iter()
                    .flat_map(|start| {
                        paths[child.index()]
                            .iter()
                            .map(move |end| [&start[..], end].concat())
                    })
                    .collect()
            }),
        });
    }
    sorted(paths.swap_remove(tree.root().index()))
}

/// Algorithm 1.1 as it is printed: series and parallel steps, until none is left, on the arcs that
/// are not on the path. Nodes in `fixed` stay.
fn reduce(mut arcs: Vec<[usize; 2]>, fixed: &[usize]) -> Vec<[usize; 2]> {
    loop {
        arcs.sort_unstable();
        arcs.dedup();
        let lone =
            |node: usize, end: usize| arcs.iter().filter(|arc| arc[end] == node).count() == 1;
        let Some(&[before, node]) = arcs
            .iter()
            .find(|arc| !fixed.contains(&arc[1]) && lone(arc[1], 0) && lone(arc[1], 1))
        else {
            return arcs;
        };
        arcs.retain(|arc| arc[1] != node);
        arcs.iter_mut()
            .filter(|arc| arc[0] == node)
            .for_each(|arc| arc[0] = before);
    }
}

#[test]
fn a_network_nested_100000_deep_is_decomposed() {
    const DEPTH: usize = 100_000;
    let rungs = (0..DEPTH).flat_map(|node| [(node, node + 1, ()), (node, DEPTH, ())]);
    let tree = decompose(Network::from_edges(rungs, 0, DEPTH).unwrap().graph()).unwrap();
    assert_eq!(tree.parts().len(), 4 * DEPTH - 1);
}

#[test]
fn a_cycle_is_the_obstruction() {
    let edges = [(0, 1), (0, 2), (1, 2), (2, 1), (1, 3), (2, 3)].map(|(a, b)| (a, b, ()));
    let network = Network::from_edges(edges, 0, 3).unwrap();
    let obstruction = decompose(network.graph()).unwrap_err();
    assert!(obstruction.is_cycle());
    assert_eq!(sorted(network.ids_along(obstruction.arcs())), [2, 3]);
}

#[test]
fn the_generator_follows_its_shares_and_ranges() {
    let generator = RandomSeriesParallel::new(4000)
        .series_share(0.75)
        .fixed_share(0.25)
        .seed(3);
    let list = generator.generate().unwrap();
    assert_eq!(list, generator.generate().unwrap());
    let (fixed, ranged): (Vec<_>, Vec<_>) = list
        .edges
        .iter()
        .map(|e| &e.cost)
        .partition(|c| c.start() == c.end());
    assert!(fixed.iter().all(|cost| (2.0..=8.0).contains(cost.start())));
    assert!(
        ranged
            .iter()
            .all(|cost| 0.0 <= *cost.start() && cost.start() < cost.end() && *cost.end() <= 10.0)
    );
    // Each count has a standard deviation of 27.
    assert!((890..1110).contains(&fixed.len()));
    assert!((2890..3110).contains(&list.to_network(|_| ()).unwrap().graph().node_count()));
    for bad in [
        RandomSeriesParallel::new(0),
        RandomSeriesParallel::new(5).series_share(f64::NAN),
    ] {
        assert!(matches!(bad.generate(), Err(Error::InvalidOption { .. })));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_tree_gives_back_the_graph(list in series_parallel(Just(()), 20)) {
        let network = list.to_network(|()| ()).unwrap();
        prop_assert_eq!(tree_paths(&decompose(network.graph()).unwrap()), graph_paths(network.graph()));
    }

    #[test]
    fn recognition_agrees_with_plain_reduction(list in dag(Just(()), 7, 14)) {
        let network = list.to_network(|()| ()).unwrap();
        let graph = network.graph();
        let arcs = graph.arcs().map(|arc| [graph.tail(arc).index(), graph.head(arc).index()]).collect();
        prop_assert_eq!(decompose(graph).is_ok(), reduce(arcs, &[]).len() == 1);
    }

    #[test]
    fn essential_networks_agree_with_the_printed_algorithm(list in series_parallel(Just(()), 20), which: Index) {
        let network = list.to_network(|()| ()).unwrap();
        let (graph, paths) = (network.graph(), graph_paths(network.graph()));
        let (path, tree) = (which.get(&paths), decompose(graph).unwrap());
        let nodes: Vec<_> = [0].into_iter().chain(path.iter().map(|&arc| graph.head(arc).index())).collect();
        let others = graph.arcs().filter(|arc| !path.contains(arc)).map(|a| [graph.tail(a).index(), graph.head(a).index()]);
        let aggregates = essential_network(&tree, path).unwrap();
        let ends = aggregates.iter().map(|aggregate| [nodes[aggregate.span().start], nodes[aggregate.span().end]]);
        prop_assert_eq!(sorted(ends.collect()), reduce(others.collect(), &nodes));
        prop_assert!(essential_network(&tree, &path[1..]).is_err());
    }
}
