//! The options that say how to read a file, and files that one command writes for another.

use serde_json::Value;

use crate::support::{Sandbox, data};

fn mean(answer: &Value) -> f64 {
    answer["length"]["mean"].as_f64().unwrap()
}

#[test]
fn standard_input_takes_any_format() {
    for text in [
        "from\tto\tcost\r\ns\tt\t7\r\n",
        "p sp 2 1\na 1 2 7\n",
        "1 0\n7 0\n",
    ] {
        let run = Sandbox::new().run_with_stdin(&["path", "-", "--json"], text);
        assert_eq!(mean(&run.json()), 7.0);
    }
}

#[test]
fn each_refusal_names_the_option_that_gets_past_it() {
    // The id is "Да" in Windows-1251.
    let sandbox = Sandbox::new().file(
        "t.csv",
        b"id;waits for;duration;owner\n\xc4\xe0;;1,250;me\n",
    );
    let mut args = vec!["path", "t.csv", "--json"];
    sandbox
        .run(&args)
        .fails(2, &["t.csv, line 1", "--column predecessors="]);
    args.extend(["--column", "predecessors=Waits For"]);
    sandbox
        .run(&args)
        .fails(2, &["t.csv, line 2", "--decimal comma"]);
    args.extend(["--decimal", "comma"]);
    let run = sandbox.run(&args);
    assert_eq!(mean(&run.json()), 1.25);
    assert!(run.stderr.contains("--encoding") && run.stderr.contains("not used: `owner`"));
    args.extend(["--encoding", "windows-1251"]);
    assert_eq!(sandbox.run(&args).json()["paths"][0]["items"][0], "Да");
}

#[test]
fn a_file_that_cannot_be_read_is_bad_input() {
    let sandbox = Sandbox::new().file("folder/old.xls", b"\xd0\xcf\x11\xe0");
    sandbox
        .run(&["path", "none.csv"])
        .fails(2, &["none.csv: cannot be read"]);
    sandbox
        .run(&["path", "folder"])
        .fails(2, &["folder: cannot be read"]);
    sandbox
        .run(&["path", "folder/old.xls"])
        .fails(2, &["save it as .xlsx or CSV"]);
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    // Only the start is text. Reading on would end at the zeros after it, with another message.
    let sandbox = Sandbox::new().file("huge.gr", "c remark\n".repeat(500_000));
    let sparse = std::fs::File::options()
        .write(true)
        .open(sandbox.path("huge.gr"));
    sparse
        .unwrap()
        .set_len(stochnet_io::limits::MAX_FILE_BYTES + 1)
        .unwrap();
    sandbox
        .run(&["path", "huge.gr"])
        .fails(2, &["limit of 1 GiB"]);
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn a_pruned_file_gives_the_answers_of_the_original() {
    let sandbox = Sandbox::new();
    for (name, spread, ends) in [
        ("projects/j1201_1.sm", "triangular(0.8,1,1.5)", &[][..]),
        ("tasks/migration.csv", "1", &[]),
        (
            "roads/Anaheim_net.tntp",
            "uniform(1,2)",
            &["--from", "1", "--to", "38"],
        ),
    ] {
        let path = data(name);
        let original = [&[path.as_str(), "--spread", spread], ends].concat();
        sandbox
            .run(&[&["prune", "-o", "pruned.csv"], &original[..]].concat())
            .text();
        let [before, after] = [&original[..], &["pruned.csv"]].map(|input| {
            sandbox
                .run(&[&["path", "--json", "--samples", "40000"], input].concat())
                .json()
        });
        assert_eq!(before["paths"][0]["items"], after["paths"][0]["items"]);
        // Each difference has a standard error of at most 0.0036.
        for (id, chance) in before["criticality"].as_object().unwrap() {
            let kept = after["criticality"][id].as_f64().unwrap_or(0.0);
            assert!(
                (chance.as_f64().unwrap() - kept).abs() < 0.016,
                "{name}: {id}"
            );
        }
        assert!((mean(&before) / mean(&after) - 1.0).abs() < 0.003, "{name}");
    }
}
