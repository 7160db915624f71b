//! Files that users have stored must open in every later release.
//!
//! tests/stored/ has a set for each format. A set is never edited: a new format gets a new one.

use std::path::Path;

use crate::support::{Sandbox, assert_near};

fn stored(format: &str) -> Sandbox {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/stored")
        .join(format);
    Sandbox::new().copy_of(&root)
}

#[test]
fn a_study_of_format_1_resumes() {
    let command = "study case.toml --scenarios study/scenarios.csv --shapes 1-2,1-3 --repeats 1 -o study --json";
    let run = stored("format-1").run(&command.split(' ').collect::<Vec<_>>());
    assert_eq!(run.json()["status"], "complete");
    assert!(
        run.stderr.contains("2 solves made now; 4 of 4"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_case_and_a_tree_of_format_1_give_their_plan() {
    let plan = stored("format-1")
        .run(&["plan", "case.toml", "--tree", "tree.csv", "--json"])
        .json();
    // HiGHS gives this for the case's linear program.
    let cost = 10544.3284879;
    assert!(
        (plan["cost"].as_f64().unwrap() / cost - 1.0).abs() < 1e-7,
        "{plan}"
    );
}

#[test]
fn a_policy_of_format_1_resumes() {
    let sandbox = stored("policy-format-1");
    let command = "policy case.toml --openings openings.csv --cvar 0.5,0.5 --simulate 0 --json";
    let resumed = sandbox.run_line(&format!("{command} -o independent"));
    assert!(resumed.stderr.contains("at iteration 3"), "{resumed:?}");
    let optimum = sandbox.run_line(command).json()["lower_bound"]
        .as_f64()
        .unwrap();
    assert_near(&resumed.json()["lower_bound"], optimum, 1e-9 * optimum);
}

#[test]
fn a_lagged_policy_of_format_1_values_a_tree() {
    let command = "plan case.toml --tree tree.csv --terminal lagged --json";
    let plan = stored("policy-format-1").run_line(command).json();
    // The cost that the version which stored it gave. The cuts alone settle it.
    assert_near(&plan["cost"], 22136.80634, 1e-4);
}
