//! One table of a history, in either layout.

use std::collections::HashMap;
use std::path::Path;

use scenario_tree::Time;

use super::check_limit;
use super::dates::{DateCell, DateReader, MONTH_NAMES, SHORT_YEAR, full_year, month_number};
use super::history::{HistoryOptions, RowYear};
use super::series::{Gaps, SeriesCells, checked_magnitude};
use crate::error::{Error, ErrorKind, Note, Origin, quoted};
use crate::input::Input;
use crate::limits::MAX_HISTORY_VALUES;
use crate::table::{Column, Role, Row, Schema, Table, is_missing};

const fn month(index: usize) -> Role {
    Role::number(MONTH_NAMES[index][0], MONTH_NAMES[index])
}

const SCHEMA: Schema = Schema {
    expected: "a history needs the columns `year` and `month`, or `date`, and one for each series; \
               or `year` and the twelve months",
    roles: &[
        Role::text(
            "year",
            &["yr", "yyyy", "water year", "ano", "año", "année", "jahr"],
        ),
        Role::text("month", &["mon", "mo", "mês", "mes", "mois", "monat"]),
        Role::text(
            "date",
            &[
                "year month",
                "datetime",
                "timestamp",
                "time",
                "period",
                "data",
                "fecha",
                "datum",
            ],
        ),
        Role::text("day", &[]),
        month(0),
        month(1),
        month(2),
        month(3),
        month(4),
        month(5),
        month(6),
        month(7),
        month(8),
        month(9),
        month(10),
        month(11),
    ],
    layouts: &[
        &["year", "month"],
        &["date"],
        &["month"],
        &[
            "year", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov",
            "dec",
        ],
    ],
    series: true,
};

/// The values that a table has for one series: at least one.
pub(super) struct Observed {
    pub(super) origin: Origin,
    pub(super) name: String,
    pub(super) values: Vec<(Time, f64)>,
}

pub(super) fn read_table(
    input: &Input,
    options: &HistoryOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<Observed>, Error> {
    let mut table = Table::open(input, &SCHEMA, &options.table)?;
    let months: Vec<Column> = MONTH_NAMES
        .iter()
        .filter_map(|names| table.column(names[0]))
        .collect();
    let series = if months.len() == 12 && table.has("year") && !table.has("month") {
        vec![read_year_rows(&mut table, input, &months, options)?]
    } else {
        // A river may be called Mar, and a plant 7.
        let mut columns = table.series();
        columns.extend(months);
        columns.sort();
        read_month_rows(&mut table, &columns, options, notes)?
    };
    if series.iter().all(|series| series.values.is_empty()) {
        return Err(table.origin().error("has no values"));
    }
    notes.extend(table.finish());
    Ok(series)
}

/// The layout with a year and twelve months to a row.
fn read_year_rows(
    table: &mut Table,
    input: &Input,
    months: &[Column],
    options: &HistoryOptions,
) -> Result<Observed, Error> {
    let origin = table.origin().clone();
    let year_column = table.require("year")?;
    let shifts = year_shifts(table, months, options.row_year)?;
    let mut years = Years::new(options);
    let mut lines = HashMap::new();
    let mut values = Vec::new();
    while let Some(row) = table.next_row()? {
        let year = years.read(&row, year_column)?;
        if let Some(earlier) = lines.insert(year, row.line()) {
            let word = origin.line_word();
            return Err(row.error(format_args!(
                "the year {year} is repeated; it is also on {word} {earlier}"
            )));
        }
        check_limit(&origin, "months", 12 * lines.len(), MAX_HISTORY_VALUES)?;
        for (index, &column) in months.iter().enumerate() {
            if let Some(value) = row.number_or_gap(column)? {
                let value = checked_magnitude(&row, column, value)?;
                values.push((Time::new(year + shifts[index], index + 1), value));
            }
        }
    }
    let stem = Path::new(input.name()).file_stem().unwrap_or_default();
    Ok(Observed {
        origin,
        name: stem.to_string_lossy().trim().to_owned(),
        values,
    })
}

/// What to add to a row's year for each month, in a table of water years.
fn year_shifts(
    table: &Table,
    months: &[Column],
    meaning: Option<RowYear>,
) -> Result<[i64; 12], Error> {
    let first = (0..12).min_by_key(|&month| months[month]).unwrap_or(0);
    let wraps = first > 0
        && (first..first + 12)
            .map(|month| months[month % 12])
            .is_sorted();
    match meaning {
        None if wraps => {
            let cause = format!(
                "the months start with {}, so a row may span two years: give --row-year start or \
                 --row-year end to say which of them is written, or --row-year calendar if it does not",
                quoted(table.name(months[first]))
            );
            Err(table.header_error(cause).with_kind(ErrorKind::Ambiguous))
        }
        Some(RowYear::Start) if wraps => Ok(std::array::from_fn(|month| i64::from(month < first))),
        Some(RowYear::End) if wraps => Ok(std::array::from_fn(|month| -i64::from(month >= first))),
        _ => Ok([0; 12]),
    }
}

/// The layout with one month to a row.
fn read_month_rows(
    table: &mut Table,
    columns: &[Column],
    options: &HistoryOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<Observed>, Error> {
    let origin = table.origin().clone();
    if columns.is_empty() {
        return Err(table.header_error("no column holds a series"));
    }
    let (year_column, time_column) = if table.has("year") && table.has("month") {
        (table.column("year"), table.require("month")?)
    } else {
        let role = if table.has("date") { "date" } else { "month" };
        (None, table.require(role)?)
    };
    let is_water_year = |header: &str| header.to_lowercase().starts_with("water");
    if year_column.is_some_and(|column| is_water_year(table.name(column)))
        && !matches!(options.row_year, Some(RowYear::Calendar))
    {
        let cause = "a water year spans two calendar years; give each month its calendar year, or \
                     give --row-year calendar if that is what the column holds";
        return Err(table.header_error(cause).with_kind(ErrorKind::Ambiguous));
    }
    let mut first_short = None;
    let mut years = Years::new(options);
    let (mut times, mut dates, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let mut cells = SeriesCells::new(columns, Gaps::Allowed);
    while let Some(row) = table.next_row()? {
        match year_column {
            Some(column) => times.push(Time::new(
                years.read(&row, column)?,
                read_month(&row, time_column)?,
            )),
            None => dates.push(DateCell {
                text: row.text(time_column).to_owned(),
                line: row.line(),
            }),
        }
        lines.push(row.line());
        first_short = first_short.or(row.is_short().then_some(row.line()));
        check_limit(
            &origin,
            "months times series",
            lines.len() * columns.len(),
            MAX_HISTORY_VALUES,
        )?;
        cells.push(&row)?;
    }
    notes.extend(first_short.map(|line| {
        origin.note(format_args!(
        "line {line} has fewer cells than the header; the last series are read as the missing ones"
    ))
    }));
    if !dates.is_empty() {
        let reader = DateReader {
            origin: &origin,
            order: options.date_order,
            earliest_year: options.earliest_year,
        };
        times = reader.read(&dates, notes)?;
    }
    check_repeats(&origin, &times, &lines)?;

    let (names, values) = cells.finish(table, notes)?;
    let observed = |(index, name): (usize, &String)| {
        let column = values[index..].iter().copied().step_by(names.len());
        Observed {
            origin: origin.clone(),
            name: name.clone(),
            values: times
                .iter()
                .copied()
                .zip(column)
                .filter(|(_, value)| !value.is_nan())
                .collect(),
        }
    };
    Ok(names.iter().enumerate().map(observed).collect())
}

fn read_month(row: &Row<'_>, column: Column) -> Result<usize, Error> {
    let text = row.text(column);
    let as_number = || {
        row.integer(column)
            .ok()
            .filter(|month| (1..=12).contains(month))
    };
    month_number(text)
        .or_else(|| as_number().map(|month| month as usize))
        .ok_or_else(|| match is_missing(text) {
            true => row.cell_error(column, "the month is missing"),
            false => row.cell_error(
                column,
                format_args!(
                    "{} is not a month; write 1 to 12, or a name such as Jan",
                    quoted(text)
                ),
            ),
        })
}

/// Reads a column of years. Small ones may just count, as in a simulated history, but a column
/// with both 99 and 00 crosses a century.
struct Years {
    earliest: Option<i64>,
    has_00: bool,
    has_99: bool,
}

impl Years {
    const LARGEST: i64 = 1_000_000;

    fn new(options: &HistoryOptions) -> Self {
        Self {
            earliest: options.earliest_year.map(|year| year.min(Self::LARGEST)),
            has_00: false,
            has_99: false,
        }
    }

    fn read(&mut self, row: &Row<'_>, column: Column) -> Result<i64, Error> {
        let year = match row.integer(column)? {
            year @ 0..=Self::LARGEST => year,
            year => return Err(row.cell_error(column, format_args!("{year} is not a year"))),
        };
        if let (Some(earliest), 0..=99) = (self.earliest, year) {
            return Ok(full_year(year, earliest));
        }
        self.has_00 |= year == 0;
        self.has_99 |= year == 99;
        if self.has_00 && self.has_99 {
            let cause = format_args!("{} is ambiguous: {SHORT_YEAR}", quoted(row.text(column)));
            return Err(row
                .cell_error(column, cause)
                .with_kind(ErrorKind::Ambiguous));
        }
        Ok(year)
    }
}

fn check_repeats(origin: &Origin, times: &[Time], lines: &[u64]) -> Result<(), Error> {
    let mut first_lines = HashMap::new();
    for (time, &line) in times.iter().zip(lines) {
        if let Some(earlier) = first_lines.insert(time, line) {
            let word = origin.line_word();
            let cause = format_args!(
                "the month {time} is repeated; it is also on {word} {earlier}, and a history has one row a month"
            );
            return Err(origin.error_at(line, cause));
        }
    }
    Ok(())
}
