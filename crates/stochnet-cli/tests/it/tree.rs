//! `stochnet tree`.

use serde_json::json;

use crate::support::{Sandbox, example};

const FOUR: &str = "scenario,stage,x\na,0,5\na,1,1\nb,0,5\nb,1,2\nc,0,5\nc,1,3\nd,0,5\nd,1,50\n";

#[test]
fn a_small_tree_is_as_worked_out_by_hand() {
    let sandbox = Sandbox::new();
    for method in [
        "kmeans",
        "kmedoids",
        #[cfg(feature = "kmeans")]
        "kmeans-crate",
    ] {
        let command = [
            "tree", "-", "--shape", "1-2", "--method", method, "-o", "-", "--leaves", "l.csv",
        ];
        let run = sandbox.run_with_stdin(&command, FOUR);
        assert_eq!(
            run.text(),
            "node,parent,probability,x\n0,,1,5\n1,0,0.75,2\n2,0,0.25,50\n"
        );
        assert_eq!(sandbox.read("l.csv"), "scenario,leaf\na,1\nb,1\nc,1\nd,2\n");
    }
    let answer = sandbox
        .run_with_stdin(
            &["tree", "-", "--shape", "1-2", "--decay", "0.5", "--json"],
            FOUR,
        )
        .json();
    // The squared error is 2 of the scenarios' 1,730.
    assert!((answer["distance"].as_f64().unwrap() - 0.5 * f64::sqrt(2.0 / 1730.0)).abs() < 1e-12);
    assert!(
        sandbox
            .run_with_stdin(&["tree", "-", "--shape", "1-9"], FOUR)
            .text()
            .contains("1-4 (asked for 1-9)")
    );
}

#[test]
fn a_history_becomes_a_tree_whatever_the_threads() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&[
            "inflows",
            "simulate",
            &example("rivers.csv"),
            "--count",
            "3000",
            "-o",
            "s.csv",
        ])
        .text();
    let build = |threads, file| {
        let options = [
            "--exact",
            "--threads",
            threads,
            "-o",
            file,
            "--report",
            "page.html",
            "--json",
        ];
        sandbox
            .run(&[&["tree", "s.csv", "--shape", "1-8-64-200"][..], &options].concat())
            .json()
    };
    let answer = build("1", "a.csv");
    assert_eq!(answer, build("3", "b.csv"));
    assert!(sandbox.read("a.csv") == sandbox.read("b.csv"));
    assert_eq!(
        (&answer["counts"], &answer["nodes"]),
        (&json!([1, 8, 64, 200]), &json!(73 + 9 * 200))
    );
    assert!(sandbox.read("page.html").contains("1-8-64-200"));
}

#[test]
fn faults_name_the_place() {
    let sandbox = Sandbox::new()
        .file("s.csv", FOUR)
        .file("ragged.csv", format!("{FOUR}e,0,5\n"));
    for (options, expected) in [
        (
            &["ragged.csv", "--shape", "1-2"][..],
            &["ragged.csv, line 10", "scenario `e`"][..],
        ),
        (&["s.csv", "--shape", "1-4-2"], &["shrinks", "stage 2"]),
        (&["s.csv", "--shape", "1-2-4"], &["3 stages", "only 2"]),
        (
            &["s.csv", "--shape", "1-9", "--exact"],
            &["stage 1", "at most 4", "--exact"],
        ),
        (
            &["s.csv", "--shape", "1-2", "--decay", "-1"],
            &["decay is -1"],
        ),
    ] {
        sandbox
            .run(&[&["tree", "-o", "t.csv"], options].concat())
            .fails(2, expected);
    }
    assert!(!sandbox.path("t.csv").exists());
}
