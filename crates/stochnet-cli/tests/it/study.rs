//! `stochnet study`.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crate::support::{Run, Sandbox, example};

const STUDY: [&str; 8] = [
    "study",
    "case.toml",
    "--shapes",
    "1-3,1-2-6",
    "--repeats",
    "5",
    "--count",
    "200",
];
const TABLES: [&str; 3] = ["solves.csv", "summary.csv", "comparisons.csv"];

fn sandbox() -> Sandbox {
    let copy = |name: &str| fs::read(example(&format!("four-regions/{name}"))).unwrap();
    Sandbox::new()
        .file("case.toml", copy("case.toml"))
        .file("history.csv", copy("history.csv"))
}

fn study(sandbox: &Sandbox, more: &[&str]) -> Run {
    sandbox.run(&[&STUDY, more].concat())
}

fn tables(sandbox: &Sandbox, folder: &str) -> [String; 3] {
    TABLES.map(|name| sandbox.read(&format!("{folder}/{name}")))
}

fn saved_solves(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(sandbox.path(folder).join("solves"))
        .into_iter()
        .flatten();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|end| end == "json"))
        .collect()
}

#[test]
fn gives_statistics_for_each_discount_region_and_shape() {
    let sandbox = sandbox();
    let answer = study(&sandbox, &["-o", "all", "--json", "--report", "study.html"]).json();
    assert_eq!(
        (&answer["status"], &answer["total"]),
        (&"complete".into(), &20.into())
    );
    let first = &answer["summaries"][0];
    assert_eq!(
        (&first["region"], &first["shape"]),
        (&"Highlands".into(), &"1-3".into())
    );
    // Between the thermal and the premium cost.
    assert!((120.0..600.0).contains(&first["mean"].as_f64().unwrap()));
    assert!(
        (0.0..=1.0).contains(
            &answer["comparisons"][0]["welch"]["p_value"]
                .as_f64()
                .unwrap()
        )
    );
    assert_eq!(
        tables(&sandbox, "all").map(|table| table.lines().count() - 1),
        [80, 16, 8]
    );
    assert!(sandbox.read("study.html").contains("the closest to normal"));

    let again = study(&sandbox, &["-o", "all"]);
    assert!(again.text().contains("Root price of Forest, no discount"));
    assert!(
        again.stderr.contains("0 solves made now; 20 of 20"),
        "{again:?}"
    );
}

#[test]
fn merged_shards_equal_one_run() {
    let sandbox = sandbox();
    let whole = study(&sandbox, &["-o", "whole", "--json", "--threads", "1"]).json();
    let mut last = study(&sandbox, &["-o", "shared", "--shard", "1/3", "--json"]).json();
    assert_eq!(
        (&last["status"], &last["done"]),
        (&"partial".into(), &6.into())
    );
    assert!(!sandbox.path("shared/summary.csv").exists());
    for shard in ["2/3", "3/3"] {
        last = study(&sandbox, &["-o", "shared", "--shard", shard, "--json"]).json();
    }
    assert_eq!(last, whole);
    assert_eq!(tables(&sandbox, "shared"), tables(&sandbox, "whole"));

    study(&sandbox, &["-o", "a", "--shard", "0/2"]).text();
    study(&sandbox, &["-o", "b", "--shard", "1/2"]).text();
    let merged = study(&sandbox, &["-o", "merged", "--merge", "a", "b", "--json"]);
    assert!(
        merged.stderr.contains("note: 0 solves made now"),
        "{merged:?}"
    );
    assert_eq!(merged.json(), whole);
}

#[test]
fn a_killed_run_resumes_with_nothing_lost_or_repeated() {
    let sandbox = sandbox();
    let mut child = sandbox
        .command(&[&STUDY[..], &["-o", "killed"]].concat())
        .spawn()
        .unwrap();
    while saved_solves(&sandbox, "killed").len() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let saved = saved_solves(&sandbox, "killed").len();
    let sandbox = sandbox.file("killed/solves/.stochnet-half.tmp", "{\"study\":");

    let resumed = study(&sandbox, &["-o", "killed", "--json"]);
    assert!(
        resumed
            .stderr
            .contains(&format!("note: {} solves made now", 20 - saved)),
        "{resumed:?}"
    );
    assert_eq!(
        resumed.json(),
        study(&sandbox, &["-o", "whole", "--json"]).json()
    );
}

#[test]
fn a_folder_from_different_inputs_is_refused() {
    let sandbox = sandbox();
    let part = ["-o", "out", "--shard", "1/10"];
    study(&sandbox, &part).text();
    study(&sandbox, &["-o", "out", "--seed", "2"])
        .fails(2, &["different inputs", "`seed` was `1`"]);
    study(&sandbox, &["-o", "out", "--decay", "0.5"]).fails(2, &["`decay` was `0.8`"]);
    study(&sandbox, &["-o", "out", "--order", "1"]).fails(2, &["other scenarios"]);
    study(&sandbox, &["-o", "new", "--seed", "2", "--merge", "out"])
        .fails(2, &["different inputs"]);

    let case = sandbox.read("case.toml");
    let sandbox = sandbox.file("case.toml", format!("# A remark changes nothing.\n{case}"));
    study(&sandbox, &part).text();
    let sandbox = sandbox.file("case.toml", case.replace("cost = 600", "cost = 601"));
    study(&sandbox, &part).fails(2, &["another case"]);
    fs::remove_file(sandbox.path("out/study.json")).unwrap();
    study(&sandbox, &part).fails(2, &["is from a study of different inputs"]);
}

#[test]
fn a_damaged_or_later_folder_is_refused() {
    let sandbox = sandbox();
    study(&sandbox, &["-o", "out", "--shard", "1/10"]).text();
    fs::write(&saved_solves(&sandbox, "out")[0], "{").unwrap();
    study(&sandbox, &["-o", "out"]).fails(2, &["is damaged", "delete it"]);
    let sandbox = sandbox.file("out/study.json", "{\"format\": 2}");
    study(&sandbox, &["-o", "out"]).fails(2, &["format 2"]);
}

#[test]
fn a_mistake_in_the_command_leaves_no_folder() {
    let sandbox = sandbox();
    study(&sandbox, &["-o", "out", "--shard", "4/3"]).fails(2, &["I/N"]);
    study(&sandbox, &["-o", "out", "--shapes", "1-3"]).fails(2, &["1-3 is given twice"]);
    study(&sandbox, &["-o", "out", "--stages", "2"]).fails(2, &["stages"]);
    study(&sandbox, &["-o", "out", "--decay", "7"]).fails(2, &["decay"]);
    assert!(!sandbox.path("out").exists());
}
