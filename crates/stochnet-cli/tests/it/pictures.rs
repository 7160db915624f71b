//! `--report` and `--dot` of `path` and `prune`.

use crate::support::Sandbox;

const EDGES: &str =
    "id,from,to,cost\nz,s,u,0\nA,u,t,uniform(0,10)\nB,u,t,4\nC,s,t,uniform(3,5)\n<script>,s,t,99\n";

fn assert_self_contained(page: &str) {
    for outside in ["<script", "://", "src=", "href=", "url("] {
        assert!(!page.contains(outside), "the page has {outside}");
    }
}

#[test]
fn the_path_report_shows_the_answer() {
    let sandbox = Sandbox::new().file("e.csv", EDGES);
    let run = sandbox.run(&[
        "path",
        "e.csv",
        "--deadline",
        "3",
        "--report",
        "r.html",
        "--json",
    ]);
    assert_eq!(run.json()["method"], "exact");
    let page = sandbox.read("r.html");
    assert_self_contained(&page);
    for words in [
        "z › A</td><td class=\"number\">37.5%",
        "67.5%",
        "Chance of at most 3</dt><dd>30.0%",
        "10%: 1\n",
        "&lt;script&gt;",
    ] {
        assert!(page.contains(words), "no {words:?} in {page}");
    }
}

#[test]
fn the_prune_report_shows_what_was_kept_and_removed() {
    let sandbox = Sandbox::new().file(
        "t.csv",
        "id,name,predecessors,low,high\nA,Dig,,4,6\n<script>,,,1,2\n",
    );
    sandbox
        .run(&["prune", "t.csv", "--report", "r.html"])
        .text();
    let page = sandbox.read("r.html");
    assert_self_contained(&page);
    let (kept, removed) = page.split_once("<h2>Removed: never critical").unwrap();
    assert!(kept.contains("<td>A</td><td>Dig</td>") && removed.contains("<td>&lt;script&gt;</td>"));
}

#[test]
fn dot_marks_the_answer() {
    let sandbox = Sandbox::new().file("e.csv", EDGES);
    let marked = |command: &str, mark: &str| -> Vec<String> {
        let run = sandbox.run(&[command, "e.csv", "--dot", "-"]);
        assert!(run.text().starts_with("digraph") && run.text().ends_with("}\n"));
        let arrows = run
            .text()
            .lines()
            .filter(|line| line.contains("->") && line.contains(mark));
        arrows
            .map(|line| line.split('"').nth(1).unwrap().to_owned())
            .collect()
    };
    assert_eq!(marked("path", "penwidth"), ["z", "A"]);
    assert_eq!(marked("path", "dashed"), ["<script>"]);
    assert_eq!(marked("prune", "dashed"), ["<script>"]);
}

#[test]
fn a_large_network_is_drawn_in_part() {
    let slow: String = (0..500)
        .map(|node| format!("s,{node},9\n{node},t,9\n"))
        .collect();
    let sandbox = Sandbox::new().file("e.csv", format!("from,to,cost\ns,t,1\n{slow}"));
    for command in ["path", "prune"] {
        let run = sandbox.run(&[command, "e.csv", "--report", "-"]);
        assert!(run.text().contains("left out"));
        assert_eq!(run.text().matches("<polygon").count(), 1);
    }
}

#[test]
fn a_report_that_cannot_be_written_fails_with_its_name() {
    let sandbox = Sandbox::new().file("e.csv", EDGES);
    let run = sandbox.run(&["path", "e.csv", "--report", "missing/r.html"]);
    run.fails(1, &["missing/r.html: cannot be written"]);
}
