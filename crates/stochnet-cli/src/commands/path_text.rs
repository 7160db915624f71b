//! The answer of `stochnet path`, for a person and on one screen.

use std::cmp::Reverse;
use std::io::{self, Write};

use mlpp::sp_graph::Objective;
use mlpp::{Analysis, Estimate, Method};
use stochnet_io::NetworkFile;

use super::route;
use crate::context::printable;

/// The most lines of criticalities.
const CRITICALITY_LINES: usize = 8;

/// How to speak of one kind of network.
struct Words {
    best: &'static str,
    items: &'static str,
    total: &'static str,
    in_time: &'static str,
}

fn words(file: &NetworkFile) -> Words {
    let on_edges = |best, total| Words {
        best,
        items: "edges",
        total,
        in_time: "Chance of a total of at most",
    };
    match file.network().objective() {
        _ if file.network().is_project() => Words {
            best: "critical",
            items: "tasks",
            total: "Project duration",
            in_time: "Chance of finishing within",
        },
        Objective::Shortest => on_edges("shortest", "Shortest total"),
        Objective::Longest => on_edges("longest", "Longest total"),
    }
}

pub(super) fn write(
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    deadline: Option<f64>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let words = words(file);
    write_paths(file, analysis, &words, out)?;

    let length = analysis.length();
    let figure = |value| figure(value, length.sd());
    if length.sd() == 0.0 {
        writeln!(out, "\n{}: {}", words.total, figure(length.mean()))?;
    } else {
        let (mean, sd) = (figure(length.mean()), figure(length.sd()));
        writeln!(
            out,
            "\n{}: {mean} on average, standard deviation {sd}",
            words.total
        )?;
        let [p10, p50, p80, p90] = [0.1, 0.5, 0.8, 0.9].map(|p| figure(length.quantile(p)));
        writeln!(
            out,
            "  at most {p10} in 10% of cases, {p50} in 50%, {p80} in 80%, {p90} in 90%"
        )?;
    }
    if let Some(deadline) = deadline {
        writeln!(
            out,
            "  {} {deadline}: {}",
            words.in_time,
            percent(length.at_most(deadline).value())
        )?;
    }

    write_criticality(file, analysis, &words, out)
}

fn write_paths(
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    words: &Words,
    out: &mut dyn Write,
) -> io::Result<()> {
    let best = words.best;
    // An error that would show in the last digit.
    let is_rough = analysis
        .paths()
        .iter()
        .map(|path| path.probability())
        .any(|chance| chance.high() - chance.low() > 1e-3);
    let how = match (analysis.method(), analysis.samples()) {
        (Method::Spmlp, _) => "SPMLP heuristic, with its bounds".to_owned(),
        (_, Some(samples)) => format!("{samples} samples, with 95% intervals"),
        _ if is_rough => "on a coarse grid, with its error".to_owned(),
        _ => "exact".to_owned(),
    };
    writeln!(out, "Chance of being the {best} path ({how})")?;
    for path in analysis.paths() {
        let chance = path.probability();
        let interval = if analysis.method() == Method::Exact && !is_rough {
            String::new()
        } else {
            interval(chance)
        };
        let lead = format!("  {:>6}{interval}  ", percent(chance.value()));
        let lines = route::lines(file, path.items(), analysis.best().items());
        writeln!(
            out,
            "{lead}{}",
            lines.join(&format!("\n{:1$}", "", lead.len()))
        )?;
    }
    if analysis.has_ties() {
        writeln!(
            out,
            "Paths can tie for {best}, so the chances can add up to more than 100%."
        )?;
    }
    match analysis.method() {
        _ if analysis.is_settled() => Ok(()),
        Method::Sample => writeln!(
            out,
            "The likeliest paths cannot be told apart; more --samples may separate them."
        ),
        _ => writeln!(out, "Another path may be more likely."),
    }
}

fn write_criticality(
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    words: &Words,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Words {
        best, items: nouns, ..
    } = words;
    let chances = analysis
        .criticality()
        .iter()
        .map(|item| (*item.id(), item.probability().value()));
    let mut chances: Vec<_> = chances.filter(|&(_, chance)| chance >= 0.0005).collect();
    let per_mille = |chance: f64| (1000.0 * chance).round() as u32;
    chances.sort_by_key(|&(_, chance)| Reverse(per_mille(chance)));

    let count = analysis.criticality().len();
    let nouns = if count == 1 {
        nouns.trim_end_matches('s')
    } else {
        nouns
    };
    writeln!(
        out,
        "\nChance of being on the {best} path, of {count} {nouns}"
    )?;
    let mut shown = 0;
    let groups = || chances.chunk_by(|a, b| per_mille(a.1) == per_mille(b.1));
    // The last line is for those left out, if there are any.
    let lines = CRITICALITY_LINES - usize::from(groups().count() > CRITICALITY_LINES);
    for alike in groups().take(lines) {
        let items: Vec<_> = alike.iter().map(|&(item, _)| item).collect();
        let about = match (
            file.name(items[0]),
            file.tail(items[0]).zip(file.head(items[0])),
        ) {
            _ if items.len() > 1 => String::new(),
            (Some(name), _) => format!(" ({name})"),
            (_, Some((from, to))) => format!(" ({from} to {to})"),
            _ => String::new(),
        };
        writeln!(
            out,
            "  {:>6}  {}{}",
            percent(alike[0].1),
            listed(file, &items, 8),
            printable(&about)
        )?;
        shown += items.len();
    }
    if shown < chances.len() {
        writeln!(
            out,
            "  {:>6}  {} more; --json has them all",
            "lower",
            chances.len() - shown
        )?;
    }
    if chances.len() < count {
        let others = match count - chances.len() {
            1 => "the other one".to_owned(),
            others => format!("the other {others}"),
        };
        writeln!(out, "  {:>6}  {others}", "0.0%")?;
    }
    Ok(())
}

/// The first few ids, and how many others there are.
pub(super) fn listed(file: &NetworkFile, items: &[usize], shown: usize) -> String {
    let ids: Vec<_> = items
        .iter()
        .take(shown)
        .map(|&item| printable(file.id(item)))
        .collect();
    match items.len() - ids.len() {
        0 => ids.join(", "),
        others => format!("{} and {others} more", ids.join(", ")),
    }
}

fn percent(chance: f64) -> String {
    if 0.0 < chance && chance < 0.0005 {
        "<0.1%".to_owned()
    } else {
        format!("{:.1}%", 100.0 * chance)
    }
}

fn interval(chance: Estimate) -> String {
    format!(
        " ({:4.1} to {:4.1})",
        100.0 * chance.low(),
        100.0 * chance.high()
    )
}

/// A total, to the third digit of its spread, or to six digits if it has none.
fn figure(value: f64, spread: f64) -> String {
    let leading = if spread > 0.0 {
        spread.log10() - 2.0
    } else {
        value.abs().log10() - 5.0
    };
    let text = format!("{value:.*}", (-leading.floor()).clamp(0.0, 15.0) as usize);
    if spread == 0.0 && text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}
