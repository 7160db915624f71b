//! Tests that take a few passes over the whole network, and remove most non-weak arcs.

use sp_graph::{Graph, TIE_TOLERANCE};

use crate::Reason;
use crate::adjacency::Direction::{Backward, Forward};
use crate::adjacency::Trees;
use crate::intervals::Intervals;
use crate::ledger::Ledger;

/// Removing arcs lengthens the best paths through others, but soon by little.
const MOST_PASSES: usize = 3;

/// Confirms the best paths at low and at high costs, and removes each arc whose best path loses
/// to one at high costs: between the terminals, or between a terminal and the arc.
pub(super) fn run(graph: &Graph, intervals: &Intervals, ledger: &mut Ledger) {
    let upper = Trees::grow(graph, &intervals.high);
    let upper_path = upper[Forward].path(graph, graph.sink()).unwrap_or_default();
    let lower_path = ledger.first_trees()[Forward]
        .path(graph, graph.sink())
        .unwrap_or_default();
    ledger.confirm(&lower_path, &lower_path);
    ledger.confirm(&upper_path, &upper_path);
    let least_tolerance = intervals.tolerance(&lower_path);
    let against_upper_path = intervals.against(&upper_path);

    let mut lower = ledger.first_trees().clone();
    for pass in 1..=MOST_PASSES {
        let contest = Trees::grow(graph, &ledger.without_removed(&against_upper_path));
        let removed_before = ledger.removed_count();
        for arc in graph.arcs() {
            if ledger.removed[arc.index()] {
                continue;
            }
            let (tail, head, low) = (graph.tail(arc), graph.head(arc), intervals.low[arc.index()]);
            let through = lower.through(graph, arc, low);
            let tolerance = least_tolerance.max(TIE_TOLERANCE * through);
            let loses = |cost: f64, bound: f64| cost > bound + tolerance;
            if through == f64::INFINITY
                || loses(
                    lower.distance(Forward, tail) + low,
                    upper.distance(Forward, head),
                )
                || loses(
                    low + lower.distance(Backward, head),
                    upper.distance(Backward, tail),
                )
                || loses(
                    contest.through(graph, arc, against_upper_path[arc.index()]),
                    upper.distance(Forward, graph.sink()),
                )
            {
                ledger.remove(arc, Reason::Dominated);
            }
        }
        let removed = ledger.removed_count() - removed_before;
        if pass == MOST_PASSES || removed * 8 <= graph.arc_count() - removed_before {
            break;
        }
        lower = Trees::grow(graph, &ledger.without_removed(&intervals.low));
    }
}
