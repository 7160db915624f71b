//! Algorithm 1.1: a series-parallel network as one path and the ways around it.

use std::collections::HashMap;
use std::ops::Range;

use crate::{ArcId, Decomposition, Error, Part, PartId};

/// An aggregate edge of an essential network: all the ways around one stretch of the path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aggregate {
    span: Range<usize>,
    beside: PartId,
    parts: Vec<PartId>,
}

impl Aggregate {
    /// The positions, in the path, of the arcs that it bypasses.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The part that those arcs run through.
    pub fn beside(&self) -> PartId {
        self.beside
    }

    /// The parts, side by side, that it stands for. Its cost is the best of theirs.
    pub fn parts(&self) -> &[PartId] {
        &self.parts
    }
}

/// The aggregate edges that, with a path, form its essential network (Algorithm 1.1).
///
/// The algorithm reduces everything off the path by series and parallel steps. The decomposition
/// has those steps already, so this takes linear time. Spans nest or are disjoint, no two are
/// equal, and inner ones come first.
///
/// Source: D. Reich, *Stochastic Networks: Tractable Approaches for Identifying Strategic Paths*,
/// University of Arizona, 2009, section 1.3.
///
/// ```
/// use sp_graph::{Network, decompose, essential_network};
///
/// let edges = [(0, 1, ()), (1, 2, ()), (1, 2, ()), (0, 2, ()), (0, 2, ())];
/// let network = Network::from_edges(edges, 0, 2)?;
/// let tree = decompose(network.graph()).unwrap();
/// let aggregates = essential_network(&tree, &network.arcs_along(&[0, 1])?)?;
/// assert_eq!(aggregates.iter().map(|a| a.span()).collect::<Vec<_>>(), [1..2, 0..2]);
/// assert_eq!(aggregates[1].parts().len(), 2);
/// # Ok::<(), sp_graph::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotAPath`] unless the arcs lead from the source to the sink.
pub fn essential_network(tree: &Decomposition, path: &[ArcId]) -> Result<Vec<Aggregate>, Error> {
    let positions: HashMap<_, _> = path
        .iter()
        .enumerate()
        .map(|(at, &arc)| (arc, at))
        .collect();
    let mut spans: Vec<Option<Range<usize>>> = Vec::with_capacity(tree.parts().len());
    let mut aggregates = Vec::new();
    for part in tree.parts() {
        let span_of = |child: &PartId| spans[child.index()].clone();
        let span = match tree.part(part) {
            Part::Arc(arc) => positions.get(&arc).map(|&at| at..at + 1),
            Part::Series(children) => {
                let join = |a: Option<Range<usize>>, b: Option<Range<usize>>| {
                    a.zip(b)
                        .filter(|(a, b)| a.end == b.start)
                        .map(|(a, b)| a.start..b.end)
                };
                children.iter().map(span_of).reduce(join).flatten()
            }
            Part::Parallel(children) => children.iter().find_map(|&beside| {
                let span = span_of(&beside)?;
                let parts = children
                    .iter()
                    .copied()
                    .filter(|&child| child != beside)
                    .collect();
                aggregates.push(Aggregate {
                    span: span.clone(),
                    beside,
                    parts,
                });
                Some(span)
            }),
        };
        spans.push(span);
    }
    match spans.pop().flatten() {
        Some(span) if span == (0..path.len()) => Ok(aggregates),
        Some(span) if span.start == 0 => Err(Error::NotAPath { position: span.end }),
        _ => Err(Error::NotAPath { position: 0 }),
    }
}
