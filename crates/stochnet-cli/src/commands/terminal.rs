//! The saved policy that `stochnet plan --terminal` ends in.

use std::path::Path;

use hydro_plan::Case;
use hydro_plan::policy::Policy;
use scenario_tree::ScenarioTree;
use stochnet_io::PolicyFolder;
use stochnet_report::Provenance;

use super::case_args::figure;
use super::policy::unconverged;
use crate::context::Context;
use crate::failure::Failure;

pub(super) struct Terminal<'a> {
    folder: &'a Path,
    pub(super) policy: Policy,
}

impl<'a> Terminal<'a> {
    /// Loads the policy of `case`, and shows what qualifies its values.
    pub(super) fn load(folder: &'a Path, case: &Case, context: &Context) -> Result<Self, Failure> {
        let saved = PolicyFolder::new(folder);
        context.protect([saved.file()])?;
        let policy = saved.load_for(case)?;
        if let Some(remark) = unconverged(&policy) {
            context.note(format_args!("{}: {remark}", folder.display()));
        }
        if !policy.risk().is_neutral() {
            context.note(format_args!(
                "{}: the policy is risk averse, so the cost after the leaves is risk-adjusted; \
                 the tree's own branches count by their probabilities",
                folder.display()
            ));
        }
        if let Some(cost) = policy.missing_water_cost() {
            context.note(format_args!(
                "{}: the policy's inflows can be negative, so the cost after the leaves may include \
                 missing water, at a penalty of {} a unit; `stochnet policy` says how much it draws",
                folder.display(),
                figure(cost, 4)
            ));
        }
        Ok(Self { folder, policy })
    }

    /// Checks that `tree` starts with the policy and ends before it, and adds it to `provenance`.
    pub(super) fn join(
        &self,
        tree: &ScenarioTree,
        provenance: Provenance,
    ) -> Result<Provenance, Failure> {
        let (inflows, folder) = (self.policy.inflows(), self.folder.display());
        if let Some((own, given)) = inflows.start().zip(provenance.get_start())
            && own != given
        {
            return Err(Failure::input(format_args!(
                "{folder}: the policy starts in {own}, but the tree in {given}; \
                 give --start {own}, or train a policy from {given}"
            )));
        }
        let (own, given) = (inflows.stage_count(), tree.stage_count());
        if own <= given {
            return Err(Failure::input(format_args!(
                "{folder}: the policy ends at stage {}, so it cannot value the water that the tree leaves \
                 at stage {}; give the tree fewer --stages, or train a policy with more",
                own - 1,
                given - 1
            )));
        }
        let provenance = inflows
            .start()
            .into_iter()
            .fold(provenance, Provenance::start);
        let text = format!(
            "the policy in {folder}, up to stage {}, which minimises {} and was trained to iteration {}",
            own - 1,
            self.policy.risk(),
            self.policy.iterations()
        );
        Ok(provenance.detail("After the leaves", text))
    }
}
