//! `stochnet policy`.

mod inflows;
mod training;
mod trials;

use std::path::PathBuf;

use hydro_plan::policy::{Policy, PolicyOptions};
use stochnet_io::{PolicyJson, TableOptions};

use super::case_args::load_case;
use crate::context::Context;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::table_args::TableArgs;
use inflows::InflowArgs;
use training::TrainArgs;
use trials::{Kind, TrialArgs, find};

/// Train an operating policy for a hydrothermal system (SDDP), and price its energy and water
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Ctrl-C stops the training and keeps what is trained; a second one ends the command.

Example:
  stochnet policy case.toml --stages 60 --cvar 0.5,0.2 -o policy --report policy.html"
)]
pub(crate) struct Args {
    /// The power system, in TOML
    #[arg(value_name = "CASE")]
    case: PathBuf,

    #[command(flatten)]
    training: TrainArgs,

    #[command(flatten)]
    trials: TrialArgs,

    #[command(flatten)]
    inflows: InflowArgs,

    #[command(flatten)]
    table: TableArgs,
}

impl Args {
    /// How to read the inflows, and the table of `--evaluate`. If there are both, each `--column`
    /// goes where its role is.
    fn table_options(&self) -> [TableOptions; 2] {
        let is_shared = |role: &str| ["stage", "probability"].contains(&role);
        let is_of_scenarios = |role: &str| ["scenario", "weight"].contains(&role);
        let is_of_inflows = |role: &str| {
            !self.trials.has_table()
                || !(is_of_scenarios(role) || (is_shared(role) && !self.inflows.has_openings()))
        };
        [
            self.table.options_for(is_of_inflows),
            (self.table).options_for(|role| is_shared(role) || is_of_scenarios(role)),
        ]
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let file = load_case(&args.case, context)?;
    let [inflow_table, scenario_table] = args.table_options();
    let inflows = (args.inflows).load(&args.case, &file, inflow_table, context)?;
    let fitted = inflows.fitted.as_ref();
    let options = PolicyOptions::new()
        .risk(args.training.risk())
        .seed(context.seed);
    let mut policy = Policy::new(file.case(), &inflows.model, &options)?;
    let paths = (args.trials).prepare(&policy, fitted, &scenario_table, context)?;

    let interrupt = Interrupt::catch()?;
    let status = args.training.train(&mut policy, &interrupt, context)?;
    drop(interrupt);

    let trials = paths.into_iter().map(|paths| paths.follow(&policy));
    let trials = trials.collect::<Result<Vec<_>, _>>()?;
    let json = PolicyJson::new(&policy, status)
        .fitted(fitted)
        .simulated(find(&trials, Kind::Simulated))
        .historical(find(&trials, Kind::Historical))
        .evaluated(find(&trials, Kind::Evaluated));
    let _ = &inflows.provenance;
    context.answer(|out| json.write(out), |out| json.write(out))
}
