//! Policies: the folder that keeps one, and its results as tables and JSON.

mod differences;
mod folder;
mod json;
mod tables;

pub use folder::{PolicyFolder, read_policy, write_policy};
pub use json::PolicyJson;
pub use tables::{
    write_policy_breaches, write_policy_convergence, write_policy_costs, write_policy_deficit_risk,
    write_policy_flows, write_policy_regions,
};
