//! The exact method: cheap tests on all arcs, then a complete search for each arc that is left.

mod detours;
mod filter;
mod leg;
mod search;
mod series_parallel;

use std::sync::Mutex;

use rayon::prelude::*;
use sp_graph::{ArcId, Graph, decompose};

use crate::Reason;
use crate::adjacency::{Adjacency, Both, Trees};
use crate::control::Control;
use crate::intervals::Intervals;
use crate::ledger::Ledger;
use detours::Detours;
use search::{Outcome, Searcher};

/// The branchings that each arc gets in the first round, and the factor from one round to the
/// next. Rounds keep a hard arc from using up the time of many easy ones.
const FIRST_BRANCHINGS: u64 = 4;
const ROUND_FACTOR: u64 = 8;

/// The arcs searched side by side, against the same state of knowledge. It does not depend on the
/// number of threads, so neither does the result.
const BATCH: usize = 128;

/// With no more open arcs and nodes than this, the first round is over before threads could help.
const SMALL_GRAPH: usize = 512;

/// What the searches of one batch share.
struct Arena<'a> {
    graph: &'a Graph,
    intervals: &'a Intervals,
    detours: Detours,
    /// The arcs not removed, at low costs.
    low: Both<Adjacency>,
    trees: Trees,
    /// How many arcs had been removed when `low` and `trees` were made.
    removed_count: usize,
}

impl<'a> Arena<'a> {
    fn new(graph: &'a Graph, intervals: &'a Intervals, ledger: &Ledger) -> Self {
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

    /// Takes out the arcs removed since the last time, if they are more than `patience`.
    fn refresh(&mut self, ledger: &Ledger, patience: usize) {
        if ledger.removed_count() - self.removed_count > patience {
            let low = ledger.without_removed(&self.intervals.low);
            self.low = Both::from_fn(|direction| Adjacency::new(self.graph, &low, direction));
            self.trees = Trees::grow(self.graph, &low);
            self.removed_count = ledger.removed_count();
        }
    }

    fn length(&self, arcs: &[ArcId]) -> f64 {
        arcs.iter().map(|arc| self.intervals.low[arc.index()]).sum()
    }
}

pub(crate) fn run(graph: &Graph, intervals: &Intervals, ledger: &mut Ledger, control: &Control) {
    // Without parallel arcs, a series-parallel graph has under two arcs for each node.
    let distinct_heads = |node| {
        let mut heads: Vec<_> = graph.leaving(node).map(|arc| graph.head(arc)).collect();
        heads.sort_unstable();
        heads.dedup();
        heads.len()
    };
    let mut pairs = 0;
    let is_sparse = graph.nodes().all(|node| {
        pairs += distinct_heads(node);
        pairs < 2 * graph.node_count()
    });
    if is_sparse && let Ok(tree) = decompose(graph) {
        return series_parallel::run(&tree, intervals, ledger);
    }

    filter::run(graph, intervals, ledger);
    let mut arena = Arena::new(graph, intervals, ledger);
    let searchers = Mutex::new(Vec::new());
    let mut branchings = FIRST_BRANCHINGS;
    while ledger.open_items() > 0 {
        let allowed = branchings.min(control.work_limit());
        round(&mut arena, &searchers, allowed, ledger, control);
        if control.should_stop() {
            return;
        } else if allowed == control.work_limit() {
            return control.note_work_limit();
        }
        branchings = branchings.saturating_mul(ROUND_FACTOR);
    }
}

/// Searches for each open arc once.
fn round(
    arena: &mut Arena,
    searchers: &Mutex<Vec<Searcher>>,
    branchings: u64,
    ledger: &mut Ledger,
    control: &Control,
) {
    let Arena {
        graph, intervals, ..
    } = *arena;
    arena.refresh(ledger, 0);
    // The costliest first: their witnesses stray furthest, and so settle the most other arcs.
    let with_cost = |arc: ArcId| {
        (
            arena.trees.through(graph, arc, intervals.low[arc.index()]),
            arc,
        )
    };
    let mut open: Vec<_> = graph
        .arcs()
        .filter(|&arc| ledger.is_open(arc))
        .map(with_cost)
        .collect();
    open.sort_by(|a, b| b.0.total_cmp(&a.0));
    let is_small = branchings <= FIRST_BRANCHINGS && open.len() + graph.node_count() <= SMALL_GRAPH;
    let batch_size = if is_small { 1 } else { BATCH };
    let mut open = open.into_iter().map(|(_, arc)| arc);

    loop {
        control.report(ledger);
        let batch: Vec<_> = open
            .by_ref()
            .filter(|&arc| ledger.is_open(arc))
            .take(batch_size)
            .collect();
        if batch.is_empty() || control.should_stop() {
            return;
        }
        let decide = |&arc: &ArcId| {
            let spare = searchers.lock().ok().and_then(|mut spare| spare.pop());
            let mut searcher = spare.unwrap_or_default();
            let outcome = searcher.decide(arena, arc, branchings, control);
            if let Ok(mut spare) = searchers.lock() {
                spare.push(searcher);
            }
            outcome
        };
        let outcomes: Vec<_> = if is_small {
            batch.iter().map(decide).collect()
        } else {
            batch.par_iter().with_max_len(1).map(decide).collect()
        };
        for (&arc, outcome) in batch.iter().zip(outcomes) {
            match outcome {
                Outcome::Weak(path) => ledger.confirm(&path, &path),
                Outcome::NonWeak if ledger.is_open(arc) => ledger.remove(arc, Reason::Search),
                Outcome::NonWeak | Outcome::GaveUp => {}
            }
        }
        // Sixteen searches or so cost as much as taking the arcs out.
        arena.refresh(ledger, 16);
    }
}
