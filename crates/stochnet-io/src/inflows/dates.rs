//! Months as people write them.
//!
//! A date such as `01/02/2013` has several readings. A column is read in the one way that fits
//! all of its cells and gives no month twice, and is refused if two such ways disagree.

use std::collections::HashSet;

use scenario_tree::Time;

use crate::error::{Error, ErrorKind, Note, Origin, quoted};

/// Each month's name, then its other names in English, Portuguese, Spanish, French and German.
pub(super) const MONTH_NAMES: [&[&str]; 12] = [
    &[
        "jan", "1", "01", "january", "janeiro", "ene", "enero", "janv", "janvier", "januar", "jän",
    ],
    &[
        "feb",
        "2",
        "02",
        "february",
        "fev",
        "fevereiro",
        "febrero",
        "fév",
        "févr",
        "février",
        "februar",
    ],
    &[
        "mar", "3", "03", "march", "março", "marco", "marzo", "mars", "mär", "mrz", "märz",
    ],
    &["apr", "4", "04", "april", "abr", "abril", "avr", "avril"],
    &["may", "5", "05", "mai", "maio", "mayo"],
    &["jun", "6", "06", "june", "junho", "junio", "juin", "juni"],
    &[
        "jul", "7", "07", "july", "julho", "julio", "juil", "juillet", "juli",
    ],
    &["aug", "8", "08", "august", "ago", "agosto", "août"],
    &[
        "sep",
        "9",
        "09",
        "sept",
        "september",
        "set",
        "setembro",
        "septiembre",
        "septembre",
    ],
    &[
        "oct", "10", "october", "out", "outubro", "octubre", "octobre", "okt", "oktober",
    ],
    &["nov", "11", "november", "novembro", "noviembre", "novembre"],
    &[
        "dec",
        "12",
        "december",
        "dez",
        "dezembro",
        "dic",
        "diciembre",
        "déc",
        "décembre",
        "dezember",
    ],
];

/// The order of the parts of a date that is all numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `31/01/2013`, or `01/13` for January of a year that ends in 13.
    DayMonthYear,
    /// `01/31/2013`, or `01/13`.
    MonthDayYear,
    /// `13/01/31`, or `13/01`. Dates that start with a four-digit year are always read this way.
    YearMonthDay,
}

impl DateOrder {
    const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    fn option(self) -> &'static str {
        match self {
            Self::DayMonthYear => "--date-order dmy",
            Self::MonthDayYear => "--date-order mdy",
            Self::YearMonthDay => "--date-order ymd",
        }
    }
}

/// Reads one month, such as `2013-01`, `2013-01-31`, `01/2013` or `Jan 2013`. It gives `None` for
/// anything else, and for a date with two readings, such as `03/04/2013`.
///
/// ```
/// use scenario_tree::Time;
///
/// assert_eq!(stochnet_io::parse_month("Jan 2013"), Some(Time::new(2013, 1)));
/// assert_eq!(stochnet_io::parse_month("03/04"), None);
/// ```
pub fn parse_month(text: &str) -> Option<Time> {
    let parts = split(text)?;
    let mut readings = DateOrder::ALL
        .into_iter()
        .filter_map(|order| read(&parts, order));
    let first = readings.next().filter(|reading| !reading.short_year)?;
    readings
        .all(|reading| reading == first)
        .then(|| Time::new(first.year, first.month))
}

/// The month, from 1, that a name or a number stands for.
pub(super) fn month_number(text: &str) -> Option<usize> {
    let name = text.trim_end_matches('.').to_lowercase();
    let index = MONTH_NAMES
        .iter()
        .position(|names| names.contains(&name.as_str()))?;
    Some(index + 1)
}

/// The year that ends in `digits` and is `earliest` or up to 99 years later.
pub(super) fn full_year(digits: i64, earliest: i64) -> i64 {
    earliest.saturating_add((digits - earliest.rem_euclid(100)).rem_euclid(100))
}

#[derive(Clone, Copy, Debug)]
enum Part {
    Number { value: u32, digits: usize },
    Name { month: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Reading {
    year: i64,
    month: usize,
    short_year: bool,
}

/// The numbers and the month's name in a date, without any time of day.
fn split(text: &str) -> Option<Vec<Part>> {
    let mut date = text.trim();
    if let Some(colon) = date.find(':') {
        date = date[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
        date = date.strip_suffix([' ', 'T'])?;
    }
    // As a number, October's 2013.10 becomes 2013.1.
    if date
        .split_once(['.', ','])
        .is_some_and(|(year, month)| year.len() == 4 && month.len() == 1)
    {
        return None;
    }
    let mut parts = Vec::new();
    let is_separator = |character: char| character.is_whitespace() || "-–/.,_'".contains(character);
    let mut rest = date;
    while let Some(first) = rest.chars().next() {
        let length =
            |belongs: fn(char) -> bool| rest.find(|next| !belongs(next)).unwrap_or(rest.len());
        let word;
        if first.is_ascii_digit() {
            (word, rest) = rest.split_at(length(|next| next.is_ascii_digit()));
            let pieces: &[usize] = match word.len() {
                6 => &[0, 4, 6],
                8 => &[0, 4, 6, 8],
                digits => &[0, digits],
            };
            for piece in pieces.windows(2).map(|ends| &word[ends[0]..ends[1]]) {
                let (value, digits) = (piece.parse().ok()?, piece.len());
                parts.push(Part::Number { value, digits });
            }
        } else if first.is_alphabetic() {
            (word, rest) = rest.split_at(length(char::is_alphabetic));
            // The M of 2013M01, the ends of 1st and 2nd, and the "de" of "janeiro de 2013".
            if !["m", "st", "nd", "rd", "th", "de", "of"].contains(&word.to_lowercase().as_str()) {
                parts.push(Part::Name {
                    month: month_number(word)?,
                });
            }
        } else if is_separator(first) && !parts.is_empty() {
            rest = &rest[first.len_utf8()..];
        } else {
            return None;
        }
    }
    Some(parts)
}

/// The month that `parts` name. `order` counts only where the parts leave a choice.
fn read(parts: &[Part], order: DateOrder) -> Option<Reading> {
    use Part::{Name, Number};
    let year_first = order == DateOrder::YearMonthDay;
    let (year, month, day) = match *parts {
        [year @ Number { digits: 4, .. }, month] | [month, year @ Number { digits: 4, .. }] => {
            (year, month, None)
        }
        [month @ Name { .. }, year] | [year, month @ Name { .. }] => (year, month, None),
        [year, month] if year_first => (year, month, None),
        [month, year] => (year, month, None),
        [year @ Number { digits: 4, .. }, month, day] => (year, month, Some(day)),
        [month @ Name { .. }, day, year] => (year, month, Some(day)),
        [year, month, day @ Number { digits: ..=2, .. }] if year_first => (year, month, Some(day)),
        [day, month @ Name { .. }, year] => (year, month, Some(day)),
        [day, month, year] if order == DateOrder::DayMonthYear => (year, month, Some(day)),
        [month, day, year] if order == DateOrder::MonthDayYear => (year, month, Some(day)),
        _ => return None,
    };
    let Number {
        value: year,
        digits: digits @ (2 | 4),
    } = year
    else {
        return None;
    };
    let month = match month {
        Name { month } => month,
        Number {
            value: month @ 1..=12,
            digits: ..=2,
        } => month as usize,
        Number { .. } => return None,
    };
    let last_day = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
    let is_day =
        |part| matches!(part, Number { value, digits: ..=2 } if (1..=last_day).contains(&value));
    day.is_none_or(is_day).then_some(Reading {
        year: year as i64,
        month,
        short_year: digits == 2,
    })
}

/// The month of a spreadsheet's day number, in which 61 is 1 March 1900.
fn serial_month(serial: u32) -> Time {
    let (mut year, mut month, mut days) = (1900, 3, serial - 61);
    loop {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length = [
            31,
            28 + u32::from(is_leap),
            31,
            30,
            31,
            30,
            31,
            31,
            30,
            31,
            30,
            31,
        ][month - 1];
        if days < length {
            return Time::new(year, month);
        }
        days -= length;
        (year, month) = if month == 12 {
            (year + 1, 1)
        } else {
            (year, month + 1)
        };
    }
}

/// One cell of a column of dates.
pub(super) struct DateCell {
    pub(super) text: String,
    pub(super) line: u64,
}

/// Reads a whole column of dates.
pub(super) struct DateReader<'a> {
    pub(super) origin: &'a Origin,
    pub(super) order: Option<DateOrder>,
    pub(super) earliest_year: Option<i64>,
}

impl DateReader<'_> {
    pub(super) fn read(
        &self,
        cells: &[DateCell],
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Time>, Error> {
        if let Some(times) = serial_months(cells) {
            notes.push(self.origin.note(format_args!(
                "the dates are read as a spreadsheet's day numbers, so {} is in {}",
                quoted(&cells[0].text),
                times[0]
            )));
            return Ok(times);
        }
        let mut columns = self.possible_readings(cells)?;
        columns.dedup_by(|later, earlier| later.1 == earlier.1);
        let had_a_choice = columns.len() > 1;
        let is_monthly =
            |readings: &[Reading]| readings.iter().collect::<HashSet<_>>().len() == readings.len();
        if columns.iter().any(|(_, readings)| is_monthly(readings)) {
            columns.retain(|(_, readings)| is_monthly(readings));
        } else {
            // The caller reports the repeated month.
            columns.truncate(1);
        }
        let (order, readings) = &columns[0];
        if let Some((other_order, others)) = columns.get(1) {
            let row = (0..cells.len())
                .find(|&row| readings[row] != others[row])
                .unwrap_or(0);
            return Err(self.ambiguous(
                &cells[row],
                format_args!(
                    "give {} if it is in month {} of year {:02}, or {} if in month {} of year {:02}",
                    order.option(),
                    readings[row].month,
                    readings[row].year,
                    other_order.option(),
                    others[row].month,
                    others[row].year
                ),
            ));
        }
        if had_a_choice {
            notes.push(self.origin.note(format_args!(
                "the dates are read as with {}, since any other order repeats months",
                order.option()
            )));
        }
        let time =
            |(reading, cell): (&Reading, &DateCell)| match (reading.short_year, self.earliest_year)
            {
                (false, _) => Ok(Time::new(reading.year, reading.month)),
                (true, Some(earliest)) => {
                    Ok(Time::new(full_year(reading.year, earliest), reading.month))
                }
                (true, None) => Err(self.ambiguous(cell, SHORT_YEAR)),
            };
        readings.iter().zip(cells).map(time).collect()
    }

    /// The whole column in each order that fits every cell. There is at least one.
    fn possible_readings(
        &self,
        cells: &[DateCell],
    ) -> Result<Vec<(DateOrder, Vec<Reading>)>, Error> {
        let allowed = |order: &DateOrder| self.order.is_none_or(|chosen| chosen == *order);
        let mut columns: Vec<_> = DateOrder::ALL
            .into_iter()
            .filter(allowed)
            .map(|order| (order, Vec::new()))
            .collect();
        for cell in cells {
            let parts = split(&cell.text).unwrap_or_default();
            columns.retain_mut(|(order, readings)| {
                read(&parts, *order)
                    .map(|reading| readings.push(reading))
                    .is_some()
            });
            if columns.is_empty() {
                if cell.text.is_empty() {
                    return Err(self.origin.error_at(cell.line, "the date is missing"));
                }
                let fits_alone = DateOrder::ALL
                    .iter()
                    .any(|&order| read(&parts, order).is_some());
                let fault = match self.order {
                    Some(order) if fits_alone => format!("is not a date with {}", order.option()),
                    None if fits_alone => {
                        "has its day, month and year in another order than the dates above it"
                            .into()
                    }
                    _ => "is not a month; write it as 2013-01, 2013-01-31, 01/2013 or Jan 2013"
                        .into(),
                };
                return Err(self
                    .origin
                    .error_at(cell.line, format_args!("{} {fault}", quoted(&cell.text))));
            }
        }
        Ok(columns)
    }

    fn ambiguous(&self, cell: &DateCell, advice: impl std::fmt::Display) -> Error {
        let cause = format_args!("{} is ambiguous: {advice}", quoted(&cell.text));
        self.origin
            .error_at(cell.line, cause)
            .with_kind(ErrorKind::Ambiguous)
    }
}

pub(super) const SHORT_YEAR: &str =
    "its year has two digits; give --earliest-year with the history's first year, such as 1931";

/// The months of a column of day numbers. Some must have five digits, or they could be years.
fn serial_months(cells: &[DateCell]) -> Option<Vec<Time>> {
    let serial = |cell: &DateCell| {
        let whole = cell.text.strip_suffix(".0").unwrap_or(&cell.text);
        whole
            .parse::<u32>()
            .ok()
            .filter(|serial| (61..100_000).contains(serial))
    };
    let serials: Vec<u32> = cells.iter().map(serial).collect::<Option<_>>()?;
    (serials.iter().any(|&serial| serial >= 10_000))
        .then(|| serials.into_iter().map(serial_month).collect())
}
