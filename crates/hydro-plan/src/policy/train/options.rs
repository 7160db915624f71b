//! The options of training.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::progress::Checkpoint;

type Callback<'a> = dyn Fn(&Checkpoint) -> ControlFlow<()> + Send + Sync + 'a;

/// When [`Policy::train`](crate::policy::Policy::train) stops, and who hears of its progress.
#[derive(Clone, Default)]
#[must_use]
pub struct TrainOptions<'a> {
    pub(super) iterations: Option<usize>,
    pub(super) time_limit: Option<Duration>,
    pub(super) progress: Option<Arc<Callback<'a>>>,
}

impl<'a> TrainOptions<'a> {
    /// Without a limit, training gives up at this many iterations.
    pub const DEFAULT_ITERATION_LIMIT: usize = 10_000;

    /// Trains until the policy [has converged](crate::policy::Policy::is_converged).
    pub fn new() -> Self {
        Self::default()
    }

    /// Trains until the policy has had exactly this many iterations, earlier ones included.
    pub fn iterations(mut self, total: usize) -> Self {
        self.iterations = Some(total);
        self
    }

    /// Trains for this long. If that is the only limit, training also ends once the cuts have
    /// stopped rising altogether.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Calls `hook` with the latest checkpoint: after each round, and again before each stage of the
    /// next. `Break` ends training, and keeps all up to that checkpoint.
    pub fn progress(
        mut self,
        hook: impl Fn(&Checkpoint) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.progress = Some(Arc::new(hook));
        self
    }
}

impl fmt::Debug for TrainOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TrainOptions")
            .field("iterations", &self.iterations)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
