//! The options of [`study`](crate::study).

use std::iter::repeat;
use std::ops::ControlFlow;

use scenario_tree::{Scenarios, Shape, TreeOptions, build_tree};
use stochnet_core::{Hook, Progress};

use super::record::{Record, RecordHook, WithRecordHook};
use crate::case::Case;
use crate::error::Error;
use crate::limits::{MAX_STUDY_SHAPES, MAX_STUDY_SOLVES};
use crate::tree::options::{PlanOptions, Solver};
use crate::tree::program::{match_series, solve_bytes};

/// Which trees a [`study`](crate::study) builds, and which part of the work this run does.
///
/// The parameters only carry the lifetime of what the hooks borrow: write `StudyOptions` for options
/// that borrow nothing, and `StudyOptions<Hook<'a>>` for those that do.
#[derive(Debug, Clone)]
#[must_use]
pub struct StudyOptions<H: WithRecordHook = Hook<'static>, R = <H as WithRecordHook>::RecordHook> {
    pub(super) shapes: Vec<Shape>,
    pub(super) repeats: usize,
    pub(super) seed: u64,
    pub(super) tree_options: TreeOptions,
    pub(super) solver: Solver,
    pub(super) shard: usize,
    pub(super) shards: usize,
    pub(super) finished: Vec<Record>,
    pub(super) on_record: R,
    pub(super) progress: H,
}

impl<'a> StudyOptions<Hook<'a>, RecordHook<'a>> {
    /// The dissertation's number of trees of each shape.
    pub const DEFAULT_REPEATS: usize = 60;

    /// A whole study of `shapes`, with 60 trees of each, seed 1, and default trees and solver.
    pub fn new(shapes: impl IntoIterator<Item = Shape>) -> Self {
        Self {
            shapes: shapes.into_iter().collect(),
            repeats: Self::DEFAULT_REPEATS,
            seed: 1,
            tree_options: TreeOptions::new(),
            solver: Solver::default(),
            shard: 0,
            shards: 1,
            finished: Vec::new(),
            on_record: RecordHook::default(),
            progress: Hook::default(),
        }
    }

    /// Sets the number of trees of each shape.
    pub fn repeats(mut self, trees: usize) -> Self {
        self.repeats = trees;
        self
    }

    /// Sets the seed. A tree's own seed follows from it, the shape and the repeat.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets how trees are built. The seed in `options` is not used. With a method that
    /// [uses none](scenario_tree::Method::uses_seed), all repeats are the same tree, so ask for one.
    pub fn tree_options(mut self, options: TreeOptions) -> Self {
        self.tree_options = options;
        self
    }

    /// Chooses the solver.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.solver = solver;
        self
    }

    /// Does only part `index`, from 0, of `count` parts of about equal work. The records of all
    /// the parts together are those of one whole run.
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        (self.shard, self.shards) = (index, count);
        self
    }

    /// Takes `records` from earlier runs on the same inputs as done, in place of any given before.
    pub fn resume(mut self, records: impl IntoIterator<Item = Record>) -> Self {
        self.finished = records.into_iter().collect();
        self
    }

    /// Calls `hook` as soon as each solve ends, so that it can be saved. Calls come from any
    /// thread, but never from two at once. `Break` gives [`Error::Cancelled`].
    pub fn on_record(
        mut self,
        hook: impl Fn(&Record) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.on_record = RecordHook::new(hook);
        self
    }

    /// Calls `hook` at the start and after each solve, with the solves done out of this shard's,
    /// resumed ones included. `Break` gives [`Error::Cancelled`].
    pub fn progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.progress = Hook::new(hook);
        self
    }

    /// Makes the checks that [`study`](crate::study) starts with, for callers who must set
    /// something up before the work.
    ///
    /// # Errors
    ///
    /// If an option is out of range, a shape cannot be built from `scenarios`, or their series do
    /// not fit `case`.
    pub fn check(&self, case: &Case, scenarios: &Scenarios) -> Result<(), Error> {
        self.check_alone()?;
        match_series(case, scenarios.series())?;
        for shape in &self.shapes {
            // A build makes its own checks before it first reports progress.
            let options = self
                .tree_options
                .clone()
                .progress(|_| ControlFlow::Break(()));
            match build_tree(scenarios, shape, &options) {
                Ok(_) | Err(scenario_tree::Error::Cancelled) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// About the most memory, in bytes, that the study holds besides `scenarios`: the largest tree
    /// or [solve](PlanOptions::peak_bytes), on each thread of rayon's current pool.
    pub fn peak_bytes(&self, case: &Case, scenarios: &Scenarios) -> u64 {
        let (count, stages) = (scenarios.count(), scenarios.stage_count());
        let for_one = |shape: &Shape| {
            let sizes = shape.counts().iter().copied().chain(repeat(shape.leaves()));
            let solve = solve_bytes(case, sizes.take(stages).map(|size| size.min(count)));
            let series = scenarios.series().len();
            solve.max(self.tree_options.peak_bytes(count, stages, series, shape))
        };
        let trees = self.shapes.len().saturating_mul(self.repeats);
        let at_once = rayon::current_num_threads().min(trees) as u64;
        (self.shapes.iter().map(for_one).max()).map_or(0, |bytes| bytes.saturating_mul(at_once))
    }

    pub(super) fn check_alone(&self) -> Result<(), Error> {
        if self.shapes.is_empty() {
            return Err(Error::bad_option("shapes", "a study needs at least one"));
        }
        Error::check_limit("shapes in a study", self.shapes.len(), MAX_STUDY_SHAPES)?;
        for (index, shape) in self.shapes.iter().enumerate() {
            if self.shapes[..index].contains(shape) {
                return Err(Error::bad_option(
                    "shapes",
                    format!("{shape} is given twice"),
                ));
            }
        }
        if self.repeats == 0 {
            return Err(Error::bad_option("repeats", "it must be at least 1"));
        }
        let solves = self.repeats.saturating_mul(2 * self.shapes.len());
        Error::check_limit("solves in a study", solves, MAX_STUDY_SOLVES)?;
        if self.shard >= self.shards {
            let reason = format!(
                "there is no part {} of {}, counting from 0",
                self.shard, self.shards
            );
            return Err(Error::bad_option("shard", reason));
        }
        PlanOptions::new().solver(self.solver).check()
    }
}
