//! A study that grows, and what it says that it found.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Run, Sandbox, files_under};

/// A released folder, `study`, which has the two solves of one tree of shape 1-3.
fn sandbox() -> Sandbox {
    Sandbox::new().copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1"))
}

fn study(sandbox: &Sandbox, shapes: &str, repeats: usize, more: &str) -> Run {
    sandbox.run_line(&format!(
        "study case.toml --scenarios study/scenarios.csv --shapes {shapes} --repeats {repeats} {more}"
    ))
}

#[track_caller]
fn assert_solved(run: &Run, count: usize) {
    run.text();
    let note = format!("note: {count} solves made now");
    assert!(run.stderr.contains(&note), "{run:?}");
}

/// The manifest and the solves of a folder.
fn stored(sandbox: &Sandbox, folder: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let mut files = files_under(&sandbox.path(folder));
    files.retain(|path| path.extension().is_some_and(|end| end == "json"));
    let with_content = |path: PathBuf| (path.clone(), fs::read(path).unwrap());
    files.into_iter().map(with_content).collect()
}

#[test]
fn more_repeats_and_shapes_solve_only_what_is_new() {
    let sandbox = sandbox();
    assert_solved(&study(&sandbox, "1-2", 2, "-o grown"), 4);
    assert_solved(&study(&sandbox, "1-2", 3, "-o grown"), 2);
    let grown = study(&sandbox, "1-3,1-2", 3, "-o grown --json");
    assert_solved(&grown, 6);
    let fresh = study(&sandbox, "1-3,1-2", 3, "-o fresh --json");
    assert_eq!(grown.json(), fresh.json());
    for table in ["solves.csv", "summary.csv", "comparisons.csv"] {
        let read = |folder| sandbox.read(&format!("{folder}/{table}"));
        assert_eq!(read("grown"), read("fresh"));
    }
}

#[test]
fn asking_for_less_loses_nothing() {
    let sandbox = sandbox();
    study(&sandbox, "1-2,1-3", 3, "-o out").text();
    let before = stored(&sandbox, "out");
    let fewer = study(&sandbox, "1-3", 2, "-o out --json");
    assert_solved(&fewer, 0);
    assert!(fewer.stderr.contains("also keeps 8 solves"), "{fewer:?}");
    let fresh = study(&sandbox, "1-3", 2, "-o fresh --json");
    assert_eq!(fewer.json(), fresh.json());
    assert_eq!(stored(&sandbox, "out"), before);

    // A merge takes in even the solves that it does not ask for.
    assert_solved(&study(&sandbox, "1-3", 1, "-o merged --merge out"), 0);
    assert_solved(&study(&sandbox, "1-2,1-3", 3, "-o merged"), 0);
}

#[test]
fn solves_that_are_not_asked_for_must_not_contradict_each_other() {
    let sandbox = sandbox();
    study(&sandbox, "1-2", 2, "-o a").text();
    study(&sandbox, "1-2", 2, "-o b").text();
    let name = "b/solves/1-2_1_discounted.json";
    let altered = sandbox.read(name).replace("\"cost\": ", "\"cost\": 9");
    let sandbox = sandbox.file(name, altered);
    study(&sandbox, "1-2", 1, "-o a --merge b").fails(2, &["different results", "1-2_1"]);
}

#[test]
fn a_released_folder_is_extended_by_shards_and_keeps_its_files() {
    let sandbox = sandbox();
    let released = stored(&sandbox, "study");
    let shapes = "1-3,1-4";
    assert_solved(&study(&sandbox, shapes, 3, "-o study --shard 0/2"), 4);
    assert_solved(&study(&sandbox, shapes, 3, "-o other --shard 1/2"), 6);
    let whole = study(&sandbox, shapes, 3, "-o study --merge other --json");
    assert_solved(&whole, 0);
    assert_eq!(whole.json()["status"], "complete");
    let now = stored(&sandbox, "study");
    assert!(released.iter().all(|file| now.contains(file)));

    assert_solved(&study(&sandbox, shapes, 3, "-o other --merge study"), 0);
    study(&sandbox, shapes, 4, "-o study --seed 2").fails(2, &["`seed` was `1`"]);
}

#[test]
fn a_released_folder_that_lost_its_manifest_gets_it_back() {
    let sandbox = sandbox();
    let manifest = sandbox.read("study/study.json");
    fs::remove_file(sandbox.path("study/study.json")).unwrap();
    assert_solved(&study(&sandbox, "1-2,1-3", 1, "-o study"), 2);
    assert!(
        sandbox
            .read("study/study.json")
            .lines()
            .eq(manifest.lines())
    );
}

#[test]
fn the_text_and_the_page_open_with_the_finding() {
    let sandbox = sandbox();
    let run = study(&sandbox, "1-1,1-3", 4, "-o out --report study.html");
    let (text, page) = (run.text().replace('\n', " "), sandbox.read("study.html"));
    assert!(text.starts_with("Among 2 shapes, the mean root price differs most in"));
    let caveat = "A stable price need not be a right one";
    assert!(text.find(caveat).unwrap() < text.find("Root price of").unwrap());
    assert!(page.find(caveat).unwrap() < page.find("<dd>case.toml</dd>").unwrap());
    assert!(page.contains("scenarios in study/scenarios.csv"));
    assert!(page.contains("<dt>Seed</dt><dd>1</dd>"));

    let answer = study(&sandbox, "1-1,1-3", 4, "-o out --json").json();
    let share = answer["finding"]["widest_gaps"][0]["share"]
        .as_f64()
        .unwrap();
    assert!(
        text.contains(&format!("by {:.1}%", 100.0 * share)),
        "{text}"
    );

    let opening = |shapes, repeats| {
        let run = study(&sandbox, shapes, repeats, "-o out");
        run.text().replace('\n', " ")
    };
    assert!(opening("1-3", 4).starts_with("With one shape, the study cannot say"));
    assert!(opening("1-1,1-3", 1).contains("the study tests nothing"));
}
