//! Case files, plan tables, study folders and their reports.

mod case;
mod fingerprint;
mod folder;
mod plan_report;
mod plan_tables;
mod study_report;
mod study_tables;

pub use case::{CaseFile, read_case};
pub use folder::{StudyFolder, StudyInputs};
pub use plan_report::write_plan_report;
pub use plan_tables::{write_plan_flows, write_plan_nodes, write_plan_regions};
pub use study_report::write_study_report;
pub use study_tables::{write_study_comparisons, write_study_solves, write_study_summary};
