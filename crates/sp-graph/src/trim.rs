//! Removes the arcs that lie on no path from the source to the sink.

use crate::graph::{Groups, RawArc};

/// Keeps the arcs that lie on a walk from the source to the sink.
pub(crate) fn keep_between(nodes: usize, arcs: &mut Vec<RawArc>, source: usize, sink: usize) {
    let forward = reachable(nodes, arcs, source, |arc| [arc.tail, arc.head]);
    let backward = reachable(nodes, arcs, sink, |arc| [arc.head, arc.tail]);
    arcs.retain(|arc| forward[arc.tail] && backward[arc.head]);
}

fn reachable(
    nodes: usize,
    arcs: &[RawArc],
    start: usize,
    ends: impl Fn(&RawArc) -> [usize; 2],
) -> Vec<bool> {
    let leaving = Groups::new(nodes, arcs.iter().map(|arc| ends(arc)[0]));
    let mut reached = vec![false; nodes];
    reached[start] = true;
    let mut stack = vec![start];
    while let Some(node) = stack.pop() {
        for arc in leaving.of(node) {
            let next = ends(&arcs[arc])[1];
            if !std::mem::replace(&mut reached[next], true) {
                stack.push(next);
            }
        }
    }
    reached
}

/// Removes arcs that only a walk with a repeated node could use: loops, arcs into the source or
/// out of the sink, and U-turns, such as the way back from a dead end.
///
/// Finding every such arc is NP-hard, so some can remain.
pub(crate) fn drop_u_turns(nodes: usize, arcs: &mut Vec<RawArc>, source: usize, sink: usize) {
    arcs.retain(|arc| arc.tail != arc.head && arc.head != source && arc.tail != sink);
    keep_between(nodes, arcs, source, sink);

    // Parallel arcs live and die together, so work on pairs of nodes.
    let mut pairs: Vec<[usize; 2]> = arcs.iter().map(|arc| [arc.tail, arc.head]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let mut alive = vec![true; pairs.len()];
    let touching = [0, 1].map(|end| Groups::new(nodes, pairs.iter().map(|pair| pair[end])));
    // Per node and side (0 leaving, 1 entering): its neighbours' count, and the XOR of their
    // numbers, which is the neighbour itself when there is one.
    let mut neighbours = vec![[(0_u32, 0_usize); 2]; nodes];
    for pair in &pairs {
        for side in 0..2 {
            let (count, xor) = &mut neighbours[pair[side]][side];
            *count += 1;
            *xor ^= pair[1 - side];
        }
    }

    let mut pending: Vec<usize> = (0..nodes).collect();
    let mut doomed = Vec::new();
    while let Some(node) = pending.pop() {
        if node == source || node == sink {
            continue;
        }
        match neighbours[node] {
            [(0, _), (0, _)] => {}
            [(0, _), _] => doomed.extend(touching[1].of(node)),
            [_, (0, _)] => doomed.extend(touching[0].of(node)),
            [(exits, next), (entries, previous)] => {
                if entries == 1 {
                    doomed.extend(pairs.binary_search(&[node, previous]).ok());
                }
                if exits == 1 {
                    doomed.extend(pairs.binary_search(&[next, node]).ok());
                }
            }
        }
        for index in doomed.drain(..) {
            if std::mem::replace(&mut alive[index], false) {
                let pair = pairs[index];
                for side in 0..2 {
                    let (count, xor) = &mut neighbours[pair[side]][side];
                    *count -= 1;
                    *xor ^= pair[1 - side];
                    pending.push(pair[side]);
                }
            }
        }
    }

    arcs.retain(|arc| {
        let pair = pairs.binary_search(&[arc.tail, arc.head]);
        pair.is_ok_and(|index| alive[index])
    });
    keep_between(nodes, arcs, source, sink);
}
