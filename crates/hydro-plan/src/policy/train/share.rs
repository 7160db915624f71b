//! Sharing work among threads that each keep a solver.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::policy::solver::Solver;

/// Does `work` on every item, each solver taking the next that is left. The results are in order.
pub(super) fn share_out<T: Sync, R: Send>(
    solvers: &mut [Solver],
    items: &[T],
    work: impl Fn(&mut Solver, &T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_turns = |solver: &mut Solver| {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let own = indices.map_while(|index| Some((index, work(solver, items.get(index)?))));
        own.collect::<Vec<_>>()
    };
    let needed = solvers.len().min(items.len());
    let mut results: Vec<(usize, R)> = solvers[..needed]
        .par_iter_mut()
        .flat_map_iter(take_turns)
        .collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
