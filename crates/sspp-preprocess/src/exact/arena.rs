//! What the searches of one batch share.

use sp_graph::{ArcId, Graph};

use super::detours::Detours;
use crate::adjacency::{Adjacency, Both, Trees};
use crate::intervals::Intervals;
use crate::ledger::Ledger;

/// Taking out removed arcs costs about as much as a few searches, so it waits for this many.
const PATIENCE: usize = 16;

pub(super) struct Arena<'a> {
    pub graph: &'a Graph,
    pub intervals: &'a Intervals,
    pub detours: Detours,
    /// The arcs not removed, at low costs.
    pub low: Both<Adjacency>,
    pub trees: Trees,
    /// How many arcs had been removed when `low` and `trees` were made.
    removed_count: usize,
}

impl<'a> Arena<'a> {
    pub(super) fn new(graph: &'a Graph, intervals: &'a Intervals, ledger: &Ledger) -> Self {
        let low = ledger.without_removed(&intervals.low);
        Self {
            graph,
            intervals,
            // No path is best only because a non-weak arc is gone, so detours can do without them.
            detours: Detours::new(graph, &ledger.without_removed(&intervals.high)),
            low: Both::from_fn(|direction| Adjacency::new(graph, &low, direction)),
            trees: Trees::grow(graph, &low),
            removed_count: ledger.removed_count(),
        }
    }

    /// Takes out the arcs removed since the last time, if they are enough to be worth it.
    pub(super) fn refresh(&mut self, ledger: &Ledger) {
        if ledger.removed_count() - self.removed_count >= PATIENCE {
            self.take_out_removed(ledger);
        }
    }

    pub(super) fn take_out_removed(&mut self, ledger: &Ledger) {
        if ledger.removed_count() > self.removed_count {
            let low = ledger.without_removed(&self.intervals.low);
            self.low = Both::from_fn(|direction| Adjacency::new(self.graph, &low, direction));
            self.trees = Trees::grow(self.graph, &low);
            self.removed_count = ledger.removed_count();
        }
    }

    /// The arcs to decide, the costliest first: their witnesses stray furthest, and so settle the
    /// most others.
    pub(super) fn open_arcs(
        &self,
        ledger: &Ledger,
    ) -> impl ExactSizeIterator<Item = ArcId> + use<> {
        let with_cost = |arc: ArcId| {
            (
                self.trees
                    .through(self.graph, arc, self.intervals.low[arc.index()]),
                arc,
            )
        };
        let open = self.graph.arcs().filter(|&arc| ledger.is_open(arc));
        let mut open: Vec<_> = open.map(with_cost).collect();
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        open.into_iter().map(|(_, arc)| arc)
    }

    pub(super) fn length(&self, arcs: &[ArcId]) -> f64 {
        arcs.iter().map(|arc| self.intervals.low[arc.index()]).sum()
    }
}
