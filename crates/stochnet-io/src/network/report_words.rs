//! What the pages about a network share: the words for tasks or for edges, and how an item is shown.

use std::path::Path;

use sp_graph::Objective;

use super::file::NetworkFile;
use crate::report::{Cell, number};

/// The longest list on a page.
pub(super) const MOST_ROWS: usize = 200;

pub(super) struct Vocabulary {
    /// A sentence on what the file holds.
    pub(super) summary: String,
    pub(super) items: &'static str,
    pub(super) cost: &'static str,
    /// What a best path is called.
    pub(super) best: &'static str,
    /// What an item on a best path is called.
    pub(super) on_best: &'static str,
    pub(super) total: &'static str,
    pub(super) total_heading: &'static str,
}

impl Vocabulary {
    pub(super) fn of(file: &NetworkFile) -> Self {
        let count = number(file.item_count() as f64);
        let plural = if file.item_count() == 1 { "" } else { "s" };
        let Some((source, sink)) = file.source().zip(file.sink()) else {
            return Self {
                summary: format!("A project of {count} task{plural}."),
                items: "tasks",
                cost: "duration",
                best: "critical",
                on_best: "critical",
                total: "duration",
                total_heading: "Duration of the project",
            };
        };
        let [best, on_best, total_heading] = match file.network().objective() {
            Objective::Shortest => [
                "shortest",
                "on a shortest path",
                "Total of the shortest path",
            ],
            Objective::Longest => ["longest", "on a longest path", "Total of the longest path"],
        };
        Self {
            summary: format!("A network of {count} edge{plural}, from {source} to {sink}."),
            items: "edges",
            cost: "cost",
            best,
            on_best,
            total: "total",
            total_heading,
        }
    }
}

/// A page's title. It leaves out the file's folders, since reports get passed on.
pub(super) fn title(subject: &str, file: &NetworkFile) -> String {
    let name = Path::new(file.file_name()).file_name().unwrap_or_default();
    format!("{subject}: {}", name.display())
}

/// The headers above [`item_cells`].
pub(super) fn item_headers(file: &NetworkFile) -> Vec<&'static str> {
    let mut headers = match file.network().is_project() {
        true => vec!["Task"],
        false => vec!["Edge", "From", "To"],
    };
    headers.extend(file.has_names().then_some("Name"));
    headers
}

pub(super) fn item_cells(file: &NetworkFile, item: usize) -> Vec<Cell> {
    let name = file
        .has_names()
        .then(|| file.name(item).unwrap_or_default());
    [Some(file.id(item)), file.tail(item), file.head(item), name]
        .into_iter()
        .flatten()
        .map(Cell::text)
        .collect()
}
