//! The options that a policy keeps for life.

use super::risk::Risk;

/// What a [`Policy`](super::Policy) minimises, and how it samples.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[must_use]
pub struct PolicyOptions {
    pub(super) risk: Risk,
    pub(super) seed: u64,
}

impl PolicyOptions {
    /// The expected cost, and the seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the worst openings more weight.
    pub fn risk(mut self, risk: Risk) -> Self {
        self.risk = risk;
        self
    }

    /// Seeds the paths of training and, apart from those, the paths of simulation.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }
}
