use std::ops::ControlFlow;
use std::time::Duration;

use sp_graph::{Monitor, Progress};

use crate::Error;

/// How edges are classified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// A complete search, which decides every edge.
    #[default]
    Exact,
    /// Algorithm 2.1 of Reich (2009), for networks without cycles. It can leave edges undecided.
    ///
    /// Every edge is tested against the whole network, as in the parallel form that section 2.5
    /// suggests, so the order of the edges does not matter. Finding the dominated subnetworks
    /// takes O(n²m) time.
    Sspp,
}

/// How the Subpath Constrained Shortest Path Problem is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Solver {
    /// Shortest paths, branching on a forbidden pair that the path violates.
    #[default]
    Branching,
    /// The integer program (2.1) to (2.5), by HiGHS, after trying its LP relaxation. It needs
    /// the `highs` feature.
    Highs,
}

/// Options of [`classify`](crate::classify) and [`solve_subproblem`](crate::solve_subproblem).
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) solver: Solver,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) work_limit: Option<u64>,
    pub(crate) monitor: Monitor,
}

impl Options {
    /// The exact method, with no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The method. Default [`Method::Exact`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The solver of Algorithm 2.1's subproblem. Default [`Solver::Branching`], with any features.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Stops after about this long, and leaves the rest undecided. The few linear passes that
    /// come before the search always run. Default none.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Leaves an edge undecided when a search for it needs more than this many branchings. Unlike
    /// a time limit, it gives the same result on every machine. Default none.
    #[must_use]
    pub fn work_limit(mut self, branchings: u64) -> Self {
        self.work_limit = Some(branchings);
        self
    }

    /// A hook that is told, from any thread, how many items are decided out of all. It returns
    /// [`ControlFlow::Break`] to end the work with [`Error::Cancelled`].
    #[must_use]
    pub fn progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.monitor = Monitor::new(hook);
        self
    }

    pub(crate) fn check_solver(&self) -> Result<(), Error> {
        if self.solver == Solver::Highs && !cfg!(feature = "highs") {
            return Err(Error::HighsMissing);
        }
        Ok(())
    }
}
