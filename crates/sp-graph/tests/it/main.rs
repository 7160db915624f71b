//! Tests through the public interface.

mod networks;
mod projects;
mod series_parallel;

use proptest::test_runner::{Config, RngSeed};
use sp_graph::{ArcId, Graph};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2009),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Every simple path between two nodes of a list of arcs, as positions in the list.
fn simple_paths(arcs: &[[usize; 2]], source: usize, sink: usize) -> Vec<Vec<usize>> {
    let (mut found, mut pending) = (Vec::new(), vec![(source, Vec::new())]);
    while let Some((node, path)) = pending.pop() {
        if node == sink {
            found.push(path);
            continue;
        }
        for (arc, &[tail, head]) in arcs.iter().enumerate() {
            if tail == node
                && head != node
                && path.iter().all(|&earlier: &usize| arcs[earlier][0] != head)
            {
                pending.push((head, [&path[..], &[arc]].concat()));
            }
        }
    }
    sorted(found)
}

fn graph_paths(graph: &Graph) -> Vec<Vec<ArcId>> {
    let arcs: Vec<_> = graph
        .arcs()
        .map(|arc| [graph.tail(arc).index(), graph.head(arc).index()])
        .collect();
    let paths = simple_paths(&arcs, graph.source().index(), graph.sink().index());
    paths
        .into_iter()
        .map(|path| path.into_iter().map(ArcId::new).collect())
        .collect()
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}
