//! The files that a run reads and writes, kept apart so that no output destroys one.

use std::collections::HashMap;
use std::io::{self, ErrorKind::Interrupted};
use std::path::{Path, PathBuf};

use stochnet_table::{Destination, FileId};

use crate::failure::Failure;

/// The options, of any command, that name something to write. Any other path is read.
pub(crate) const OUTPUTS: [&str; 5] = ["output", "leaves", "report", "dot", "mps"];

/// Whether `path` is `-`. A command that writes a file there prints no answer after it.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Fails now if a file could not be written after long work. It changes nothing.
pub(crate) fn check_writable(path: &Path) -> Result<(), Failure> {
    // Opening a pipe would end its reader's input.
    let is_device = (path.metadata()).is_ok_and(|found| !found.is_file() && !found.is_dir());
    if is_standard_stream(path) || is_device {
        return Ok(());
    }
    // A write whose content fails leaves all as it was.
    match stochnet_io::write_file(path, |_| Err(Interrupted.into())) {
        Err(error) if error.io_error().map(io::Error::kind) != Some(Interrupted) => {
            Err(error.into())
        }
        _ => Ok(()),
    }
}

/// Refuses each clash as soon as both of its files are known, which is before any long work.
#[derive(Debug)]
pub(crate) struct Files {
    /// By the name under which each is read.
    inputs: HashMap<FileId, String>,
    outputs: Vec<Output>,
    standard_error: Option<FileId>,
}

#[derive(Debug)]
struct Output {
    /// The option that asks for it, or the standard stream that it is.
    writer: String,
    path: Option<PathBuf>,
    /// `None` for a device or a pipe.
    file: Option<FileId>,
    /// Whether it is an open stream, which is added to and not replaced.
    is_stream: bool,
}

impl Output {
    fn refuse(&self, cause: &str) -> Failure {
        match &self.path {
            Some(path) => {
                Failure::input(format_args!("{} {}: {cause}", self.writer, path.display()))
            }
            None => Failure::input(format_args!("{}: {cause}", self.writer)),
        }
    }

    fn refuse_for(&self, input: &str) -> Failure {
        let harm = if self.is_stream { "change" } else { "replace" };
        self.refuse(&format!(
            "that would {harm} the input {input}; give another name"
        ))
    }

    fn is_dash(&self) -> bool {
        self.path.as_deref().is_some_and(is_standard_stream)
    }

    fn clashes_with(&self, other: &Self) -> bool {
        let shares_file = self.file.is_some() && self.file == other.file;
        (self.is_dash() && other.is_dash()) || (shares_file && !(self.is_stream && other.is_stream))
    }
}

impl Default for Files {
    /// The files, if any, that standard output and standard error are redirected to.
    fn default() -> Self {
        let stream = |(writer, device): (&str, &str)| Output {
            writer: writer.to_owned(),
            path: None,
            file: FileId::of(device),
            is_stream: true,
        };
        let streams = [
            ("standard output", "/dev/stdout"),
            ("standard error", "/dev/stderr"),
        ];
        Self {
            inputs: HashMap::new(),
            standard_error: FileId::of("/dev/stderr"),
            outputs: streams.map(stream).into(),
        }
    }
}

impl Files {
    /// Keeps every output off `path`. `-` is standard input.
    pub(crate) fn protect(&mut self, path: &Path) -> Result<(), Failure> {
        let (file, name) = match is_standard_stream(path) {
            true => (FileId::of("/dev/stdin"), "on standard input".to_owned()),
            false => (FileId::of(path), path.display().to_string()),
        };
        let Some(file) = file else {
            return Ok(());
        };
        if self.standard_error.as_ref() == Some(&file) {
            let message =
                format!("standard error: that would change the input {name}; give another name");
            return Err(Failure::InputOnStandardError(message));
        }
        if let Some(output) =
            (self.outputs.iter()).find(|output| output.file.as_ref() == Some(&file))
        {
            return Err(output.refuse_for(&name));
        }
        self.inputs.entry(file).or_insert(name);
        Ok(())
    }

    /// Reserves `path` for the output of `--option`. `-` is standard output.
    pub(crate) fn claim(&mut self, option: &str, path: &Path) -> Result<(), Failure> {
        let is_dash = is_standard_stream(path);
        let output = Output {
            writer: format!("--{option}"),
            path: Some(path.to_owned()),
            file: FileId::of(if is_dash {
                Path::new("/dev/stdout")
            } else {
                path
            }),
            is_stream: is_dash || matches!(Destination::of(path), Ok(Destination::Descriptor(_))),
        };
        if let Some(input) = output.file.as_ref().and_then(|file| self.inputs.get(file)) {
            return Err(output.refuse_for(input));
        }
        if let Some(rival) = self.outputs.iter().find(|other| output.clashes_with(other)) {
            return Err(output.refuse(&format!("{} writes there too", rival.writer)));
        }
        let ending = path.extension().unwrap_or_default();
        if ["xlsx", "xls", "ods"]
            .iter()
            .any(|book| ending.eq_ignore_ascii_case(book))
        {
            return Err(
                output.refuse("workbooks are read but not written; tables are written as .csv")
            );
        }
        self.outputs.push(output);
        Ok(())
    }

    /// Whether some output goes to `-`.
    pub(crate) fn uses_standard_output(&self) -> bool {
        self.outputs.iter().any(Output::is_dash)
    }
}
