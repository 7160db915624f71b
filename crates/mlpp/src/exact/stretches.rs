//! The likeliest paths overall, from those of the stretches that every path passes through.
//!
//! Stretches are independent, so probabilities multiply. They are ranked by their logarithms: a
//! long row of choices has a likeliest path even when its probability is too small for a float.

use super::level::Level;
use super::search::{Ranking, Search};
use super::tree::Node;
use crate::Error;
use crate::analysis::Ranked;

/// A path this much less likely than the best one counts as never best.
const NEVER: f64 = 1e-9;

/// A path up to the end of some stretch.
#[derive(Clone, Copy)]
struct Prefix {
    log_probability: f64,
    /// Its rank one stretch earlier, and that of its path in this stretch.
    earlier: usize,
    here: usize,
}

pub(super) fn likeliest(level: &Level, count: usize, resolution: f64) -> Result<Ranking, Error> {
    let (mut settled, mut complete) = (true, true);
    let mut prefixes = vec![vec![Prefix {
        log_probability: 0.0,
        earlier: 0,
        here: 0,
    }]];
    let mut choices = Vec::new();
    for &stretch in &level.tree.stretches {
        let earlier = &prefixes[prefixes.len() - 1];
        let paths = if let Node::Arc(arc) = level.tree.nodes[stretch] {
            vec![Ranked {
                arcs: vec![arc],
                probability: 1.0,
            }]
        } else {
            // Once the list is full, a choice matters only if it gives up less than the last does.
            let last = earlier.get(count - 1);
            let ratio = last.map_or(NEVER, |last| {
                (last.log_probability - earlier[0].log_probability).exp()
            });
            let found = Search::new(level, stretch, count, resolution)?.run(ratio.max(NEVER))?;
            settled &= found.settled;
            complete &= found.complete;
            found.paths
        };

        let mut longer = Vec::new();
        for (here, path) in paths.iter().enumerate() {
            // A pair has at least the product of its ranks ahead of or level with it.
            for (earlier, prefix) in earlier.iter().enumerate().take(count / (here + 1)) {
                let log_probability =
                    prefix.log_probability + path.probability.max(f64::MIN_POSITIVE).ln();
                longer.push(Prefix {
                    log_probability,
                    earlier,
                    here,
                });
            }
        }
        longer.sort_by(|a, b| b.log_probability.total_cmp(&a.log_probability));
        longer.truncate(count);
        prefixes.push(longer);
        choices.push(paths);
    }

    let whole = prefixes[prefixes.len() - 1].iter().enumerate();
    let paths = whole.map(|(mut rank, prefix)| {
        let mut arcs = Vec::new();
        for (prefixes, paths) in prefixes[1..].iter().zip(&choices).rev() {
            arcs.extend(paths[prefixes[rank].here].arcs.iter().rev());
            rank = prefixes[rank].earlier;
        }
        arcs.reverse();
        Ranked {
            arcs,
            probability: prefix.log_probability.exp(),
        }
    });
    Ok(Ranking {
        paths: paths.collect(),
        settled,
        complete,
    })
}
