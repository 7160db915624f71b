//! Histories, scenario sets, scenario trees and openings as tables.

mod history;
mod history_options;
mod history_table;
mod json;
mod label;
mod openings;
mod scenario_writer;
mod scenarios;
mod series;
mod tree;

use std::io;

use stochnet_table::{Error, ErrorKind, Origin, quoted};

pub use history::{parse_month, read_history};
pub use history_options::{HistoryOptions, RowYear};
pub use json::{write_model_json, write_simulation_json, write_tree_json};
pub use openings::read_openings;
pub use scenario_writer::{ScenarioWriter, write_scenarios};
pub use scenarios::{ScenarioTable, read_scenarios, write_scenario_leaves};
pub use tree::{read_tree, write_tree};

/// Refuses a `count` above `limit`.
fn check_limit(origin: &Origin, what: &str, count: usize, limit: usize) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let cause = format_args!("is past the limit of {limit} {what}");
    Err(origin.error(cause).with_kind(ErrorKind::Limit))
}

/// Makes room for `more` items of a table that is held in memory, or says that there is none.
fn make_room<T>(origin: &Origin, list: &mut Vec<T>, more: usize) -> Result<(), Error> {
    // Near the end of memory, a quarter more may fit where the usual doubling does not.
    let quarter = more.max(list.len() / 4);
    if list.try_reserve(more).is_ok() || list.try_reserve_exact(quarter).is_ok() {
        return Ok(());
    }
    let megabytes = ((list.len() + quarter) * size_of::<T>()).div_ceil(1_000_000);
    let cause = format_args!("needs at least {megabytes} MB of memory, which the system refuses");
    Err(origin.error(cause).with_kind(ErrorKind::Limit))
}

/// A refusal by the scenario-tree crate, as a fault of a file.
fn refusal(origin: &Origin, error: scenario_tree::Error) -> Error {
    match error {
        scenario_tree::Error::TooLarge { .. } => {
            origin.error(error.to_string()).with_kind(ErrorKind::Limit)
        }
        _ => origin.error(error.to_string()),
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
