//! Errors and notes, and the places that they name.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;
use std::sync::Arc;

/// What kind of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be opened or read.
    Read,
    /// The input's content, or an option that describes it, is wrong.
    Invalid,
    /// The input can be read in two ways. The message names the option that settles it.
    Ambiguous,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
    /// The input is well formed but has no answer, such as a network with no path.
    NoSolution,
    /// The output could not be written.
    Write,
}

/// A fault in a file, shown as `tasks.csv, line 4: the cause`.
#[derive(Debug)]
pub struct Error(Box<Fault>);

#[derive(Debug)]
struct Fault {
    kind: ErrorKind,
    origin: Origin,
    line: Option<u64>,
    cause: String,
    io: Option<io::Error>,
}

impl Error {
    /// What kind of fault this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file's name, as it was given.
    pub fn file(&self) -> &str {
        &self.0.origin.file
    }

    /// The line, or the row of a workbook, counted from 1. `None` if no one line is at fault.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The message without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The operating system's error, if one was the cause. Its text is part of the message.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// The same error, as another kind than [`ErrorKind::Invalid`].
    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn reading(origin: &Origin, error: io::Error) -> Self {
        let mut this = origin.error(format_args!("cannot be read: {error}"));
        this.0.io = Some(error);
        this.with_kind(ErrorKind::Read)
    }

    pub(crate) fn writing(path: &Path, error: io::Error) -> Self {
        let mut this = Origin::path(path).error(format_args!("cannot be written: {error}"));
        this.0.io = Some(error);
        this.with_kind(ErrorKind::Write)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.origin)?;
        if let Some(line) = self.0.line {
            write!(f, ", {} {line}", self.0.origin.line_word())?;
        }
        write!(f, ": {}", self.0.cause)
    }
}

impl std::error::Error for Error {}

/// Something that the user should know about how a file was read, such as the columns left unused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note(String);

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A value that was read from a file, with the notes to show to the user.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What the file holds.
    pub value: T,
    /// What was assumed or left out on the way.
    pub notes: Vec<Note>,
}

impl<T> Loaded<T> {
    pub(crate) fn new(value: T, notes: Vec<Note>) -> Self {
        Self { value, notes }
    }
}

/// The file, and the sheet of a workbook, that errors and notes name. Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    file: Arc<str>,
    sheet: Option<Arc<str>>,
}

impl Origin {
    pub(crate) fn new(file: &str) -> Self {
        Self {
            file: file.into(),
            sheet: None,
        }
    }

    pub(crate) fn path(path: &Path) -> Self {
        Self::new(&path.to_string_lossy())
    }

    pub(crate) fn with_sheet(&self, sheet: &str) -> Self {
        Self {
            file: self.file.clone(),
            sheet: Some(sheet.into()),
        }
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    /// `row` in a workbook and `line` elsewhere, for messages that name a second place.
    pub(crate) fn line_word(&self) -> &'static str {
        if self.sheet.is_some() { "row" } else { "line" }
    }

    /// An error about the file as a whole.
    #[cold]
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error(Box::new(Fault {
            kind: ErrorKind::Invalid,
            origin: self.clone(),
            line: None,
            // Other crates' messages may quote the file, and so carry its escape codes.
            cause: (cause.to_string()).replace(
                |character: char| character.is_control() && character != '\n',
                " ",
            ),
            io: None,
        }))
    }

    /// An error about one line.
    #[cold]
    pub(crate) fn error_at(&self, line: u64, cause: impl Display) -> Error {
        let mut error = self.error(cause);
        error.0.line = Some(line);
        error
    }

    pub(crate) fn note(&self, text: impl Display) -> Note {
        Note(format!("{self}: {text}"))
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        match &self.sheet {
            Some(sheet) => write!(f, ", sheet {}", quoted(sheet)),
            None => Ok(()),
        }
    }
}

/// A user's text for a message: in backticks, cut if long, with control characters spelt out.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push_str("...");
            break;
        } else if character.is_control() {
            shown.extend(character.escape_debug());
        } else {
            shown.push(character);
        }
    }
    shown + "`"
}

/// The first few of some texts, each [`quoted`], and how many more there are.
pub(crate) fn quoted_list<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> String {
    const LONGEST: usize = 16;
    let mut texts = texts.into_iter();
    let shown: Vec<_> = texts
        .by_ref()
        .take(LONGEST)
        .map(|text| quoted(text.as_ref()))
        .collect();
    match texts.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A writer was given values that do not belong together.
pub(crate) fn mismatch(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}
