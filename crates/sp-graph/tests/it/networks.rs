use proptest::prelude::*;
use sp_graph::limits::MAX_EDGES;
use sp_graph::petgraph::stable_graph::StableDiGraph;
use sp_graph::strategies::{dag, digraph};
use sp_graph::{EdgeList, Error, ItemId, Network, best_path};

use crate::{graph_paths, seeded, simple_paths, sorted};

fn all_paths<C>(list: &EdgeList<C>) -> Vec<Vec<usize>> {
    let arcs: Vec<_> = list.edges.iter().map(|edge| [edge.from, edge.to]).collect();
    simple_paths(&arcs, list.source, list.sink)
}

fn totals(list: &EdgeList<i32>) -> impl Iterator<Item = i32> {
    all_paths(list)
        .into_iter()
        .map(|path| path.iter().map(|&edge| list.edges[edge].cost).sum())
}

#[test]
fn a_graph_with_removed_parts_keeps_its_ids() {
    let mut graph = StableDiGraph::new();
    let [gone, s, t] = [(); 3].map(|()| graph.add_node(()));
    let [_, _, cheap] =
        [(gone, s, 0.0), (s, t, 9.0), (s, t, 2.0)].map(|(a, b, cost)| graph.add_edge(a, b, cost));
    graph.remove_node(gone);
    let network = Network::from_graph(&graph, s, t, |edge| *edge.weight()).unwrap();
    assert_eq!(best_path(&network, |&cost| cost).unwrap().items(), [cheap]);
    assert_eq!(network.graph().origin(network.graph().sink()), t.into());
    assert!(matches!(
        Network::from_graph(&graph, gone, t, |_| ()),
        Err(Error::UnknownTerminal { .. })
    ));
}

#[test]
fn dead_ends_and_two_way_chains_are_trimmed() {
    let two_way = [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5)]
        .into_iter()
        .flat_map(|(a, b)| [(a, b, ()), (b, a, ())]);
    let network = Network::from_edges(two_way, 0, 3).unwrap();
    assert!(network.graph().is_acyclic() && network.cycle().is_some());
    assert_eq!(
        network.ids_along(&network.graph().arcs().collect::<Vec<_>>()),
        [0, 2, 4]
    );
}

#[test]
fn faults_are_named() {
    let edges = [(0, 1, 1.0), (1, 2, -1.0), (2, 1, 1.0), (2, 3, 1.0)];
    let make = |source, sink| Network::from_edges(edges, source, sink);
    assert_eq!(make(3, 0).unwrap_err(), Error::NoPath);
    assert_eq!(make(1, 1).unwrap_err(), Error::SameTerminals);
    assert_eq!(
        make(0, 9).unwrap_err().to_string(),
        "the sink is not a node of the network"
    );
    let network = make(0, 3).unwrap();
    assert!(
        matches!(best_path(&network, |&c| c), Err(Error::NegativeCost { item, .. }) if item.index() == 1)
    );
    assert!(matches!(
        best_path(&network, |_| f64::NAN),
        Err(Error::InvalidCost { .. })
    ));
    assert!(matches!(
        network.arcs_along(&[0, 3]),
        Err(Error::NotAPath { position: 1, .. })
    ));
    let Err(Error::Cycle { items, .. }) = network.longest() else {
        panic!()
    };
    assert_eq!(sorted(items), [1, 2].map(ItemId::new));
    let too_many = std::iter::repeat_n((0, 1, ()), MAX_EDGES + 1);
    assert_eq!(
        Network::from_edges(too_many, 0, 1).unwrap_err(),
        Error::TooLarge
    );
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn trimming_keeps_every_simple_path(list in digraph(0..9, 8, 18)) {
        let network = list.to_network(|&cost| f64::from(cost)).unwrap();
        let paths = graph_paths(network.graph());
        prop_assert_eq!(sorted(paths.iter().map(|path| network.ids_along(path)).collect()), all_paths(&list));
        for path in paths {
            prop_assert_eq!(network.arcs_along(&network.ids_along(&path)).unwrap(), path);
        }
        prop_assert_eq!(best_path(&network, |&cost| cost).unwrap().total(), f64::from(totals(&list).min().unwrap()));
    }

    #[test]
    fn best_paths_without_cycles_match_enumeration(list in dag(-5..9, 8, 18)) {
        let network = list.to_network(|&cost| f64::from(cost)).unwrap();
        let graph = network.graph();
        let shortest = f64::from(totals(&list).min().unwrap());
        prop_assert_eq!(graph.distances_to(graph.sink(), &network.arc_values(|&c| c)).as_slice()[0], shortest);
        prop_assert_eq!(best_path(&network, |&cost| cost).unwrap().total(), shortest);
        let longest = best_path(&network.longest().unwrap(), |&cost| cost).unwrap();
        prop_assert_eq!(longest.total(), f64::from(totals(&list).max().unwrap()));
        prop_assert!(all_paths(&list).iter().any(|path| path == longest.items()));
    }
}
