//! The shortest-path problem that the methods solve, without the arcs that cannot matter.

use prob_dist::{Dist, Family};
use sp_graph::{ArcId, Decomposition, Graph, ItemId, Network, TIE_TOLERANCE, decompose};

use crate::Error;

/// With cycles, a cost that is negative at most this often (a far normal tail) is cut off at 0.
const NEGLIGIBLY_NEGATIVE: f64 = 1e-6;

/// Rounding error allowed for, relative to the sizes of the costs in a typical total.
const ROUNDING: f64 = 1e-13;

/// A shortest-path problem with a cost on every arc. Longest paths have their costs negated.
#[derive(Debug)]
pub(crate) struct Problem {
    pub graph: Graph,
    pub costs: Vec<Dist>,
    /// Each arc's counterpart in the caller's network, and its item.
    pub origins: Vec<ArcId>,
    items: Vec<Option<ItemId>>,
    /// The factor that turns a total back into the caller's.
    pub sign: f64,
    /// The shortest path under typical costs.
    pub typical_path: Vec<ArcId>,
    /// The sizes of those costs along it, plus as much as can cancel on any other path.
    magnitude: f64,
    /// Costs this close are tied whatever the total (absolute).
    pub tie_gap: f64,
}

impl Problem {
    pub(crate) fn new<I>(network: &Network<Dist, I>) -> Result<Self, Error> {
        network.check_signs(|cost| match cost.family() {
            Family::Normal { .. } => cost.quantile(NEGLIGIBLY_NEGATIVE),
            _ => *cost.support().start(),
        })?;
        let (graph, sign) = (network.graph(), network.objective().sign());
        let signed = |arc| match network.arc_cost(arc) {
            Some(cost) if sign > 0.0 => Ok(cost.clone()),
            Some(cost) => cost.scaled(sign),
            None => Dist::fixed(sign * graph.lag(arc)),
        };
        let costs = graph.arcs().map(signed).collect::<Result<_, _>>()?;
        let items = graph.arcs().map(|arc| graph.item(arc)).collect();
        Ok(Self::of(
            graph.clone(),
            costs,
            graph.arcs().collect(),
            items,
            sign,
        ))
    }

    fn of(
        graph: Graph,
        costs: Vec<Dist>,
        origins: Vec<ArcId>,
        items: Vec<Option<ItemId>>,
        sign: f64,
    ) -> Self {
        let typical = typical_costs(&costs);
        let typical_path = graph
            .distances_from(graph.source(), &typical)
            .path(&graph, graph.sink());
        let typical_path =
            typical_path.expect("a network has a path, and typical costs are finite");
        let [gains, losses] = [1.0, -1.0].map(|sign| {
            typical
                .iter()
                .map(|cost| (sign * cost).max(0.0))
                .sum::<f64>()
        });
        let magnitude = typical_path.iter().fold(gains.min(losses), |sum, arc| {
            sum + typical[arc.index()].abs()
        });
        let [least, most] = ranges(&costs).map(|costs| {
            graph.distances_from(graph.source(), &costs).as_slice()[graph.sink().index()]
        });
        let smallest_total = least.max(-most).max(0.0);
        let tie_gap = (TIE_TOLERANCE * smallest_total).max(ROUNDING * magnitude);
        Self {
            graph,
            costs,
            origins,
            items,
            sign,
            typical_path,
            magnitude,
            tie_gap,
        }
    }

    /// The problem without the arcs that the costs' ranges keep off every best path.
    pub(crate) fn reduced(self) -> Result<Self, Error> {
        let [mut low, high] = ranges(&self.costs);
        let graph = &self.graph;
        let (source, sink) = (graph.source(), graph.sink());
        let from_high = graph.distances_from(source, &high);
        let to_high = graph.distances_to(sink, &high);
        let exceeds =
            |cost: f64, rival: f64| cost > rival + TIE_TOLERANCE * rival.abs().max(self.magnitude);

        // An arc is out if, at its cheapest, it is a worse way to its head or on from its tail than
        // the best one at its dearest.
        let (from, to) = (
            graph.distances_from(source, &low),
            graph.distances_to(sink, &low),
        );
        for arc in graph.arcs() {
            let (tail, head, cost) = (
                graph.tail(arc).index(),
                graph.head(arc).index(),
                low[arc.index()],
            );
            if exceeds(from.as_slice()[tail] + cost, from_high.as_slice()[head])
                || exceeds(cost + to.as_slice()[head], to_high.as_slice()[tail])
            {
                low[arc.index()] = f64::INFINITY;
            }
        }

        // Or if every path through it loses to one rival path, which is at its dearest while all
        // else is at its cheapest. Arcs that they share count the same for both.
        for arc in from_high.path(graph, sink).unwrap_or_default() {
            low[arc.index()] = high[arc.index()];
        }
        let rival = from_high.as_slice()[sink.index()];
        let (from, to) = (
            graph.distances_from(source, &low),
            graph.distances_to(sink, &low),
        );
        let kept: Vec<ArcId> = graph
            .arcs()
            .filter(|&arc| {
                let around = from.as_slice()[graph.tail(arc).index()]
                    + to.as_slice()[graph.head(arc).index()];
                low[arc.index()] < f64::INFINITY && !exceeds(around + low[arc.index()], rival)
            })
            .collect();
        if kept.len() == graph.arc_count() {
            return Ok(self);
        }

        let edges = kept
            .iter()
            .map(|&arc| (graph.tail(arc), graph.head(arc), arc));
        let smaller = Network::from_edges(edges, source, sink)?;
        let old = || {
            smaller
                .graph()
                .arcs()
                .filter_map(|arc| Some(smaller.arc_cost(arc)?.index()))
        };
        Ok(Self::of(
            smaller.graph().clone(),
            old().map(|arc| self.costs[arc].clone()).collect(),
            old().map(|arc| self.origins[arc]).collect(),
            old().map(|arc| self.items[arc]).collect(),
            self.sign,
        ))
    }

    /// A path of the caller's network in this problem's arcs, unless one of them was set aside.
    pub(crate) fn find_path(&self, path: &[ArcId]) -> Option<Vec<ArcId>> {
        let mut node = self.graph.source();
        let step = |origin: &ArcId| {
            let arc = self
                .graph
                .leaving(node)
                .find(|arc| self.origins[arc.index()] == *origin)?;
            node = self.graph.head(arc);
            Some(arc)
        };
        path.iter().map(step).collect()
    }

    pub(crate) fn item(&self, arc: ArcId) -> Option<ItemId> {
        self.items[arc.index()]
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.costs.iter().all(|cost| cost.as_fixed().is_some())
    }

    pub(crate) fn decompose(&self) -> Result<Decomposition, Error> {
        decompose(&self.graph).map_err(|obstruction| Error::NotSeriesParallel {
            items: obstruction
                .arcs()
                .iter()
                .filter_map(|&arc| self.item(arc))
                .collect(),
            is_cycle: obstruction.is_cycle(),
        })
    }
}

/// Means, but medians for discrete costs, where a huge value often stands for a closed road.
pub(crate) fn typical_costs(costs: &[Dist]) -> Vec<f64> {
    costs
        .iter()
        .map(|cost| {
            if cost.is_continuous() {
                cost.mean()
            } else {
                cost.quantile(0.5)
            }
        })
        .collect()
}

/// Every cost's least value, and every cost's greatest.
pub(crate) fn ranges(costs: &[Dist]) -> [Vec<f64>; 2] {
    costs
        .iter()
        .map(|cost| cost.support().into_inner())
        .unzip()
        .into()
}
