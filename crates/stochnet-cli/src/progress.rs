//! A progress bar for long work, on a terminal only.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// A bar on standard error. Give a clone to a library's progress hook, and keep one to
/// [`finish`](Self::finish) before printing:
///
/// ```text
/// let bar = Bar::new("Sampling");
/// let hook = bar.clone();
/// let options = options.progress(move |progress| hook.update(progress.done(), progress.total()));
/// ```
#[derive(Clone, Debug)]
pub(crate) struct Bar(Arc<State>);

#[derive(Debug)]
struct State {
    label: &'static str,
    /// When the bar may appear; never, if standard error is not a terminal.
    due: Option<Instant>,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub(crate) fn new(label: &'static str) -> Self {
        let due = io::stderr()
            .is_terminal()
            .then(|| Instant::now() + PATIENCE);
        Self(Arc::new(State {
            label,
            due,
            shown: OnceLock::new(),
        }))
    }

    /// Moves the bar, and tells the library to go on.
    pub(crate) fn update(&self, done: u64, total: Option<u64>) -> ControlFlow<()> {
        if self.0.due.is_some_and(|due| Instant::now() >= due) {
            let bar = self.0.shown.get_or_init(|| {
                let template = match total {
                    Some(_) => "{msg} {wide_bar} {percent}%, {eta} left",
                    None => "{msg} {spinner} {human_pos} done in {elapsed}",
                };
                let style = ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::no_length()
                    .with_style(style)
                    .with_message(self.0.label)
                    .with_position(done)
            });
            if let Some(total) = total {
                bar.set_length(total);
            }
            bar.set_position(done);
        }
        ControlFlow::Continue(())
    }

    /// Clears the bar. Dropping the last clone does so too.
    pub(crate) fn finish(&self) {
        if let Some(bar) = self.0.shown.get() {
            bar.finish_and_clear();
        }
    }
}
