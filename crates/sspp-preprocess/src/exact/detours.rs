//! Distances at high costs, which bound how long each stretch of a weak path may be.

use std::sync::OnceLock;

use sp_graph::{Graph, NodeId};

use crate::adjacency::{Adjacency, Both, Direction, lesser};

/// The most nodes for which rows of distances are kept: 256 MiB if all are asked for.
const MOST_TABLE_NODES: usize = 4096;

/// A node of a path, and the path's low cost up to it from the end where a direction starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub node: NodeId,
    pub position: f64,
}

/// Where detours are wanted to.
pub(super) struct Targets<'a> {
    pub nodes: &'a [NodeId],
    pub horizon: Option<Horizon<'a>>,
}

/// A detour can beat a stretch of a path only while it could still beat the whole path.
#[derive(Clone, Copy)]
pub(super) struct Horizon<'a> {
    /// For each node, the least low cost from it to the path's end.
    pub remaining: &'a [f64],
    /// The path's low cost.
    pub total: f64,
}

/// Working space, and the answer of [`Detours::reach`].
#[derive(Default)]
pub(super) struct Space {
    labels: Vec<f64>,
    pub reach: Vec<f64>,
}

/// The distances from one node (forward) or to it (backward), computed when first needed.
type Row = OnceLock<Vec<f64>>;

pub(super) struct Detours {
    adjacency: Both<Adjacency>,
    /// Empty in a large graph.
    rows: Both<Vec<Row>>,
    /// About how many looks at a row take as long as one search of the graph.
    search_cost: usize,
}

impl Detours {
    pub(super) fn new(graph: &Graph, high: &[f64]) -> Self {
        let nodes = graph.node_count();
        let adjacency = Both::from_fn(|direction| Adjacency::new(graph, high, direction));
        let size = nodes + adjacency[Direction::Forward].arc_count();
        let rows = if nodes <= MOST_TABLE_NODES { nodes } else { 0 };
        Self {
            adjacency,
            rows: Both::from_fn(|_| vec![Row::new(); rows]),
            search_cost: if graph.is_acyclic() {
                2 * size
            } else {
                16 * size
            },
        }
    }

    fn row(&self, direction: Direction, node: NodeId) -> &[f64] {
        self.rows[direction][node.index()].get_or_init(|| {
            let mut row = Vec::new();
            self.adjacency[direction].spread([(node, 0.0)], |_, _| true, &mut row);
            row
        })
    }

    /// For each target, the earliest position at which a detour from one of the stops reaches it.
    ///
    /// `first_target` says, for the stop at an index, that earlier targets may be left out.
    /// A detour that passes the horizon may be left out too.
    pub(super) fn reach(
        &self,
        direction: Direction,
        stops: &[Stop],
        targets: &Targets,
        first_target: impl Fn(usize) -> usize,
        space: &mut Space,
    ) {
        let (
            Targets {
                nodes: targets,
                horizon,
            },
            Space { labels, reach },
        ) = (targets, space);
        reach.clear();
        let looks = || {
            (0..stops.len())
                .map(|stop| targets.len() - first_target(stop))
                .sum::<usize>()
        };
        if self.rows[direction].is_empty() || looks() > self.search_cost {
            let seeds = stops.iter().map(|stop| (stop.node, stop.position));
            let matters = |node: usize, label| {
                horizon.is_none_or(|horizon| label + horizon.remaining[node] < horizon.total)
            };
            self.adjacency[direction].spread(seeds, matters, labels);
            reach.extend(targets.iter().map(|node| labels[node.index()]));
            return;
        }
        reach.resize(targets.len(), f64::INFINITY);
        for (index, stop) in stops.iter().enumerate() {
            let (row, first) = (self.row(direction, stop.node), first_target(index));
            for (reach, node) in reach[first..].iter_mut().zip(&targets[first..]) {
                *reach = lesser(*reach, stop.position + row[node.index()]);
            }
        }
    }
}
