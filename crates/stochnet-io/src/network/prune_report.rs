//! The page about which of a network's items can be on a best path.

use std::io::{self, Write};

use sspp_preprocess::{Classification, Reason, Verdict};

use super::file::NetworkFile;
use super::report_words::{MOST_ROWS, Vocabulary, item_cells, item_headers, title};
use crate::error::mismatch;
use crate::report::{Cell, Emphasis, Page, number, percent};

/// Writes one self-contained HTML page: what was kept and what was removed, as counts, as a
/// drawing and as lists.
///
/// # Errors
///
/// If `out` fails, or `classification` is of another network than `file`'s.
pub fn write_prune_report(
    file: &NetworkFile,
    classification: &Classification,
    out: impl Write,
) -> io::Result<()> {
    let verdicts = classification.verdicts();
    if verdicts.len() != file.item_count() {
        return Err(mismatch("the classification is of another network"));
    }
    let words = Vocabulary::of(file);
    let groups = [
        Group {
            heading: format!("Kept: can be {}", words.on_best),
            items: classification.weak().copied().collect(),
        },
        Group {
            heading: "Kept: undecided".to_owned(),
            items: classification.undecided().copied().collect(),
        },
        Group {
            heading: format!("Removed: never {}", words.on_best),
            items: classification.non_weak().copied().collect(),
        },
    ];

    let mut page = Page::new(&title(
        &format!("Which {} can be {}", words.items, words.on_best),
        file,
    ));
    page.text(&format!(
        "{} Only the range of each {} counts. Removing what is never {} changes no {} path.",
        words.summary, words.cost, words.on_best, words.best
    ));
    page.table(
        &["Verdict", "Count", "Share", ""],
        groups.iter().map(|group| {
            let share = group.items.len() as f64 / verdicts.len() as f64;
            vec![
                Cell::text(&group.heading),
                Cell::number(group.items.len() as f64),
                Cell::Figure(percent(share)),
                Cell::Bar {
                    share,
                    interval: None,
                    is_strong: false,
                },
            ]
        }),
    );

    let emphasis = |item: usize| match verdicts[item] {
        Verdict::NonWeak(_) => Emphasis::Faint,
        _ => Emphasis::Normal,
    };
    if let Some(drawing) = file.drawing(&emphasis) {
        let fate = if drawing.is_whole {
            "dashed"
        } else {
            "left out"
        };
        page.heading("Network")
            .text(&format!("Removed {} are {fate}.", words.items))
            .diagram(&drawing.diagram);
    }
    for group in groups.iter().filter(|group| !group.items.is_empty()) {
        add_list(&mut page, file, verdicts, group);
    }
    page.write(out)
}

/// The items with one kind of verdict.
struct Group {
    heading: String,
    items: Vec<usize>,
}

fn add_list(page: &mut Page, file: &NetworkFile, verdicts: &[Verdict], group: &Group) {
    page.heading(&group.heading);
    if group.items.len() > MOST_ROWS {
        page.text(&format!(
            "These are the first {MOST_ROWS} of {}.",
            number(group.items.len() as f64)
        ));
    }
    let rows = group.items.iter().take(MOST_ROWS).map(|&item| {
        let range = file.network().costs()[item].support();
        let mut cells = item_cells(file, item);
        cells.extend([*range.start(), *range.end()].map(Cell::number));
        if let Verdict::NonWeak(reason) = verdicts[item] {
            cells.push(Cell::text(match reason {
                Reason::NoPath => "on no path",
                Reason::Dominated => "another way always wins",
                _ => "every path through it always loses",
            }));
        }
        cells
    });
    page.table(
        &[item_headers(file), vec!["Low", "High", "Why"]].concat(),
        rows,
    );
}
