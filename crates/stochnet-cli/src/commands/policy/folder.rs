//! The folder of `--output`: the policy, and the tables of its latest run.

use std::fs;
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};

use hydro_plan::policy::Policy;
use stochnet_io::{
    PolicyFolder, write_policy_breaches, write_policy_convergence, write_policy_costs,
    write_policy_deficit_risk, write_policy_flows, write_policy_regions,
};

use super::trials::{Kind, Trial};
use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_writable, is_standard_stream};

const CONVERGENCE: &str = "convergence.csv";
const TABLES: [&str; 5] = ["regions", "flows", "deficit_risk", "breaches", "costs"];

pub(super) struct Folder(PolicyFolder);

fn table_names(kind: Kind) -> [String; 5] {
    TABLES.map(|table| format!("{}_{table}.csv", kind.name()))
}

/// Every table that some run may write.
fn all_tables() -> impl Iterator<Item = String> {
    (Kind::ALL.into_iter().flat_map(table_names)).chain([CONVERGENCE.to_owned()])
}

impl Folder {
    /// Reserves the tables that this run does not write too, since it removes them.
    pub(super) fn claim(path: &Path, context: &Context) -> Result<Self, Failure> {
        if is_standard_stream(path) {
            return Err(Failure::input(
                "--output -: a policy is saved in a folder, and not printed",
            ));
        }
        let folder = PolicyFolder::new(path);
        context.claim(&folder.file())?;
        all_tables().try_for_each(|name| context.claim(&path.join(name)))?;
        Ok(Self(folder))
    }

    /// The policy to train. A folder that could not keep it is refused now, before the work.
    pub(super) fn open(&self, untrained: Policy, context: &Context) -> Result<Policy, Failure> {
        let policy = self.0.resume(untrained)?;
        stochnet_table::create_folder(self.0.path())?;
        check_writable(&self.0.file())?;
        if let done @ 1.. = policy.iterations() {
            let file = self.0.file();
            context.note(format_args!(
                "going on from the policy in {}, at iteration {done}",
                file.display()
            ));
        }
        Ok(policy)
    }

    /// Saves the policy, and removes the tables of earlier runs, which no longer describe it.
    pub(super) fn save(&self, policy: &Policy, context: &Context) -> Result<(), Failure> {
        self.0.save(policy)?;
        for path in all_tables().map(|name| self.table(&name)) {
            match fs::remove_file(&path) {
                Err(error) if error.kind() != NotFound => {
                    return Err(stochnet_io::Error::writing(&path, error).into());
                }
                _ => {}
            }
        }
        context.write(&self.table(CONVERGENCE), |out| {
            write_policy_convergence(policy, out)
        })
    }

    pub(super) fn write_tables(
        &self,
        policy: &Policy,
        trial: &Trial,
        context: &Context,
    ) -> Result<(), Failure> {
        let [regions, flows, risk, breaches, costs] =
            table_names(trial.kind()).map(|name| self.table(&name));
        let simulation = &trial.simulation;
        context.write(&regions, |out| {
            write_policy_regions(policy, simulation, out)
        })?;
        context.write(&flows, |out| write_policy_flows(policy, simulation, out))?;
        context.write(&risk, |out| write_policy_deficit_risk(simulation, out))?;
        context.write(&breaches, |out| {
            write_policy_breaches(policy, simulation, out)
        })?;
        context.write(&costs, |out| {
            write_policy_costs(simulation, |path| trial.paths.name(path), out)
        })
    }

    fn table(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}
