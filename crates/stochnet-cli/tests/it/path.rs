use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near, data, example};

const COUNTEREXAMPLE: &str =
    "id,from,to,cost\nz,s,u,0\nA,u,t,\"uniform(0,10)\"\nB,u,t,4\nC,s,t,\"uniform(3,5)\"\n";
const BRIDGE: &str = "from,to,cost\ns,a,1\ns,b,1\na,b,1\na,t,1\nb,t,1\n";
const PROJECT_SPREAD: &str = "triangular(0.8,1,1.5)";

fn answer(file: &str, options: &[&str]) -> Value {
    Sandbox::new()
        .run(&[&["path", file, "--json"], options].concat())
        .json()
}

#[test]
fn the_json_has_every_field() {
    let sandbox = Sandbox::new().file("n.csv", COUNTEREXAMPLE);
    let answer = sandbox
        .run(&["path", "n.csv", "--json", "--deadline", "3", "--top", "2"])
        .json();
    assert_eq!(
        [&answer["method"], &answer["settled"], &answer["ties"]],
        [&json!("exact"), &json!(true), &json!(false)]
    );
    assert_eq!(answer["paths"].as_array().unwrap().len(), 2);
    assert_eq!(answer["paths"][0]["items"], json!(["z", "A"]));
    for field in ["probability", "low", "high"] {
        assert_near(&answer["paths"][0][field], 0.375, 1e-5);
    }
    for (id, expected) in [("z", 0.675), ("A", 0.375), ("B", 0.3), ("C", 0.325)] {
        assert_near(&answer["criticality"][id], expected, 1e-5);
        assert_near(&answer["criticality_interval"][id][1], expected, 1e-5);
    }
    assert_near(&answer["on_time"], 0.3, 1e-5);
    assert_near(&answer["length"]["p10"], 1.0, 1e-4);
    assert_near(&answer["length"]["p80"], 4.0, 0.0);
}

#[test]
fn the_plain_answer_speaks_of_tasks_and_fits_a_screen() {
    let run = Sandbox::new().run(&["path", &example("house.csv"), "--deadline", "110"]);
    for words in [
        "critical path (exact)",
        "permit > base > frame",
        "finishing within 110",
        "(Get the building permit)",
    ] {
        assert!(run.text().contains(words), "{}", run.text());
    }
    assert!(run.text().lines().count() <= 24 && run.text().lines().all(|line| line.len() <= 100));
}

#[test]
fn sampling_says_why_and_does_not_depend_on_threads() {
    let sandbox = Sandbox::new().file("n.csv", BRIDGE);
    let run = |more: &[&str]| {
        sandbox.run(&[&["path", "n.csv", "--spread", "exponential(1)"], more].concat())
    };
    let plain = run(&[]);
    assert!(
        plain
            .stderr
            .contains("not series-parallel: its branches cross among edges 1, 2, 3, 4, 5")
    );
    assert!(plain.text().contains("cannot be told apart"));
    assert_eq!(
        run(&["--json", "--threads", "1"]).text(),
        run(&["--json", "--threads", "3"]).text()
    );
    assert_eq!(run(&["--json", "--samples", "777"]).json()["samples"], 777);
    run(&["--method", "exact"]).fails(2, &["n.csv", "not series-parallel", "--method sample"]);
}

#[test]
fn spmlp_gives_one_path_between_its_bounds() {
    let sandbox = Sandbox::new().file("n.csv", COUNTEREXAMPLE);
    let answer = sandbox
        .run(&["path", "n.csv", "--json", "--method", "spmlp"])
        .json();
    assert_eq!(
        (&answer["method"], &answer["settled"]),
        (&json!("spmlp"), &json!(false))
    );
    assert_ne!(answer["paths"][0]["items"], json!(["z", "A"]));
    let [low, value, high] =
        ["low", "probability", "high"].map(|f| answer["paths"][0][f].as_f64().unwrap());
    assert!(low <= value && value <= high);
}

#[test]
fn faults_name_their_place_and_set_the_status() {
    let sandbox = Sandbox::new()
        .file(
            "cycle.csv",
            "id,from,to,cost\na,s,u,1\nb,u,v,-1\nc,v,u,3\nd,v,t,1\n",
        )
        .file(
            "mode.csv",
            "id,predecessors,optimistic,most_likely,pessimistic\nA,,1,5,4\n",
        )
        .file("n.csv", BRIDGE);
    sandbox
        .run(&["path", "cycle.csv"])
        .fails(2, &["cycle.csv", "line 3", "edge `b`", "negative"]);
    sandbox
        .run(&["path", "mode.csv"])
        .fails(2, &["mode.csv", "line 2", "must lie between"]);
    sandbox
        .run(&["path", "n.csv", "--from", "t", "--to", "s"])
        .fails(3, &["no path"]);
    sandbox
        .run(&["path", "n.csv", "--top", "0"])
        .fails(2, &["number of paths"]);
    sandbox
        .run(&["path", "n.csv", "--deadline", "NaN"])
        .fails(2, &["finite"]);
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn every_project_has_its_stated_length() {
    let mut files = 0;
    for entry in std::fs::read_dir(data("projects")).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let stated = text.split_once("MPM-Time").map_or(44.0, |(_, rest)| {
            rest.split_whitespace().nth(5).unwrap().parse().unwrap()
        });
        let fixed = answer(path.to_str().unwrap(), &[]);
        assert_eq!(
            (&fixed["method"], &fixed["length"]["mean"]),
            (&json!("exact"), &json!(stated))
        );
        let spread = answer(
            path.to_str().unwrap(),
            &["--spread", PROJECT_SPREAD, "--samples", "5000"],
        );
        assert!(
            (1.09 * stated..1.3 * stated).contains(&spread["length"]["mean"].as_f64().unwrap())
        );
        files += 1;
    }
    assert_eq!(files, 13);
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn projects_with_a_spread_match_an_independent_simulation() {
    for (file, mean, p80, chances) in [
        ("j301_1.sm", 42.42, 44.12, [0.659, 0.340]),
        ("j1201_1.sm", 109.70, 112.95, [0.634, 0.366]),
        ("j12041_3.sm", 131.21, 134.86, [0.881, 0.081]),
        ("RG300_1.rcp", 50.67, 52.38, [0.239, 0.188]),
    ] {
        // About four standard errors of both simulations, and the figures' rounding.
        let answer = answer(
            &data(&format!("projects/{file}")),
            &["--spread", PROJECT_SPREAD],
        );
        assert_near(&answer["length"]["mean"], mean, 0.04);
        assert_near(&answer["length"]["p80"], p80, 0.06);
        for (rank, chance) in chances.into_iter().enumerate() {
            assert_near(&answer["paths"][rank]["probability"], chance, 0.004);
        }
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn roads_match_an_independent_simulation() {
    for (file, to, fixed, mean, chances) in [
        ("SiouxFalls_net.tntp", "20", 22.0, 32.34, [0.711, 0.188]),
        ("Anaheim_net.tntp", "38", 12.9438, 19.40, [0.940, 0.034]),
        (
            "ChicagoSketch_net.tntp",
            "387",
            54.72,
            81.29,
            [0.363, 0.311],
        ),
        ("rome99.gr", "3353", 30305.0, 44568.0, [0.102, 0.058]),
    ] {
        let file = data(&format!("roads/{file}"));
        assert_near(
            &answer(&file, &["--from", "1", "--to", to])["length"]["mean"],
            fixed,
            5e-5,
        );
        let answer = answer(
            &file,
            &["--from", "1", "--to", to, "--spread", "uniform(1,2)"],
        );
        // The reference has 40,000 draws: its chances are good to 0.005, and its mean to 0.1%.
        assert_near(&answer["length"]["mean"], mean, 1e-3 * mean);
        for (rank, chance) in chances.into_iter().enumerate() {
            assert_near(&answer["paths"][rank]["probability"], chance, 0.007);
        }
        if to == "387" {
            // Link k leaves zone k at no cost, and only the source's zone is on a path.
            assert!((2..=387).all(|link| answer["criticality"][link.to_string()] == 0.0));
        }
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn task_tables_are_answered_and_their_spare_columns_named() {
    for (file, spare, last) in [
        ("exam.csv", "crash_cost", "K"),
        ("migration.csv", "risk_event_prob", "T25"),
    ] {
        let run = Sandbox::new().run(&["path", &data(&format!("tasks/{file}")), "--json"]);
        assert!(run.stderr.contains(spare));
        assert_eq!(run.json()["criticality"][last], 1.0);
    }
}

#[test]
fn long_paths_show_where_they_differ() {
    let chain: String = (0..200)
        .map(|node| format!("e{node},{node},{},1\n", node + 1))
        .collect();
    let table = format!("id,from,to,cost\n{chain}detour,100,101,\"uniform(0,4)\"\n");
    let run = Sandbox::new().file("t.csv", table).run(&["path", "t.csv"]);
    let second = "25.0%  e0 > (98 as in the first) > e99 > detour > e101";
    assert!(
        run.text().contains(second) && run.text().lines().count() < 24,
        "{}",
        run.text()
    );
}

#[test]
fn a_normal_cost_on_a_cycle_must_be_rarely_negative() {
    let sandbox = Sandbox::new().file(
        "t.csv",
        "from,to,cost\ns,a,1\na,b,1\nb,a,1\ns,b,5\na,t,5\nb,t,1\n",
    );
    let spread = |dist| sandbox.run(&["path", "t.csv", "--json", "--spread", dist]);
    assert_near(&spread("normal(1,0.1)").json()["length"]["mean"], 3.0, 2e-3);
    spread("normal(1,0.5)").fails(2, &["line 2", "negative"]);
}
