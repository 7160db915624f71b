//! Series-parallel networks, in linear time.
//!
//! Here the best path through an arc at low costs is also the best within every part around the
//! arc. So the arc is weak exactly when that path is, and the path is weak when in none of those
//! parts it costs more than the part's best at high costs.

use sp_graph::{Decomposition, Graph, Part, TIE_TOLERANCE, decompose};

use crate::Reason;
use crate::intervals::Intervals;
use crate::ledger::Ledger;

/// The best paths across a part.
#[derive(Clone, Copy)]
struct Across {
    low: f64,
    high: f64,
    /// Of the best at low costs.
    size: f64,
}

/// The best path at low costs from the source to the sink that crosses a part.
#[derive(Clone, Copy)]
struct Through {
    /// The most by which it loses in a part around this one.
    loss: f64,
    size: f64,
}

/// The decomposition, if there is one. Most dense graphs are told apart without trying: a
/// series-parallel graph joins fewer than two pairs of nodes for each node.
pub(super) fn recognise(graph: &Graph) -> Option<Decomposition> {
    let mut last_tail = vec![None; graph.node_count()];
    let mut new_pairs = graph.arcs().filter(|&arc| {
        let tail = graph.tail(arc);
        last_tail[graph.head(arc).index()].replace(tail) != Some(tail)
    });
    match new_pairs.nth(2 * graph.node_count()) {
        Some(_) => None,
        None => decompose(graph).ok(),
    }
}

pub(super) fn run(tree: &Decomposition, intervals: &Intervals, ledger: &mut Ledger) {
    let mut across: Vec<Across> = Vec::with_capacity(tree.parts().len());
    for part in tree.parts() {
        let (children, join): (_, fn(Across, Across) -> Across) = match tree.part(part) {
            Part::Arc(arc) => {
                let [low, high, size] =
                    [&intervals.low, &intervals.high, &intervals.size].map(|of| of[arc.index()]);
                across.push(Across { low, high, size });
                continue;
            }
            Part::Series(children) => (children, in_series),
            Part::Parallel(children) => (children, side_by_side),
        };
        let joined = children
            .iter()
            .map(|child| across[child.index()])
            .reduce(join);
        across.extend(joined);
    }

    let size = across[tree.root().index()].size;
    let mut through = vec![
        Through {
            loss: f64::NEG_INFINITY,
            size
        };
        across.len()
    ];
    for part in tree.parts().rev() {
        let (whole, path) = (across[part.index()], through[part.index()]);
        match tree.part(part) {
            Part::Arc(arc) if path.loss > TIE_TOLERANCE * path.size.abs() => {
                ledger.remove(arc, Reason::Dominated);
            }
            Part::Arc(arc) => ledger.confirm_along_trees(arc),
            Part::Series(children) => children
                .iter()
                .for_each(|child| through[child.index()] = path),
            Part::Parallel(children) => {
                for child in children {
                    let Across { low, size, .. } = across[child.index()];
                    through[child.index()] = Through {
                        loss: (path.loss + (low - whole.low)).max(low - whole.high),
                        size: path.size - whole.size + size,
                    };
                }
            }
        }
    }
}

fn in_series(a: Across, b: Across) -> Across {
    Across {
        low: a.low + b.low,
        high: a.high + b.high,
        size: a.size + b.size,
    }
}

fn side_by_side(a: Across, b: Across) -> Across {
    Across {
        high: a.high.min(b.high),
        ..if b.low < a.low { b } else { a }
    }
}
