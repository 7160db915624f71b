//! The folder in which a study keeps its solves.
//!
//! `study.json` says what the study was made from, `scenarios.csv` has its scenarios, and `solves/`
//! has one small file for each solve. Every file appears whole or not at all, and no two shards
//! write different content to one name, so the folder needs no lock.
//!
//! No solve depends on which others there are, so `study.json` does not say, and is never rewritten
//! when a study grows. That of an older folder names the shapes and repeats that it began with.

use std::collections::btree_map::{BTreeMap, Entry};
use std::fs;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hydro_plan::{Case, Record, Study};
use scenario_tree::Scenarios;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use stochnet_table::{
    Error, Hint, Input, Message, Origin, TableOptions, create_folder, quoted, write_file,
};

use super::fingerprint::Fingerprint;
use crate::flags::flag;
use crate::inflows::{read_scenarios, write_scenarios};

const FORMAT: u64 = 1;
const MANIFEST: &str = "study.json";
const SCENARIOS: &str = "scenarios.csv";
const SOLVES: &str = "solves";

/// The settings that say which solves a study has, and change none of them.
const EXTENT: [&str; 2] = ["shapes", "repeats"];

/// Everything that a study's results depend on, by name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct StudyInputs(BTreeMap<String, String>);

impl StudyInputs {
    /// Fingerprints of `case` and `scenarios`. Comments, layout and file names do not count.
    pub fn new(case: &Case, scenarios: &Scenarios) -> Self {
        Self(BTreeMap::new())
            .setting("case", Fingerprint::of(case).text())
            .setting("scenarios", scenarios_fingerprint(scenarios))
    }

    /// Adds a setting that changes the results, such as the seed or the solver.
    ///
    /// Settings named `shapes` and `repeats` are the exception. They change no solve, so a folder
    /// takes any values of them, and that is how a study is extended.
    pub fn setting(mut self, name: &str, value: impl ToString) -> Self {
        self.0.insert(name.to_owned(), value.to_string());
        self
    }

    fn without_extent(&self) -> Self {
        let mut settings = self.0.clone();
        settings.retain(|name, _| !EXTENT.contains(&name.as_str()));
        Self(settings)
    }

    fn fingerprint(&self) -> String {
        Fingerprint::of(&self.0).text()
    }
}

fn scenarios_fingerprint(scenarios: &Scenarios) -> String {
    let mut inflows = Fingerprint::of(scenarios.series());
    inflows.add(&(scenarios.stage_count() as u64).to_le_bytes());
    for value in scenarios
        .values()
        .iter()
        .chain(scenarios.weights().unwrap_or_default())
    {
        inflows.add(&value.to_le_bytes());
    }
    inflows.text()
}

/// Refuses to start a study where `file` has other scenarios, which would pass for its own.
fn check_scenarios(file: &Path, inputs: &StudyInputs) -> Result<(), Error> {
    let found = read_scenarios(&Input::file(file), &TableOptions::new());
    match found.map(|table| scenarios_fingerprint(table.value.scenarios())) {
        Ok(found) if inputs.0.get("scenarios") != Some(&found) => Err(Origin::path(file).error(
            "has other scenarios, and a study keeps its own under this name; move it, or use another folder",
        )),
        _ => Ok(()),
    }
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u64,
    #[serde(default)]
    inputs: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    /// The fingerprint of the inputs, which catches a file copied in from another study.
    study: String,
    #[serde(flatten)]
    record: Record,
}

/// A study's folder, checked to be of the given inputs. Many processes may use one at once.
#[derive(Clone, Debug)]
pub struct StudyFolder {
    path: PathBuf,
    /// Of the inputs that a solve depends on.
    fingerprint: String,
    /// Of the inputs in its manifest, which in an older folder include the extent. Solves are saved
    /// with this one, and read with either.
    stamp: String,
}

impl StudyFolder {
    /// Opens the study at `path`, or starts one there.
    ///
    /// # Errors
    ///
    /// If the folder cannot be made, holds a `scenarios.csv` of other scenarios, or as [`open`](Self::open).
    pub fn create(path: impl AsRef<Path>, inputs: &StudyInputs) -> Result<Self, Error> {
        let path = path.as_ref();
        if !path.join(MANIFEST).exists() {
            check_scenarios(&path.join(SCENARIOS), inputs)?;
            create_folder(path)?;
            // Solves that have lost their manifest must not be claimed by other inputs.
            let mut recorded = inputs.without_extent();
            if Self::unchecked(path, &recorded).records().is_err() {
                Self::unchecked(path, inputs).records()?;
                recorded = inputs.clone();
            }
            let manifest = Manifest {
                format: FORMAT,
                inputs: recorded.0,
            };
            write_file(path.join(MANIFEST), |out| write_json(&manifest, out))?;
        }
        let folder = Self::open(path, inputs)?;
        create_folder(Self::solves(path))?;
        Ok(folder)
    }

    /// Opens the study at `path`, and changes nothing.
    ///
    /// # Errors
    ///
    /// If there is no study, or it is of another format or of other inputs. The message names the
    /// inputs that differ.
    pub fn open(path: impl AsRef<Path>, inputs: &StudyInputs) -> Result<Self, Error> {
        let path = path.as_ref();
        let manifest: Manifest = read_json(&path.join(MANIFEST), "")?;
        let origin = Origin::path(path);
        if manifest.format != FORMAT {
            return Err(origin.error(format_args!(
                "holds a study of format {}, but this version reads format {FORMAT}",
                manifest.format
            )));
        }
        let recorded = StudyInputs(manifest.inputs);
        let (saved, given) = (recorded.without_extent(), inputs.without_extent());
        if saved != given {
            let cause = Message::from("holds a study of different inputs (")
                + differences(&saved.0, &given.0)
                + "); use another folder";
            return Err(origin.error(cause).spelled(flag));
        }
        Ok(Self::unchecked(path, &recorded))
    }

    fn unchecked(path: &Path, inputs: &StudyInputs) -> Self {
        Self {
            path: path.to_owned(),
            fingerprint: inputs.without_extent().fingerprint(),
            stamp: inputs.fingerprint(),
        }
    }

    /// Saves the study's scenarios as `scenarios.csv`, unless they are there. With them it can be
    /// resumed by a machine or a release that would simulate them differently.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn keep_scenarios(&self, scenarios: &Scenarios) -> Result<(), Error> {
        let file = self.path.join(SCENARIOS);
        if file.exists() {
            return Ok(());
        }
        write_file(file, |out| write_scenarios(scenarios, out))
    }

    /// Saves one solve.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, record: &Record) -> Result<(), Error> {
        let saved = Saved {
            study: self.stamp.clone(),
            record: record.clone(),
        };
        write_file(self.path.join(SOLVES).join(file_name(record)), |out| {
            write_json(&saved, out)
        })
    }

    /// Takes the solves of this folder and of `others` into `study`, and saves here those that were
    /// only in `others`. Returns how many those were. Solves of shapes or repeats that `study` does
    /// not [ask for](Study::asks_for) are left out of it, but are kept and saved like the rest.
    ///
    /// # Errors
    ///
    /// If a folder cannot be read or written, or is of other inputs. If two have different results
    /// for one solve, nothing is saved.
    pub fn merge(&self, study: &mut Study, others: &[StudyFolder]) -> Result<usize, Error> {
        let refuse = |folder: &Self, cause: String| Origin::path(&folder.path).error(cause);
        let (mut known, mut new) = (BTreeMap::new(), Vec::new());
        for (index, folder) in [self].into_iter().chain(others).enumerate() {
            if folder.fingerprint != self.fingerprint {
                return Err(refuse(folder, "holds a study of different inputs".into()));
            }
            let records = folder.records()?;
            let wanted = records.iter().filter(|record| study.asks_for(record));
            (study.merge(wanted.cloned().collect::<Vec<_>>()))
                .map_err(|error| refuse(folder, error.to_string()))?;
            for record in records {
                match known.entry(file_name(&record)) {
                    Entry::Vacant(entry) => {
                        new.extend((index > 0).then(|| record.clone()));
                        entry.insert(record);
                    }
                    Entry::Occupied(entry) if entry.get().agrees_with(&record) => {}
                    Entry::Occupied(entry) => {
                        let cause = format!("has different results for the solve {}", entry.key());
                        return Err(refuse(folder, cause));
                    }
                }
            }
        }
        new.iter().try_for_each(|record| self.save(record))?;
        Ok(new.len())
    }

    /// Every solve saved so far, by any process.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, is damaged, or is from another study.
    pub fn records(&self) -> Result<Vec<Record>, Error> {
        let files = record_files(&self.path)?;
        files.iter().map(|file| self.read_record(file)).collect()
    }

    /// How many solves are saved, of any shapes and repeats.
    ///
    /// # Errors
    ///
    /// If they cannot be listed.
    pub fn count(&self) -> Result<usize, Error> {
        Ok(record_files(&self.path)?.len())
    }

    /// The folder in which a study at `path` keeps a file for each solve.
    pub fn solves(path: impl AsRef<Path>) -> PathBuf {
        path.as_ref().join(SOLVES)
    }

    /// The files that a study at `path` is kept in, or will be once it starts. Nothing else may be
    /// written to them.
    ///
    /// # Errors
    ///
    /// If its solves cannot be listed.
    pub fn files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let mut files = record_files(path.as_ref())?;
        files.extend([MANIFEST, SCENARIOS].map(|name| path.as_ref().join(name)));
        Ok(files)
    }

    fn read_record(&self, file: &Path) -> Result<Record, Error> {
        let saved: Saved = read_json(file, "; delete it to solve it again")?;
        if saved.study != self.stamp && saved.study != self.fingerprint {
            return Err(Origin::path(file).error("is from a study of different inputs"));
        }
        Ok(saved.record)
    }
}

fn file_name(record: &Record) -> String {
    const LONGEST_SHAPE: usize = 100;
    let mut shape = record.shape.to_string();
    if shape.len() > LONGEST_SHAPE {
        shape = Fingerprint::of(&shape).text();
    }
    let kind = if record.discount == 1.0 {
        "undiscounted"
    } else {
        "discounted"
    };
    format!("{shape}_{}_{kind}.json", record.repeat)
}

fn record_files(study: &Path) -> Result<Vec<PathBuf>, Error> {
    let solves = study.join(SOLVES);
    let mut files = match list(&solves) {
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Vec::new(),
        listed => listed.map_err(|error| Error::reading(&Origin::path(&solves), error))?,
    };
    // A killed run can leave a hidden, half-written temporary file.
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.ends_with(".json") && !name.starts_with('.')
    });
    files.sort();
    Ok(files)
}

fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect()
}

fn read_json<T: DeserializeOwned>(file: &Path, advice: &str) -> Result<T, Error> {
    let text = Input::file(file).open_whole(None)?.into_text()?.value;
    serde_json::from_str(&text)
        .map_err(|fault| Origin::path(file).error(format_args!("is damaged ({fault}){advice}")))
}

fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

fn differences(saved: &BTreeMap<String, String>, given: &BTreeMap<String, String>) -> Message {
    let names = given
        .keys()
        .chain(saved.keys().filter(|name| !given.contains_key(*name)));
    let shown = |value: Option<&String>| value.map_or("not set".into(), |value| quoted(value));
    let changes = names
        .filter(|name| saved.get(*name) != given.get(*name))
        .map(|name| match name.as_str() {
            "case" => Message::from("another case"),
            "scenarios" => {
                Message::from(format_args!("other scenarios than its {SCENARIOS}, which "))
                    + Hint::new("scenarios")
                    + " can read"
            }
            _ => format!(
                "{} was {}, and is now {}",
                quoted(name),
                shown(saved.get(name)),
                shown(given.get(name))
            )
            .into(),
        });
    changes
        .reduce(|all, change| all + "; " + change)
        .unwrap_or_default()
}
