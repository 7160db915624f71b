//! What `stochnet plan` gives a planner to hand on: months, costs, risks and a sweep of demand.

use serde_json::{Value, json};

use crate::support::{Run, Sandbox, assert_near, example};

/// The city takes 30 from the valley while there is water, and can go without 40.
const CASE: &str = r#"
[[region]]
name = "valley"
hydro_max = 100

[[region]]
name = "city"
demand = 80
thermal = [{ max = 60, cost = 10 }]
deficit = [{ depth = 0.5, cost = 100 }]

[[link]]
from = "valley"
to = "city"
max = 30
cost = 1
"#;

const TREE: &str = "node,parent,probability,valley\nnow,,1,50\ndry,now,0.25,0\nwet,now,0.75,50\n";

fn plan(case: &str, more: &str) -> (Sandbox, Run) {
    let sandbox = Sandbox::new().file("case.toml", case).file("t.csv", TREE);
    let run = sandbox.run_line(&format!("plan case.toml --tree t.csv {more}"));
    (sandbox, run)
}

#[track_caller]
fn assert_has(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "no {word:?}");
    }
}

#[test]
fn the_answer_and_the_page_have_costs_risks_and_flows() {
    let (sandbox, run) = plan(CASE, "--start 2030-12 --json --report plan.html");
    let answer = run.json();
    for (part, cost) in [("thermal", 1025.0), ("deficit", 500.0), ("flows", 52.5)] {
        assert_near(&answer["cost_parts"][part], cost, 1e-5);
    }
    assert_near(&answer["cost"], 1577.5, 1e-5);
    let risk = &answer["deficit_risk"][3];
    assert_eq!(
        [&risk["region"], &risk["year"], &risk["probability"]],
        [&json!("city"), &json!(2031), &json!(0.25)]
    );
    assert_near(&risk["energy"], 5.0, 1e-6);
    assert_near(&answer["links"][0]["mean_flow"], 26.25, 1e-6);
    assert_near(&answer["links"][0]["at_limit"], 0.875, 1e-12);

    let words = [
        "Dec 2030 to Jan 2031",
        "<dd>case.toml</dd>",
        "the tree in t.csv",
        ">1577.50<",
        ">25.0% (5)<",
        "valley to city",
        ">87.5%<",
    ];
    assert_has(&sandbox.read("plan.html"), &words);
}

#[test]
fn the_start_comes_from_the_command_the_case_or_the_history() {
    let (sandbox, run) = plan(CASE, "--json --report plan.html");
    assert_eq!(run.json()["start"], Value::Null);
    assert_eq!(run.json()["deficit_risk"][1]["year"], Value::Null);
    assert_has(&sandbox.read("plan.html"), &["stages 0 to 1"]);

    let dated = format!("start = '2013-01'\n{CASE}");
    assert_eq!(plan(&dated, "--json").1.json()["start"], "2013-01");
    let (_, moved) = plan(&dated, "--json --start 2014-06");
    assert_eq!(moved.json()["start"], "2014-06");
    assert_has(&moved.stderr, &["now start at 2014-06 instead of 2013-01"]);

    let read = |name| std::fs::read_to_string(example(name)).unwrap();
    let undated = read("four-regions/case.toml").replace("start = \"2019-12\"", "");
    let sandbox = Sandbox::new()
        .file("case.toml", undated)
        .file("history.csv", read("four-regions/history.csv"));
    let command = "plan case.toml --shape 1-2 --count 20 --order 1 --seed 42 --report plan.html";
    sandbox.run_line(command).text();
    let words = [
        "Now: Dec 2019",
        "periodic autoregression of order 1",
        "20 simulated, with lognormal noise",
        "shape 1-2",
        "<dt>Seed</dt><dd>42</dd>",
    ];
    assert_has(&sandbox.read("plan.html"), &words);
}

#[test]
fn a_sweep_keeps_its_other_rows_beside_an_infeasible_one() {
    let sweep = "--demand-sweep 0.5,2,1";
    let (sandbox, run) = plan(CASE, &format!("{sweep} --json -o out --report plan.html"));
    let answer = run.json();
    let rows = &answer["demand_sweep"];
    assert_eq!(rows[0]["factor"], 0.5);
    assert_near(&rows[0]["cost"], 130.0 + 0.25 * 400.0 + 0.75 * 130.0, 1e-5);
    assert_near(&rows[0]["prices"]["city"], 10.0, 1e-6);
    assert_eq!(rows[1]["status"], "infeasible");
    assert!(rows[1]["cost"].is_null() && rows[1]["prices"].is_null());
    assert_eq!(rows[1]["violations"][0]["region"], "city");
    assert_eq!(rows[2]["cost"], answer["cost"]);
    assert_eq!(rows[2]["prices"], answer["prices"]);

    let table = sandbox.read("out/demand_sweep.csv");
    assert_eq!(table.lines().count(), 1 + 3 * 2);
    assert_has(&table, &["\n2,infeasible,,,city,,\n", "\n0.5,optimal,"]);
    let why = "with demand times 2, the case is infeasible";
    assert_has(&run.stderr, &[why]);
    assert_has(&sandbox.read("plan.html"), &[why, "factor on demand"]);
    assert_has(plan(CASE, sweep).1.text(), &["327.5000", "infeasible"]);
}

#[test]
fn an_infeasible_case_still_gives_its_sweep() {
    let case = CASE.replace("demand = 80", "demand = 160");
    let (sandbox, run) = plan(&case, "--demand-sweep 0.5,1 --json -o out");
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(run.status, Some(3));
    assert_eq!(answer["status"], "infeasible");
    assert_near(&answer["demand_sweep"][0]["cost"], 1577.5, 1e-5);
    assert_has(&sandbox.read("out/demand_sweep.csv"), &["0.5,optimal"]);
    assert_has(&plan(&case, "--demand-sweep 0.5").1.stdout, &["1577.5000"]);
}

#[test]
fn a_bad_factor_is_refused() {
    for factors in ["-1", "1,nan", "inf", "1e300"] {
        let (sandbox, run) = plan(CASE, &format!("--demand-sweep {factors} -o out"));
        run.fails(2, &["demand sweep", "factor"]);
        assert!(!sandbox.path("out").exists());
    }
}
