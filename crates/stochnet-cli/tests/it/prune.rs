//! `stochnet prune`.

use serde_json::{Value, json};

use crate::support::{Sandbox, data, example};

const ROADS: &str = "id,from,to,low,high
approach,home,bridge,2,4
crossing,bridge,work,3,9
ring,home,work,6,7
ferry,bridge,work,6,8
";

const TASKS: &str = "id,predecessors,duration
dig,,\"uniform(2,4)\"
order,,\"uniform(1,3)\"
sign,,1
build,dig+1;order;sign,\"pert(5,6,9)\"
fence,sign,\"uniform(1,4)\"
";

fn ids(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|id| id.as_str().unwrap())
        .collect()
}

fn prune(sandbox: &Sandbox, args: &[&str]) -> Value {
    sandbox.run(&[&["prune", "--json"], args].concat()).json()
}

#[test]
fn edges_get_verdicts_reasons_and_witnesses() {
    let sandbox = Sandbox::new().file("roads.csv", ROADS);
    let over_the_bridge = ["approach", "crossing"];
    let expected = json!({
        "status": "finished",
        "weak": ["approach", "crossing", "ring"],
        "non_weak": ["ferry"],
        "undecided": [],
        "reason": {"ferry": "dominated"},
        "witness": {"approach": over_the_bridge, "crossing": over_the_bridge, "ring": ["ring"]},
    });
    assert_eq!(prune(&sandbox, &["roads.csv", "--witnesses"]), expected);
    assert_eq!(prune(&sandbox, &["roads.csv"]).get("witness"), None);
    assert_eq!(
        prune(&sandbox, &["roads.csv", "--longest"])["non_weak"],
        json!(["ring"])
    );

    let run = sandbox.run(&["prune", "roads.csv", "--witnesses"]);
    for line in [
        "never on a best path: 1\n  ferry\n  (1 dominated)",
        "  crossing: approach > crossing",
    ] {
        assert!(run.text().contains(line), "{}", run.stdout);
    }
}

#[test]
fn tasks_can_be_critical_or_are_never_critical() {
    let run = Sandbox::new().run_with_stdin(&["prune", "-"], TASKS);
    let expected =
        "5 tasks\nCan be critical: 3\n  dig, order, build\nNever critical: 2\n  sign, fence\n";
    assert_eq!(run.text(), expected);
}

#[test]
fn every_network_format_is_read() {
    let sandbox = Sandbox::new()
        .file("a.gr", "p sp 3 3\na 1 2 1\na 2 3 1\na 1 3 5\n")
        .file("a.rcp", "4 0\n\n0 2 2 3\n1 1 4\n5 1 4\n0 0\n")
        .file(
            "open.csv",
            "from,to,low,high\ns,t,1,inf\ns,t,5,6\ns,t,7,inf\n",
        );
    let non_weak = |args: &[&str]| prune(&sandbox, args)["non_weak"].clone();
    assert_eq!(
        non_weak(&["a.gr", "--spread", "uniform(1,2)"]),
        json!(["3"])
    );
    assert_eq!(non_weak(&["a.gr", "--spread", "uniform(1,2.5)"]), json!([]));
    assert_eq!(
        non_weak(&["a.rcp", "--spread", "uniform(1,2)"]),
        json!(["2"])
    );
    assert_eq!(
        non_weak(&["a.rcp", "--spread", "lognormal(1,0.1)"]),
        json!([])
    );
    assert_eq!(non_weak(&["open.csv"]), json!(["3"]));
}

#[test]
fn algorithm_2_1_reports_its_counts() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["generate", "dense", "--nodes", "24", "-o", "dense.csv"])
        .text();
    let exact = prune(&sandbox, &["dense.csv"]);
    let solvers: &[&str] = if cfg!(feature = "highs") {
        &["branching", "highs"]
    } else {
        &["branching"]
    };
    for &solver in solvers {
        let answer = prune(
            &sandbox,
            &["dense.csv", "--method", "sspp", "--solver", solver],
        );
        for kind in ["weak", "non_weak"] {
            assert!(
                ids(&answer[kind])
                    .iter()
                    .all(|id| ids(&exact[kind]).contains(id))
            );
        }
        let count = |name: &str| answer["counts"][name].as_u64().unwrap() as usize;
        assert_eq!(
            count("removed_without_subproblem") + count("removed_by_subproblem"),
            ids(&answer["non_weak"]).len()
        );
        assert_eq!(
            answer["counts"]["fractional_relaxations"].is_u64(),
            solver == "highs"
        );
    }
    let run = sandbox.run(&["prune", "dense.csv", "--method", "sspp"]);
    assert!(run.text().contains("removed by a subproblem"));
    assert_eq!(
        run.text().contains("LP relaxation"),
        cfg!(feature = "highs")
    );
    if !cfg!(feature = "highs") {
        (sandbox.run(&[
            "prune",
            "dense.csv",
            "--method",
            "sspp",
            "--solver",
            "highs",
        ]))
        .fails(2, &["--features highs"]);
    }
}

#[test]
fn what_a_limit_leaves_undecided_is_reported_and_written() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["generate", "layered", "--layers", "30", "-o", "all.csv"])
        .text();
    for (limit, status) in [
        ("--time-limit", "time_limit"),
        ("--work-limit", "work_limit"),
    ] {
        let run = sandbox.run(&["prune", "all.csv", limit, "0", "--json", "-o", "kept.csv"]);
        let answer = run.json();
        assert_eq!(answer["status"], status);
        assert!(run.stderr.contains(limit) && !ids(&answer["undecided"]).is_empty());
        let table = sandbox.read("kept.csv");
        let written: Vec<_> = table
            .lines()
            .filter_map(|row| row.split(',').next())
            .collect();
        for id in ids(&answer["weak"])
            .into_iter()
            .chain(ids(&answer["undecided"]))
        {
            assert!(written.contains(&id), "{limit} lost edge {id}");
        }
    }
    let run = |threads| {
        prune(
            &sandbox,
            &[
                "all.csv",
                "--witnesses",
                "--time-limit",
                "inf",
                "--threads",
                threads,
            ],
        )
    };
    assert_eq!(run("1"), run("3"));
}

#[test]
fn faults_name_the_edge() {
    let table = |rows: &str| format!("id,from,to,low,high\nfirst,s,a,1,2\n{rows}\nlast,b,t,1,2\n");
    let run = |rows, args: &[&str]| {
        Sandbox::new().run_with_stdin(&[&["prune", "-"], args].concat(), table(rows))
    };
    run("odd,a,b,3,2", &[]).fails(2, &["odd"]);
    run("odd,a,b,NaN,2", &[]).fails(2, &["line 3", "`low`", "NaN"]);
    let cycle = "odd1,a,b,1,2\nodd2,b,a,1,2";
    assert_eq!(run(cycle, &["--json"]).json()["non_weak"], json!(["odd2"]));
    run(cycle, &["--method", "sspp"]).fails(2, &["odd", "cycle"]);
    run(cycle, &["--longest"]).fails(2, &["odd", "cycle"]);
    run("odd,a,b,-1,2\nback,b,a,1,2", &[]).fails(2, &["odd", "negative"]);
    run("back,b,a,1,2", &["--from", "s", "--to", "t"]).fails(3, &["no path"]);
    for limit in ["-1", "NaN", "soon"] {
        run(cycle, &["--time-limit", limit]).fails(2, &["seconds"]);
    }
    run(cycle, &["--solver", "branching"]).fails(2, &["--method sspp"]);
}

/// Asserts that `path` says the same of a file and of what `prune -o` keeps of it.
///
/// The two runs can use different methods and draws. Probabilities may differ by five standard
/// errors of the difference of two samples, and the mean likewise.
fn check_pruned(sandbox: &Sandbox, file: &str, spread: &[&str], terminals: &[&str]) -> Value {
    const SAMPLES: f64 = 50_000.0;
    let verdicts = prune(
        sandbox,
        &[&[file, "-o", "pruned.csv"], spread, terminals].concat(),
    );
    let again = prune(sandbox, &[&["pruned.csv"], terminals].concat());
    assert_eq!(
        (&again["weak"], &again["non_weak"]),
        (&verdicts["weak"], &json!([]))
    );

    let samples = SAMPLES.to_string();
    let path = |args: &[&str]| {
        sandbox
            .run(&[&["path", "--json", "--samples", &samples], args, terminals].concat())
            .json()
    };
    let (before, after) = (path(&[&[file], spread].concat()), path(&["pruned.csv"]));
    let number = |value: &Value| value.as_f64().unwrap();
    let is_near = |a: &Value, b: &Value, sd: f64| {
        (number(a) - number(b)).abs() <= 5.0 * sd * (2.0 / SAMPLES).sqrt()
    };
    for (id, criticality) in before["criticality"].as_object().unwrap() {
        match after["criticality"].get(id) {
            Some(kept) => assert!(
                is_near(criticality, kept, 0.5),
                "{id}: {criticality} and {kept}"
            ),
            None => assert_eq!(number(criticality), 0.0, "{id}"),
        }
    }
    let best = &before["paths"][0];
    let same = after["paths"]
        .as_array()
        .unwrap()
        .iter()
        .find(|path| path["items"] == best["items"]);
    assert!(is_near(
        &best["probability"],
        &same.unwrap()["probability"],
        0.5
    ));
    assert!(is_near(
        &before["length"]["mean"],
        &after["length"]["mean"],
        number(&before["length"]["sd"])
    ));
    verdicts
}

#[test]
fn the_pruned_table_has_the_same_best_paths() {
    let sandbox = Sandbox::new()
        .file("roads.csv", ROADS)
        .file("tasks.csv", TASKS);
    for kind in [
        &["dense"][..],
        &["layered", "--layers", "4"],
        &["series-parallel"],
    ] {
        sandbox
            .run(&[&["generate", "-o", "random.csv"], kind].concat())
            .text();
        check_pruned(&sandbox, "random.csv", &[], &[]);
    }
    check_pruned(&sandbox, "roads.csv", &[], &[]);
    check_pruned(&sandbox, "roads.csv", &[], &["--longest"]);
    check_pruned(&sandbox, "tasks.csv", &[], &[]);
    check_pruned(&sandbox, &example("house.csv"), &[], &[]);
    check_pruned(&sandbox, &example("commute.csv"), &[], &[]);
    let piped = sandbox.run(&["prune", &example("commute.csv"), "-o", "-"]);
    assert_eq!(piped.text(), sandbox.read("pruned.csv"));
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn projects_have_the_known_weak_tasks() {
    let (sandbox, spread) = (Sandbox::new(), ["--spread", "triangular(0.8,1,1.5)"]);
    for (name, weak) in [("j301_1", 24), ("j1201_1", 45), ("j12041_3", 79)] {
        let answer = check_pruned(
            &sandbox,
            &data(&format!("projects/{name}.sm")),
            &spread,
            &[],
        );
        assert_eq!(
            (ids(&answer["weak"]).len(), ids(&answer["undecided"]).len()),
            (weak, 0)
        );
        if name == "j301_1" {
            assert_eq!(
                ids(&answer["non_weak"]),
                ["5", "6", "7", "19", "21", "27", "28", "29"]
            );
        }
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn every_project_is_decided_and_algorithm_2_1_agrees() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(data("projects")).unwrap() {
        let path = entry.unwrap().path();
        let args = [
            path.to_str().unwrap(),
            "--spread",
            "uniform(0.8,1.5)",
            "--time-limit",
            "inf",
        ];
        let exact = prune(&sandbox, &args);
        assert_eq!(exact["undecided"], json!([]));
        let sspp = prune(
            &sandbox,
            &[&args[..], &["--method", "sspp", "--solver", "branching"]].concat(),
        );
        for kind in ["weak", "non_weak"] {
            assert!(
                ids(&sspp[kind])
                    .iter()
                    .all(|id| ids(&exact[kind]).contains(id))
            );
        }
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn roads_are_decided_and_keep_their_best_paths() {
    let sandbox = Sandbox::new();
    let roads = [
        ("SiouxFalls_net.tntp", "20"),
        ("Anaheim_net.tntp", "38"),
        ("ChicagoSketch_net.tntp", "387"),
    ];
    for (name, sink) in roads {
        let terminals = ["--from", "1", "--to", sink];
        let answer = check_pruned(
            &sandbox,
            &data(&format!("roads/{name}")),
            &["--spread", "uniform(1,2)"],
            &terminals,
        );
        assert_eq!(answer["undecided"], json!([]));
        if sink == "20" {
            assert_eq!(ids(&answer["weak"]).len(), 41);
        }
    }
}
