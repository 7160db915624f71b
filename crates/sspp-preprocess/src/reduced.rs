//! The network that is left, as a petgraph graph.

use std::ops::RangeInclusive;

use sp_graph::petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use sp_graph::{ArcId, NodeId, Origin};

use crate::adjacency::Trees;
use crate::{Classification, Verdict};

/// An edge of a [`Reduced`] network.
#[derive(Clone, Debug, PartialEq)]
pub struct KeptEdge<I> {
    id: Option<I>,
    interval: RangeInclusive<f64>,
}

impl<I> KeptEdge<I> {
    /// The caller's id of the edge or task; none for a link between tasks.
    pub fn id(&self) -> Option<&I> {
        self.id.as_ref()
    }

    /// The range of its cost. For a link, both ends are its lag.
    pub fn interval(&self) -> RangeInclusive<f64> {
        self.interval.clone()
    }
}

/// A network without its non-weak items.
///
/// A node's weight says which of the caller's nodes it is. An undirected edge appears once for
/// each direction not ruled out. Tasks are edges, joined by links where they need them.
#[derive(Clone, Debug)]
pub struct Reduced<I = usize> {
    graph: DiGraph<Origin, KeptEdge<I>>,
    source: NodeIndex,
    sink: NodeIndex,
}

impl<I> Reduced<I> {
    pub(crate) fn new(classification: &Classification<I>) -> Self
    where
        I: Clone,
    {
        let full = &classification.graph;
        let is_left = |arc: ArcId| match full.item(arc) {
            Some(item) if classification.verdicts()[item.index()] == Verdict::Undecided => true,
            _ => !classification.removed_arcs[arc.index()],
        };
        let passable = |arc| if is_left(arc) { 0.0 } else { f64::INFINITY };
        let trees = Trees::grow(full, &full.arcs().map(passable).collect::<Vec<_>>());

        let mut graph = DiGraph::new();
        let mut indices = vec![None; full.node_count()];
        let mut index = |graph: &mut DiGraph<_, _>, node: NodeId| {
            *indices[node.index()].get_or_insert_with(|| graph.add_node(full.origin(node)))
        };
        let [source, sink] = [full.source(), full.sink()].map(|node| index(&mut graph, node));
        for arc in full.arcs().filter(|&arc| is_left(arc)) {
            let edge = match full.item(arc) {
                Some(item) => KeptEdge {
                    id: Some(classification.ids[item.index()].clone()),
                    interval: classification.intervals[item.index()].clone(),
                },
                None if trees.through(full, arc, 0.0).is_finite() => KeptEdge {
                    id: None,
                    interval: full.lag(arc)..=full.lag(arc),
                },
                None => continue,
            };
            let [tail, head] = [full.tail(arc), full.head(arc)].map(|node| index(&mut graph, node));
            graph.add_edge(tail, head, edge);
        }
        Self {
            graph,
            source,
            sink,
        }
    }

    /// The graph.
    pub fn graph(&self) -> &DiGraph<Origin, KeptEdge<I>> {
        &self.graph
    }

    /// The graph, to keep.
    pub fn into_graph(self) -> DiGraph<Origin, KeptEdge<I>> {
        self.graph
    }

    /// Where paths start.
    pub fn source(&self) -> NodeIndex {
        self.source
    }

    /// Where paths end.
    pub fn sink(&self) -> NodeIndex {
        self.sink
    }

    /// The caller's id for an edge of the graph; none for a link between tasks.
    pub fn id(&self, edge: EdgeIndex) -> Option<&I> {
        self.graph.edge_weight(edge)?.id()
    }
}
