//! `stochnet policy`.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near, data, example};

/// SDDP.jl's first tutorial, after an empty stage 0.
pub(crate) const CASE: &str = r#"
[[region]]
name = "valley"
demand = [0, 150, 150, 150]
storage_max = 200
storage_initial = 200
hydro_max = inf
thermal = [{ cost = [0, 50, 100, 150] }]
"#;
pub(crate) const OPENINGS: &str =
    "stage,valley\n0,0\n1,0\n1,50\n1,100\n2,0\n2,50\n2,100\n3,0\n3,50\n3,100\n";
pub(crate) const POLICY: &str = "policy case.toml --openings openings.csv";
pub(crate) const OPTIMUM: f64 = 25_000.0 / 3.0;

pub(crate) fn valley() -> Sandbox {
    (Sandbox::new().file("case.toml", CASE)).file("openings.csv", OPENINGS)
}

pub(crate) fn four_regions() -> Sandbox {
    Sandbox::new().copy_of(example("four-regions").as_ref())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_bound_is_the_known_optimum_and_the_simulation_agrees() {
    let run = valley().run_line(&format!("{POLICY} --json"));
    let answer = run.json();
    assert_eq!(run.stderr, "");
    assert_eq!(answer["status"], "converged");
    assert_near(&answer["lower_bound"], OPTIMUM, 1e-6);
    let simulated = &answer["simulated"];
    assert_eq!(simulated["paths"], 2000);
    // Twice the 95% interval, so that no change of sampling fails by chance.
    let width = number(&simulated["high"]) - number(&simulated["low"]);
    assert_near(&simulated["mean"], OPTIMUM, width);
    assert_near(
        &answer["gap"],
        number(&simulated["mean"]) / OPTIMUM - 1.0,
        1e-9,
    );
    assert_near(
        &simulated["cost_parts"]["thermal"],
        number(&simulated["mean"]),
        1e-6,
    );
    assert_eq!(answer.get("historical"), None);
    let last = json!({ "iterations": answer["iterations"], "lower_bound": answer["lower_bound"] });
    assert_eq!(answer["bounds"].as_array().unwrap().last(), Some(&last));
}

#[test]
fn risk_aversion_raises_the_bound_and_leaves_no_gap() {
    let (sandbox, command) = (valley(), format!("{POLICY} --cvar 0.5,0.5"));
    let answer = sandbox.run_line(&format!("{command} --json")).json();
    assert_near(&answer["lower_bound"], 11_458.333_333, 1e-5);
    assert_eq!(answer["risk"], json!({ "weight": 0.5, "tail": 0.5 }));
    assert_eq!(answer["gap"], Value::Null);
    let run = sandbox.run_line(&command);
    assert!(
        run.text().contains("11458.333 on the risk-adjusted cost"),
        "{run:?}"
    );
    assert!(!run.text().contains("Gap"));
}

#[test]
fn it_says_which_limit_stopped_it() {
    let run = valley().run_line(&format!("{POLICY} --iterations 7 --simulate 0 --json"));
    let answer = run.json();
    assert_eq!(answer["status"], "iteration_limit");
    assert_eq!(answer["iterations"], 7);
    assert_eq!(answer.get("simulated"), None);
    assert!(run.stderr.contains("has not converged by iteration 7"));

    let run = four_regions().run_line("policy case.toml --time-limit 0.01 --simulate 0 --json");
    assert_eq!(run.json()["status"], "time_limit");
    assert_eq!(run.json().get("historical"), None);
}

#[test]
fn threads_change_no_byte_and_the_seed_does() {
    let sandbox = four_regions();
    let command = "policy case.toml --stages 5 --iterations 70 --simulate 100 --json";
    let [one, many, reseeded] = ["--threads 1", "--threads 3", "--seed 2"]
        .map(|more| sandbox.run_line(&format!("{command} {more}")));
    assert_eq!(one.text(), many.text());
    assert_ne!(one.json()["simulated"], reseeded.json()["simulated"]);
}

#[test]
fn the_history_gives_one_lag_unless_told_otherwise() {
    let sandbox = four_regions();
    let run = |more: &str| {
        sandbox.run_line(&format!(
            "policy case.toml --iterations 2 --simulate 3{more}"
        ))
    };
    let answer = run(" --json").json();
    assert_eq!(answer["inflows"]["orders"]["Coast"], json!(vec![1; 12]));
    assert_eq!(
        (&answer["stages"], &answer["start"]),
        (&json!(12), &json!("2019-12"))
    );
    // Of 60 Decembers, the last has no year after it.
    assert_eq!(answer["historical"]["paths"], 59);
    assert_eq!(run(" --order 0 --json").json()["inflows"]["order"], 0);
    let chosen = run(" --max-order 4");
    assert!(
        chosen
            .text()
            .contains("1,1,1,2,1,1,1,1,1,1,1,1 from January, for Plains"),
        "{chosen:?}"
    );
}

#[test]
fn openings_need_no_history() {
    let case = format!("history = 'absent.csv'\nstart = '2030-11'\n{CASE}");
    let run = (valley().file("case.toml", case)).run_line(&format!("{POLICY} --simulate 1 --json"));
    let answer = run.json();
    assert_eq!(answer["inflows"]["model"], "openings");
    assert_eq!(answer["simulated"]["deficit_risk"][1]["year"], 2031);
    assert_eq!(answer["simulated"]["low"], Value::Null);
}

#[test]
fn a_table_of_scenarios_is_evaluated_with_its_weights() {
    let path = |name: &str, weight: u32, inflow: u32| -> String {
        let row = |stage: u32| format!("{name},{stage},{weight},{}\n", inflow * stage.min(1));
        (0..4).map(row).collect()
    };
    let table = format!(
        "Year,stage,weight,valley\n{}{}",
        path("dry", 1, 0),
        path("wet", 3, 150)
    );
    let sandbox = valley().file("paths.csv", table);
    let command =
        format!("{POLICY} --simulate 0 --evaluate paths.csv --column scenario=Year -o out --json");
    let answer = sandbox.run_line(&command).json();
    // Dry needs 250 from the plant: at best 150 at 50 and 100 at 100, or else those 100 at 150.
    let costs = sandbox.read("out/evaluated_costs.csv");
    let dry: f64 = costs
        .lines()
        .nth(1)
        .unwrap()
        .strip_prefix("dry,")
        .unwrap()
        .parse()
        .unwrap();
    assert!(
        (17_500.0 - 1e-6..=22_500.0 + 1e-6).contains(&dry),
        "{costs}"
    );
    assert!(costs.ends_with("wet,0\n"), "{costs}");
    assert_near(&answer["evaluated"]["mean"], dry / 4.0, 1e-6);
}

#[test]
fn the_chance_of_a_deficit_is_shown_by_year() {
    let case = "start = '2030-12'\n[[region]]\nname = 'valley'\ndemand = 10\nhydro_max = 10\ndeficit = [{ depth = 1, cost = 9 }]\n";
    let sandbox =
        (valley().file("case.toml", case)).file("openings.csv", "stage,valley\n0,10\n1,4\n");
    let run = sandbox.run_line(POLICY);
    assert!(
        run.text()
            .contains("Year  valley\n2030    0.0%\n2031  100.0%\n"),
        "{run:?}"
    );
}

#[test]
fn a_breach_is_never_hidden() {
    let case = "[[region]]\nname = 'valley'\ndemand = 10\nhydro_max = 10\n";
    let sandbox = (valley().file("case.toml", case))
        .file("openings.csv", "stage,valley\n0,10\n1,10\n")
        .file(
            "dry.csv",
            "scenario,stage,valley\na,0,10\na,1,4\nb,0,10\nb,1,10\n",
        );
    let command = format!("{POLICY} --evaluate dry.csv");
    let sentence =
        "50.0% of the 2 given scenarios cannot meet a requirement, first in valley at stage 1";
    assert!(sandbox.run_line(&command).text().contains(sentence));
    assert!(
        sandbox
            .run_line(&format!("{command} --report -"))
            .stderr
            .contains(sentence)
    );
    let run = sandbox.run_line(&format!("{command} --json -o out"));
    assert!(run.stderr.contains(sentence));
    assert_eq!(run.json()["evaluated"]["breaches"][0]["region"], "valley");
    assert!(
        sandbox
            .read("out/evaluated_breaches.csv")
            .ends_with("\n1,,valley,demand,0.5,6\n")
    );
}

/// A history of 40 years, from the inflow of each year and month.
fn with_history(inflow: impl Fn(usize, usize) -> i64) -> Sandbox {
    let row = |step: usize| {
        format!(
            "{},{},{}\n",
            1980 + step / 12,
            step % 12 + 1,
            inflow(step / 12, step % 12)
        )
    };
    let history = format!(
        "year,month,valley\n{}",
        (0..480).map(row).collect::<String>()
    );
    Sandbox::new().file("history.csv", history)
}

#[test]
fn missing_water_is_never_hidden() {
    let case = "history = 'history.csv'\nstages = 4\n[[region]]\nname = 'valley'\ndemand = 9\nhydro_max = 9\nthermal = [{ cost = 2 }]\n";
    let sandbox =
        with_history(|year, month| ((year * year * 7 + month * year * 3 + month) % 23) as i64 - 6);
    let sandbox = sandbox.file("case.toml", case);
    let command = "policy case.toml --iterations 20 --simulate 50";
    let run = sandbox.run_line(command);
    assert!(
        run.text()
            .contains("Missing water  the 50 fresh paths draw a mean of"),
        "{run:?}"
    );
    let run = sandbox.run_line(&format!("{command} --json"));
    assert!(
        run.stderr
            .contains("note: missing water: the 50 fresh paths")
    );
    let simulated = &run.json()["simulated"];
    let penalty = number(&simulated["missing_water"]) * number(&run.json()["missing_water_cost"]);
    assert_near(&simulated["cost_parts"]["missing_water"], penalty, 1e-9);
}

#[test]
fn a_model_that_misses_the_droughts_gets_a_warning() {
    // Every fifth year is dry throughout, and the reservoir covers only three dry months.
    let case = "history = 'history.csv'\n[[region]]\nname = 'valley'\ndemand = 10\nhydro_max = 10\n\
                storage_max = 30\nstorage_initial = 30\nthermal = [{ cost = 2 }]\n";
    let sandbox =
        with_history(|year, _| if year % 5 == 0 { 0 } else { 20 }).file("case.toml", case);
    let run = sandbox.run_line("policy case.toml --order 0 --iterations 50 --simulate 200");
    assert!(
        run.stderr
            .contains("that the inflow model promises; independent stages"),
        "{run:?}"
    );
    let run = four_regions().run_line("policy case.toml --iterations 50 --simulate 200");
    assert!(
        run.status == Some(0) && !run.stderr.contains("promises"),
        "{run:?}"
    );
}

#[test]
fn an_infeasible_case_exits_with_3_and_names_the_stage_and_region() {
    let sandbox = valley().file("case.toml", CASE.replace("thermal", "# thermal"));
    sandbox
        .run_line(&format!("{POLICY} -o out"))
        .fails(3, &["region \"valley\" at stage "]);
    assert!(!sandbox.path("out/policy.json").exists());
    let run = sandbox.run_line(&format!("{POLICY} --json"));
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (run.status, &answer["status"]),
        (Some(3), &json!("infeasible"))
    );
    assert_eq!(answer["violations"][0]["region"], "valley");
}

#[test]
fn mistakes_are_refused_before_training() {
    let sandbox = valley()
        .file("short.csv", "scenario,stage,valley\na,0,1\n")
        .file("other.csv", "scenario,stage,hill\na,0,1\n");
    for (more, status, words) in [
        ("--cvar 0.5", 2, "WEIGHT,TAIL"),
        ("--cvar 0.5,5", 2, "as 0.05 is for the worst 5%"),
        ("--time-limit nan", 2, "seconds above 0"),
        ("--simulate 10000001", 2, "10000000"),
        ("--stages 3", 2, "cannot be used with"),
        ("--order 1", 2, "cannot be used with"),
        (
            "--evaluate short.csv",
            2,
            "short.csv: the scenarios end at stage 0",
        ),
        (
            "--evaluate other.csv",
            2,
            "other.csv: the inflow column \"hill\"",
        ),
        ("--report absent/page.html", 1, "cannot be written"),
        ("-o -", 2, "saved in a folder"),
        ("-o out --report out/policy.json", 2, "writes there too"),
    ] {
        // Training this long would not end.
        let run = sandbox.run_line(&format!("{POLICY} --iterations 1000000000000 {more}"));
        run.fails(status, &[words]);
    }
    assert!(!sandbox.path("out").exists());
    sandbox
        .run_line("policy case.toml")
        .fails(2, &["no history", "--openings"]);
    sandbox
        .run_line(&format!("{POLICY} --iterations 0"))
        .fails(2, &["1 or more"]);
}

#[test]
fn the_page_names_its_inputs_and_has_each_simulation() {
    let sandbox = four_regions();
    let command = "policy case.toml --stages 3 --iterations 9 --simulate 20 --seed 77 --report -";
    let run = sandbox.run_line(command);
    for words in [
        "case.toml",
        "autoregression of order 1",
        "77",
        "20 fresh paths",
        "59 historical",
    ] {
        assert!(run.text().contains(words), "{words}");
    }
}

fn brazil(more: &[&str]) -> Value {
    let case = data("brazil/case.toml");
    let args = [&["policy", &case, "--json"], more].concat();
    Sandbox::new().run(&args).json()
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn three_stages_of_brazil_have_their_known_optimum() {
    let openings = data("brazil/openings-3.csv");
    let neutral = brazil(&["--openings", &openings, "--simulate", "0"]);
    assert_near(&neutral["lower_bound"], 782_309.058, 1e-3);
    assert_near(&neutral["prices"]["SE"], 22.390, 1e-3);
    let averse = brazil(&[
        "--openings",
        &openings,
        "--simulate",
        "0",
        "--cvar",
        "0.9,0.05",
    ]);
    assert_near(&averse["lower_bound"], 1_206_667.1, 0.1);
    assert_near(&averse["prices"]["SE"], 111.53, 0.01);
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn one_lag_saves_on_brazils_real_years() {
    let [lagged, independent] = [&[][..], &["--order", "0"]].map(brazil);
    for answer in [&lagged, &independent] {
        assert_eq!(answer["status"], "converged");
        assert_eq!(answer["historical"]["paths"], 82);
    }
    let [lagged, independent] = [lagged, independent].map(|own| number(&own["historical"]["mean"]));
    assert!(lagged <= 38e6, "{lagged}");
    assert!(independent > 1.15 * lagged, "{independent}");
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn independent_stages_cost_more_on_brazils_real_years() {
    // This is no optimum: it falls with training, from 47e6 at 100 iterations to 42e6 at 2,000.
    let answer = brazil(&["--order", "0", "--iterations", "300", "--simulate", "1"]);
    assert_near(&answer["historical"]["mean"], 44.9e6, 0.02 * 44.9e6);
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn twelve_stages_of_brazil_have_their_known_bound_and_cost() {
    let openings = data("brazil/openings-12.csv");
    let answer = brazil(&[
        "--openings",
        &openings,
        "--iterations",
        "5000",
        "--simulate",
        "40000",
    ]);
    let (bound, cost) = (number(&answer["lower_bound"]), &answer["simulated"]);
    assert!((20.667e6..20.78e6).contains(&bound), "{bound}");
    assert_near(&answer["prices"]["SE"], 262.0, 1.0);
    assert!(
        number(&cost["low"]) <= 20.89e6 && number(&cost["high"]) >= 20.67e6,
        "{cost}"
    );
}
