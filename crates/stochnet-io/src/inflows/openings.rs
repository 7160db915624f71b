//! Tables of openings: `stage`, perhaps `probability`, then one column per series.

use hydro_plan::limits::MAX_POLICY_STAGES;
use hydro_plan::policy::{InflowModel, Openings};
use scenario_tree::limits::MAX_VALUES;
use stochnet_table::{
    Column, Error, ErrorKind, Input, Loaded, Origin, Role, Row, Schema, Table, TableOptions, quoted,
};

use super::series::{Gaps, SeriesCells};
use super::{check_limit, make_room};
use crate::flags::with_flags;

const SCHEMA: Schema = Schema::new(
    "openings need the column `stage`, and one for each series",
    &[
        Role::text("stage", &["step", "period", "t", "time"]),
        Role::number("probability", &["prob"]),
        Role::text("opening", &["opening id", "id"]),
        Role::text("scenario", &["scenario id"]),
        Role::text("parent", &["parent id"]),
    ],
    &[&["stage"]],
)
.with_series();

/// Absolute: the most that rounding to four decimals moves one probability, and the most that is put
/// down to rounding in a stage's sum.
const ROUNDING: f64 = 5e-5;
const MOST_ROUNDING: f64 = 5e-3;

struct OpeningRow {
    stage: usize,
    /// 1 if the table has none.
    probability: f64,
    /// Among the data rows.
    position: usize,
    line: u64,
}

/// Reads the inflows of a policy whose stages are independent. Each row is one opening: inflows that
/// its stage may have, whatever came before.
///
/// Stages count from 0, which has one row, and rows may come in any order. A stage's openings keep
/// the order of their rows. They are equally likely, unless there is a column `probability`.
///
/// ```
/// use stochnet_io::{Input, TableOptions, read_openings};
///
/// let text = "stage,probability,flow\n0,1,5\n1,0.25,2\n1,0.75,6\n";
/// let model = read_openings(&Input::bytes("openings.csv", text), &TableOptions::new())?.value;
/// assert_eq!((model.stage_count(), model.opening_count(1)), (2, 2));
/// assert_eq!(model.path(&[1]), Some(vec![5.0, 6.0]));
/// # Ok::<(), stochnet_io::Error>(())
/// ```
///
/// # Errors
///
/// If the table cannot be read, is one of scenarios or of a tree, lacks a value or a stage, has
/// two rows of stage 0, or has a stage whose probabilities are not above 0 or do not sum to 1.
pub fn read_openings(input: &Input, options: &TableOptions) -> Result<Loaded<InflowModel>, Error> {
    with_flags(load(input, options))
}

fn load(input: &Input, options: &TableOptions) -> Result<Loaded<InflowModel>, Error> {
    let mut table = Table::open(input, &SCHEMA, options)?;
    for (role, kind) in [("scenario", "scenarios"), ("parent", "nodes")] {
        if let Some(header) = table.header_of(role) {
            return Err(table.header_error(format_args!(
                "the column {} belongs to a table of {kind}, but an opening may follow any other; \
                 remove the column if the stages are independent",
                quoted(header)
            )));
        }
    }
    let (mut rows, cells) = read_rows(&mut table)?;
    let (origin, mut notes) = (table.origin().clone(), Vec::new());
    let (series, values) = cells.finish(&table, &mut notes)?;
    let inflows = |row: &OpeningRow| &values[row.position * series.len()..][..series.len()];

    rows.sort_by_key(|row| row.stage);
    let mut model = InflowModel::builder(&series, inflows(&rows[0]));
    for (stage, rows) in rows.chunk_by(|a, b| a.stage == b.stage).enumerate() {
        let total: f64 = rows.iter().map(|row| row.probability).sum();
        check_stage(stage, rows, &origin)?;
        let slack = MOST_ROUNDING.min(ROUNDING * rows.len() as f64);
        if table.has("probability") && (total - 1.0).abs() > slack {
            let total = (total * 1e9).round() / 1e9;
            let cause =
                format_args!("the probabilities of stage {stage} sum to {total}, and not to 1");
            return Err(origin.error_at(rows[0].line, cause));
        }
        if stage > 0 {
            model = model.stage(rows.iter().fold(Openings::new(), |all, row| {
                all.opening(row.probability / total, inflows(row))
            }));
        }
    }
    let model = (model.build()).map_err(|error| origin.error(error.to_string()))?;
    notes.extend(table.finish());
    Ok(Loaded::new(model, notes))
}

/// At least one row, in the table's order.
fn read_rows(table: &mut Table) -> Result<(Vec<OpeningRow>, SeriesCells), Error> {
    let origin = table.origin().clone();
    let (stage, probability) = (table.require("stage")?, table.column("probability"));
    let columns = table.series();
    if columns.is_empty() {
        return Err(table.header_error("no column holds a series"));
    }
    let (mut rows, mut cells) = (Vec::new(), SeriesCells::new(&columns, Gaps::Refused));
    while let Some(row) = table.next_row()? {
        let count = cells.values.len() + columns.len();
        check_limit(&origin, "values", count, MAX_VALUES)?;
        make_room(&origin, &mut rows, 1)?;
        make_room(&origin, &mut cells.values, columns.len())?;
        rows.push(OpeningRow {
            stage: read_stage(&row, stage)?,
            probability: probability.map_or(Ok(1.0), |column| read_probability(&row, column))?,
            position: rows.len(),
            line: row.line(),
        });
        cells.push(&row)?;
    }
    match rows.is_empty() {
        true => Err(origin.error("has no openings")),
        false => Ok((rows, cells)),
    }
}

fn read_stage(row: &Row<'_>, column: Column) -> Result<usize, Error> {
    let given = row.integer(column)?;
    match usize::try_from(given) {
        Ok(stage) if stage < MAX_POLICY_STAGES => Ok(stage),
        Ok(_) => {
            let cause = format_args!("{given} is past the limit of {MAX_POLICY_STAGES} stages");
            Err(row.cell_error(column, cause).with_kind(ErrorKind::Limit))
        }
        Err(_) => Err(row.cell_error(
            column,
            format_args!("{given} is not a stage; stages count 0, 1, 2 and so on"),
        )),
    }
}

fn read_probability(row: &Row<'_>, column: Column) -> Result<f64, Error> {
    let fault = match row.number(column)? {
        given if given <= 0.0 => "is not above 0; leave out an opening that cannot happen",
        given if given > 1.0 + ROUNDING => "is above 1",
        given => return Ok(given),
    };
    Err(row.cell_error(column, format_args!("{} {fault}", row.text(column))))
}

/// Checks that `rows`, which are of one stage, are of the `expected` one.
fn check_stage(expected: usize, rows: &[OpeningRow], origin: &Origin) -> Result<(), Error> {
    let (stage, line) = (rows[0].stage, rows[0].line);
    let (line, cause) = match (expected, rows) {
        (0, _) if stage > 0 => (
            line,
            format!("the first stage is {stage}, but stages count from 0, the present"),
        ),
        (0, [_, second, ..]) => (
            second.line,
            format!(
                "stage 0 is also on {} {line}, but it is the present, and has one row",
                origin.line_word()
            ),
        ),
        _ if stage > expected => (
            line,
            format!("there is a stage {stage}, but no stage {expected}"),
        ),
        _ => return Ok(()),
    };
    Err(origin.error_at(line, cause))
}
