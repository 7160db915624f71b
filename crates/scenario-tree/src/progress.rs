//! Progress reports and cancellation.

/// How far a long computation has come.
///
/// A progress hook receives it, and returns [`ControlFlow::Break`](std::ops::ControlFlow) to
/// cancel the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    done: u64,
    total: Option<u64>,
}

impl Progress {
    /// A report of `done` units of work out of `total`, if the total is known.
    pub fn new(done: u64, total: Option<u64>) -> Self {
        Self { done, total }
    }

    /// The units of work finished so far.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The units of work in all, if known.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}
