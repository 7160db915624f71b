//! `stochnet inflows`.

use serde_json::{Value, json};

use crate::support::{Sandbox, data, example};

fn rivers() -> Sandbox {
    Sandbox::new().file("rivers.csv", std::fs::read(example("rivers.csv")).unwrap())
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

/// The cells of a table's data rows as numbers, with NaN for anything else.
fn numbers(text: &str, delimiter: char) -> Vec<Vec<f64>> {
    let row = |line: &str| {
        line.split(delimiter)
            .map(|cell| cell.parse().unwrap_or(f64::NAN))
            .collect()
    };
    text.lines().skip(1).map(row).collect()
}

fn orders(model: &Value) -> Vec<usize> {
    let months = model["series"][0]["months"].as_array().unwrap();
    months
        .iter()
        .map(|month| month["phi"].as_array().unwrap().len())
        .collect()
}

#[test]
fn fit_gives_twelve_months_with_the_orders_asked_for() {
    let sandbox = rivers();
    let run = sandbox.run(&words(
        "inflows fit rivers.csv --order 0,1,2,0,1,2,0,1,2,0,1,3 --json",
    ));
    assert!(
        run.stderr
            .contains("`Hill` has no value in 5 of 360 months, first in 2004-04")
    );
    let model = run.json();
    assert_eq!(orders(&model), [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 3]);
    assert_eq!(model["series"][1]["name"], "Plain");
    let january = &model["series"][0]["months"][0];
    assert_eq!(january["month"], 1);
    let (sd, variance) = (
        january["sd"].as_f64().unwrap(),
        january["residual_variance"].as_f64().unwrap(),
    );
    assert!((sd * sd - variance).abs() < 1e-9);

    assert_eq!(
        orders(
            &sandbox
                .run(&words("inflows fit rivers.csv --max-order 0 --json"))
                .json()
        ),
        [0; 12]
    );
    assert!(
        sandbox
            .run(&words("inflows fit rivers.csv --log"))
            .text()
            .starts_with("PAR(p) in logs")
    );
}

#[test]
fn simulate_starts_at_the_observed_month_whatever_the_threads() {
    let sandbox = rivers();
    let command = "inflows simulate rivers.csv --start 2013-01 --count 2000 --stages 5";
    let answer = sandbox
        .run(&words(&format!("{command} --threads 1 -o a.csv --json")))
        .json();
    assert_eq!(
        (&answer["count"], &answer["start"]),
        (&json!(2000), &json!("2013-01"))
    );
    let table = sandbox.read("a.csv");
    assert!(
        sandbox
            .run(&words(&format!("{command} --threads 3 -o -")))
            .text()
            == table
    );
    assert!(
        sandbox
            .run(&words(&format!("{command} --seed 2 -o -")))
            .text()
            != table
    );

    assert!(table.starts_with("scenario,stage,Hill,Plain\n"));
    let observed = &numbers(&sandbox.read("rivers.csv"), ',')[1 + 22 * 12][1..];
    let rows = numbers(&table, ',');
    assert_eq!(rows.len(), 10_000);
    assert!(
        rows.iter()
            .step_by(5)
            .all(|row| row[1] == 0.0 && &row[2..] == observed)
    );
    assert!(
        sandbox
            .run(&words("inflows simulate rivers.csv --count 1"))
            .text()
            .contains("from 2020-12")
    );
}

#[test]
fn both_actions_write_a_report() {
    let sandbox = rivers();
    for action in [
        "fit",
        "simulate --count 50",
        "simulate --count 1 --stages 1",
    ] {
        sandbox
            .run(&words(&format!(
                "inflows {action} rivers.csv --report page.html"
            )))
            .text();
        let page = sandbox.read("page.html");
        assert!(page.contains("<svg") && page.contains("Model of Plain") && !page.contains("NaN"));
    }
}

#[test]
fn faults_name_the_place_and_the_remedy() {
    let months = |value: &str| -> String {
        let row = |step: usize| {
            format!(
                "{},{},{}\n",
                2000 + step / 12,
                step % 12 + 1,
                if step == 14 {
                    value
                } else {
                    ["3", "5", "4", "9", "7"][step % 5]
                }
            )
        };
        "year,month,x\n".to_owned() + &(0..48).map(row).collect::<String>()
    };
    let sandbox = (rivers()
        .file("zero.csv", months("0"))
        .file("code.csv", months("-999")))
    .file("twice.csv", months("1") + "2001,3,8\n")
    .file("dates.csv", "date,x\n03/04/2013,1\n");
    for (command, expected) in [
        (
            "fit twice.csv",
            &["twice.csv, line 50", "2001-03", "line 16"][..],
        ),
        ("fit zero.csv --log", &["x is 0 at 2001-03", "--log"]),
        (
            "fit zero.csv --order 6",
            &["x is too short for order 6 in month 1", "--order"],
        ),
        ("fit zero.csv --order 1,2", &["has 2 values, but needs 12"]),
        ("fit dates.csv", &["line 2", "--date-order"]),
        (
            "simulate code.csv -o out.csv",
            &["-999 at 2001-03", "--noise normal"],
        ),
        (
            "simulate rivers.csv --start 2004-05 -o out.csv",
            &["Hill", "2004-05"],
        ),
        (
            "simulate rivers.csv --start 2031-01 -o out.csv",
            &["1991-01 to 2020-12"],
        ),
        ("simulate rivers.csv --start soon", &["--start", "2013-01"]),
        (
            "simulate rivers.csv --count 9000000000 -o out.csv",
            &["too many scenarios"],
        ),
    ] {
        sandbox
            .run(&words(&format!("inflows {command}")))
            .fails(2, expected);
    }
    assert!(!sandbox.path("out.csv").exists());
    sandbox
        .run(&words("inflows simulate code.csv --noise normal --count 5"))
        .text();
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn the_fraser_river_gives_mcleods_table_to_four_decimals() {
    let mut table = numbers(
        &std::fs::read_to_string(data("fraser/mcleod1994_table3.csv")).unwrap(),
        ',',
    );
    table.sort_by(|left, right| left[0].total_cmp(&right[0]));
    let orders: Vec<String> = table.iter().map(|row| row[1].to_string()).collect();
    let flows = data("fraser/flows.csv");
    let model = Sandbox::new()
        .run(&[
            "inflows",
            "fit",
            &flows,
            "--log",
            "--order",
            &orders.join(","),
            "--json",
        ])
        .json();
    let mut compared = 0;
    for (row, month) in table
        .iter()
        .zip(model["series"][0]["months"].as_array().unwrap())
    {
        let phi = month["phi"]
            .as_array()
            .unwrap()
            .iter()
            .map(|phi| phi.as_f64().unwrap());
        let variance = 100.0 * month["residual_variance"].as_f64().unwrap();
        for (found, published) in phi
            .zip([row[2], row[4], row[6]])
            .chain([(variance, row[8])])
        {
            assert_eq!(
                format!("{found:.4}"),
                format!("{published:.4}"),
                "month {}",
                row[0]
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 17 + 12);
}

/// The means, standard deviations and six correlations of rows of four values.
fn statistics(rows: &[&[f64]]) -> [Vec<f64>; 3] {
    let average = |term: &dyn Fn(&[f64]) -> f64| {
        let terms: Vec<f64> = rows
            .iter()
            .map(|row| term(row))
            .filter(|term| !term.is_nan())
            .collect();
        terms.iter().sum::<f64>() / terms.len() as f64
    };
    let means: Vec<f64> = (0..4).map(|series| average(&|row| row[series])).collect();
    let covariance = |a: usize, b: usize| average(&|row| (row[a] - means[a]) * (row[b] - means[b]));
    let sds: Vec<f64> = (0..4)
        .map(|series| covariance(series, series).sqrt())
        .collect();
    let pairs = (0..4).flat_map(|a| (0..a).map(move |b| (a, b)));
    let correlations = pairs
        .map(|(a, b)| covariance(a, b) / (sds[a] * sds[b]))
        .collect();
    [means, sds, correlations]
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn long_runs_match_brazils_history() {
    let files = ["SE", "S", "NE", "N"].map(|name| data(&format!("brazil/{name}.csv")));
    let tables = files
        .each_ref()
        .map(|file| numbers(&std::fs::read_to_string(file).unwrap(), ';'));
    for options in ["--max-order 6", "--order 1", "--order 6", "--log"] {
        let mut command = words("inflows simulate --count 100 --stages 1261 -o -");
        command.extend(
            words(options)
                .into_iter()
                .chain(files.iter().map(String::as_str)),
        );
        let simulated = numbers(Sandbox::new().run(&command).text(), ',');
        assert!(
            simulated
                .iter()
                .all(|row| row[2..].iter().all(|&value| value > 0.0))
        );
        let mut correlation_error = 0.0;
        for month in 1..=12 {
            let years: Vec<[f64; 4]> = (0..83)
                .map(|year| tables.each_ref().map(|table| table[year][month]))
                .collect();
            let seen = statistics(&years.iter().map(|year| &year[..]).collect::<Vec<_>>());
            // Stage 0 is a December, and the first five years still remember it.
            let settled = simulated
                .iter()
                .filter(|row| row[1] > 60.0 && row[1] as usize % 12 == month % 12);
            let found = statistics(&settled.map(|row| &row[2..]).collect::<Vec<_>>());
            for (statistic, tolerance) in [(0, 0.05), (1, 0.2)] {
                for (found, seen) in found[statistic].iter().zip(&seen[statistic]) {
                    assert!(
                        (found / seen - 1.0).abs() < tolerance,
                        "{options}, month {month}: {found}, {seen}"
                    );
                }
            }
            correlation_error += found[2]
                .iter()
                .zip(&seen[2])
                .map(|(a, b)| (a - b).abs())
                .sum::<f64>()
                / 72.0;
        }
        assert!(correlation_error < 0.1, "{options}: {correlation_error}");
    }
}
