//! The options of [`plan`](crate::plan).

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use scenario_tree::Progress;

use crate::Error;

/// Which method solves the linear program.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Solver {
    /// The interior-point method on the tree. Where the optimum is not unique, it ends inside the
    /// set of optimal plans and prices.
    #[default]
    Tree,
    /// HiGHS's simplex on the deterministic equivalent, which ends at a corner of that set. It
    /// needs the `highs` feature, and cannot be cancelled once it has started.
    Highs,
}

/// How [`plan`](crate::plan) works.
#[derive(Debug, Clone)]
#[must_use]
pub struct PlanOptions {
    pub(crate) solver: Solver,
    pub(crate) price_ranges: bool,
    max_iterations: usize,
    progress: Option<Hook<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>>,
}

impl PlanOptions {
    /// The tree solver, and no price ranges.
    pub fn new() -> Self {
        Self {
            solver: Solver::default(),
            price_ranges: false,
            max_iterations: 5000,
            progress: None,
        }
    }

    /// Chooses the solver.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.solver = solver;
        self
    }

    /// Whether to find each root price's [`PriceRange`](crate::PriceRange). That takes two more
    /// solves for each region.
    pub fn price_ranges(mut self, wanted: bool) -> Self {
        self.price_ranges = wanted;
        self
    }

    /// The most iterations of any one run of the tree solver; 5,000 by default. A run usually
    /// takes 20 to 80.
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.max_iterations = iterations;
        self
    }

    /// Calls `hook` before each iteration of the tree solver and each run of HiGHS, with how many
    /// came before. The total is not known. `Break` gives [`Error::Cancelled`].
    pub fn progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Hook(Arc::new(hook)));
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.solver == Solver::Highs && !cfg!(feature = "highs") {
            return Err(Error::HighsMissing);
        }
        if self.max_iterations == 0 {
            return Err(Error::bad_option("max_iterations", "it must be at least 1"));
        }
        Ok(())
    }
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// A caller's closure, which options can clone and show.
pub(crate) struct Hook<F: ?Sized>(pub(crate) Arc<F>);

impl<F: ?Sized> Clone for Hook<F> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<F: ?Sized> fmt::Debug for Hook<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Hook")
    }
}

/// Counts the iterations of all the solves behind one plan, for the progress hook.
pub(crate) struct Monitor<'a> {
    options: &'a PlanOptions,
    done: AtomicU64,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(options: &'a PlanOptions) -> Self {
        let done = AtomicU64::new(0);
        Self { options, done }
    }

    pub(crate) fn max_iterations(&self) -> usize {
        self.options.max_iterations
    }

    pub(crate) fn tick(&self) -> Result<(), Error> {
        let progress = Progress::new(self.done.fetch_add(1, Ordering::Relaxed), None);
        match &self.options.progress {
            Some(hook) if hook.0(progress).is_break() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}
