//! `stochnet study`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use hydro_plan::{Case, Study, StudyOptions, Summary};
use scenario_tree::{Scenarios, Shape};
use serde_json::json;
use stochnet_io::{StudyFolder, StudyInputs};

use super::case_args::{Figures, ScenarioArgs, SolverArg, explain, print_columns};
use super::inflow_args::ClusterArgs;
use crate::context::{Context, is_standard_stream, printable};
use crate::failure::Failure;
use crate::progress::Bar;
use crate::table_args::{TableArgs, input};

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

    /// Trees of each shape, each from its own seed
    #[arg(long, value_name = "N", default_value_t = StudyOptions::DEFAULT_REPEATS)]
    repeats: usize,

    /// Folder that keeps every solve; running again resumes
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
    let mut options = StudyOptions::new(args.shapes.clone())
        .repeats(args.repeats)
        .seed(context.seed)
        .tree_options(args.cluster.options())
        .solver(args.solver.available()?);
    if let Some(shard) = args.shard {
        options = options.shard(shard.index, shard.count);
    }
    let file = context.noted(stochnet_io::read_case(&input(&args.case))?);
    let case = file.case();
    let scenarios = args.scenarios.load(&file, args.table.options(), context)?;
    // A mistake in the command must not claim the folder.
    options.check(case, &scenarios)?;

    let folder = open_folder(args, case, &scenarios, &options, context)?;
    let solved = solve(case, &scenarios, &options, &folder, context)?;
    // Other shards may have finished in the meantime.
    let study = &Study::from_records(case, &options, folder.records()?)?;

    if study.is_complete() {
        let path = |name: &str| args.output.join(name);
        context.write(&path("solves.csv"), |out| {
            stochnet_io::write_study_solves(study, out)
        })?;
        context.write(&path("summary.csv"), |out| {
            stochnet_io::write_study_summary(study, out)
        })?;
        context.write(&path("comparisons.csv"), |out| {
            stochnet_io::write_study_comparisons(study, out)
        })?;
    }
    if let Some(path) = &args.report {
        context.write(path, |out| stochnet_io::write_study_report(study, out))?;
        if is_standard_stream(path) {
            return Ok(());
        }
    }
    let done = study.records().count();
    context.note(format_args!(
        "{solved} solves made now; {done} of {} are saved",
        study.total()
    ));
    let json = || {
        let mut answer = json!({ "status": "partial", "done": done, "total": study.total() });
        if study.is_complete() {
            answer["status"] = json!("complete");
            answer["repeats"] = json!(args.repeats);
            answer["summaries"] = json!(study.summaries());
            answer["comparisons"] = json!(study.comparisons());
        }
        answer
    };
    context.answer(json, |out| match study.is_complete() {
        true => show(study, out),
        false => writeln!(
            out,
            "This shard is done. Once all are, the command without --shard gives the statistics."
        ),
    })
}

fn open_folder(
    args: &Args,
    case: &Case,
    scenarios: &Scenarios,
    options: &StudyOptions,
    context: &Context,
) -> Result<StudyFolder, Failure> {
    let shapes: Vec<String> = args.shapes.iter().map(Shape::to_string).collect();
    let inputs = StudyInputs::new(case, scenarios)
        .setting("shapes", shapes.join(","))
        .setting("repeats", args.repeats)
        .setting("seed", context.seed)
        .setting("solver", args.solver.name());
    let inputs = args.cluster.recorded_in(inputs);
    let mut merged = Vec::new();
    for other in &args.merge {
        merged.extend(StudyFolder::open(other, &inputs)?.records()?);
    }
    let folder = StudyFolder::create(&args.output, &inputs)?;
    folder.keep_scenarios(scenarios)?;
    if !merged.is_empty() {
        // Refuses records that contradict those here, before any is replaced.
        Study::from_records(
            case,
            options,
            merged.iter().cloned().chain(folder.records()?),
        )?;
        merged.iter().try_for_each(|record| folder.save(record))?;
    }
    Ok(folder)
}

/// Does and saves the solves that `folder` lacks, and counts them.
fn solve(
    case: &Case,
    scenarios: &Scenarios,
    options: &StudyOptions,
    folder: &StudyFolder,
    context: &Context,
) -> Result<usize, Failure> {
    #[derive(Default)]
    struct Saving {
        count: AtomicUsize,
        fault: Mutex<Option<stochnet_io::Error>>,
    }

    let saving = Arc::new(Saving::default());
    let (bar, target, state) = (Bar::new("Solving"), folder.clone(), Arc::clone(&saving));
    let options = (options.clone().resume(folder.records()?))
        .progress(move |progress| bar.update(progress.done(), progress.total()))
        .on_record(move |record| match target.save(record) {
            Ok(()) => {
                state.count.fetch_add(1, Ordering::Relaxed);
                ControlFlow::Continue(())
            }
            Err(error) => {
                *state.fault.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
                ControlFlow::Break(())
            }
        });
    let outcome = hydro_plan::study(case, scenarios, &options);
    if let Some(error) = saving
        .fault
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take()
    {
        return Err(error.into());
    }
    outcome.map_err(|error| explain(error, context))?;
    Ok(saving.count.load(Ordering::Relaxed))
}

fn show(study: &Study, out: &mut dyn Write) -> io::Result<()> {
    let (summaries, comparisons) = (study.summaries(), study.comparisons());
    let p_text = |p_value: Option<f64>| match p_value {
        None => "-".to_owned(),
        Some(..0.001) => "<0.001".to_owned(),
        Some(p_value) => format!("{p_value:.3}"),
    };
    let money = Figures::fitting(summaries.iter().map(|row| row.mean), 6);
    let is_one_table = |a: &Summary, b: &Summary| a.discount == b.discount && a.region == b.region;
    for table in summaries.chunk_by(is_one_table) {
        let (region, discount) = (&table[0].region, table[0].discount);
        match discount {
            1.0 => writeln!(out, "Root price of {}, no discount", printable(region))?,
            _ => writeln!(
                out,
                "Root price of {}, discount {discount:.4}",
                printable(region)
            )?,
        }
        // Each shape's last comparison as the second is with the shape just before it.
        let pairs = comparisons
            .iter()
            .filter(|pair| pair.discount == discount && pair.region == *region);
        let with_previous: HashMap<_, _> = pairs.map(|pair| (&pair.second, pair.welch)).collect();
        let header = [
            "Shape",
            "Mean",
            "SD",
            "Min",
            "Max",
            "p normal",
            "p same as above",
        ];
        let mut rows = vec![header.map(String::from).to_vec()];
        rows.extend(table.iter().map(|row| {
            vec![
                row.shape.to_string(),
                money.text(row.mean),
                row.sd.map_or("-".into(), |sd| money.text(sd)),
                money.text(row.min),
                money.text(row.max),
                p_text(row.normality.map(|test| test.p_value)),
                p_text(
                    with_previous
                        .get(&row.shape)
                        .and_then(|&test| Some(test?.p_value)),
                ),
            ]
        }));
        print_columns(&rows, out)?;
        writeln!(out)?;
    }
    writeln!(
        out,
        "comparisons.csv has Welch's t-test between every two shapes."
    )
}
