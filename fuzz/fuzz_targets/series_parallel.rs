//! Series-parallel recognition, against reductions done one at a time. Each byte is an edge, or a
//! link between two tasks, from its high half to its low half.

#![no_main]

use sp_graph::{Graph, Network, Part, Task, decompose};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let edges = bytes.iter().take(64).map(|byte| (byte >> 4, byte & 15, ()));
    if let Ok(network) = Network::from_edges(edges.clone(), 0, 15) {
        check(network.graph());
    }
    let tasks = (0..16).map(|id| {
        let links = edges
            .clone()
            .filter(|&(before, after, ())| after == id && before < id);
        links.fold(Task::new(id, ()), |task, (before, ..)| task.after(before))
    });
    check(Network::from_tasks(tasks, |()| 0.0).unwrap().graph());
});

fn check(graph: &Graph) {
    let outcome = decompose(graph);
    assert_eq!(outcome.is_ok(), reduces_to_one_edge(graph));
    let Ok(tree) = outcome else { return };

    let mut ends = Vec::new();
    let mut arcs = Vec::new();
    for part in tree.parts() {
        let ends_of = |children: &[sp_graph::PartId]| -> Vec<[sp_graph::NodeId; 2]> {
            children.iter().map(|child| ends[child.index()]).collect()
        };
        let own = match tree.part(part) {
            Part::Arc(arc) => {
                arcs.push(arc);
                [graph.tail(arc), graph.head(arc)]
            }
            Part::Series(children) => {
                let steps = ends_of(children);
                assert!(steps.windows(2).all(|pair| pair[0][1] == pair[1][0]));
                [steps[0][0], steps[steps.len() - 1][1]]
            }
            Part::Parallel(children) => {
                let branches = ends_of(children);
                assert!(branches.iter().all(|branch| *branch == branches[0]));
                branches[0]
            }
        };
        ends.push(own);
    }
    assert_eq!(ends[tree.root().index()], [graph.source(), graph.sink()]);
    arcs.sort();
    assert!(arcs.into_iter().eq(graph.arcs()));
}

fn reduces_to_one_edge(graph: &Graph) -> bool {
    let mut edges: Vec<_> = graph
        .arcs()
        .map(|arc| [graph.tail(arc), graph.head(arc)])
        .collect();
    loop {
        edges.sort();
        edges.dedup();
        let touching = |node, end: usize| -> Vec<_> {
            edges
                .iter()
                .filter(|edge| edge[end] == node)
                .copied()
                .collect()
        };
        let mut inner = graph
            .nodes()
            .filter(|&node| node != graph.source() && node != graph.sink());
        let step = inner.find_map(
            |node| match (&touching(node, 1)[..], &touching(node, 0)[..]) {
                (&[entering], &[leaving]) if entering != leaving => Some([entering, leaving]),
                _ => None,
            },
        );
        let Some([entering, leaving]) = step else {
            return edges == [[graph.source(), graph.sink()]];
        };
        edges.retain(|&edge| edge != entering && edge != leaving);
        edges.push([entering[0], leaving[1]]);
    }
}
