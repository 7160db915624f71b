//! `stochnet policy`.

mod folder;
mod inflows;
mod remarks;
mod text;
mod training;
mod trials;

use std::path::PathBuf;

use hydro_plan::policy::{Policy, PolicyOptions, TrainStatus};
use stochnet_io::{PolicyJson, TableOptions};
use stochnet_report::PolicyReport;

use super::case_args::load_case;
use crate::context::{Context, printable};
use crate::failure::Failure;
use crate::files::check_writable;
use crate::interrupt::Interrupt;
use crate::table_args::TableArgs;
use folder::Folder;
use inflows::{InflowArgs, Inflows};
pub(super) use remarks::unconverged;
use training::TrainArgs;
use trials::{Kind, Paths, Trial, TrialArgs, find};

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

    /// Folder for the policy and its tables; running again goes on training it
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,

    /// Write a page with convergence, the risk of a deficit, and prices, storage and flows by month
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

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
    let folder = (args.output.as_deref())
        .map(|path| Folder::claim(path, context))
        .transpose()?;
    let file = load_case(&args.case, context)?;
    let [inflow_table, scenario_table] = args.table_options();
    let inflows = (args.inflows).load(&args.case, &file, inflow_table, context)?;
    let options = PolicyOptions::new()
        .risk(args.training.risk())
        .seed(context.seed);
    let mut policy = Policy::new(file.case(), &inflows.model, &options)?;
    let to_follow =
        (args.trials).prepare(&policy, inflows.fitted.as_ref(), &scenario_table, context)?;

    let interrupt = Interrupt::catch()?;
    if let Some(folder) = &folder {
        policy = folder.open(policy, context)?;
    }
    args.report.as_deref().map_or(Ok(()), check_writable)?;
    let status = args.training.train(&mut policy, &interrupt, context)?;
    if let Some(folder) = &folder {
        folder.save(&policy, context)?;
    }
    drop(interrupt);
    if status == TrainStatus::Interrupted {
        context.note(match folder {
            Some(_) => "interrupted; the policy is saved, and the same command goes on from it",
            None => "interrupted; the policy is reported but not saved, since there is no --output",
        });
    }

    let mut trials = Vec::new();
    for paths in to_follow {
        let trial = paths.follow(&policy)?;
        if let Some(folder) = &folder {
            folder.write_tables(&policy, &trial, context)?;
        }
        trials.push(trial);
    }
    if let Some(path) = &args.report {
        let report = PolicyReport::new(&policy, status).provenance(inflows.provenance.clone());
        context.write(path, |out| {
            trials.iter().fold(report, with_trial).write(out)
        })?;
    }
    answer(&policy, status, &inflows, &trials, context)
}

fn with_trial<'a>(report: PolicyReport<'a>, trial: &'a Trial) -> PolicyReport<'a> {
    match &trial.paths {
        Paths::Fresh(_) => report.simulated(&trial.simulation),
        Paths::History(_, starts) => report.historical(&trial.simulation, starts),
        Paths::Table(_) => report.evaluated(&trial.simulation),
    }
}

fn answer(
    policy: &Policy,
    status: TrainStatus,
    inflows: &Inflows,
    trials: &[Trial],
    context: &Context,
) -> Result<(), Failure> {
    let now = &policy.first_decision()?;
    let doubts = [
        unconverged(policy),
        remarks::optimistic_model(policy, trials),
        remarks::hopeful_sample(trials),
        remarks::wild_model(policy, trials),
    ];
    doubts
        .iter()
        .flatten()
        .for_each(|doubt| context.note(doubt));
    // The text has these among its own lines.
    if context.json || !context.prints_answer() {
        for (heading, text) in remarks::unmet(policy, now, trials) {
            context.note(format_args!(
                "{}: {}",
                heading.to_lowercase(),
                printable(&text)
            ));
        }
    }
    let json = PolicyJson::new(policy, status)
        .fitted(inflows.fitted.as_ref())
        .simulated(find(trials, Kind::Simulated))
        .historical(find(trials, Kind::Historical))
        .evaluated(find(trials, Kind::Evaluated));
    let text = text::Answer {
        policy,
        status,
        now,
        inflows,
        trials,
    };
    context.answer(|out| json.write(out), |out| text.write(out))
}
