//! `stochnet path`: the paths most likely to be best.

use std::collections::HashSet;

use clap::ValueEnum;
use mlpp::{Analysis, Error, Method, Options, most_likely_paths};
use serde_json::{Map, Value, json};
use stochnet_io::{Emphasis, NetworkFile, PathReportOptions, write_path_report};

use super::network_args::NetworkArgs;
use super::path_text;
use super::picture_args::PictureArgs;
use crate::context::Context;
use crate::failure::Failure;
use crate::progress::Bar;

/// Find the paths most likely to be the shortest, or the critical ones of a project
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  stochnet path docs/examples/house.csv --deadline 120\n  \
                        stochnet path roads.tntp --from 1 --to 20 --spread 'uniform(1,2)'"
)]
pub(crate) struct Args {
    /// How many paths to list
    #[arg(long, value_name = "K", default_value_t = 5)]
    top: usize,

    /// How to find them
    #[arg(long, default_value = "auto")]
    method: MethodArg,

    /// Also give the chance that the best total is at most X
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = finite)]
    deadline: Option<f64>,

    /// Sampling: draw exactly N samples
    #[arg(long, value_name = "N", conflicts_with = "standard_error")]
    samples: Option<u64>,

    /// Sampling: the largest standard error of a probability
    #[arg(long, value_name = "E", default_value_t = 1e-3)]
    standard_error: f64,

    /// Exact method: the largest error of a probability
    #[arg(long, value_name = "E", default_value_t = 1e-5)]
    tolerance: f64,

    /// Exact method: use a grid of this fixed step, whatever its error
    #[arg(long, value_name = "H", conflicts_with = "tolerance")]
    step: Option<f64>,

    #[command(flatten)]
    pictures: PictureArgs,

    #[command(flatten)]
    network: NetworkArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodArg {
    /// Exact where it can be, and otherwise sampled
    Auto,
    /// For series-parallel networks, and any with fixed costs
    Exact,
    /// Monte Carlo, for any network
    Sample,
    /// The dissertation's heuristic, which can miss the likeliest path
    Spmlp,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|x: &f64| x.is_finite())
        .ok_or("it must be a finite number")
}

impl Args {
    fn options(&self, seed: u64) -> Options {
        let method = match self.method {
            MethodArg::Auto => Method::Auto,
            MethodArg::Exact => Method::Exact,
            MethodArg::Sample => Method::Sample,
            MethodArg::Spmlp => Method::Spmlp,
        };
        let mut options = Options::new().method(method).top(self.top).seed(seed);
        options = options
            .tolerance(self.tolerance)
            .standard_error(self.standard_error);
        if let Some(samples) = self.samples {
            options = options.samples(samples);
        }
        if let Some(step) = self.step {
            options = options.step(step);
        }
        options
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let file = args.network.load(context)?;
    let bar = Bar::new("Finding paths");
    let hook = bar.clone();
    let options = args
        .options(context.seed)
        .progress(move |at| hook.update(at.done(), at.total()));
    let analysis = most_likely_paths(file.network(), &options);
    bar.finish();
    let analysis = analysis.map_err(|error| failure(&file, &error))?;

    if let Some(reason) = analysis.why_sampled() {
        context.note(format_args!(
            "sampled, because {}",
            explained(&file, reason)
        ));
    }
    if !analysis.is_search_complete() && analysis.method() != Method::Spmlp {
        context
            .note("too many paths are about as likely to weigh them all; the list may miss some");
    }
    let best: HashSet<_> = analysis.best().items().iter().collect();
    let mut report = PathReportOptions::new();
    if let Some(deadline) = args.deadline {
        report = report.deadline(deadline);
    }
    args.pictures.write(
        context,
        &file,
        |out| write_path_report(&file, &analysis, &report, out),
        |item| match analysis.criticality()[item].probability().value() {
            _ if best.contains(&item) => Emphasis::Strong,
            0.0 => Emphasis::Faint,
            _ => Emphasis::Normal,
        },
    )?;
    if args.pictures.replaces_answer() {
        return Ok(());
    }
    context.answer(
        || to_json(&file, &analysis, args.deadline),
        |out| path_text::write(&file, &analysis, args.deadline, out),
    )
}

fn failure(file: &NetworkFile, error: &Error) -> Failure {
    match error {
        Error::Network(error) => file.explain(error).into(),
        Error::InvalidOption { .. } => Failure::input(error),
        Error::Cost(_) => Failure::input(format_args!("{}: in a lag, {error}", file.file_name())),
        _ => Failure::input(format_args!(
            "{}: {}; use --method sample",
            file.file_name(),
            explained(file, error)
        )),
    }
}

/// Why there is no exact answer, with the items that prevent it.
fn explained(file: &NetworkFile, reason: &Error) -> String {
    let Error::NotSeriesParallel { items, .. } = reason else {
        return reason.to_string();
    };
    let mut items: Vec<_> = items.iter().map(|item| item.index()).collect();
    items.sort_unstable();
    let nouns = if file.network().is_project() {
        "tasks"
    } else {
        "edges"
    };
    format!(
        "{reason} among {nouns} {}",
        path_text::listed(file, &items, 6)
    )
}

fn to_json(file: &NetworkFile, analysis: &Analysis<usize>, deadline: Option<f64>) -> Value {
    let paths = analysis.paths().iter().map(|path| {
        let items: Vec<_> = path.items().iter().map(|&item| file.id(item)).collect();
        let chance = path.probability();
        json!({"items": items, "probability": chance.value(), "low": chance.low(), "high": chance.high()})
    });
    let by_item = |value: fn(mlpp::Estimate) -> Value| -> Map<String, Value> {
        let items = analysis.criticality().iter();
        items
            .map(|item| (file.id(*item.id()).to_owned(), value(item.probability())))
            .collect()
    };
    let length = analysis.length();
    let method = match analysis.method() {
        Method::Sample => "sample",
        Method::Spmlp => "spmlp",
        _ => "exact",
    };
    let on_time = deadline.map(|deadline| length.at_most(deadline));
    let mut answer = json!({
        "method": method,
        "settled": analysis.is_settled(),
        "ties": analysis.has_ties(),
        "paths": paths.collect::<Vec<_>>(),
        "criticality": null,
        "length": {
            "mean": length.mean(),
            "sd": length.sd(),
            "p10": length.quantile(0.1),
            "p50": length.quantile(0.5),
            "p80": length.quantile(0.8),
            "p90": length.quantile(0.9),
        },
        "on_time": on_time.map(|chance| chance.value()),
        "on_time_interval": on_time.map(|chance| [chance.low(), chance.high()]),
        "samples": analysis.samples(),
        "why_sampled": analysis.why_sampled().map(|reason| explained(file, reason)),
    });
    // These are moved in, since the macro would copy them.
    answer["criticality"] = by_item(|chance| chance.value().into()).into();
    answer["criticality_interval"] = by_item(|chance| [chance.low(), chance.high()].into()).into();
    answer
}
