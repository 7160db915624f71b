//! Plans on a scenario tree.
//!
//! A [`program`] puts the stages' linear programs on the tree's nodes. The interior-point method in
//! [`ipm`], or HiGHS, solves it, and [`diagnosis`] explains it if it has no solution. Then
//! [`duals`] settles the prices that are not unique, and [`result`] makes the plan.

pub(crate) mod caution;
mod columns;
mod diagnosis;
pub(crate) mod duals;
#[cfg(feature = "highs")]
mod highs;
mod ipm;
pub(crate) mod monitor;
pub(crate) mod mps;
pub(crate) mod options;
pub(crate) mod program;
pub(crate) mod result;
pub(crate) mod solution;
pub(crate) mod solve;
