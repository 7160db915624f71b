//! Ward's method, representative values, and the cautions on a tree's cost.

use serde_json::{Value, json};

use crate::support::{Run, Sandbox, assert_near, example};

const LOW: &str = "is likely too low";

fn sandbox() -> Sandbox {
    let copy = |name: &str| std::fs::read(example(&format!("four-regions/{name}"))).unwrap();
    Sandbox::new()
        .file("case.toml", copy("case.toml"))
        .file("history.csv", copy("history.csv"))
}

#[track_caller]
fn assert_noted(run: &Run, words: &[&str]) {
    for word in words {
        assert!(run.stderr.contains(word), "no {word:?} in {run:?}");
    }
}

#[test]
fn ward_groups_and_representatives_are_written() {
    let rows = [1, 2, 6, 40].map(|value| format!("s{value},0,5\ns{value},1,{value}\n"));
    let sandbox = Sandbox::new().file("s.csv", format!("scenario,stage,x\n{}", rows.concat()));
    let tree = "tree s.csv --shape 1-2 --method ward -o t.csv --report t.html --json";
    let means = sandbox.run_line(&format!("{tree} --seed 2"));
    assert_noted(&means, &["--seed changes nothing"]);
    assert_eq!(means.json()["method"], "ward");
    assert_eq!(means.json()["values"], "mean");
    assert!(sandbox.read("t.csv").contains(",0.75,3"));

    let real = sandbox.run_line(&format!("{tree} --values representative"));
    assert_eq!(real.json()["values"], "representative");
    assert!(sandbox.read("t.csv").contains(",0.75,2"));
    // 1 and 6 are 1 and 4 from 2, and the squares about the mean add up to 1040.75.
    assert_near(&real.json()["variance_kept"], 1.0 - 17.0 / 1040.75, 1e-12);
    assert!(sandbox.read("t.html").contains("values of real scenarios"));
}

#[test]
fn a_plan_says_when_its_tree_makes_the_cost_too_low() {
    let sandbox = sandbox();
    let plan = "plan case.toml --shape 1-2 --count 200 --json";
    let built = sandbox.run_line(&format!("{plan} -o out --report plan.html"));
    let early = "stops branching at stage 1";
    assert_noted(&built, &[LOW, early, "keeps only", "`stochnet policy`"]);
    assert!(sandbox.read("plan.html").contains(LOW));
    let caution = json!({"bias": "low", "cause": "stops_branching_early", "last_branching": 1});
    assert_eq!(built.json()["tree_caution"], caution);

    let read = sandbox.run_line("plan case.toml --tree out/tree.csv --json");
    assert_noted(&read, &[LOW, early]);
    assert!(!read.stderr.contains("variance"), "{read:?}");
    assert_eq!(read.json()["tree_caution"], caution);

    let real = sandbox.run_line(&format!("{plan} --values representative"));
    assert_noted(&real, &["may be too low or too high", "drier or wetter"]);
    assert_eq!(real.json()["tree_caution"]["bias"], "either");
    (sandbox.run_line("plan case.toml --tree out/tree.csv --values mean")).fails(2, &["--values"]);
}

#[test]
fn a_tree_that_branches_to_the_end_can_still_keep_too_little() {
    let run = sandbox().run_line("plan case.toml --stages 3 --shape 1-1-2 --count 200 --json");
    assert_noted(&run, &[LOW, "the tree keeps only"]);
    let caution = &run.json()["tree_caution"];
    assert_eq!(caution["cause"], "keeps_little_variance");
    assert!(caution["variance_kept"].as_f64().unwrap() < 0.5);
}

#[test]
fn a_full_tree_and_a_single_stage_get_no_caution() {
    for options in ["--stages 3 --shape 1-10-50", "--stages 1 --shape 1"] {
        let run = sandbox().run_line(&format!("plan case.toml --count 200 --json {options}"));
        assert_eq!(run.json().get("tree_caution"), Some(&Value::Null));
        assert!(!run.stderr.contains("policy"), "{run:?}");
    }
}

#[test]
fn a_study_names_the_shapes_whose_cost_is_too_low_also_when_resumed() {
    let sandbox = sandbox();
    let study = "study case.toml --shapes 1-3,1-10-50 --stages 3 --count 200 --repeats 2 -o out";
    for _ in 0..2 {
        let run = sandbox.run_line(&format!("{study} --json --report study.html"));
        let remark = "the cost on 1-3 is likely too low";
        assert_noted(&run, &[remark, "`stochnet policy`"]);
        assert!(sandbox.read("study.html").contains(remark));
        let cautions = &run.json()["tree_cautions"];
        assert_eq!(cautions.as_array().unwrap().len(), 1);
        assert_eq!(cautions[0]["shape"], "1-3");
        assert_eq!(cautions[0]["last_branching"], 1);
    }
    let real = format!("{study} --values representative");
    (sandbox.run_line(&real)).fails(2, &["`values`", "`representative`"]);
}

#[test]
fn a_study_of_ward_has_one_tree_a_shape_and_no_tests() {
    let sandbox = sandbox();
    let study = "study case.toml --shapes 1-2,1-4 --count 100 --method ward -o out";
    let run = sandbox.run_line(&format!("{study} --json --report study.html"));
    assert_noted(
        &run,
        &["one tree instead of 60", "same tree from every seed"],
    );
    assert_eq!(run.json()["repeats"], 1);
    assert_eq!(run.json()["comparisons"][0]["welch"], Value::Null);
    assert!(
        sandbox
            .read("study.html")
            .contains("same tree from every seed")
    );
    assert!(!sandbox.run_line(study).text().contains("Welch"));
}
