//! Where bytes come from: a file, standard input or memory.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::decode::TextStream;
use crate::error::{Error, ErrorKind, Loaded, Origin};
use crate::limits::MAX_FILE_BYTES;

/// Something to read: a file, standard input, or bytes in memory.
#[derive(Clone, Debug)]
pub struct Input {
    origin: Origin,
    place: Place,
}

#[derive(Clone, Debug)]
enum Place {
    File(PathBuf),
    Stdin,
    Memory(Arc<[u8]>),
}

/// An input whose first bytes have told what it is.
pub(crate) enum Opened {
    Text(TextStream),
    Workbook(Vec<u8>),
}

impl Input {
    /// The file at `path`. It is opened when it is read.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self {
            origin: Origin::path(&path),
            place: Place::File(path),
        }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self {
            origin: Origin::new("standard input"),
            place: Place::Stdin,
        }
    }

    /// Bytes in memory. `name` stands for a file's name: messages show it, and its extension counts.
    pub fn bytes(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self {
            origin: Origin::new(name),
            place: Place::Memory(bytes.as_ref().into()),
        }
    }

    /// The name that messages give this input.
    pub fn name(&self) -> &str {
        self.origin.file()
    }

    /// The file's path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.place {
            Place::File(path) => Some(path),
            Place::Stdin | Place::Memory(_) => None,
        }
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The whole input as text, whatever its byte-order mark. Line ends are left as they are.
    pub(crate) fn read_text(&self, encoding: Option<&str>) -> Result<Loaded<String>, Error> {
        match self.open(encoding, MAX_FILE_BYTES)? {
            Opened::Text(stream) => stream.into_string(),
            Opened::Workbook(_) => Err(self.origin.error("is a workbook or zip archive, not text")),
        }
    }

    /// Opens the input. Text may have up to `limit` bytes.
    pub(crate) fn open(&self, encoding: Option<&str>, limit: u64) -> Result<Opened, Error> {
        const SIGNATURE_BYTES: u64 = 512;
        let failed = |error| Error::reading(&self.origin, error);
        let (mut reader, size): (Box<dyn Read + Send>, _) = match &self.place {
            Place::File(path) => {
                let file = File::open(path).map_err(failed)?;
                let size = file.metadata().map_err(failed)?.len();
                (Box::new(file), size)
            }
            Place::Stdin => (Box::new(io::stdin()), 0),
            Place::Memory(bytes) => (Box::new(Cursor::new(bytes.clone())), bytes.len() as u64),
        };
        check_size(&self.origin, size, limit)?;

        let mut start = Vec::with_capacity(SIGNATURE_BYTES as usize);
        reader
            .by_ref()
            .take(SIGNATURE_BYTES)
            .read_to_end(&mut start)
            .map_err(failed)?;
        if start.starts_with(b"PK\x03\x04") {
            check_size(&self.origin, size, MAX_FILE_BYTES)?;
            reader
                .take(MAX_FILE_BYTES)
                .read_to_end(&mut start)
                .map_err(failed)?;
            check_size(&self.origin, start.len() as u64, MAX_FILE_BYTES)?;
            return Ok(Opened::Workbook(start));
        }
        if let Some(advice) = unreadable_format(&start) {
            return Err(self.origin.error(advice));
        }
        TextStream::new(self.origin.clone(), start, reader, encoding, size, limit).map(Opened::Text)
    }
}

/// What to do about a binary format that people mistake for one that is read.
fn unreadable_format(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(
            "is an old or password-protected Office file (.xls, .mpp); save it as .xlsx or CSV",
        ),
        [0x1F, 0x8B, ..] => Some("is compressed with gzip; unpack it first"),
        [b'%', b'P', b'D', b'F', ..] => Some("is a PDF; export the table as .xlsx or CSV"),
        _ => None,
    }
}

pub(crate) fn check_size(origin: &Origin, size: u64, limit: u64) -> Result<(), Error> {
    if size <= limit {
        return Ok(());
    }
    let cause = format!("is larger than the limit of {} GiB", limit >> 30);
    Err(origin.error(cause).with_kind(ErrorKind::Limit))
}
