//! What `plan`, `policy` and `study` share: the way from a case to scenarios, the solver, and their errors.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hydro_plan::{Error, Solver, Violation};
use scenario_tree::{Scenarios, SimulateOptions, Time};
use stochnet_io::{CaseFile, TableOptions};
use stochnet_report::Provenance;
use stochnet_report::format::{Figures, number};

use super::inflow_args::{DateArgs, FitArgs, NoiseArg, parse_month, simulate};
use crate::context::{Context, printable};
use crate::failure::Failure;
use crate::files::is_standard_stream;
use crate::table_args::input;

pub(crate) const DEFAULT_STAGES: usize = 12;

/// The arguments that say how to simulate, and so make no sense with inflows from a file.
pub(crate) const SIMULATING: [&str; 6] = ["count", "stages", "noise", "log", "order", "max_order"];

/// The arguments that say how to read a history's dates.
pub(crate) const DATING: [&str; 3] = ["date_order", "earliest_year", "row_year"];

/// Reads a case, and keeps every output off the history that it names, used in this run or not.
pub(crate) fn load_case(path: &Path, context: &Context) -> Result<CaseFile, Failure> {
    let file = context.noted(stochnet_io::read_case(&input(path))?);
    context.protect(file.history())?;
    Ok(file)
}

/// Where scenarios come from: the case's history, or a table.
#[derive(Debug, Args)]
#[command(next_help_heading = "Scenarios", about = None, long_about = None)]
pub(crate) struct ScenarioArgs {
    /// Scenarios to simulate from the case's history
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    count: usize,

    /// Month of stage 0; with inflows from a table it only dates the stages [default: the case's, else the history's last]
    #[arg(long, value_name = "MONTH", value_parser = parse_month)]
    start: Option<Time>,

    /// Stages to simulate [default: the case's, else 12]
    #[arg(long, value_name = "N")]
    stages: Option<usize>,

    /// Distribution of the simulated noise
    #[arg(long, value_name = "KIND", default_value = "lognormal")]
    noise: NoiseArg,

    /// Take the scenarios from this table, instead of simulating them
    #[arg(long, value_name = "TABLE", conflicts_with_all = SIMULATING)]
    scenarios: Option<PathBuf>,

    #[command(flatten)]
    fit: FitArgs,

    #[command(flatten)]
    dates: DateArgs,
}

/// What a page calls an input.
pub(crate) fn input_name(path: &Path) -> String {
    match is_standard_stream(path) {
        true => "standard input".to_owned(),
        false => path.display().to_string(),
    }
}

/// Names the case at `path`, and the month of stage 0: `start`, or else any that the case gives.
pub(crate) fn dated_provenance(
    start: Option<Time>,
    path: &Path,
    file: &CaseFile,
    context: &Context,
) -> Provenance {
    if let Some((given, own)) = start.zip(file.start())
        && given.season() != own.season()
    {
        context.note(format_args!(
            "any lists in the case, such as demand, now start at {given} instead of {own}"
        ));
    }
    let provenance = Provenance::new().case(input_name(path));
    match start.or(file.start()) {
        Some(month) => provenance.start(month),
        None => provenance,
    }
}

impl ScenarioArgs {
    /// Names the case at `path`, and the month of stage 0 if the command or the case gives it.
    pub(crate) fn provenance(&self, path: &Path, file: &CaseFile, context: &Context) -> Provenance {
        dated_provenance(self.start, path, file, context)
    }

    /// Gives the scenarios of the case at `path`, and where they come from.
    pub(crate) fn load(
        &self,
        path: &Path,
        file: &CaseFile,
        table: TableOptions,
        context: &Context,
    ) -> Result<(Scenarios, Provenance), Failure> {
        let provenance = self.provenance(path, file, context).seed(context.seed);
        if let Some(path) = &self.scenarios {
            context.unused(&DATING, "no history is read");
            let loaded = stochnet_io::read_scenarios(&input(path), &table)?;
            let scenarios = context.noted(loaded).into_scenarios();
            let (count, name) = (number(scenarios.count() as f64), input_name(path));
            let inflows = format!("the {count} scenarios in {name}");
            return Ok((scenarios, provenance.inflows(inflows)));
        }
        if file.history().is_empty() {
            return Err(Failure::input(
                "the case names no history to simulate from; add history = [\"FILE.csv\"] to it, or give --scenarios",
            ));
        }
        let history = self.dates.load(file.history(), table, context)?;
        let model = self.fit.fit(&history, context)?;
        let mut options = SimulateOptions::new()
            .count(self.count)
            .stages(self.stages.or(file.stages()).unwrap_or(DEFAULT_STAGES))
            .noise(self.noise.into());
        let noise = match self.noise {
            NoiseArg::Lognormal => "lognormal",
            NoiseArg::Normal => "normal",
        };
        let drawn = format!(
            "{} simulated, with {noise} noise",
            number(self.count as f64)
        );
        let mut provenance = provenance.inflow_model(&model).detail("Scenarios", drawn);
        if let Some(start) = provenance.get_start().or(history.last_complete()) {
            (options, provenance) = (options.start(start), provenance.start(start));
        }
        Ok((simulate(&model, options, context)?, provenance))
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum SolverArg {
    /// The interior-point method on the tree
    Tree,
    /// HiGHS's simplex; needs a build with the highs feature
    Highs,
}

impl SolverArg {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::Highs => "highs",
        }
    }

    /// The solver, refused before any work if this build lacks it.
    pub(crate) fn available(self) -> Result<Solver, Failure> {
        match self {
            Self::Tree => Ok(Solver::Tree),
            Self::Highs if cfg!(feature = "highs") => Ok(Solver::Highs),
            Self::Highs => Err(Error::HighsMissing.into()),
        }
    }
}

/// The violations of an infeasible case that are shown beside the first.
const MORE_VIOLATIONS: usize = 5;

/// Adds the further violations of an infeasible case to its message, and prints them as JSON.
pub(crate) fn explain(error: Error, context: &Context) -> Failure {
    explain_with(error, |violations| {
        let json = |out: &mut dyn Write| stochnet_io::write_infeasible_json(violations, out);
        context.answer(json, |_| Ok(()))
    })
}

/// As [`explain`], with the caller's own `answer` to an infeasible case.
pub(crate) fn explain_with(
    error: Error,
    answer: impl FnOnce(&[Violation]) -> Result<(), Failure>,
) -> Failure {
    let cause = match &error {
        Error::StudySolve { cause, .. } => cause,
        other => other,
    };
    let Error::Infeasible { violations, .. } = cause else {
        return error.into();
    };
    // The exit status must say "infeasible" even if nobody reads the output.
    let _ = answer(violations);
    let mut message = error.to_string();
    for violation in violations.iter().skip(1).take(MORE_VIOLATIONS) {
        message += &format!("\n  {violation}");
    }
    Failure::no_solution(message)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let message = printable(&error.to_string()).into_owned();
        match error {
            _ if error.is_infeasible() => Self::NoSolution(message),
            Error::Tree(cause) => cause.into(),
            Error::StudySolve { cause, .. } if matches!(*cause, Error::TooLarge { .. }) => {
                Self::Input(message)
            }
            Error::NotConverged { .. }
            | Error::StageNotSolved { .. }
            | Error::Highs { .. }
            | Error::StudySolve { .. }
            | Error::Cancelled => Self::Other(message),
            _ => Self::Input(message),
        }
    }
}

/// The decimals for `digits` of the largest of a solver's values, unless all are only its noise.
pub(crate) fn figures(values: impl IntoIterator<Item = f64>, digits: u8) -> Figures {
    Figures::fitting(
        values.into_iter().filter(|value| value.abs() >= 1e-9),
        digits,
    )
}

/// One of a solver's values, to `digits` digits.
pub(crate) fn figure(value: f64, digits: u8) -> String {
    figures([value], digits).text(value)
}

/// Prints `rows` in columns: the first to the left, and the others to the right.
pub(crate) fn print_columns(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            match column {
                0 => write!(out, "{cell}{padding}")?,
                _ => write!(out, "  {padding}{cell}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
