//! Saved policies: `stochnet policy -o DIR`, Ctrl-C, and `stochnet plan --terminal DIR`.

use crate::policy::{CASE, OPENINGS, OPTIMUM, POLICY, four_regions, valley};
use crate::support::{Sandbox, assert_near, files_under};

/// The first two stages of [`OPENINGS`].
const TREE: &str =
    "node,parent,probability,valley\n0,,1,0\n1,0,0.333333,0\n2,0,0.333333,50\n3,0,0.333333,100\n";
const TERMINAL: &str = "plan case.toml --tree tree.csv --terminal out";

fn contents(sandbox: &Sandbox, folder: &str) -> Vec<(String, Vec<u8>)> {
    let file = |path: std::path::PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        (name, std::fs::read(path).unwrap())
    };
    files_under(&sandbox.path(folder))
        .into_iter()
        .map(file)
        .collect()
}

#[test]
fn a_resumed_policy_is_the_one_that_never_stopped() {
    let sandbox = four_regions();
    let train = |total: usize, folder: &str| {
        sandbox.run_line(&format!(
            "policy case.toml --stages 4 --simulate 30 --json --iterations {total} -o {folder}"
        ))
    };
    let straight = train(90, "straight");
    assert_eq!(train(37, "resumed").json()["iterations"], 37);
    let resumed = train(90, "resumed");
    assert!(resumed.stderr.contains("going on from the policy"));
    assert_eq!(resumed.text(), straight.text());
    assert!(contents(&sandbox, "resumed") == contents(&sandbox, "straight"));

    let fewer = train(5, "resumed");
    assert!(fewer.stderr.contains("used as it stands"));
    assert_eq!(fewer.text(), straight.text());
}

#[test]
fn changed_inputs_are_named_and_nothing_stored_is_lost() {
    let sandbox = valley()
        .file("same.toml", format!("# Only a comment differs.\n{CASE}"))
        .file("other.toml", CASE.replace("100, 150]", "100, 151]"))
        .file("wetter.csv", OPENINGS.replace("3,100", "3,101"))
        .file("longer.csv", format!("{OPENINGS}4,0\n"));
    let run = |inputs: &str| {
        sandbox.run_line(&format!(
            "policy {inputs} --iterations 5 --simulate 9 -o out"
        ))
    };
    run("case.toml --openings openings.csv").text();
    let stored = contents(&sandbox, "out");
    for (inputs, words) in [
        (
            "other.toml --openings openings.csv",
            "region `valley` thermal 1 cost",
        ),
        (
            "case.toml --openings wetter.csv",
            "the inflows have other numbers",
        ),
        (
            "case.toml --openings longer.csv",
            "stages was 4, and is now 5",
        ),
        (
            "case.toml --openings openings.csv --start 2030-01",
            "was undated, and is now 2030-01",
        ),
        (
            "case.toml --openings openings.csv --cvar 1,0.5",
            "the risk measure was the mean",
        ),
        (
            "case.toml --openings openings.csv --seed 2",
            "the seed was 1, and is now 2",
        ),
    ] {
        run(inputs).fails(2, &[words, "use another folder"]);
    }
    run("same.toml --openings openings.csv").text();
    assert!(contents(&sandbox, "out") == stored);
}

#[test]
fn a_damaged_or_newer_policy_is_refused_and_kept() {
    for (text, words) in [
        (
            "{\"format\":2,\"cuts\":[]}",
            "format 2, but this version reads format 1",
        ),
        ("{\"format\":1,\"policy\":{\"ca", "is damaged"),
        ("{\"status\":\"converged\"}", "is no stored policy"),
    ] {
        let sandbox = valley().file("out/policy.json", text);
        sandbox
            .run_line(&format!("{POLICY} -o out"))
            .fails(2, &["policy.json", words]);
        assert_eq!(sandbox.read("out/policy.json"), text);
    }
}

#[test]
fn the_tables_have_months_and_only_those_of_the_latest_run_remain() {
    let sandbox = valley().file("out/notes.csv", "mine");
    let command = format!("{POLICY} --start 2030-11 -o out");
    sandbox
        .run_line(&format!("{command} --iterations 5 --simulate 9"))
        .text();
    let regions = sandbox.read("out/simulated_regions.csv");
    assert!(
        regions.starts_with("stage,month,region,quantity,mean,min,p05,p25,median,p75,p95,max\n")
    );
    assert!(
        regions.contains("\n2,2031-01,valley,demand,150,150,150,150,150,150,150,150\n"),
        "{regions}"
    );
    assert_eq!(
        sandbox.read("out/simulated_costs.csv").lines().count(),
        1 + 9
    );
    assert!(
        sandbox
            .read("out/simulated_deficit_risk.csv")
            .ends_with("\nvalley,2031,2,3,0,0,300\n")
    );

    sandbox
        .run_line(&format!("{command} --iterations 8 --simulate 0"))
        .text();
    let names: Vec<_> = contents(&sandbox, "out")
        .into_iter()
        .map(|file| file.0)
        .collect();
    assert_eq!(names, ["convergence.csv", "notes.csv", "policy.json"]);
    assert!(
        sandbox
            .read("out/convergence.csv")
            .lines()
            .last()
            .unwrap()
            .starts_with("8,")
    );
}

#[test]
fn an_input_is_never_removed_as_a_stale_table() {
    let sandbox = valley().file("out/evaluated_flows.csv", OPENINGS);
    let run = sandbox.run_line("policy case.toml --openings out/evaluated_flows.csv -o out");
    run.fails(2, &["would replace the input"]);
    assert_eq!(sandbox.read("out/evaluated_flows.csv"), OPENINGS);
}

#[cfg(target_os = "linux")]
#[test]
fn the_policy_is_saved_though_the_page_fails() {
    let sandbox = valley();
    let run = sandbox.run_line(&format!("{POLICY} -o out --report /dev/full"));
    run.fails(1, &["/dev/full"]);
    assert!(sandbox.path("out/policy.json").exists());
}

#[cfg(unix)]
mod ctrl_c {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Child;
    use std::time::{Duration, Instant};

    use super::*;

    fn start(sandbox: &Sandbox, paths: &str) -> Child {
        let endless = "policy case.toml --time-limit 120 --threads 1 --json -o out --simulate";
        let args: Vec<_> = endless.split(' ').chain([paths]).collect();
        sandbox.command(&args).spawn().unwrap()
    }

    fn press_once_there_is(name: &str, sandbox: &Sandbox, child: &Child) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !sandbox.path(name).exists() {
            assert!(Instant::now() < deadline, "there is no {name}");
            std::thread::sleep(Duration::from_millis(5));
        }
        sandbox.shell(&format!("kill -INT {}", child.id())).text();
    }

    #[test]
    fn the_first_keeps_and_reports_what_is_trained() {
        let sandbox = four_regions();
        let child = start(&sandbox, "10");
        press_once_there_is("out", &sandbox, &child);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(answer["status"], "interrupted");
        let again = sandbox.run_line("policy case.toml --iterations 1 --simulate 10 --json -o out");
        assert_eq!(again.json()["bounds"], answer["bounds"]);
    }

    #[test]
    fn the_second_ends_the_command() {
        const SIGINT: i32 = 2;
        let sandbox = four_regions();
        let mut child = start(&sandbox, "100000");
        press_once_there_is("out", &sandbox, &child);
        press_once_there_is("out/convergence.csv", &sandbox, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    }
}

fn trained(more: &str) -> Sandbox {
    let sandbox = valley().file("tree.csv", TREE);
    sandbox
        .run_line(&format!("{POLICY} --simulate 0 -o out{more}"))
        .text();
    sandbox
}

#[test]
fn a_tree_that_ends_in_the_policy_has_the_whole_optimum() {
    let sandbox = trained(" --start 2030-11");
    let plan = sandbox.run_line(&format!("{TERMINAL} --json")).json();
    assert_near(&plan["cost"], OPTIMUM, 1e-6);
    assert_eq!(plan["future_cost"], plan["cost_parts"]["future"]);
    let before = plan["cost_parts"]["thermal"].as_f64().unwrap();
    assert_near(&plan["future_cost"], OPTIMUM - before, 1e-6);
    assert_eq!(plan["start"], "2030-11");

    let run = sandbox.run_line(&format!("{TERMINAL} --report page.html"));
    assert!(
        run.text().contains(" after stage 1, by the policy"),
        "{run:?}"
    );
    assert!(sandbox.read("page.html").contains("the policy in out"));
    let alone = sandbox
        .run_line("plan case.toml --tree tree.csv --json")
        .json();
    assert_near(&alone["cost"], 0.0, 1e-4);
    assert_eq!(alone.get("future_cost"), None);
}

#[test]
fn a_plan_says_what_qualifies_its_policy() {
    let run = trained(" --cvar 0.5,0.5 --iterations 4").run_line(TERMINAL);
    run.text();
    assert!(run.stderr.contains("out: the policy has not converged"));
    assert!(run.stderr.contains("out: the policy is risk averse"));
}

#[test]
fn a_plan_refuses_what_does_not_go_with_the_policy() {
    let sandbox = trained(" --start 2030-11");
    for (more, words) in [
        (
            "--start 2031-11",
            "starts in 2030-11, but the tree in 2031-11",
        ),
        ("--solver highs", "cannot be used with"),
        ("--price-range", "cannot be used with"),
        ("--mps plan.mps", "cannot be used with"),
        ("--demand-sweep 1.1", "cannot be used with"),
        ("--report out/policy.json", "would replace the input"),
    ] {
        sandbox
            .run_line(&format!("{TERMINAL} {more}"))
            .fails(2, &[words]);
    }
    sandbox
        .run_line(&format!("{TERMINAL}side"))
        .fails(2, &["outside: there is no policy.json"]);
    sandbox
        .run_line(&format!("{TERMINAL}/policy.json"))
        .fails(2, &["give the folder"]);

    let long = "node,parent,probability,valley\n0,,1,0\n1,0,1,0\n2,1,1,0\n3,2,1,0\n";
    let sandbox = sandbox.file("tree.csv", long);
    sandbox
        .run_line(TERMINAL)
        .fails(2, &["the policy ends at stage 3"]);
    let sandbox = sandbox.file("case.toml", CASE.replace("initial = 200", "initial = 9"));
    sandbox
        .run_line(TERMINAL)
        .fails(2, &["another case", "region `valley` storage_initial"]);
}
