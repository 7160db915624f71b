//! Case files, plan tables and study folders.

mod case;
mod fingerprint;
mod folder;
mod json;
mod plan_tables;
mod study_tables;
mod sweep;

pub use case::{CaseFile, read_case};
pub use folder::{StudyFolder, StudyInputs};
pub use json::{
    PlanJson, write_infeasible_json, write_infeasible_sweep_json, write_plan_json, write_study_json,
};
pub use plan_tables::{write_plan_flows, write_plan_nodes, write_plan_regions};
pub use study_tables::{write_study_comparisons, write_study_solves, write_study_summary};
pub use sweep::write_demand_sweep;
