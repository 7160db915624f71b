//! A monthly history from one or more tables.

use std::collections::HashMap;

use scenario_tree::{History, Time};

use super::dates::DateOrder;
use super::history_table::{Observed, read_table};
use super::{check_limit, refusal};
use crate::error::{Error, Loaded, Note, Origin, quoted};
use crate::input::Input;
use crate::limits::MAX_HISTORY_VALUES;
use crate::table::TableOptions;

/// What the year of a row means when its months do not start with January, as in `Oct ... Sep`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowYear {
    /// Every month of the row is in that year.
    Calendar,
    /// The row starts in that year, and its January is in the next.
    Start,
    /// The row ends in that year, and its December is in the one before.
    End,
}

/// How to read a history. The defaults read every table that has only one meaning.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct HistoryOptions {
    pub(super) table: TableOptions,
    pub(super) date_order: Option<DateOrder>,
    pub(super) earliest_year: Option<i64>,
    pub(super) row_year: Option<RowYear>,
}

impl HistoryOptions {
    /// The defaults: everything is detected.
    pub fn new() -> Self {
        Self::default()
    }

    /// How to read each table.
    pub fn table(mut self, table: TableOptions) -> Self {
        self.table = table;
        self
    }

    /// The order of day, month and year in dates such as `03/04/2013`.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Reads two-digit years as the hundred years from `year` on.
    pub fn earliest_year(mut self, year: i32) -> Self {
        self.earliest_year = Some(year.into());
        self
    }

    /// What the year means in a table with twelve months to a row that does not start in January.
    pub fn row_year(mut self, meaning: RowYear) -> Self {
        self.row_year = Some(meaning);
        self
    }
}

/// Reads a monthly history, with the series of all `inputs` side by side.
///
/// Each table has the columns `year` and `month`, or `date`, and one for each series. Or it has a
/// year and twelve months to a row, and is one series, named after the file. Rows may come in any
/// order. Empty cells, `NA` and months without a row are gaps, which the notes list.
///
/// ```
/// use stochnet_io::{HistoryOptions, Input, read_history};
///
/// let input = Input::bytes("flows.csv", "date,north\nMar 2013,7\nJan 2013,5\n");
/// let history = read_history(&[input], &HistoryOptions::new())?.value;
/// assert_eq!(history.values(0), [Some(5.0), None, Some(7.0)]);
/// # Ok::<(), stochnet_io::Error>(())
/// ```
///
/// # Errors
///
/// If a table cannot be read, a month or a series comes twice, a date or a number is malformed or
/// ambiguous, or the history is past the [`limits`](crate::limits).
pub fn read_history(inputs: &[Input], options: &HistoryOptions) -> Result<Loaded<History>, Error> {
    let mut notes = Vec::new();
    let mut all: Vec<Observed> = Vec::new();
    let mut positions = HashMap::new();
    for input in inputs {
        for series in read_table(input, options, &mut notes)? {
            if let Some(earlier) = positions.insert(series.name.clone(), all.len()) {
                let name = quoted(&series.name);
                let cause = format_args!("the series {name} is also in {}", all[earlier].origin);
                return Err(series.origin.error(cause));
            }
            all.push(series);
        }
    }
    let times = || {
        all.iter()
            .flat_map(|series| series.values.iter().map(|(time, _)| *time))
    };
    let Some((first, last)) = times().min().zip(times().max()) else {
        return Err(Origin::new("the history").error("has no files"));
    };
    let step =
        |time: Time| ((time.year() - first.year()) * 12) as usize + time.season() - first.season();
    let steps = step(last) + 1;
    let what = format!("months times series in a history, which runs from {first} to {last}");
    check_limit(
        &all[all.len() - 1].origin,
        &what,
        steps.saturating_mul(all.len()),
        MAX_HISTORY_VALUES,
    )?;

    let mut history = History::new(12, first).map_err(|error| refusal(&all[0].origin, error))?;
    for (index, series) in all.iter().enumerate() {
        let mut values = vec![None; steps];
        series
            .values
            .iter()
            .for_each(|&(time, value)| values[step(time)] = Some(value));
        history = (history.with_series(&series.name, values))
            .map_err(|error| refusal(&series.origin, error))?;
        notes.extend(remarks(&history, index, &series.origin));
    }
    Ok(Loaded::new(history, notes))
}

/// Notes on a series' gaps, and on negative values, which are often codes for gaps.
fn remarks(history: &History, series: usize, origin: &Origin) -> impl Iterator<Item = Note> {
    let (name, values) = (quoted(&history.series()[series]), history.values(series));
    let remark = |applies: fn(Option<f64>) -> bool, what: &str, consequence: &str| {
        let first = values.iter().position(|&value| applies(value))?;
        let count = values.iter().filter(|&&value| applies(value)).count();
        let (total, first) = (values.len(), history.time(first));
        Some(origin.note(format_args!(
            "{name} {what} in {count} of {total} months, first in {first}; {consequence}"
        )))
    };
    let gaps = remark(|value| value.is_none(), "has no value", "gaps are skipped");
    let is_negative = |value: Option<f64>| value.is_some_and(|value| value < 0.0);
    let negatives = remark(
        is_negative,
        "is negative",
        "if that marks a gap, write NA instead",
    );
    gaps.into_iter().chain(negatives)
}
