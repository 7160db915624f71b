//! The exact method: cheap tests on all arcs, then a complete search for each arc that is left.

mod arena;
mod detours;
mod filter;
mod leg;
mod search;
mod series_parallel;
mod walk;
mod windows;

use std::sync::Mutex;

use rayon::prelude::*;
use sp_graph::{ArcId, Graph};

use crate::Reason;
use crate::adjacency::Trees;
use crate::control::Control;
use crate::intervals::Intervals;
use crate::ledger::Ledger;
use arena::Arena;
use detours::lock;
use search::{Effort, Searcher};

/// The branchings that each arc gets in the first round, and the factor from one round to the
/// next. Rounds keep a hard arc from using up the time of many easy ones.
const FIRST_BRANCHINGS: u64 = 16;
const ROUND_FACTOR: u64 = 4;

/// The arcs searched side by side, against the same state of knowledge. It does not depend on the
/// number of threads, so neither does the result.
const BATCH: usize = 128;

/// With no more open arcs and nodes than this, the first round is over before threads could help.
const SMALL_GRAPH: usize = 512;

pub(crate) fn run(graph: &Graph, intervals: &Intervals, ledger: &mut Ledger, control: &Control) {
    if let Some(tree) = series_parallel::recognise(graph) {
        return series_parallel::run(&tree, intervals, ledger);
    }
    filter::run(graph, intervals, ledger);
    windows::run(graph, intervals, ledger, control);
    search_in_rounds(graph, intervals, ledger, control);
    if ledger.open_items() > 0 {
        remove_cut_off(graph, intervals, ledger);
    }
}

/// Removes the arcs that other removals have left on no path, so that what a limit leaves
/// undecided has no loose ends.
fn remove_cut_off(graph: &Graph, intervals: &Intervals, ledger: &mut Ledger) {
    let trees = Trees::grow(graph, &ledger.without_removed(&intervals.low));
    for arc in graph
        .arcs()
        .filter(|&arc| trees.through(graph, arc, 0.0) == f64::INFINITY)
    {
        ledger.remove(arc, Reason::Dominated);
    }
}

fn search_in_rounds(graph: &Graph, intervals: &Intervals, ledger: &mut Ledger, control: &Control) {
    if ledger.open_items() == 0 || control.should_stop() {
        return;
    }
    let mut arena = Arena::new(graph, intervals, ledger);
    let mut effort = Effort {
        branchings: FIRST_BRANCHINGS,
        avoids_first: false,
    };
    loop {
        effort.branchings = effort.branchings.min(control.work_limit());
        round(&mut arena, effort, ledger, control);
        if ledger.open_items() == 0 || control.should_stop() {
            return;
        } else if effort.branchings == control.work_limit() {
            return control.note_work_limit();
        }
        effort = Effort {
            branchings: effort.branchings.saturating_mul(ROUND_FACTOR),
            avoids_first: !effort.avoids_first,
        };
        arena.take_out_removed(ledger);
    }
}

/// Searches for each open arc once.
fn round(arena: &mut Arena, effort: Effort, ledger: &mut Ledger, control: &Control) {
    let mut open = arena.open_arcs(ledger);
    let is_small = effort.branchings <= FIRST_BRANCHINGS
        && open.len() + arena.graph.node_count() <= SMALL_GRAPH;
    let batch_size = if is_small { 1 } else { BATCH };
    let idle = Mutex::new(Vec::<Box<Searcher>>::new());
    loop {
        control.report(ledger);
        let batch = open.by_ref().filter(|&arc| ledger.is_open(arc));
        let batch: Vec<_> = batch.take(batch_size).collect();
        if batch.is_empty() || control.should_stop() {
            return;
        }
        let decide = |&arc: &ArcId| {
            let searcher = lock(&idle).pop();
            let mut searcher = searcher.unwrap_or_default();
            let outcome = searcher.decide(arena, arc, effort, control);
            lock(&idle).push(searcher);
            outcome
        };
        let outcomes: Vec<_> = if is_small {
            batch.iter().map(decide).collect()
        } else {
            batch.par_iter().with_max_len(1).map(decide).collect()
        };
        for (&arc, outcome) in batch.iter().zip(outcomes) {
            outcome.record(arc, ledger);
        }
        arena.refresh(ledger);
    }
}
