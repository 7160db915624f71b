use proptest::collection::vec;
use proptest::prelude::*;
use sp_graph::strategies::series_parallel;
use sp_graph::{Error, ItemId, Network, Task, best_path, decompose};

use crate::{graph_paths, seeded, simple_paths, sorted};

/// A project whose tasks have these least durations and links (predecessor, task, lag).
fn project(least: &[f64], links: &[(usize, usize, f64)]) -> Result<Network<f64>, Error> {
    let tasks = least.iter().enumerate().map(|(id, &duration)| {
        let before = links.iter().filter(|link| link.1 == id);
        before.fold(Task::new(id, duration), |task, link| {
            task.after_lag(link.0, link.2)
        })
    });
    Network::from_tasks(tasks, |&duration| duration)
}

fn task_paths(network: &Network<f64>) -> Vec<Vec<usize>> {
    sorted(
        graph_paths(network.graph())
            .iter()
            .map(|path| network.ids_along(path))
            .collect(),
    )
}

/// For each pair of tasks numbered in order, whether the first must come before the second.
fn closure(tasks: usize, links: &[(usize, usize, f64)]) -> Vec<Vec<bool>> {
    let mut before = vec![vec![false; tasks]; tasks];
    links.iter().for_each(|link| before[link.0][link.1] = true);
    for (middle, first, last) in
        (0..tasks).flat_map(|m| (0..tasks).flat_map(move |f| (0..tasks).map(move |l| (m, f, l))))
    {
        before[first][last] |= before[first][middle] && before[middle][last];
    }
    before
}

fn links(
    tasks: usize,
    lag: impl Strategy<Value = i32>,
) -> impl Strategy<Value = Vec<(usize, usize, f64)>> {
    vec((0..tasks, 0..tasks, lag), 0..3 * tasks).prop_map(|links| {
        let forward = links.into_iter().filter(|link| link.0 != link.1);
        forward
            .map(|(a, b, lag)| (a.min(b), a.max(b), f64::from(lag)))
            .collect()
    })
}

#[test]
fn a_lead_ends_no_project_early_and_starts_no_task_before_it() {
    let total = |least: &[f64], lag| {
        best_path(&project(least, &[(0, 1, lag)]).unwrap(), |&d| d)
            .unwrap()
            .total()
    };
    assert_eq!(
        [
            total(&[10.0, 1.0], -5.0),
            total(&[2.0, 6.0], -5.0),
            total(&[9.0, 6.0], -5.0)
        ],
        [10.0, 6.0, 10.0]
    );
}

#[test]
fn a_lag_is_implied_only_by_a_chain_that_always_lasts_as_long() {
    let paths = |lag| {
        task_paths(&project(&[1.0, 2.0, 1.0], &[(0, 1, 0.0), (1, 2, 0.0), (0, 2, lag)]).unwrap())
    };
    assert_eq!(paths(2.0), [vec![0, 1, 2]]);
    assert_eq!(paths(2.5), [vec![0, 1, 2], vec![0, 2]]);
}

#[test]
fn implied_links_are_found_across_many_batches() {
    let tasks = (0..3000_usize).map(|id| {
        let before = [1, 2, 700]
            .into_iter()
            .filter_map(|back| id.checked_sub(back));
        before.fold(Task::new(id, ()), Task::after)
    });
    assert_eq!(
        Network::from_tasks(tasks, |()| 0.0)
            .unwrap()
            .graph()
            .arc_count(),
        3000
    );
}

#[test]
fn faults_are_named() {
    assert_eq!(project(&[], &[]).unwrap_err(), Error::NoTasks);
    let Err(Error::Cycle { items, .. }) = project(
        &[1.0; 4],
        &[(2, 0, 0.0), (1, 2, 0.0), (2, 3, 0.0), (3, 1, 0.0)],
    ) else {
        panic!()
    };
    assert_eq!(sorted(items), [1, 2, 3].map(ItemId::new));
    assert!(matches!(
        project(&[1.0], &[(0, 0, 0.0)]),
        Err(Error::Cycle { .. })
    ));
    assert!(matches!(
        project(&[1.0; 2], &[(0, 1, f64::NAN)]),
        Err(Error::InvalidLag { .. })
    ));
    assert_eq!(
        project(&[1.0], &[(7, 0, 0.0)]).unwrap_err().to_string(),
        "item 0 comes after 7, which is not a task"
    );
    let twice = Network::from_tasks([Task::new("A", ()), Task::new("A", ())], |()| 0.0);
    assert_eq!(twice.unwrap_err().item(), Some(ItemId::new(1)));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_longest_path_is_the_schedules_end(
        times in vec((0..4, 0..4), 8),
        links in links(8, prop_oneof![Just(0), -6..6]),
    ) {
        let least: Vec<_> = times.iter().map(|time| f64::from(time.0)).collect();
        let actual: Vec<_> = times.iter().map(|time| f64::from(time.0 + time.1)).collect();
        let mut finish = [0.0_f64; 8];
        for task in 0..8 {
            let ready = links.iter().filter(|link| link.1 == task).map(|link| finish[link.0] + link.2);
            finish[task] = ready.fold(0.0, f64::max) + actual[task];
        }
        let mut durations = actual.into_iter();
        let network = project(&least, &links).unwrap().map_costs(|_| durations.next().unwrap());
        let best = best_path(&network, |&duration| duration).unwrap();
        prop_assert_eq!(best.total(), finish.into_iter().fold(0.0, f64::max));
        for path in graph_paths(network.graph()) {
            prop_assert_eq!(network.arcs_along(&network.ids_along(&path)).unwrap(), path);
        }
    }

    #[test]
    fn paths_are_the_maximal_chains_and_only_an_n_prevents_decomposition(links in links(7, Just(0))) {
        let before = closure(7, &links);
        let pairs = || (0..7).flat_map(|a| (0..7).map(move |b| [a, b]));
        let mut arcs: Vec<_> = pairs().filter(|&[a, b]| before[a][b] && !(0..7).any(|m| before[a][m] && before[m][b])).collect();
        arcs.extend((0..7).filter(|&b| (0..7).all(|a| !before[a][b])).map(|b| [7, b]));
        arcs.extend((0..7).filter(|&a| !before[a].contains(&true)).map(|a| [a, 8]));
        let chains = simple_paths(&arcs, 7, 8).into_iter().map(|path| path[1..].iter().map(|&arc| arcs[arc][0]).collect());
        let network = project(&[1.0; 7], &links).unwrap();
        prop_assert_eq!(task_paths(&network), sorted(chains.collect::<Vec<Vec<_>>>()));

        // An order is series-parallel exactly when no four tasks form an N.
        let apart = |a: usize, b: usize| a != b && !before[a][b] && !before[b][a];
        let has_n = pairs().any(|[a, b]| pairs().any(|[c, d]| {
            before[a][c] && before[b][c] && before[b][d] && apart(a, b) && apart(c, d) && apart(a, d)
        }));
        prop_assert_eq!(decompose(network.graph()).is_ok(), !has_n);
    }

    #[test]
    fn tasks_that_share_several_predecessors_are_series_parallel(list in series_parallel(Just(()), 30)) {
        let edges = || list.edges.iter().enumerate();
        let links = edges().flat_map(|(a, first)| edges().filter(|(_, next)| next.from == first.to).map(move |(b, _)| (a, b, 0.0)));
        let network = project(&vec![1.0; list.edges.len()], &links.collect::<Vec<_>>()).unwrap();
        prop_assert!(decompose(network.graph()).is_ok());
        prop_assert_eq!(network.graph().arc_count(), list.edges.len());
    }
}
