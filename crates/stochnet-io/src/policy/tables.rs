//! A policy's training and simulations as tables.

use std::fmt::Display;
use std::io::{self, Write};

use hydro_plan::policy::{Band, Policy, Quantity, Simulation};
use scenario_tree::Time;
use stochnet_table::TableWriter;

use super::json::check_fit;

const BAND_COLUMNS: [&str; 8] = ["mean", "min", "p05", "p25", "median", "p75", "p95", "max"];

/// A table whose rows each start with a stage and its month.
struct StageTable<W> {
    table: TableWriter<W>,
    /// By stage. They are empty if the policy has no start.
    months: Vec<String>,
}

impl<W: Write> StageTable<W> {
    fn new(policy: &Policy, columns: &[&[&str]], out: W) -> io::Result<Self> {
        let inflows = policy.inflows();
        let month = |start: Time, stage: usize| {
            let seasons = (start.season() - 1).saturating_add(stage);
            let year = (start.year()).saturating_add((seasons / inflows.period()) as i64);
            Time::new(year, seasons % inflows.period() + 1).to_string()
        };
        let months = (0..inflows.stage_count())
            .map(|stage| (inflows.start()).map_or(String::new(), |start| month(start, stage)));
        Ok(Self {
            table: TableWriter::new(out, ["stage", "month"].into_iter().chain(columns.concat()))?,
            months: months.collect(),
        })
    }

    fn row(&mut self, stage: usize) -> &mut TableWriter<W> {
        self.table.integer(stage).text(&self.months[stage])
    }
}

fn end_with_band(row: &mut TableWriter<impl Write>, band: Band) -> io::Result<()> {
    let Band {
        mean,
        min,
        p05,
        p25,
        median,
        p75,
        p95,
        max,
        ..
    } = band;
    for value in [mean, min, p05, p25, median, p75, p95, max] {
        row.number(value);
    }
    row.end_row()
}

/// Writes one row for each round of training: `iterations`, `solves`, `lower_bound` and `rise`. The
/// last two are empty where a [`Checkpoint`](hydro_plan::policy::Checkpoint) has none.
///
/// # Errors
///
/// If `out` fails.
pub fn write_policy_convergence(policy: &Policy, out: impl Write) -> io::Result<()> {
    let mut table = TableWriter::new(out, ["iterations", "solves", "lower_bound", "rise"])?;
    for round in policy.history() {
        table.integer(round.iterations).integer(round.solves);
        for value in [round.lower_bound, round.rise] {
            match value {
                Some(value) => table.number(value),
                None => table.empty(),
            };
        }
        table.end_row()?;
    }
    table.finish()
}

/// Writes one row for each stage, region and [`Quantity`]: `stage`, `month` (empty if it is not
/// known), `region`, `quantity`, and the fields of its [`Band`].
///
/// # Errors
///
/// If `out` fails, or `simulation` is not of `policy`.
pub fn write_policy_regions(
    policy: &Policy,
    simulation: &Simulation,
    out: impl Write,
) -> io::Result<()> {
    check_fit(policy, simulation)?;
    let mut rows = StageTable::new(policy, &[&["region", "quantity"], &BAND_COLUMNS], out)?;
    for stage in 0..policy.inflows().stage_count() {
        for (index, region) in policy.case().regions().iter().enumerate() {
            for &quantity in Quantity::ALL {
                let row = (rows.row(stage).text(region.name())).text(&quantity.to_string());
                end_with_band(row, simulation.bands(index, quantity)[stage])?;
            }
        }
    }
    rows.table.finish()
}

/// Writes one row for each stage and link: `stage`, `month`, `link` (from 1), `from`, `to`, and the
/// fields of its flow's [`Band`].
///
/// # Errors
///
/// If `out` fails, or `simulation` is not of `policy`.
pub fn write_policy_flows(
    policy: &Policy,
    simulation: &Simulation,
    out: impl Write,
) -> io::Result<()> {
    check_fit(policy, simulation)?;
    let mut rows = StageTable::new(policy, &[&["link", "from", "to"], &BAND_COLUMNS], out)?;
    for stage in 0..policy.inflows().stage_count() {
        for (index, link) in policy.case().links().iter().enumerate() {
            let row = rows.row(stage).integer(index + 1);
            row.text(link.from()).text(link.to());
            end_with_band(row, simulation.flow_bands(index)[stage])?;
        }
    }
    rows.table.finish()
}

/// Writes one row for each requirement that some path could not meet: `stage`, `month`, `region`,
/// `requirement`, its `probability` and the `largest` miss. Without any, it writes only the header.
///
/// # Errors
///
/// If `out` fails, or `simulation` is not of `policy`.
pub fn write_policy_breaches(
    policy: &Policy,
    simulation: &Simulation,
    out: impl Write,
) -> io::Result<()> {
    check_fit(policy, simulation)?;
    let columns = ["region", "requirement", "probability", "largest"];
    let mut rows = StageTable::new(policy, &[&columns], out)?;
    for breach in simulation.breaches() {
        let requirement = serde_json::to_value(breach.requirement)?;
        rows.row(breach.stage)
            .text(policy.case().regions()[breach.region].name())
            .text(requirement.as_str().unwrap_or_default())
            .number(breach.probability)
            .number(breach.largest)
            .end_row()?;
    }
    rows.table.finish()
}

/// Writes one row for each region and year, with the fields of
/// [`DeficitRisk`](hydro_plan::DeficitRisk). `year` is empty if the months are not known.
///
/// # Errors
///
/// If `out` fails.
pub fn write_policy_deficit_risk(simulation: &Simulation, out: impl Write) -> io::Result<()> {
    let when = ["region", "year", "first_stage", "last_stage"];
    let mut table = TableWriter::new(out, when.iter().chain(&["probability", "energy", "demand"]))?;
    for risk in simulation.deficit_risk() {
        table.text(&risk.region);
        match risk.year {
            Some(year) => table.integer(year),
            None => table.empty(),
        };
        table.integer(risk.first_stage).integer(risk.last_stage);
        table.number(risk.probability).number(risk.energy);
        table.number(risk.demand).end_row()?;
    }
    table.finish()
}

/// Writes one row for each path: `path`, which is what `name` gives for its position, and its
/// discounted `cost`.
///
/// # Errors
///
/// If `out` fails.
pub fn write_policy_costs<N: Display>(
    simulation: &Simulation,
    name: impl Fn(usize) -> N,
    out: impl Write,
) -> io::Result<()> {
    let mut table = TableWriter::new(out, ["path", "cost"])?;
    for (path, &cost) in simulation.costs().iter().enumerate() {
        table.text(&name(path).to_string()).number(cost).end_row()?;
    }
    table.finish()
}
