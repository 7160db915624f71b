//! `stochnet inflows fit` and `stochnet inflows simulate`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Subcommand;
use scenario_tree::{Noise, ParModel, Scenarios, SeriesModel, SimulateOptions, Time};
use serde_json::{Value, json};
use stochnet_io::write_inflow_report;

use super::inflow_args::{self, DateArgs, FitArgs, NoiseArg, parse_month};
use crate::context::{Context, is_standard_stream, printable};
use crate::failure::Failure;
use crate::table_args::TableArgs;

/// Fit a periodic autoregression to a monthly history, and simulate from it
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  stochnet inflows fit history.csv
  stochnet inflows simulate history.csv --count 10000 --stages 12 -o scenarios.csv")]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Show each series' monthly means, coefficients and residual variances
    #[command(after_help = "Example:
  stochnet inflows fit history.csv --log --order 1")]
    Fit(ModelArgs),

    /// Write scenarios that continue the history
    #[command(after_help = "Example:
  stochnet inflows simulate history.csv --start 2013-01 --count 10000 --stages 12 -o scenarios.csv")]
    Simulate(SimulateArgs),
}

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
struct ModelArgs {
    /// Tables with year and month (or date) and a column per series, or one table per series with
    /// a year and twelve months to a row; - is standard input
    #[arg(required = true, value_name = "HISTORY")]
    history: Vec<PathBuf>,

    /// Write a page that compares the history with simulations
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    fit: FitArgs,

    #[command(flatten)]
    dates: DateArgs,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
struct SimulateArgs {
    /// Where to write the scenarios; - is standard output
    #[arg(short, long, value_name = "SCENARIOS")]
    output: Option<PathBuf>,

    /// The observed month that is stage 0 [default: the history's last]
    #[arg(long, value_name = "MONTH", value_parser = parse_month)]
    start: Option<Time>,

    /// Number of scenarios
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    count: usize,

    /// Number of stages, the observed month included
    #[arg(long, value_name = "N", default_value_t = 12)]
    stages: usize,

    /// Distribution of the noise
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    noise: NoiseArg,

    #[command(flatten)]
    model: ModelArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    match &args.action {
        Action::Fit(args) => fit(args, context),
        Action::Simulate(args) => simulate(args, context),
    }
}

impl ModelArgs {
    fn model(&self, context: &Context) -> Result<ParModel, Failure> {
        let history = self
            .dates
            .load(&self.history, self.table.options(), context)?;
        self.fit.fit(&history, context)
    }
}

fn fit(args: &ModelArgs, context: &Context) -> Result<(), Failure> {
    let model = args.model(context)?;
    if let Some(path) = &args.report {
        write_trial_report(&model, path, context)?;
        if is_standard_stream(path) {
            return Ok(());
        }
    }
    let json = || {
        json!({
            "series": model.series().iter().map(series_json).collect::<Value>(),
            "log": model.in_logs(),
            "first": model.history().start().to_string(),
            "last": model.history().end().to_string(),
        })
    };
    context.answer(json, |out| show_model(&model, out))
}

/// The report of a fit, with a simulation long enough to forget where it started.
fn write_trial_report(model: &ParModel, path: &Path, context: &Context) -> Result<(), Failure> {
    let history = model.history();
    let start = history.last_complete().unwrap_or(history.end());
    let mut values = (0..history.series().len())
        .flat_map(|series| history.values(series))
        .flatten();
    let noise = if values.any(|&value| value < 0.0) {
        Noise::Normal
    } else {
        Noise::Lognormal
    };
    let options = SimulateOptions::new()
        .start(start)
        .count(2000)
        .stages(1 + 4 * 12)
        .noise(noise);
    let scenarios = inflow_args::simulate(model, options, context)?;
    context.write(path, |out| {
        write_inflow_report(model, &scenarios, start, out)
    })
}

fn series_json(series: &SeriesModel) -> Value {
    let months = series.seasons().iter().map(|month| {
        json!({
            "month": month.season(),
            "mean": month.mean(),
            "sd": month.sd(),
            "phi": month.phi(),
            "residual_variance": month.residual_variance(),
            "observations": month.observations(),
        })
    });
    json!({
        "name": series.name(),
        "months": months.collect::<Value>(),
        "growth": series.growth(),
        "explosive": series.is_explosive(),
    })
}

fn show_model(model: &ParModel, out: &mut dyn Write) -> io::Result<()> {
    const MONTHS: [&str; 12] = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    let scale = if model.in_logs() { "logs" } else { "levels" };
    let history = model.history();
    writeln!(
        out,
        "PAR(p) in {scale}, fitted to {} to {}",
        history.start(),
        history.end()
    )?;
    for series in model.series() {
        let remark = if series.is_explosive() {
            " (explosive)"
        } else {
            ""
        };
        writeln!(out, "\n{}{remark}", printable(series.name()))?;
        writeln!(
            out,
            "  month {:>11} {:>11} {:>11}   phi, lag 1 first",
            "mean", "sd", "noise sd"
        )?;
        let places = decimals(
            series
                .seasons()
                .iter()
                .flat_map(|month| [month.mean(), month.sd()]),
        );
        for (name, month) in MONTHS.iter().zip(series.seasons()) {
            let (mean, sd, noise) = (month.mean(), month.sd(), month.residual_variance().sqrt());
            write!(
                out,
                "  {name:<5} {mean:>11.places$} {sd:>11.places$} {noise:>11.places$}"
            )?;
            month
                .phi()
                .iter()
                .try_for_each(|phi| write!(out, " {phi:>8.4}"))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// The decimals that show the largest of `values` with five digits.
fn decimals(values: impl Iterator<Item = f64>) -> usize {
    match values.map(f64::abs).fold(0.0, f64::max) {
        0.0 => 0,
        largest => (4.0 - largest.log10().floor()).clamp(0.0, 15.0) as usize,
    }
}

fn simulate(args: &SimulateArgs, context: &Context) -> Result<(), Failure> {
    let model = args.model.model(context)?;
    let history = model.history();
    let start = (args.start.or_else(|| history.last_complete())).unwrap_or(history.end());
    if args.start.is_none() && start != history.end() {
        context.note(format_args!(
            "stage 0 is {start}, the last month in which every series has a value"
        ));
    }
    let options = (SimulateOptions::new().start(start))
        .count(args.count)
        .stages(args.stages)
        .noise(args.noise.into());
    let scenarios = inflow_args::simulate(&model, options, context)?;
    match &args.output {
        Some(path) => context.write(path, |out| stochnet_io::write_scenarios(&scenarios, out))?,
        None => context.note("the scenarios are not saved; -o FILE writes them"),
    }
    if let Some(path) = &args.model.report {
        context.write(path, |out| {
            write_inflow_report(&model, &scenarios, start, out)
        })?;
    }
    if [&args.output, &args.model.report]
        .into_iter()
        .flatten()
        .any(|path| is_standard_stream(path))
    {
        return Ok(());
    }
    let first_step = history.step(start).unwrap_or(0);
    let months: Vec<Time> = (0..args.stages)
        .map(|stage| history.time(first_step + stage))
        .collect();
    let means: Vec<Vec<f64>> = (0..args.stages)
        .map(|stage| scenarios.stage_mean(stage))
        .collect();
    let json = || {
        let series = scenarios.series().iter().enumerate().map(|(index, name)| {
            json!({ "name": name, "mean": means.iter().map(|mean| mean[index]).collect::<Value>() })
        });
        json!({
            "count": scenarios.count(),
            "stages": scenarios.stage_count(),
            "start": start.to_string(),
            "series": series.collect::<Value>(),
        })
    };
    context.answer(json, |out| show_means(&scenarios, &months, &means, out))
}

fn show_means(
    scenarios: &Scenarios,
    months: &[Time],
    means: &[Vec<f64>],
    out: &mut dyn Write,
) -> io::Result<()> {
    const MOST_ROWS: usize = 24;
    let (count, stages) = (scenarios.count(), scenarios.stage_count());
    writeln!(
        out,
        "{count} scenarios of {stages} stages from {}. Their means:\n",
        months[0]
    )?;
    let names = scenarios.series();
    let widths: Vec<usize> = names
        .iter()
        .map(|name| name.chars().count().max(10))
        .collect();
    let places: Vec<usize> = (0..names.len())
        .map(|series| decimals(means.iter().map(|mean| mean[series])))
        .collect();
    write!(out, "  stage    month")?;
    for (name, width) in names.iter().zip(&widths) {
        write!(out, "  {:>width$}", printable(name))?;
    }
    for (stage, (month, means)) in months.iter().zip(means).enumerate().take(MOST_ROWS) {
        write!(out, "\n  {stage:>5} {month:>8}")?;
        for ((mean, width), places) in means.iter().zip(&widths).zip(&places) {
            write!(out, "  {mean:>width$.places$}")?;
        }
    }
    if stages > MOST_ROWS {
        write!(out, "\n  and {} more stages", stages - MOST_ROWS)?;
    }
    writeln!(out)
}
