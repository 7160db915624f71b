//! Limits, progress, cancellation and threads.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sspp_preprocess::{Error, Method, Options, RandomLayered, Status, Verdict, classify};

use crate::definition::*;
use crate::properties::streets;

fn layered() -> List {
    RandomLayered::new(30, 5).seed(3).generate().unwrap()
}

fn methods() -> [Options; 2] {
    [Options::new(), Options::new().method(Method::Sspp)]
}

#[test]
fn a_limit_leaves_edges_undecided_and_kept() {
    let network = network(&layered(), false);
    let full = exact(&network);
    for method in methods() {
        let limits = [
            (method.clone().time_limit(Duration::ZERO), Status::TimeLimit),
            (method.work_limit(0), Status::WorkLimit),
        ];
        for (options, status) in limits {
            let answer = classify(&network, Clone::clone, &options).unwrap();
            assert_eq!(answer.status(), status);
            assert!(answer.undecided().count() > 0);
            assert_eq!(
                answer.reduced().graph().edge_count(),
                answer.weak().count() + answer.undecided().count()
            );
            for (item, truth) in answer.items().zip(full.items()) {
                assert!(item.is_kept() == truth.is_kept() || item.verdict() == Verdict::Undecided);
            }
        }
    }
}

#[test]
fn limits_that_are_not_reached_change_nothing() {
    let network = network(&layered(), false);
    let options = Options::new().time_limit(Duration::MAX).work_limit(1 << 40);
    let answer = classify(&network, Clone::clone, &options).unwrap();
    assert_eq!(
        (answer.status(), answer.verdicts()),
        (Status::Finished, exact(&network).verdicts())
    );
}

#[test]
fn progress_rises_to_the_number_of_edges() {
    let list = layered();
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&reports);
    let options = Options::new().progress(move |progress| {
        log.lock()
            .unwrap()
            .push((progress.done(), progress.total()));
        ControlFlow::Continue(())
    });
    classify(&network(&list, false), Clone::clone, &options).unwrap();
    let (reports, edges) = (reports.lock().unwrap(), list.edges.len() as u64);
    assert!(reports.is_sorted() && reports[0].0 < edges);
    assert_eq!(reports.last(), Some(&(edges, Some(edges))));
}

#[test]
fn the_hook_can_cancel() {
    for method in methods() {
        let options = method.progress(|_| ControlFlow::Break(()));
        let answer = classify(&network(&layered(), false), Clone::clone, &options);
        assert_eq!(answer.unwrap_err(), Error::Cancelled);
    }
}

#[test]
fn threads_change_no_verdict_and_no_witness() {
    let [exact, sspp] = methods();
    let cases = [
        (layered(), exact.clone()),
        (layered(), exact.clone().work_limit(1)),
        (streets(18, 2.0, 1), exact),
        (layered(), sspp),
    ];
    for (list, options) in cases {
        let network = network(&list, false);
        let run = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let answer = pool
                .install(|| classify(&network, Clone::clone, &options))
                .unwrap();
            check_witnesses(&list, &answer, false);
            answer
                .items()
                .map(|item| (item.verdict(), item.witness()))
                .collect::<Vec<_>>()
        };
        assert_eq!(run(1), run(5));
    }
}
