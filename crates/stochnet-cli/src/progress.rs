//! A progress bar for long work, on a terminal only.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sp_graph::Progress;

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// A bar on standard error, which is cleared when it is dropped.
#[derive(Debug)]
pub(crate) struct Bar {
    label: &'static str,
    /// When the bar may appear; never, if standard error is not a terminal.
    due: Option<Instant>,
    shown: OnceLock<ProgressBar>,
}

/// Does `work` under a bar, which is gone by the time that anything else is printed.
pub(crate) fn with_bar<T>(label: &'static str, work: impl FnOnce(&Bar) -> T) -> T {
    work(&Bar::new(label))
}

impl Bar {
    pub(crate) fn new(label: &'static str) -> Self {
        let due = io::stderr()
            .is_terminal()
            .then(|| Instant::now() + PATIENCE);
        Self {
            label,
            due,
            shown: OnceLock::new(),
        }
    }

    /// Moves the bar, and tells the library to go on.
    pub(crate) fn update(&self, at: Progress) -> ControlFlow<()> {
        self.show(at.done(), at.total(), || None);
        ControlFlow::Continue(())
    }

    /// Moves the bar. Only a bar that is seen asks for a new `label`.
    pub(crate) fn show(
        &self,
        done: u64,
        total: Option<u64>,
        label: impl FnOnce() -> Option<String>,
    ) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let bar = self.shown.get_or_init(|| {
                (ProgressBar::no_length().with_style(style(false)))
                    .with_message(self.label)
                    .with_position(done)
            });
            // Gaining or losing a total marks a new phase of the work, as when sampling takes over.
            if bar.length().is_some() != total.is_some() {
                bar.set_style(style(total.is_some()));
                bar.reset_eta();
            }
            match total {
                Some(total) => bar.set_length(total),
                None => bar.unset_length(),
            }
            if let Some(label) = label() {
                bar.set_message(label);
            }
            bar.set_position(done);
        }
    }

    /// Clears the bar while something still borrows it.
    pub(crate) fn clear(&self) {
        if let Some(bar) = self.shown.get() {
            bar.finish_and_clear();
        }
    }
}

fn style(has_total: bool) -> ProgressStyle {
    let template = match has_total {
        true => "{msg} {wide_bar} {eta} left",
        false => "{msg} {spinner} {human_pos} done in {elapsed}",
    };
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
