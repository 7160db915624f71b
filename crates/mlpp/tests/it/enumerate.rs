//! The definition, by brute force: every simple path under every combination of discrete costs.

use mlpp::Dist;
use mlpp::prob_dist::Family;
use mlpp::sp_graph::EdgeList;

pub(crate) struct Truth {
    /// Every simple path, with its probability.
    pub paths: Vec<(Vec<usize>, f64)>,
    pub criticality: Vec<f64>,
    /// Each outcome's best total, with its probability.
    pub totals: Vec<(f64, f64)>,
}

pub(crate) fn simple_paths<C>(list: &EdgeList<C>) -> Vec<Vec<usize>> {
    let (mut found, mut pending) = (Vec::new(), vec![(vec![list.source], Vec::new())]);
    while let Some((nodes, edges)) = pending.pop() {
        let here = *nodes.last().unwrap();
        if here == list.sink {
            found.push(edges);
            continue;
        }
        for (id, edge) in list.edges.iter().enumerate() {
            if edge.from == here && !nodes.contains(&edge.to) {
                pending.push((
                    [&nodes[..], &[edge.to]].concat(),
                    [&edges[..], &[id]].concat(),
                ));
            }
        }
    }
    found
}

/// Costs must be whole numbers, so that ties are exact.
pub(crate) fn truth(list: &EdgeList<Dist>, longest: bool) -> Truth {
    let mut outcomes = vec![(Vec::new(), 1.0)];
    for edge in &list.edges {
        let atoms = match edge.cost.family() {
            Family::Discrete(atoms) => atoms
                .iter()
                .map(|atom| (atom.value, atom.probability))
                .collect(),
            _ => vec![(edge.cost.as_fixed().unwrap(), 1.0)],
        };
        let extend = |(costs, p): &(Vec<f64>, f64)| {
            atoms
                .iter()
                .map(|&(cost, q)| ([&costs[..], &[cost]].concat(), p * q))
                .collect::<Vec<_>>()
        };
        outcomes = outcomes.iter().flat_map(extend).collect();
    }

    let paths = simple_paths(list)
        .into_iter()
        .map(|path| (path, 0.0))
        .collect();
    let mut truth = Truth {
        paths,
        criticality: vec![0.0; list.edges.len()],
        totals: Vec::new(),
    };
    for (costs, probability) in outcomes {
        let total = |path: &[usize]| path.iter().map(|&edge| costs[edge]).sum::<f64>();
        let totals = truth.paths.iter().map(|(path, _)| total(path));
        let best = totals
            .reduce(if longest { f64::max } else { f64::min })
            .unwrap();
        let mut critical = vec![false; costs.len()];
        for (path, chance) in truth
            .paths
            .iter_mut()
            .filter(|(path, _)| total(path) == best)
        {
            *chance += probability;
            path.iter().for_each(|&edge| critical[edge] = true);
        }
        for edge in (0..costs.len()).filter(|&edge| critical[edge]) {
            truth.criticality[edge] += probability;
        }
        truth.totals.push((best, probability));
    }
    truth.paths.sort_by(|a, b| b.1.total_cmp(&a.1));
    truth
}
