//! `stochnet generate`.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn each_kind_writes_a_table_that_reads_back() {
    let sandbox = Sandbox::new();
    let kinds: [(&[&str], usize, &str); 3] = [
        (
            &[
                "series-parallel",
                "--edges",
                "30",
                "--series-share",
                "0.4",
                "--fixed-share",
                "0.2",
            ],
            30,
            "1",
        ),
        (
            &["dense", "--nodes", "48", "--removed-share", "0.4"],
            677,
            "47",
        ),
        (&["layered", "--layers", "3", "--width", "4"], 40, "13"),
    ];
    for (kind, edges, sink) in kinds {
        let generate = |more: &[&str]| sandbox.run(&[&["generate"], kind, more].concat());
        let summary = generate(&["-o", "network.csv", "--json"]).json();
        assert_eq!(
            summary,
            json!({"edges": edges, "source": "0", "sink": sink})
        );
        let table = sandbox.read("network.csv");
        assert_eq!(table.lines().count(), edges + 1);
        assert_eq!(generate(&[]).text(), table);
        assert_ne!(generate(&["--seed", "2"]).text(), table);

        let answer = sandbox.run(&["prune", "network.csv", "--json"]).json();
        let count = |kind: &str| answer[kind].as_array().unwrap().len();
        assert_eq!(count("weak") + count("non_weak"), edges);
    }
}

#[test]
fn bad_options_are_refused() {
    let refusals: [(&[&str], &str); 7] = [
        (&["series-parallel", "--edges", "0"], "at least 1"),
        (&["series-parallel", "--fixed-share", "-0.5"], "from 0 to 1"),
        (&["dense", "--nodes", "1"], "at least 2"),
        (
            &["dense", "--removed-share", "0.99"],
            "every node on a path",
        ),
        (&["dense", "--nodes", "4000000000"], "limit"),
        (&["layered", "--width", "0"], "at least 1"),
        (&["layered", "--json"], "-o"),
    ];
    for (args, words) in refusals {
        Sandbox::new()
            .run(&[&["generate"], args].concat())
            .fails(2, &[words]);
    }
}
