//! The options of a simulation.

use std::ops::ControlFlow;

use stochnet_core::{Hook, Progress};

use crate::policy::{Decision, Policy};
use crate::tree::result::RegionPlan;

/// How [`Policy::simulate`] and [`Policy::evaluate`] work.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct SimulateOptions<'a> {
    pub(super) seed: Option<u64>,
    pub(super) keeps_decisions: bool,
    pub(super) progress: Hook<'a>,
}

impl<'a> SimulateOptions<'a> {
    /// The policy's own seed, and only statistics.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws other fresh paths. Policies for the same inflows and seed meet the same paths, and
    /// none that training drew.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Whether to keep [every decision of every path](super::Simulation::decisions).
    pub fn keep_decisions(mut self, wanted: bool) -> Self {
        self.keeps_decisions = wanted;
        self
    }

    /// Calls `hook` before each stage, with the stages done. `Break` gives
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn progress(
        mut self,
        hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.progress = Hook::new(hook);
        self
    }

    /// About the most memory, in bytes, that `paths` paths of `policy` take.
    pub fn peak_bytes(&self, policy: &Policy, paths: usize) -> u64 {
        let (case, inflows) = (policy.case(), policy.inflows());
        let decision = size_of::<Decision>()
            + 64
            + (size_of::<RegionPlan>() + 8) * case.regions().len()
            + 8 * case.links().len();
        let state = 160 + 8 * inflows.series().len() * (2 + inflows.order());
        let stages = if self.keeps_decisions {
            inflows.stage_count() + 1
        } else {
            1
        };
        (paths as u64).saturating_mul((state + stages * decision) as u64)
    }
}
