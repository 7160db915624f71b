//! The largest inputs that the crate accepts. Each is checked before memory is set aside.

/// Regions in a case. The work at a node grows with the cube of their number.
pub const MAX_REGIONS: usize = 500;

/// Stages in a tree, and entries in a list of numbers by stage.
pub const MAX_STAGES: usize = 100_000;

/// The size of any finite number in a case.
pub const MAX_MAGNITUDE: f64 = 1e100;

/// Bytes that one solve may need, as estimated from the case and the tree.
pub const MAX_SOLVE_BYTES: u64 = 64 << 30;

/// Solves in a study: shapes times repeats times discounts.
pub const MAX_STUDY_SOLVES: usize = 10_000_000;

/// Shapes in a study. Every pair of them is compared.
pub const MAX_STUDY_SHAPES: usize = 500;

/// Stages in a policy.
pub const MAX_POLICY_STAGES: usize = 10_000;

/// The longest lag of a policy's inflows.
pub const MAX_LAGS: usize = 120;

/// Fresh paths in one simulation of a policy.
pub const MAX_SIMULATED_PATHS: usize = 10_000_000;
