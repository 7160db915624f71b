//! Doing the solves that a study lacks.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use scenario_tree::{NodeId, Scenarios, build_tree};
use stochnet_core::Hook;

use super::options::StudyOptions;
use super::random;
use super::record::Record;
use super::results::Study;
use crate::case::Case;
use crate::error::Error;
use crate::tree::caution::TreeCaution;
use crate::tree::duals::{Dual, Priced};
use crate::tree::options::PlanOptions;
use crate::tree::program::Program;
use crate::tree::solve::solve;

/// One tree, and the discounts that it has yet to be solved with.
struct Job {
    shape: usize,
    repeat: usize,
    discounts: Vec<f64>,
}

struct Run<'a> {
    case: &'a Case,
    scenarios: &'a Scenarios,
    options: &'a StudyOptions<Hook<'a>>,
    jobs: Vec<Job>,
    next_job: AtomicUsize,
    is_stopping: AtomicBool,
    /// The solves of this shard, and how many of them were done before this run.
    total: usize,
    resumed: usize,
    records: Mutex<Vec<Record>>,
}

struct Failure {
    job: usize,
    error: Error,
}

pub(super) fn missing_solves(
    case: &Case,
    scenarios: &Scenarios,
    options: &StudyOptions<Hook<'_>>,
    known: &Study,
) -> Result<Vec<Record>, Error> {
    // Trees are dealt to the shards in turn, so that each gets its share of the large shapes.
    let trees = (options.shard..options.shapes.len() * options.repeats).step_by(options.shards);
    let total = trees.len() * known.discounts().len();
    let job = |tree: usize| {
        let (shape, repeat) = (tree / options.repeats, tree % options.repeats);
        let discounts = (known.discounts().iter().enumerate())
            .filter(|&(index, _)| !known.is_done(index, shape, repeat))
            .map(|(_, &discount)| discount);
        Job {
            shape,
            repeat,
            discounts: discounts.collect(),
        }
    };
    let jobs: Vec<Job> = trees
        .map(job)
        .filter(|job| !job.discounts.is_empty())
        .collect();
    let run = Run {
        case,
        scenarios,
        options,
        resumed: total - jobs.iter().map(|job| job.discounts.len()).sum::<usize>(),
        total,
        jobs,
        next_job: AtomicUsize::new(0),
        is_stopping: AtomicBool::new(false),
        records: Mutex::default(),
    };
    run.report_progress(0)?;

    // One worker a thread, rather than one task a job: a thread that waits inside a solve would
    // take up further tasks, and hold many half-done solves in memory.
    let workers = (0..rayon::current_num_threads())
        .into_par_iter()
        .with_max_len(1);
    match workers
        .filter_map(|_| run.work().err())
        .min_by_key(|failure| failure.job)
    {
        Some(failure) => Err(failure.error),
        None => Ok(run
            .records
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)),
    }
}

impl Run<'_> {
    /// Jobs start in order and run to their end, so the first that fails is always found.
    fn work(&self) -> Result<(), Failure> {
        while !self.is_stopping.load(Ordering::Relaxed) {
            let index = self.next_job.fetch_add(1, Ordering::Relaxed);
            let Some(job) = self.jobs.get(index) else {
                break;
            };
            if let Err(error) = self.solve(job) {
                self.is_stopping.store(true, Ordering::Relaxed);
                return Err(Failure { job: index, error });
            }
        }
        Ok(())
    }

    fn solve(&self, job: &Job) -> Result<(), Error> {
        let shape = &self.options.shapes[job.shape];
        let seed = random::tree_seed(self.options.seed, shape, job.repeat);
        let tree_options = self.options.tree_options.clone().seed(seed);
        let built = build_tree(self.scenarios, shape, &tree_options)?;
        let (tree_caution, tree) = (TreeCaution::of_built(&built), built.into_tree());
        let mut program = Program::new(self.case, &tree)?;
        for &discount in &job.discounts {
            program.discount = discount;
            let solved = solve(&program, &PlanOptions::new().solver(self.options.solver));
            let Priced {
                solution,
                mut open_ranges,
                ..
            } = solved.map_err(|cause| Error::StudySolve {
                shape: shape.clone(),
                repeat: job.repeat,
                discount,
                cause: Box::new(cause),
            })?;
            open_ranges.retain(|open| open.node == NodeId::ROOT && open.dual == Dual::Price);
            open_ranges.shrink_to_fit();
            self.keep(Record {
                shape: shape.clone(),
                repeat: job.repeat,
                discount,
                seed,
                nodes: tree.node_count(),
                cost: solution.cost(&program),
                prices: solution.root_prices(&program),
                status: solution.convergence.status(),
                open_ranges,
                tree_caution,
            })?;
        }
        Ok(())
    }

    fn keep(&self, record: Record) -> Result<(), Error> {
        let mut records = self.records.lock().unwrap_or_else(PoisonError::into_inner);
        if self.options.on_record.cancels_at(&record) {
            return Err(Error::Cancelled);
        }
        records.push(record);
        self.report_progress(records.len())
    }

    fn report_progress(&self, solved: usize) -> Result<(), Error> {
        let (done, total) = ((self.resumed + solved) as u64, self.total as u64);
        (self.options.progress.check(done, Some(total))).map_err(|_| Error::Cancelled)
    }
}
