//! Histories, scenario sets and scenario trees as tables.

mod dates;
mod history;
mod history_table;
mod label;
mod pages;
mod scenarios;
mod series;
mod tree;

use std::io;

pub use dates::{DateOrder, parse_month};
pub use history::{HistoryOptions, RowYear, read_history};
pub use pages::{write_inflow_report, write_tree_report};
pub use scenarios::{ScenarioTable, read_scenarios, write_scenario_leaves, write_scenarios};
pub use tree::{read_tree, write_tree};

use crate::error::{Error, ErrorKind, Origin, quoted};

/// Refuses a `count` above `limit`.
fn check_limit(origin: &Origin, what: &str, count: usize, limit: usize) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let cause = format_args!("is past the limit of {limit} {what}");
    Err(origin.error(cause).with_kind(ErrorKind::Limit))
}

/// A refusal by the scenario-tree crate, as a fault of a file.
fn refusal(origin: &Origin, error: scenario_tree::Error) -> Error {
    match error {
        scenario_tree::Error::TooLarge { .. } => origin.error(error).with_kind(ErrorKind::Limit),
        _ => origin.error(error),
    }
}

/// Refuses to write a series under a header that would be read back as one of `roles`.
fn check_series_names(series: &[String], roles: &[&str]) -> io::Result<()> {
    let letters = |name: &str| -> String {
        let bare = name.split(['(', '[']).next().unwrap_or(name);
        bare.chars()
            .filter(|character| character.is_alphanumeric())
            .collect()
    };
    let is_role = |name: &&String| roles.contains(&letters(name).to_lowercase().as_str());
    match series.iter().find(is_role) {
        None => Ok(()),
        Some(name) => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!(
                "the series {} has the name of one of the table's own columns; rename it",
                quoted(name)
            ),
        )),
    }
}
