//! The page about a network's most likely paths.

use std::io::{self, Write};

use mlpp::{Analysis, Estimate, Length, Method};

use super::file::NetworkFile;
use super::report_words::{MOST_ROWS, Vocabulary, item_cells, item_headers, title};
use crate::error::mismatch;
use crate::report::{Cell, Emphasis, Page, Pen, Plot, number, percent};

/// The items of a longer path are shown only at its two ends.
const LONGEST_PATH: usize = 60;

/// Items that are less often critical are left out of the drawing of a large network.
const NOTABLE: f64 = 0.01;

/// Options of [`write_path_report`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PathReportOptions {
    deadline: Option<f64>,
}

impl PathReportOptions {
    /// No deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Marks a total, and gives the chance that the best one is at most that.
    pub fn deadline(mut self, deadline: f64) -> Self {
        self.deadline = Some(deadline);
        self
    }
}

/// Writes one self-contained HTML page: the likeliest paths with their intervals, a drawing, the
/// law of the best total with any deadline marked, and each item's criticality.
///
/// # Errors
///
/// If `out` fails, or `analysis` is of another network than `file`'s.
pub fn write_path_report(
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    options: &PathReportOptions,
    out: impl Write,
) -> io::Result<()> {
    if analysis.criticality().len() != file.item_count() {
        return Err(mismatch("the analysis is of another network"));
    }
    let deadline = options.deadline;
    let words = Vocabulary::of(file);
    let length = analysis.length();
    let mut page = Page::new(&title(&format!("Most likely {} paths", words.best), file));
    page.text(&format!("{} {}", words.summary, method(analysis)));
    let mut facts = vec![
        (
            format!("Likeliest path is {}", words.best),
            percent(analysis.best().probability().value()),
        ),
        (format!("Mean {}", words.total), number(length.mean())),
        ("Standard deviation".to_owned(), number(length.sd())),
        (
            "80% chance of at most".to_owned(),
            number(length.quantile(0.8)),
        ),
    ];
    facts.extend(deadline.map(|limit| {
        (
            format!("Chance of at most {}", number(limit)),
            percent(length.at_most(limit).value()),
        )
    }));
    page.facts(facts);

    add_paths(&mut page, file, analysis, &words);
    add_drawing(&mut page, file, analysis, &words);
    add_total(&mut page, length, deadline, &words);
    add_criticality(&mut page, file, analysis, &words);
    page.write(out)
}

fn method(analysis: &Analysis<usize>) -> String {
    match (analysis.method(), analysis.samples()) {
        (_, Some(samples)) => format!(
            "Estimated from {} samples, with 95% intervals.",
            number(samples as f64)
        ),
        (Method::Spmlp, _) => {
            "Found by the SPMLP heuristic; the path's interval is its published bounds.".to_owned()
        }
        _ => "Computed exactly; the intervals are the numerical error.".to_owned(),
    }
}

/// The chance, its interval, and a bar for both.
fn chance_cells(chance: Estimate, is_strong: bool) -> [Cell; 3] {
    let (low, high) = (chance.low(), chance.high());
    let radius = (high - chance.value()).max(chance.value() - low);
    let interval = match radius < 5e-4 {
        true => format!("± {:.3}%", (radius * 1e5).ceil() / 1e3),
        false => format!("{:.1} to {:.1}%", 100.0 * low, 100.0 * high),
    };
    [
        Cell::Figure(percent(chance.value())),
        Cell::Figure(interval),
        Cell::Bar {
            share: chance.value(),
            interval: Some([low, high]),
            is_strong,
        },
    ]
}

fn add_paths(page: &mut Page, file: &NetworkFile, analysis: &Analysis<usize>, words: &Vocabulary) {
    page.heading("Likeliest paths");
    if !analysis.is_settled() {
        page.text("It is not settled that the first path is the likeliest: another may be as likely, or more.");
    }
    if analysis.has_ties() {
        page.text("Paths can tie, and a tie counts for each, so the chances may add up to more than 100%.");
    }
    let spell = |items: &[usize]| {
        items
            .iter()
            .map(|&item| file.id(item))
            .collect::<Vec<_>>()
            .join(" › ")
    };
    let rows = analysis
        .paths()
        .iter()
        .take(MOST_ROWS)
        .enumerate()
        .map(|(rank, path)| {
            let items = path.items();
            let text = match items.len().checked_sub(LONGEST_PATH) {
                Some(hidden @ 1..) => {
                    let (start, end) = (
                        &items[..LONGEST_PATH / 2],
                        &items[LONGEST_PATH / 2 + hidden..],
                    );
                    format!("{} › ({hidden} more) › {}", spell(start), spell(end))
                }
                _ => spell(items),
            };
            [Cell::Text(text)]
                .into_iter()
                .chain(chance_cells(path.probability(), rank == 0))
                .collect()
        });
    page.table(
        &[
            format!("Path, by its {}", words.items).as_str(),
            "Chance",
            "Interval",
            "",
        ],
        rows,
    );
}

fn on_best_path(file: &NetworkFile, analysis: &Analysis<usize>) -> Vec<bool> {
    let mut is_on = vec![false; file.item_count()];
    analysis
        .best()
        .items()
        .iter()
        .for_each(|&item| is_on[item] = true);
    is_on
}

fn add_drawing(
    page: &mut Page,
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    words: &Vocabulary,
) {
    let is_on_best = on_best_path(file, analysis);
    let chance = |item: usize| analysis.criticality()[item].probability().value();
    let emphasis = |item: usize| match is_on_best[item] {
        true => Emphasis::Strong,
        false if chance(item) >= NOTABLE => Emphasis::Normal,
        false => Emphasis::Faint,
    };
    let Some(drawing) = file.drawing(&emphasis) else {
        return;
    };
    let fate = if drawing.is_whole {
        "are dashed"
    } else {
        "are left out"
    };
    page.heading("Network").text(&format!(
        "The likeliest path is in orange. Other {} with a chance under {} of being {} {fate}.",
        words.items,
        percent(NOTABLE).replace(".0", ""),
        words.on_best,
    ));
    page.diagram(&drawing.diagram);
}

fn add_total(page: &mut Page, length: &Length, deadline: Option<f64>, words: &Vocabulary) {
    const STEPS: u32 = 500;
    const BINS: u32 = 48;
    const TAIL: f64 = 0.0005;
    page.heading(words.total_heading);
    let (least, most) = (length.quantile(TAIL), length.quantile(1.0 - TAIL));
    if most - least <= 1e-9 * most.abs() {
        let certainty = if length.sd() == 0.0 {
            "always"
        } else {
            "nearly always"
        };
        page.text(&format!(
            "The {} is {certainty} {}.",
            words.total,
            number(most)
        ));
        return;
    }

    // Stepping through the chances, not the totals, draws each jump upright.
    let chances =
        (0..=STEPS).map(|step| TAIL + (1.0 - 2.0 * TAIL) * f64::from(step) / f64::from(STEPS));
    let mut curve = Plot::new("Chance of at most this much", words.total, "%");
    curve
        .line(
            Pen::color(0),
            chances.map(|chance| [length.quantile(chance), 100.0 * chance]),
        )
        .include_y(0.0);
    for level in [10.0, 50.0, 80.0, 90.0] {
        let total = length.quantile(level / 100.0);
        curve.callout(
            Pen::grey(),
            [total, level],
            &format!("{level}%: {}", number(total)),
        );
    }

    let width = (most - least) / f64::from(BINS - 1);
    let edge = |bin: u32| least + width * (f64::from(bin) - 0.5);
    let below = |bin| 100.0 * length.at_most(edge(bin)).value();
    let mut histogram = Plot::new("Chance of each range of values", words.total, "%");
    histogram.bars(
        Pen::color(0),
        (0..BINS).map(|bin| [edge(bin), edge(bin + 1), below(bin + 1) - below(bin)]),
    );
    histogram.marker(Pen::grey().width(1.0), length.mean(), "mean");
    // A deadline far off would squeeze the rest into a line.
    if let Some(limit) =
        deadline.filter(|limit| (2.0 * least - most..2.0 * most - least).contains(limit))
    {
        histogram.marker(Pen::color(1).width(1.5), limit, "deadline");
    }
    page.plots(&[curve, histogram]);
}

fn add_criticality(
    page: &mut Page,
    file: &NetworkFile,
    analysis: &Analysis<usize>,
    words: &Vocabulary,
) {
    let chance = |item: usize| analysis.criticality()[item].probability();
    let mut items: Vec<_> = (0..file.item_count())
        .filter(|&item| chance(item).value() > 0.0)
        .collect();
    // Differences too small to show must not shuffle the file's order.
    items.sort_by_key(|&item| std::cmp::Reverse((chance(item).value() * 1e4).round() as u32));
    let never = file.item_count() - items.len();
    let mut text = format!(
        "The chance of being {}; orange marks the likeliest path.",
        words.on_best
    );
    if items.len() > MOST_ROWS {
        text += &format!(" These are the first {MOST_ROWS} of {}.", items.len());
    }
    if never > 0 {
        let how = if analysis.samples().is_some() {
            "no chance in any sample"
        } else {
            "no chance"
        };
        text += &format!(" The table leaves out {never} more, with {how}.");
    }
    let is_on_best = on_best_path(file, analysis);
    let rows = items.into_iter().take(MOST_ROWS).map(|item| {
        item_cells(file, item)
            .into_iter()
            .chain(chance_cells(chance(item), is_on_best[item]))
            .collect()
    });
    let headers = [item_headers(file), vec!["Chance", "Interval", ""]].concat();
    page.heading("Criticality")
        .text(&text)
        .table(&headers, rows);
}
