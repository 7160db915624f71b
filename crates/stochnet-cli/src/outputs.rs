//! Refuses, before any work, outputs that would destroy or misname a file.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::context::is_standard_stream;
use crate::failure::Failure;

/// The options, of any command, that name something to write. Any other path is read.
const OUTPUTS: [&str; 5] = ["output", "leaves", "report", "dot", "mps"];

pub(crate) fn check(matches: &ArgMatches, json: bool) -> Result<(), Failure> {
    if let Some((_, command)) = matches.subcommand() {
        return check(command, json);
    }
    let mut paths = Vec::new();
    for id in matches.ids().map(|id| id.as_str()) {
        let values = matches
            .try_get_many::<PathBuf>(id)
            .into_iter()
            .flatten()
            .flatten();
        paths.extend(values.map(|path| (id, path, file(path))));
    }
    for (option, path, own) in paths.iter().filter(|(id, ..)| OUTPUTS.contains(id)) {
        let refuse = |cause: &str| {
            Err(Failure::input(format_args!(
                "--{option} {}: {cause}",
                path.display()
            )))
        };
        let rival = paths.iter().find(|(other, other_path, other_file)| {
            let shares_stream =
                is_standard_stream(path) && other_path == path && OUTPUTS.contains(other);
            other != option && (shares_stream || own.is_some() && other_file == own)
        });
        if let Some((other, ..)) = rival {
            return match OUTPUTS.contains(other) {
                true => refuse(&format!("--{other} writes there too")),
                false => refuse("that would replace the input; give another name"),
            };
        }
        if json && is_standard_stream(path) {
            return refuse("--json needs standard output too; write to a file");
        }
        if path.extension().is_some_and(|end| {
            ["xlsx", "xls", "ods"]
                .iter()
                .any(|book| end.eq_ignore_ascii_case(book))
        }) {
            return refuse("workbooks are read but not written; tables are written as .csv");
        }
    }
    Ok(())
}

/// The plain file that `path` names or would create; none for a folder, a device or `-`.
fn file(path: &Path) -> Option<PathBuf> {
    match path.canonicalize() {
        _ if is_standard_stream(path) => None,
        Ok(found) => found.is_file().then_some(found),
        Err(_) => std::path::absolute(path).ok(),
    }
}
