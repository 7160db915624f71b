//! A stored policy, and the folder that keeps it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hydro_plan::Case;
use hydro_plan::policy::Policy;
use serde::{Deserialize, Serialize};
use stochnet_table::{Error, ErrorKind, Input, Loaded, Origin, create_folder, write_file};

use super::differences;
use crate::flags::with_flags;
use crate::json::write_line;

const FORMAT: u64 = 1;
const FILE: &str = "policy.json";

/// Read first, so that a later format is refused as such, and not for its new keys.
#[derive(Deserialize)]
struct Version {
    format: u64,
}

#[derive(Serialize, Deserialize)]
struct Envelope<P> {
    format: u64,
    policy: P,
}

/// Writes a policy, with its case and inflows, as one line of JSON that has a format number.
/// [`read_policy`] gives it back, in this release and in every later one.
///
/// # Errors
///
/// If `out` fails.
pub fn write_policy(policy: &Policy, out: impl Write) -> io::Result<()> {
    let format = FORMAT;
    write_line(&Envelope { format, policy }, out)
}

/// Reads what [`write_policy`] wrote. Training it further gives the same bits as if it had never
/// been stored.
///
/// # Errors
///
/// If the file cannot be read, is of a later format, or is damaged.
pub fn read_policy(input: &Input) -> Result<Loaded<Policy>, Error> {
    with_flags(load(input))
}

fn load(input: &Input) -> Result<Loaded<Policy>, Error> {
    let (text, origin) = (input.open_whole(None)?.into_text()?, input.origin());
    let damaged = |fault: serde_json::Error| {
        let fault = fault.to_string().replace(char::is_control, " ");
        origin.error(format_args!("is damaged, or is no stored policy ({fault})"))
    };
    let Version { format } = serde_json::from_str(&text.value).map_err(damaged)?;
    if format != FORMAT {
        let advice = if format > FORMAT {
            "; use a newer version"
        } else {
            ""
        };
        return Err(origin.error(format_args!(
            "holds a policy of format {format}, but this version reads format {FORMAT}{advice}"
        )));
    }
    let Envelope { policy, .. } = serde_json::from_str(&text.value).map_err(damaged)?;
    Ok(Loaded::new(policy, text.notes))
}

/// A folder that keeps one policy, as `policy.json`.
///
/// ```
/// use stochnet_io::hydro_plan::policy::{InflowModel, Policy, PolicyOptions, TrainOptions};
/// use stochnet_io::hydro_plan::{Case, Region};
/// use stochnet_io::PolicyFolder;
///
/// let case = Case::builder().region(Region::new("town").demand(5.0).hydro_max(5.0)).build()?;
/// let inflows = InflowModel::builder(["town"], &[8.0]).build()?;
/// let untrained = Policy::new(&case, &inflows, &PolicyOptions::new())?;
///
/// let place = tempfile::tempdir()?;
/// let folder = PolicyFolder::new(place.path());
/// let mut policy = folder.resume(untrained.clone())?;
/// policy.train(&TrainOptions::new().iterations(3))?;
/// folder.save(&policy)?;
/// assert_eq!(folder.resume(untrained)?.iterations(), 3);
///
/// let other = Policy::new(&case, &inflows, &PolicyOptions::new().seed(7))?;
/// assert!(folder.resume(other).unwrap_err().cause().contains("the seed was 0, and is now 7"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PolicyFolder {
    path: PathBuf,
}

impl PolicyFolder {
    /// The folder at `path`, which need not exist yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// The folder's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file that the policy is kept in. Nothing else may be written to it.
    pub fn file(&self) -> PathBuf {
        self.path.join(FILE)
    }

    /// Saves `policy` in place of any other, whole or not at all, and makes the folder if need be.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, policy: &Policy) -> Result<(), Error> {
        create_folder(&self.path)?;
        write_file(self.file(), |out| write_policy(policy, out))
    }

    /// The saved policy.
    ///
    /// # Errors
    ///
    /// If there is none, or as [`read_policy`].
    pub fn load(&self) -> Result<Policy, Error> {
        let missing = || self.refuse(format!("there is no {FILE}, so no policy is saved here"));
        (self.find()?).ok_or_else(|| missing().with_kind(ErrorKind::Read))
    }

    /// The saved policy, which must be for `case`. Comments, layout and file names do not count.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load), or if it is for another case. The message names what differs.
    pub fn load_for(&self, case: &Case) -> Result<Policy, Error> {
        let saved = self.load()?;
        match differences::of_cases(saved.case(), case) {
            None => Ok(saved),
            Some(change) => Err(self.refuse(format!(
                "holds the policy of another case ({change}); train one for this case"
            ))),
        }
    }

    /// The policy to go on training: the saved one, or `untrained` if there is none. It changes nothing.
    ///
    /// # Errors
    ///
    /// As [`read_policy`], or if the saved policy has another case, inflow model, risk measure or seed
    /// than `untrained`. The message names what differs.
    pub fn resume(&self, untrained: Policy) -> Result<Policy, Error> {
        let Some(saved) = self.find()? else {
            return Ok(untrained);
        };
        match &differences::of_policies(&saved, &untrained)[..] {
            [] => Ok(saved),
            changes => Err(self.refuse(format!(
                "holds a policy of different inputs ({}); give the same inputs to go on from it, \
                 or use another folder",
                changes.join("; ")
            ))),
        }
    }

    fn find(&self) -> Result<Option<Policy>, Error> {
        if self.path.is_file() {
            return Err(self.refuse(format!(
                "is a file; give the folder that has, or is to have, {FILE}"
            )));
        }
        match read_policy(&Input::file(self.file())) {
            Ok(loaded) => Ok(Some(loaded.value)),
            Err(error) if error.io_error().is_some_and(is_absent) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn refuse(&self, cause: String) -> Error {
        Origin::path(&self.path).error(cause)
    }
}

fn is_absent(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::NotFound
}
