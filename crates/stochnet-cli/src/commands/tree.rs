//! `stochnet tree`.

use std::io::{self, Write};
use std::path::PathBuf;

use scenario_tree::{BuiltTree, NodeValues, Scenarios, Shape};
use stochnet_report::format::percent;

use super::inflow_args::ClusterArgs;
use crate::context::Context;
use crate::failure::Failure;
use crate::table_args::{TableArgs, input};

/// Cluster scenarios into a scenario tree
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  stochnet tree scenarios.csv --shape 1-32-256-1024 -o tree.csv")]
pub(crate) struct Args {
    /// Table with scenario, stage (from 0) and a column per series; - is standard input
    #[arg(value_name = "SCENARIOS")]
    scenarios: PathBuf,

    /// Nodes wanted at each stage, from the root's 1; later stages do not branch
    #[arg(long, value_name = "1-N-...")]
    shape: Shape,

    /// Where to write the tree; - is standard output
    #[arg(short, long, value_name = "TREE")]
    output: Option<PathBuf>,

    /// Where to write each scenario's leaf
    #[arg(long, value_name = "TABLE")]
    leaves: Option<PathBuf>,

    /// Write a page that draws the tree over the scenarios
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    cluster: ClusterArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let table = stochnet_io::read_scenarios(&input(&args.scenarios), &args.table.options())?;
    let table = context.noted(table);
    let scenarios = table.scenarios();
    if args.shape.leaves() == 1 {
        context.unused(&["seed"], "the tree does not branch");
    } else if !args.cluster.method().uses_seed() {
        context.unused(&["seed"], "this method draws no random numbers");
    }
    let built = args.cluster.build(scenarios, &args.shape, context)?;
    if (1..scenarios.count()).any(|scenario| scenarios.at(scenario, 0) != scenarios.at(0, 0)) {
        let held = match built.values() {
            NodeValues::Mean => "their mean",
            _ => "the values of one of them",
        };
        context.note(format_args!(
            "the scenarios differ at stage 0; the root holds {held}"
        ));
    }

    match &args.output {
        Some(path) => context.write(path, |out| stochnet_io::write_tree(built.tree(), out))?,
        None => context.note("the tree is not saved; -o FILE writes it"),
    }
    if let Some(path) = &args.leaves {
        context.write(path, |out| {
            stochnet_io::write_scenario_leaves(&table, &built, out)
        })?;
    }
    if let Some(path) = &args.report {
        context.write(path, |out| {
            stochnet_io::write_tree_report(scenarios, &built, out)
        })?;
    }
    context.answer(
        |out| stochnet_io::write_tree_json(&built, &args.shape, args.cluster.method(), out),
        |out| show(&built, scenarios, &args.shape, out),
    )
}

fn show(
    built: &BuiltTree,
    scenarios: &Scenarios,
    shape: &Shape,
    out: &mut dyn Write,
) -> io::Result<()> {
    let reached: Vec<String> = built.counts().iter().map(usize::to_string).collect();
    write!(out, "Shape          {}", reached.join("-"))?;
    if built.counts() != shape.counts() {
        write!(out, " (asked for {shape})")?;
    }
    writeln!(
        out,
        "\nNodes          {} over {} stages",
        built.tree().node_count(),
        scenarios.stage_count()
    )?;
    writeln!(out, "Scenarios      {}", scenarios.count())?;
    writeln!(
        out,
        "Distance       {:.4} (root mean square, in weighted z-scores)",
        built.distance()
    )?;
    writeln!(out, "Variance kept  {}", percent(built.variance_kept()))
}
