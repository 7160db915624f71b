//! `stochnet plan`.

use serde_json::Value;

use crate::support::{Run, Sandbox, assert_near, data, example};

const CASE: &str = r#"format = 1

[[region]]
name = "valley"
demand = 100
storage_max = 200
storage_initial = 100
hydro_max = 100
thermal = [{ max = 50, cost = 10 }, { cost = 100 }]
"#;

const TREE: &str = "node,parent,probability,valley\nnow,,1,0\ndry,now,0.5,0\nwet,now,0.5,100\n";

fn sandbox(case: impl AsRef<[u8]>) -> Sandbox {
    Sandbox::new()
        .file("case.toml", case)
        .file("tree.csv", TREE)
}

fn plan(sandbox: &Sandbox, more: &[&str]) -> Run {
    sandbox.run(&[&["plan", "case.toml", "--tree", "tree.csv"], more].concat())
}

#[test]
fn answers_with_the_cost_and_the_range_of_the_price() {
    let sandbox = sandbox(CASE);
    let answer = plan(&sandbox, &["--price-range", "--json"]).json();
    assert_eq!(answer["status"], "optimal");
    assert_near(&answer["cost"], 750.0, 1e-6);
    assert_near(&answer["prices"]["valley"], 30.0, 20.0);
    assert_near(&answer["price_range"]["valley"][0], 10.0, 1e-5);
    assert_near(&answer["price_range"]["valley"][1], 50.0, 1e-5);
    assert_near(&answer["gap"], 0.0, 1e-7);

    let run = plan(&sandbox, &["--price-range"]);
    assert!(
        run.text().starts_with("Expected cost  750.00000\n"),
        "{run:?}"
    );
    assert!(run.text().contains("10.0000 to 50.0000"), "{run:?}");
}

#[test]
fn a_forgotten_key_gets_a_note() {
    let run = plan(
        &sandbox(format!("{CASE}deficit = [{{ cost = 5 }}]")),
        &["--json"],
    );
    assert_near(&run.json()["cost"], 750.0, 1e-6);
    assert!(
        run.stderr.contains("deficit tier 1 has no depth"),
        "{run:?}"
    );
}

#[test]
fn case_files_take_a_byte_order_mark_and_any_line_ends() {
    let expected = plan(&sandbox(CASE), &["--json"]).json();
    let windows = format!("\u{feff}{}", CASE.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [
        windows.into_bytes(),
        utf16,
        CASE.replace('\n', "\r").into_bytes(),
    ] {
        assert_eq!(plan(&sandbox(saved), &["--json"]).json(), expected);
    }
}

#[test]
fn faults_in_a_case_are_refused_by_name() {
    let edited = |old: &str, new: &str| CASE.replace(old, new);
    let link = format!("{CASE}[[link]]\nfrom = 'valley'\nto = 'hill'\n");
    for (case, words) in [
        (
            edited("hydro_max", "hydro_mx"),
            &["case.toml, line 8", "unknown key `hydro_mx`", "`hydro_max`"][..],
        ),
        (
            edited("max = 50", "mxa = 50"),
            &["line 9", "unknown key `mxa`"],
        ),
        (
            edited("format = 1", "discont = 1"),
            &["line 1", "unknown key `discont`"],
        ),
        (
            edited("format = 1", "format = 2\nnew_key = 1"),
            &["format is 2"],
        ),
        (
            edited("format = 1", "final_stage = 'storage'"),
            &["`storage`", "`storage-only`"],
        ),
        (
            edited("format = 1", "start = 'soon'"),
            &["line 1", "start must be a month"],
        ),
        (
            edited("format = 1", "stages = 0"),
            &["stages must be 1 or more"],
        ),
        (
            edited("format = 1", "history = [1]"),
            &["history must be a file name"],
        ),
        (
            edited("demand = 100", "demand = '100'"),
            &["line 5", "a number, or a list", "demand"],
        ),
        (edited("demand = 100", "demand = 100,5"), &["line 5"]),
        (
            edited("demand = 100", "demand = nan"),
            &["\"valley\": demand is NaN"],
        ),
        (
            edited("max = 50", "max = -50"),
            &["thermal plant 1: max is -50"],
        ),
        (edited("name = \"valley\"", ""), &["missing key `name`"]),
        (
            edited("valley", "vale"),
            &["column \"valley\" matches no region"],
        ),
        (
            format!("{CASE}[[region]]\nname = 'hill'\nhydro_max = 1\n"),
            &["\"hill\" has hydro but no inflow"],
        ),
        (link, &["unknown region \"hill\""]),
        (String::new(), &["case.toml"]),
    ] {
        plan(&sandbox(case), &[]).fails(2, words);
    }
}

#[test]
fn the_source_of_inflows_must_be_clear() {
    let sandbox = sandbox(CASE);
    sandbox
        .run(&["plan", "case.toml"])
        .fails(2, &["--tree", "--shape"]);
    plan(&sandbox, &["--shape", "1-2"]).fails(2, &["--shape"]);
    plan(&sandbox, &["--count", "5"]).fails(2, &["--count"]);
    sandbox
        .run(&["plan", "case.toml", "--shape", "1-2"])
        .fails(2, &["names no history"]);
}

#[test]
fn an_infeasible_case_exits_with_3_and_says_where() {
    let sandbox = sandbox(CASE.replace("max = 50, cost = 10 }, { cost = 100", "max = 40"));
    let words = [
        "infeasible",
        "\"valley\" at stage 1 (node dry)",
        "demand",
        "20 short",
    ];
    plan(&sandbox, &["--mps", "lp.mps", "-o", "out"]).fails(3, &words);
    assert!(sandbox.read("lp.mps").ends_with("ENDATA\n"));
    assert!(!sandbox.path("out").exists());

    let run = plan(&sandbox, &["--json"]);
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (run.status, &answer["status"]),
        (Some(3), &"infeasible".into())
    );
    assert_eq!(answer["violations"][0]["requirement"], "demand");
    assert!(answer.get("prices").is_none());
}

#[test]
fn the_second_solver_is_there_only_with_its_feature() {
    let run = plan(&sandbox(CASE), &["--solver", "highs", "--json"]);
    if cfg!(feature = "highs") {
        assert_near(&run.json()["cost"], 750.0, 1e-6);
    } else {
        run.fails(2, &["`highs` feature"]);
    }
}

#[test]
fn tables_have_every_node_and_names_stay_text() {
    let name = "=1+<b>";
    let case = format!(
        "{CASE}[[region]]\nname = '{name}'\n[[link]]\nfrom = 'valley'\nto = '{name}'\nmin = 5\nmax = 5\n"
    );
    let sandbox = sandbox(case);
    plan(
        &sandbox,
        &["-o", "out/plan", "--report", "plan.html", "--mps", "lp.mps"],
    )
    .text();

    let regions = sandbox.read("out/plan/regions.csv");
    let rows: Vec<Vec<&str>> = regions
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(rows.len(), 1 + 3 * 2);
    assert_eq!(rows[3][..4], ["dry", "1", "0.5", "valley"]);
    assert_eq!(rows[4][3], "'=1+<b>");
    let cell = |header: &str| {
        rows[3][rows[0].iter().position(|name| *name == header).unwrap()]
            .parse::<f64>()
            .unwrap()
    };
    assert_near(&cell("price").into(), 100.0, 1e-5);
    assert_near(&cell("demand_dual").into(), 50.0, 1e-5);
    assert!(
        sandbox
            .read("out/plan/flows.csv")
            .contains("\nwet,1,0.5,1,valley,'=1+<b>,5\n")
    );
    assert!(
        sandbox
            .read("out/plan/nodes.csv")
            .contains("\ndry,1,0.5,now,")
    );

    let page = sandbox.read("plan.html");
    assert!(page.contains("<svg") && page.contains("=1+&lt;b&gt;") && !page.contains(name));
    assert!(
        sandbox
            .read("lp.mps")
            .contains(" FX bound flow1.valley._1__b_~2.wet 5.0\n")
    );
}

#[test]
fn a_shape_goes_from_history_to_prices_as_the_single_commands_do() {
    let (sandbox, case) = (Sandbox::new(), example("four-regions/case.toml"));
    let direct = sandbox
        .run(&[
            "plan", &case, "--shape", "1-4-12", "--count", "300", "-o", "out", "--json",
        ])
        .json();
    let history = example("four-regions/history.csv");
    sandbox
        .run(&[
            "inflows",
            "simulate",
            &history,
            "--count",
            "300",
            "-o",
            "scenarios.csv",
        ])
        .text();
    sandbox
        .run(&[
            "tree",
            "scenarios.csv",
            "--shape",
            "1-4-12",
            "-o",
            "tree.csv",
        ])
        .text();
    for source in [
        &["--tree", "tree.csv"][..],
        &["--tree", "out/tree.csv"],
        &["--shape", "1-4-12", "--scenarios", "scenarios.csv"],
    ] {
        let answer = sandbox
            .run(&[&["plan", &case, "--json", "--threads", "3"], source].concat())
            .json();
        assert_eq!(answer, direct);
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn the_brazilian_plans_have_their_known_costs_and_prices() {
    struct Known {
        tree: &'static str,
        cost: f64,
        /// Relative. The third cost is a published one, which is good to 1e-6.
        tolerance: f64,
        price: f64,
    }
    for known in [
        Known {
            tree: "2-stages",
            cost: 490_099.327_9,
            tolerance: 1e-7,
            price: 4.0637,
        },
        Known {
            tree: "1-32",
            cost: 27_940_104.46,
            tolerance: 1e-7,
            price: 365.1409,
        },
        Known {
            tree: "3-stages",
            cost: 782_309.07,
            tolerance: 1e-6,
            price: 22.3904,
        },
        Known {
            tree: "1-32-256-1024",
            cost: 32_397_428.5,
            tolerance: 1e-7,
            price: 445.7062,
        },
    ] {
        let (case, tree) = (
            data("brazil/case.toml"),
            data(&format!("brazil/tree-{}.csv", known.tree)),
        );
        let answer = Sandbox::new()
            .run(&["plan", &case, "--tree", &tree, "--json"])
            .json();
        assert_near(&answer["cost"], known.cost, known.tolerance * known.cost);
        assert_near(&answer["prices"]["SE"], known.price, 1e-4);
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn the_brazilian_history_gives_prices() {
    let answer = Sandbox::new()
        .run(&[
            "plan",
            &data("brazil/case.toml"),
            "--shape",
            "1-8-32",
            "--json",
        ])
        .json();
    assert_eq!(
        (&answer["status"], &answer["stages"]),
        (&"optimal".into(), &12.into())
    );
    // Between the cheapest thermal plant that is not always on and the first deficit tier.
    assert!((6.27..1142.8).contains(&answer["prices"]["SE"].as_f64().unwrap()));
}

#[test]
fn a_shortfall_of_storage_shows_in_the_text_the_json_and_the_table() {
    let case = "[[region]]\nname = 'a'\nstorage_max = 50\nstorage_min = 30\nstorage_min_cost = 2\n";
    let tree = "node,parent,probability,a\n0,,1,10\n";
    let sandbox = Sandbox::new()
        .file("case.toml", case)
        .file("tree.csv", tree);
    let run = sandbox.run_line("plan case.toml --tree tree.csv -o out");
    for words in [
        "40.000000 for storage below storage_min",
        "Stored  Shortfall",
    ] {
        assert!(run.text().contains(words), "{run:?}");
    }
    let table = sandbox.read("out/regions.csv");
    let last = table.trim_end().rsplit(',').next().unwrap();
    assert!(
        (last.parse::<f64>().unwrap() - 20.0).abs() < 1e-6,
        "{table}"
    );
    let plan = sandbox
        .run_line("plan case.toml --tree tree.csv --json")
        .json();
    assert_near(&plan["cost_parts"]["shortfall"], 40.0, 1e-6);
    assert_near(&plan["root"]["a"]["shortfall"], 20.0, 1e-6);
}
