//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::Error;

/// Creates or replaces the file at `path` with what `content` writes.
///
/// The content goes to a temporary file in the same folder, which takes the file's place only once
/// it is complete. If `content` fails or the process is killed, `path` is left as it was. A file
/// that is replaced keeps its permissions, and a symbolic link to it stays a link. A device or a
/// pipe cannot be replaced, and is written directly.
///
/// # Errors
///
/// [`ErrorKind::Write`](crate::ErrorKind::Write) if the file cannot be written or `content` fails.
///
/// # Example
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("answer.txt");
/// stochnet_io::write_file(&path, |out| writeln!(out, "42"))?;
/// let failed = stochnet_io::write_file(&path, |out| {
///     writeln!(out, "half of a")?;
///     Err(std::io::Error::other("the disk is full"))
/// });
/// assert!(failed.is_err());
/// assert_eq!(std::fs::read_to_string(&path)?, "42\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_file(
    path: impl AsRef<Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, content).map_err(|error| Error::writing(path, error))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let target = match &existing {
        Some(metadata) if !metadata.is_file() => return fill(&File::create(path)?, content),
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "it is read-only",
            ));
        }
        Some(_) => fs::canonicalize(path)?,
        None => path.to_owned(),
    };
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let temporary = tempfile::Builder::new()
        .prefix(".stochnet-")
        .suffix(".tmp")
        .make_in(folder.unwrap_or(Path::new(".")), |path| {
            File::create_new(path)
        })?;
    if let Some(metadata) = existing {
        temporary
            .as_file()
            .set_permissions(metadata.permissions())?;
    }
    fill(temporary.as_file(), content)?;
    temporary
        .persist(target)
        .map(drop)
        .map_err(|failure| failure.error)
}

fn fill(file: &File, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, file);
    content(&mut out)?;
    out.flush()
}
