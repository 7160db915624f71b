//! `stochnet study`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use hydro_plan::{Case, Record, Study, StudyOptions};
use scenario_tree::{Scenarios, Shape};
use stochnet_io::{
    StudyFolder, StudyInputs, write_study_comparisons, write_study_json, write_study_solves,
    write_study_summary,
};
use stochnet_report::{StudyReport, study_remarks};

use super::case_args::{ScenarioArgs, SolverArg, explain, load_case};
use super::inflow_args::ClusterArgs;
use super::study_text;
use crate::context::{Context, printable};
use crate::failure::Failure;
use crate::memory;
use crate::progress::with_bar;
use crate::table_args::TableArgs;

/// Measure how far a case's prices depend on the scenario tree
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  stochnet study case.toml --shapes 1-4,1-64,1-4-256 --repeats 60 -o study --report study.html")]
pub(crate) struct Args {
    /// The power system, in TOML
    #[arg(value_name = "CASE")]
    case: PathBuf,

    /// Shapes of tree to compare
    #[arg(long, value_name = "SHAPE,...", value_delimiter = ',', required = true)]
    shapes: Vec<Shape>,

    /// Trees of each shape, each from its own seed; --method ward needs only one
    #[arg(long, value_name = "N", default_value_t = StudyOptions::DEFAULT_REPEATS)]
    repeats: usize,

    /// Folder that keeps every solve; running again resumes, and more repeats or shapes extend it
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// Do only part I of N; count from 1 to N, or from 0 to N-1
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,

    /// First take in the solves of other folders of the same study
    #[arg(long, value_name = "DIR", num_args = 1..)]
    merge: Vec<PathBuf>,

    /// How to solve the linear programs
    #[arg(long, value_name = "SOLVER", default_value = "tree")]
    solver: SolverArg,

    /// Write a page with price against shape, and histograms
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    scenarios: ScenarioArgs,

    #[command(flatten)]
    cluster: ClusterArgs,

    #[command(flatten)]
    table: TableArgs,
}

#[derive(Clone, Copy, Debug)]
struct Shard {
    index: usize,
    count: usize,
}

/// Part 0 and part N are the same, so both ways of counting cover a study once.
fn parse_shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/').and_then(|(index, count)| {
        Some(Shard {
            index: index.trim().parse().ok()?,
            count: count.trim().parse().ok()?,
        })
    });
    match numbers {
        Some(Shard { index, count }) if count > 0 && index <= count => Ok(Shard {
            index: index % count,
            count,
        }),
        _ => Err("expected I/N with I at most N, such as 3/16"),
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<(), Failure> {
    let repeats = args.cluster.repeats(args.repeats, context);
    let mut options = StudyOptions::new(args.shapes.clone())
        .repeats(repeats)
        .seed(context.seed)
        .tree_options(args.cluster.options())
        .solver(args.solver.available()?);
    if let Some(shard) = args.shard {
        options = options.shard(shard.index, shard.count);
    }
    let claim = |name| context.claim_in(&args.output, name);
    let [solves, summary, comparisons] = [
        claim("solves.csv")?,
        claim("summary.csv")?,
        claim("comparisons.csv")?,
    ];
    for folder in [&args.output].into_iter().chain(&args.merge) {
        context.protect(StudyFolder::files(folder)?)?;
        // The report may not take the name of a solve that is still to come either.
        let name = args.report.as_deref().and_then(Path::file_name);
        context.protect(name.map(|name| StudyFolder::solves(folder).join(name)))?;
    }
    let file = load_case(&args.case, context)?;
    let case = file.case();
    let (scenarios, provenance) =
        args.scenarios
            .load(&args.case, &file, args.table.options(), context)?;
    // A mistake in the command must not claim the folder.
    let advice = "use fewer --threads, fewer scenarios or smaller shapes";
    memory::require(options.peak_bytes(case, &scenarios), "the study", advice)?;
    options.check(case, &scenarios)?;

    let inputs = inputs(args, case, &scenarios, context.seed).setting("repeats", repeats);
    let others = args
        .merge
        .iter()
        .map(|other| StudyFolder::open(other, &inputs));
    let others = others.collect::<Result<Vec<_>, _>>()?;
    let folder = StudyFolder::create(&args.output, &inputs)?;
    folder.keep_scenarios(&scenarios)?;
    let mut study = Study::from_records(case, &options, [])?;
    folder.merge(&mut study, &others)?;
    let resumed = options.resume(study.records().cloned());
    let solved = solve(case, &scenarios, resumed, &folder, context)?;
    // Other shards may have finished in the meantime.
    folder.merge(&mut study, &[])?;

    if study.is_complete() {
        context.write(&solves, |out| write_study_solves(&study, out))?;
        context.write(&summary, |out| write_study_summary(&study, out))?;
        context.write(&comparisons, |out| write_study_comparisons(&study, out))?;
    }
    if let Some(path) = &args.report {
        let provenance = provenance.detail("Trees", args.cluster.description());
        let report = StudyReport::new(&study).provenance(provenance);
        context.write(path, |out| report.write(out))?;
    }
    study_remarks(&study)
        .iter()
        .for_each(|remark| context.note(printable(remark)));
    let (done, total) = (study.records().count(), study.total());
    context.note(format_args!(
        "{solved} solves made now; {done} of {total} are saved"
    ));
    if let others @ 1.. = folder.count()?.saturating_sub(done) {
        context.note(format_args!(
            "the folder also keeps {others} solves of other shapes or repeats, which these results leave out"
        ));
    }
    context.answer(
        |out| write_study_json(&study, out),
        |out| study_text::write(&study, out),
    )
}

fn inputs(args: &Args, case: &Case, scenarios: &Scenarios, seed: u64) -> StudyInputs {
    let shapes: Vec<String> = args.shapes.iter().map(Shape::to_string).collect();
    let inputs = StudyInputs::new(case, scenarios)
        .setting("shapes", shapes.join(","))
        .setting("seed", seed)
        .setting("solver", args.solver.name());
    args.cluster.recorded_in(inputs)
}

/// Does and saves the solves that `folder` lacks, and counts them.
fn solve(
    case: &Case,
    scenarios: &Scenarios,
    options: StudyOptions,
    folder: &StudyFolder,
    context: &Context,
) -> Result<usize, Failure> {
    let (count, fault) = (AtomicUsize::new(0), OnceLock::new());
    let save = |record: &Record| match folder.save(record) {
        Ok(()) => {
            count.fetch_add(1, Ordering::Relaxed);
            ControlFlow::Continue(())
        }
        Err(error) => {
            fault.get_or_init(|| error);
            ControlFlow::Break(())
        }
    };
    let outcome = with_bar("Solving", |bar| {
        hydro_plan::study(
            case,
            scenarios,
            &options.progress(|at| bar.update(at)).on_record(save),
        )
    });
    if let Some(error) = fault.into_inner() {
        return Err(error.into());
    }
    outcome.map_err(|error| explain(error, context))?;
    Ok(count.into_inner())
}
