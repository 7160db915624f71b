//! The answer of `stochnet study`, for a person.

use std::collections::HashMap;
use std::io::{self, Write};

use hydro_plan::{Study, Summary};
use stochnet_report::format::p_value;
use stochnet_report::study_finding;

use super::case_args::{figures, print_columns};
use crate::context::printable;

/// Paragraphs are broken to fit a terminal this wide.
const WIDTH: usize = 80;

pub(super) fn write(study: &Study, out: &mut dyn Write) -> io::Result<()> {
    if !study.is_complete() {
        return writeln!(
            out,
            "This shard is done. Once all are, the command without --shard gives the statistics."
        );
    }
    for paragraph in study_finding(study) {
        write_wrapped(&printable(&paragraph), out)?;
        writeln!(out)?;
    }
    let (summaries, comparisons) = (study.summaries(), study.comparisons());
    let p_text = |p: Option<f64>| p.map_or("-".to_owned(), p_value);
    let money = figures(summaries.iter().map(|row| row.mean), 6);
    let is_one_table = |a: &Summary, b: &Summary| a.discount == b.discount && a.region == b.region;
    for table in summaries.chunk_by(is_one_table) {
        let (region, discount) = (&table[0].region, table[0].discount);
        match discount {
            1.0 => writeln!(out, "Root price of {}, no discount", printable(region))?,
            _ => writeln!(
                out,
                "Root price of {}, discount {discount:.4}",
                printable(region)
            )?,
        }
        // Each shape's last comparison as the second is with the shape just before it.
        let pairs = comparisons
            .iter()
            .filter(|pair| pair.discount == discount && pair.region == *region);
        let with_previous: HashMap<_, _> = pairs.map(|pair| (&pair.second, pair.welch)).collect();
        let header = [
            "Shape",
            "Mean",
            "SD",
            "Min",
            "Max",
            "Normality p",
            "t-test p, against the row above",
        ];
        let mut rows = vec![header.map(String::from).to_vec()];
        rows.extend(table.iter().map(|row| {
            vec![
                row.shape.to_string(),
                money.text(row.mean),
                row.sd.map_or("-".into(), |sd| money.text(sd)),
                money.text(row.min),
                money.text(row.max),
                p_text(row.normality.map(|test| test.p_value)),
                p_text(
                    with_previous
                        .get(&row.shape)
                        .and_then(|&test| Some(test?.p_value)),
                ),
            ]
        }));
        print_columns(&rows, out)?;
        writeln!(out)?;
    }
    if comparisons.iter().all(|pair| pair.welch.is_none()) {
        return writeln!(
            out,
            "comparisons.csv has the difference between every two shapes."
        );
    }
    writeln!(
        out,
        "comparisons.csv has Welch's t-test between every two shapes."
    )
}

fn write_wrapped(paragraph: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut line = String::new();
    for word in paragraph.split(' ') {
        if !line.is_empty() && line.chars().count() + word.chars().count() > WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            line.clear();
        }
        line.extend([word, " "]);
    }
    writeln!(out, "{}", line.trim_end())
}
