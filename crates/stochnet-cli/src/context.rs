//! The options that every command takes, and the ways in which a command speaks.
//!
//! Commands print through [`Context`] and never with `println!`, which panics on a closed pipe.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::Args;
use serde::Serialize;
use stochnet_io::Loaded;

use crate::failure::Failure;

const MAX_THREADS: i64 = 1024;

#[derive(Debug, Args)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct Context {
    /// Print one JSON object instead of text
    #[arg(long, global = true)]
    pub(crate) json: bool,

    /// Seed of the random numbers
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,

    /// Threads to use, which never changes a result [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
}

impl Context {
    /// Without `--threads`, the pool starts only if something needs it.
    pub(crate) fn start_threads(&self) -> Result<(), Failure> {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        (pool.build_global()).map_err(|error| {
            Failure::other(format_args!("cannot start {threads} threads: {error}"))
        })
    }

    /// Prints the answer: the value that `json` makes under `--json`, else what `text` writes.
    pub(crate) fn answer<T: Serialize>(
        &self,
        json: impl FnOnce() -> T,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if !self.json {
            return self.print(text);
        }
        self.print(|out| {
            serde_json::to_writer(&mut *out, &json())?;
            writeln!(out)
        })
    }

    /// Writes to standard output.
    pub(crate) fn print(
        &self,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        text(&mut out)?;
        Ok(out.flush()?)
    }

    /// Writes a file whole or not at all. `-` is standard output; see [`is_standard_stream`].
    pub(crate) fn write(
        &self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if is_standard_stream(path) {
            return self.print(content);
        }
        Ok(stochnet_io::write_file(path, content)?)
    }

    /// Tells the user something on standard error.
    pub(crate) fn note(&self, text: impl Display) {
        // A note that nobody can read is no reason to withhold the answer.
        let _ = io::stderr().write_all(format!("note: {text}\n").as_bytes());
    }

    /// Shows the notes of a file that was read, and gives its content.
    pub(crate) fn noted<T>(&self, loaded: Loaded<T>) -> T {
        loaded.notes.iter().for_each(|note| self.note(note));
        loaded.value
    }
}

/// Whether `path` is `-`. A command that writes a file there prints no answer after it.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A user's text for a terminal: control characters, which could break a line or recolour the
/// screen, become spaces.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_control) {
        text.replace(char::is_control, " ").into()
    } else {
        text.into()
    }
}
