//! `stochnet plan`.

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use hydro_plan::{Case, Plan, PlanOptions, SweepPoint, TreeCaution};
use scenario_tree::{ScenarioTree, Shape};
use stochnet_io::{
    CaseFile, PlanJson, write_demand_sweep, write_infeasible_sweep_json, write_plan_flows,
    write_plan_nodes, write_plan_regions, write_tree,
};
use stochnet_report::{PlanReport, Provenance, plan_remarks, sweep_remarks};

use super::case_args::{
    DATING, SIMULATING, ScenarioArgs, SolverArg, explain_with, input_name, load_case,
};
use super::inflow_args::ClusterArgs;
use super::terminal::Terminal;
use super::{plan_text, sweep_text};
use crate::context::{Context, printable};
use crate::failure::Failure;
use crate::files::is_standard_stream;
use crate::memory;
use crate::progress::with_bar;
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
    #[arg(long, value_name = "TREE", conflicts_with_all = SIMULATING, conflicts_with_all = ["scenarios", "method", "values", "decay", "exact"])]
    tree: Option<PathBuf>,

    /// Build a tree of this shape from the case's history
    #[arg(long, value_name = "1-N-...")]
    shape: Option<Shape>,

    /// Value the water left at the leaves by the policy that `stochnet policy -o DIR` saved
    #[arg(long, value_name = "DIR", conflicts_with_all = ["price_range", "demand_sweep", "mps"])]
    terminal: Option<PathBuf>,

    /// How to solve the linear program
    #[arg(long, value_name = "SOLVER", default_value = "tree")]
    solver: SolverArg,

    /// Find the range of each root price: from what one unit less saves to what one more costs
    #[arg(long)]
    price_range: bool,

    /// Plan again on the same tree with all demand multiplied by each factor, such as 0.9,1,1.1
    #[arg(
        long,
        value_name = "FACTOR,...",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    demand_sweep: Vec<f64>,

    /// Folder for every node's decisions, prices and water values, as tables
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// Write the linear program as MPS before solving it; with -, print it and stop
    #[arg(long, value_name = "FILE")]
    mps: Option<PathBuf>,

    /// Write a page with the cost, the risk of a deficit, and prices, storage and flows by month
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
    if args.terminal.is_some() && matches!(args.solver, SolverArg::Highs) {
        return Err(Failure::input(
            "--solver highs cannot be used with --terminal, whose plan has a solver of its own",
        ));
    }
    let solver = args.solver.available()?;
    let tables = (args.output.as_deref())
        .map(|folder| Tables::claim(folder, args, context))
        .transpose()?;
    let file = load_case(&args.case, context)?;
    let terminal = (args.terminal.as_deref())
        .map(|folder| Terminal::load(folder, file.case(), context))
        .transpose()?;
    let (tree, caution, mut provenance) = load_tree(args, &file, context)?;
    let (case, tree) = (file.case(), &tree);
    if let Some(terminal) = &terminal {
        provenance = terminal.join(tree, provenance)?;
    }
    if let Some(path) = &args.mps {
        let program = hydro_plan::mps(case, tree)?;
        context.write(path, |out| write!(out, "{program}"))?;
        if is_standard_stream(path) {
            let of_solving = ["solver", "price_range", "demand_sweep", "output", "report"];
            context.unused(&of_solving, "--mps - stops before the solve");
            return Ok(());
        }
    }

    let options = PlanOptions::new()
        .solver(solver)
        .price_ranges(args.price_range);
    memory::require(
        options.peak_bytes(case, tree),
        "the solve",
        "use a smaller tree",
    )?;
    let sweep = &with_bar("Sweeping demand", |bar| {
        let options = options.clone().progress(|at| bar.update(at));
        hydro_plan::demand_sweep(case, tree, &args.demand_sweep, &options)
    })?;
    for remark in sweep_remarks(case, sweep) {
        context.note(printable(&remark));
    }
    if let Some(tables) = &tables {
        tables.write_sweep(case, sweep, context)?;
    }
    let planned = with_bar("Solving", |bar| {
        let options = options.progress(|at| bar.update(at));
        match &terminal {
            Some(terminal) => terminal.policy.plan(tree, &options),
            None => hydro_plan::plan(case, tree, &options),
        }
    });
    let plan = planned.map_err(|error| without_plan(error, case, sweep, context))?;
    let plan = &plan.with_tree_caution(caution);

    for remark in plan_remarks(case, tree, plan) {
        context.note(printable(&remark));
    }
    if let Some(tables) = tables {
        tables.write(case, tree, plan, context)?;
    }
    let json = PlanJson::new(case, tree, plan, solver).start(provenance.get_start());
    if let Some(path) = &args.report {
        let report = PlanReport::new(case, tree, plan).provenance(provenance);
        context.write(path, |out| report.demand_sweep(sweep).write(out))?;
    }
    context.answer(
        |out| json.demand_sweep(sweep).write(out),
        |out| {
            plan_text::write(case, tree, plan, out)?;
            if sweep.is_empty() {
                return Ok(());
            }
            writeln!(out)?;
            sweep_text::write(case, sweep, out)
        },
    )
}

/// A case that is infeasible as it stands still gets its sweep, which may show what it can bear.
fn without_plan(
    error: hydro_plan::Error,
    case: &Case,
    sweep: &[SweepPoint],
    context: &Context,
) -> Failure {
    explain_with(error, |violations| {
        context.answer(
            |out| write_infeasible_sweep_json(case, violations, sweep, out),
            |out| match sweep {
                [] => Ok(()),
                _ => sweep_text::write(case, sweep, out),
            },
        )
    })
}

fn load_tree(
    args: &Args,
    file: &CaseFile,
    context: &Context,
) -> Result<(ScenarioTree, Option<TreeCaution>, Provenance), Failure> {
    match (&args.tree, &args.shape) {
        (Some(path), _) => {
            context.unused(&DATING, "no history is read");
            context.unused(&["seed"], "the tree is given");
            let tree = context.noted(stochnet_io::read_tree(&input(path), &args.table.options())?);
            let provenance = (args.scenarios.provenance(&args.case, file, context))
                .inflows(format_args!("the tree in {}", input_name(path)))
                .detail("Seed", "none, since the tree is given");
            let caution = TreeCaution::of(&tree);
            Ok((tree, caution, provenance))
        }
        (None, Some(shape)) => {
            let (scenarios, provenance) =
                args.scenarios
                    .load(&args.case, file, args.table.options(), context)?;
            let built = args.cluster.build(&scenarios, shape, context)?;
            let method = format!("shape {shape}, {}", args.cluster.description());
            let caution = TreeCaution::of_built(&built);
            Ok((
                built.into_tree(),
                caution,
                provenance.detail("Tree", method),
            ))
        }
        (None, None) => Err(Failure::input("give --tree or --shape")),
    }
}

/// The tables in the folder of `--output`.
struct Tables<'a> {
    folder: &'a Path,
    nodes: PathBuf,
    regions: PathBuf,
    flows: PathBuf,
    /// Only a tree that this run builds is written.
    tree: Option<PathBuf>,
    sweep: Option<PathBuf>,
}

impl<'a> Tables<'a> {
    fn claim(folder: &'a Path, args: &Args, context: &Context) -> Result<Self, Failure> {
        let claim = |name| context.claim_in(folder, name);
        Ok(Self {
            folder,
            nodes: claim("nodes.csv")?,
            regions: claim("regions.csv")?,
            flows: claim("flows.csv")?,
            tree: (args.tree.is_none().then(|| claim("tree.csv"))).transpose()?,
            sweep: (args.demand_sweep.first().map(|_| claim("demand_sweep.csv"))).transpose()?,
        })
    }

    fn write_sweep(
        &self,
        case: &Case,
        sweep: &[SweepPoint],
        context: &Context,
    ) -> Result<(), Failure> {
        let Some(path) = &self.sweep else {
            return Ok(());
        };
        stochnet_table::create_folder(self.folder)?;
        context.write(path, |out| write_demand_sweep(case, sweep, out))
    }

    fn write(
        &self,
        case: &Case,
        tree: &ScenarioTree,
        plan: &Plan,
        context: &Context,
    ) -> Result<(), Failure> {
        stochnet_table::create_folder(self.folder)?;
        context.write(&self.nodes, |out| write_plan_nodes(case, tree, plan, out))?;
        context.write(&self.regions, |out| {
            write_plan_regions(case, tree, plan, out)
        })?;
        context.write(&self.flows, |out| write_plan_flows(case, tree, plan, out))?;
        (self.tree.iter()).try_for_each(|path| context.write(path, |out| write_tree(tree, out)))
    }
}
