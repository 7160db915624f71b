use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

/// How far a long computation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    done: u64,
    total: Option<u64>,
}

impl Progress {
    /// The units of work finished.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// The units of work expected in all, if known. The estimate can change as work goes on.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

type Hook = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

/// A caller's progress hook, as an algorithm's options hold it. The default does nothing.
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<Hook>>);

impl Monitor {
    /// Wraps a hook, which returns [`ControlFlow::Break`] to cancel the work.
    pub fn new(hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(hook)))
    }

    /// Tells the hook how far the work is, and returns whether to go on.
    pub fn report(&self, done: u64, total: Option<u64>) -> ControlFlow<()> {
        match &self.0 {
            Some(hook) => hook(Progress { done, total }),
            None => ControlFlow::Continue(()),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Monitor").field(&self.0.is_some()).finish()
    }
}
