//! `stochnet plan`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ArgGroup;
use hydro_plan::{Case, Plan, PlanOptions, RegionPlan};
use scenario_tree::{ScenarioTree, Shape};
use serde_json::{Value, json};
use stochnet_io::CaseFile;

use super::case_args::{Figures, SIMULATING, ScenarioArgs, SolverArg, explain, print_columns};
use super::inflow_args::ClusterArgs;
use crate::context::{Context, is_standard_stream, printable};
use crate::failure::Failure;
use crate::progress::Bar;
use crate::table_args::{TableArgs, input};

/// Plan a hydrothermal system on a scenario tree, and price its energy
#[derive(Debug, clap::Args)]
#[command(
    group = ArgGroup::new("inflows").args(["tree", "shape"]).required(true),
    after_help = "Example:
  stochnet plan case.toml --shape 1-32-256-1024 -o plan --report plan.html"
)]
pub(crate) struct Args {
    /// The power system, in TOML
    #[arg(value_name = "CASE")]
    case: PathBuf,

    /// Table with node, parent, probability and an inflow column per region; - is standard input
    #[arg(long, value_name = "TREE", conflicts_with_all = SIMULATING, conflicts_with_all = ["scenarios", "method", "decay", "exact"])]
    tree: Option<PathBuf>,

    /// Build a tree of this shape from the case's history
    #[arg(long, value_name = "1-N-...")]
    shape: Option<Shape>,

    /// How to solve the linear program
    #[arg(long, value_name = "SOLVER", default_value = "tree")]
    solver: SolverArg,

    /// Find each root price's range, with two more solves for each region
    #[arg(long)]
    price_range: bool,

    /// Folder for every node's decisions, prices and water values, as tables
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// Write the linear program as MPS before solving it; with -, print it and stop
    #[arg(long, value_name = "FILE")]
    mps: Option<PathBuf>,

    /// Write a page with bands of storage, generation and price by stage
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    scenarios: ScenarioArgs,

    #[command(flatten)]
    cluster: ClusterArgs,

    #[command(flatten)]
    table: TableArgs,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let solver = args.solver.available()?;
    let file = context.noted(stochnet_io::read_case(&input(&args.case))?);
    let (case, tree) = (file.case(), &load_tree(args, &file, context)?);
    if let Some(path) = &args.mps {
        let program = hydro_plan::mps(case, tree)?;
        context.write(path, |out| write!(out, "{program}"))?;
        if is_standard_stream(path) {
            return Ok(());
        }
    }

    let bar = Bar::new("Solving");
    let options = (PlanOptions::new()
        .solver(solver)
        .price_ranges(args.price_range))
    .progress(move |progress| bar.update(progress.done(), progress.total()));
    let planned = hydro_plan::plan(case, tree, &options);
    drop(options);
    let plan = &planned.map_err(|error| explain(error, context))?;

    if let Some(folder) = &args.output {
        write_tables(folder, case, tree, plan, context)?;
        if args.tree.is_none() {
            context.write(&folder.join("tree.csv"), |out| {
                stochnet_io::write_tree(tree, out)
            })?;
        }
    }
    if let Some(path) = &args.report {
        context.write(path, |out| {
            stochnet_io::write_plan_report(case, tree, plan, out)
        })?;
        if is_standard_stream(path) {
            return Ok(());
        }
    }
    context.answer(
        || to_json(case, tree, plan, args.solver),
        |out| show(case, tree, plan, out),
    )
}

fn load_tree(args: &Args, file: &CaseFile, context: &Context) -> Result<ScenarioTree, Failure> {
    match (&args.tree, &args.shape) {
        (Some(path), _) => {
            Ok(context.noted(stochnet_io::read_tree(&input(path), &args.table.options())?))
        }
        (None, Some(shape)) => {
            let scenarios = args.scenarios.load(file, args.table.options(), context)?;
            Ok(args.cluster.build(&scenarios, shape, context)?.into_tree())
        }
        (None, None) => Err(Failure::input("give --tree or --shape")),
    }
}

fn write_tables(
    folder: &Path,
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    context: &Context,
) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::other(format_args!(
            "{}: cannot be made: {error}",
            folder.display()
        ))
    })?;
    context.write(&folder.join("nodes.csv"), |out| {
        stochnet_io::write_plan_nodes(case, tree, plan, out)
    })?;
    context.write(&folder.join("regions.csv"), |out| {
        stochnet_io::write_plan_regions(case, tree, plan, out)
    })?;
    context.write(&folder.join("flows.csv"), |out| {
        stochnet_io::write_plan_flows(case, tree, plan, out)
    })
}

fn to_json(case: &Case, tree: &ScenarioTree, plan: &Plan, solver: SolverArg) -> Value {
    let by_region = |value: &dyn Fn(usize) -> Value| -> Value {
        let regions = case.regions().iter().enumerate();
        regions
            .map(|(index, region)| (region.name(), value(index)))
            .collect()
    };
    let (root, convergence) = (plan.root().regions(), plan.convergence());
    let mut answer = json!({
        "status": "optimal",
        "cost": plan.cost(),
        "prices": by_region(&|index| json!(root[index].price)),
        "water_values": by_region(&|index| json!(root[index].water_value)),
        "root": by_region(&|index| json!(root[index])),
        "solver": solver.name(),
        "nodes": tree.node_count(),
        "stages": tree.stage_count(),
        "iterations": convergence.iterations,
        "gap": convergence.gap,
        "primal_residual": convergence.primal_residual,
        "dual_residual": convergence.dual_residual,
    });
    if let Some(ranges) = plan.price_ranges() {
        answer["price_range"] = by_region(&|index| json!([ranges[index].low, ranges[index].high]));
    }
    answer
}

fn show(case: &Case, tree: &ScenarioTree, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    let (root, convergence) = (plan.root().regions(), plan.convergence());
    writeln!(
        out,
        "Expected cost  {}",
        Figures::fitting([plan.cost()], 8).text(plan.cost())
    )?;
    writeln!(
        out,
        "Tree           {} nodes over {} stages",
        tree.node_count(),
        tree.stage_count()
    )?;
    writeln!(
        out,
        "Solved         in {} iterations, to a gap of {:.0e} and residuals of {:.0e}\n\nAt stage 0:",
        convergence.iterations,
        convergence.gap,
        convergence.primal_residual.max(convergence.dual_residual)
    )?;

    let quantities = |at: &RegionPlan| {
        [
            at.hydro + at.run_of_river,
            at.thermal,
            at.imports - at.exports,
            at.deficit,
            at.spill,
            at.stored,
        ]
    };
    let money = Figures::fitting(root.iter().flat_map(|at| [at.price, at.water_value]), 6);
    let energy = Figures::fitting(root.iter().flat_map(quantities), 5);
    let header = [
        "Region",
        "Price",
        "Water value",
        "Hydro",
        "Thermal",
        "Net imports",
        "Deficit",
        "Spill",
        "Stored",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (region, at) in case.regions().iter().zip(root) {
        let mut row = vec![
            printable(region.name()).into_owned(),
            money.text(at.price),
            money.text(at.water_value),
        ];
        row.extend(quantities(at).map(|quantity| energy.text(quantity)));
        rows.push(row);
    }
    if let Some(ranges) = plan.price_ranges() {
        rows[0].insert(2, "Price range".into());
        for (row, range) in rows[1..].iter_mut().zip(ranges) {
            row.insert(
                2,
                format!("{} to {}", money.text(range.low), money.text(range.high)),
            );
        }
    }
    print_columns(&rows, out)
}
