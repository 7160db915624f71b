//! Slow and plain ways to the same answers, which share no code with the crate.

use std::ops::RangeInclusive;

use sspp_preprocess::sp_graph::{Edge, EdgeList, Network};
use sspp_preprocess::{Classification, Options, Verdict, classify};

pub(crate) type Range = RangeInclusive<f64>;
pub(crate) type List = EdgeList<Range>;

/// Edges as (from, to, low, high), from node 0 to the highest.
pub(crate) fn list(edges: &[(usize, usize, f64, f64)]) -> List {
    let sink = edges.iter().map(|edge| edge.1).max().unwrap();
    let edges = edges
        .iter()
        .map(|&(from, to, low, high)| Edge::new(from, to, low..=high));
    EdgeList::new(edges.collect(), 0, sink)
}

pub(crate) fn network(list: &List, longest: bool) -> Network<Range> {
    let network = list.to_network(Clone::clone).unwrap();
    if longest {
        network.longest().unwrap()
    } else {
        network
    }
}

pub(crate) fn exact<I: Clone>(network: &Network<Range, I>) -> Classification<I> {
    classify(network, Clone::clone, &Options::new()).unwrap()
}

pub(crate) fn is_weak(answer: &Classification) -> Vec<bool> {
    assert_eq!(answer.undecided().count(), 0);
    answer
        .verdicts()
        .iter()
        .map(|&verdict| verdict == Verdict::Weak)
        .collect()
}

/// Every simple path from the source to the sink.
pub(crate) fn paths<C>(list: &EdgeList<C>) -> Vec<Vec<usize>> {
    let mut found = Vec::new();
    let mut pending = vec![(list.source, Vec::new())];
    while let Some((node, path)) = pending.pop() {
        if node == list.sink {
            found.push(path);
            continue;
        }
        for (id, edge) in list.edges.iter().enumerate() {
            let is_new = edge.to != node
                && path
                    .iter()
                    .all(|&step: &usize| list.edges[step].from != edge.to);
            if edge.from == node && is_new {
                pending.push((edge.to, [path.as_slice(), &[id]].concat()));
            }
        }
    }
    found
}

/// The edges on a best path under some combination of interval ends. Costs must add exactly.
pub(crate) fn weak_by_scenarios(list: &List, longest: bool) -> Vec<bool> {
    let paths = paths(list);
    let sign = if longest { -1.0 } else { 1.0 };
    let mut weak = vec![false; list.edges.len()];
    for scenario in 0..1_u32 << list.edges.len() {
        let cost = |&id: &usize| {
            let range = &list.edges[id].cost;
            sign * if scenario >> id & 1 == 1 {
                range.end()
            } else {
                range.start()
            }
        };
        let totals: Vec<f64> = paths
            .iter()
            .map(|path| path.iter().map(cost).sum())
            .collect();
        let best = totals.iter().copied().fold(f64::INFINITY, f64::min);
        for (path, _) in paths.iter().zip(totals).filter(|&(_, total)| total == best) {
            path.iter().for_each(|&id| weak[id] = true);
        }
    }
    weak
}

/// The shortest total under some costs, by Bellman and Ford.
pub(crate) fn shortest(list: &List, cost: impl Fn(usize) -> f64) -> f64 {
    let nodes = list
        .edges
        .iter()
        .map(|edge| edge.from.max(edge.to))
        .max()
        .unwrap()
        + 1;
    let mut distances = vec![f64::INFINITY; nodes];
    distances[list.source] = 0.0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, edge) in list.edges.iter().enumerate() {
            if distances[edge.from] + cost(id) < distances[edge.to] {
                (distances[edge.to], changed) = (distances[edge.from] + cost(id), true);
            }
        }
    }
    distances[list.sink]
}

/// Beyond any sum of the other costs in these tests, and so as good as infinite.
pub(crate) const HUGE: f64 = 1e6;

/// Whether a path is best in the scenario that favours it most. Sums of a few hundred costs are
/// good to 1e-12, relative.
pub(crate) fn wins_its_scenario(list: &List, path: &[usize], longest: bool) -> bool {
    let sign = if longest { -1.0 } else { 1.0 };
    let cost = |id: usize| {
        let (low, high) = list.edges[id].cost.clone().into_inner();
        let end = if path.contains(&id) == longest {
            high
        } else {
            low
        };
        sign * end.clamp(-HUGE, HUGE)
    };
    let total: f64 = path.iter().copied().map(cost).sum();
    total <= shortest(list, cost) + 1e-12 * total.abs()
}

/// Asserts that weak edges, and no others, have a witness: a simple path through them that wins.
pub(crate) fn check_witnesses(list: &List, answer: &Classification, longest: bool) {
    for item in answer.items() {
        assert_eq!(item.witness().is_some(), item.verdict() == Verdict::Weak);
        let Some(path) = item.witness() else { continue };
        assert!(path.contains(item.id()));
        let mut nodes = vec![list.source];
        for edge in path.iter().map(|&id| &list.edges[id]) {
            assert!(
                nodes.last() == Some(&edge.from) && !nodes.contains(&edge.to),
                "{path:?} is no simple path"
            );
            nodes.push(edge.to);
        }
        assert_eq!(nodes.last(), Some(&list.sink));
        assert!(
            wins_its_scenario(list, &path, longest),
            "{path:?} is not weak"
        );
    }
}

/// The weak edges for shortest paths, by extending every prefix that no detour at high costs
/// beats. It serves networks with too many edges for scenarios.
pub(crate) fn weak_by_prefixes(list: &List) -> Vec<bool> {
    let nodes = list
        .edges
        .iter()
        .map(|edge| edge.from.max(edge.to))
        .max()
        .unwrap()
        + 1;
    let mut upper = vec![vec![f64::INFINITY; nodes]; nodes];
    for edge in &list.edges {
        upper[edge.from][edge.to] = upper[edge.from][edge.to].min(*edge.cost.end());
    }
    for via in 0..nodes {
        for from in 0..nodes {
            for to in 0..nodes {
                upper[from][to] = upper[from][to].min(upper[from][via] + upper[via][to]);
            }
        }
    }
    let mut weak = vec![false; list.edges.len()];
    let mut pending = vec![(vec![(list.source, 0.0)], Vec::new())];
    while let Some((stops, path)) = pending.pop() {
        let (node, position) = *stops.last().unwrap();
        if node == list.sink {
            path.into_iter().for_each(|id: usize| weak[id] = true);
            continue;
        }
        for (id, edge) in list
            .edges
            .iter()
            .enumerate()
            .filter(|(_, edge)| edge.from == node)
        {
            let position = position + edge.cost.start();
            let holds = |&(stop, at): &(usize, f64)| {
                stop != edge.to && position - at <= upper[stop][edge.to] + 1e-10
            };
            if stops.iter().all(holds) {
                let stops = [stops.as_slice(), &[(edge.to, position)]].concat();
                pending.push((stops, [path.as_slice(), &[id]].concat()));
            }
        }
    }
    weak
}
