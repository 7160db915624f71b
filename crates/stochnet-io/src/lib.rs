//! Files in and out for the stochnet crates.
//!
//! Every reader takes an [`Input`] and returns a validated value with its [`Note`]s, or an
//! [`Error`] that names the file, the line and the cause. Tables are read as people save them; see
//! [`TableOptions`]. Every writer takes an [`std::io::Write`], and [`write_file`] turns one into a
//! file that is written whole or not at all.

#![allow(dead_code, unused_imports)]

mod decode;
mod error;
mod hydro;
mod inflows;
mod input;
pub mod limits;
mod network;
mod output;
mod report;
mod table;

pub use error::{Error, ErrorKind, Loaded, Note};
pub use hydro::{
    CaseFile, StudyFolder, StudyInputs, read_case, write_plan_flows, write_plan_nodes,
    write_plan_regions, write_plan_report, write_study_comparisons, write_study_report,
    write_study_solves, write_study_summary,
};
pub use inflows::{
    DateOrder, HistoryOptions, RowYear, ScenarioTable, parse_month, read_history, read_scenarios,
    read_tree, write_inflow_report, write_scenario_leaves, write_scenarios, write_tree,
    write_tree_report,
};
pub use input::Input;
pub use network::{
    NetworkFile, NetworkFormat, NetworkOptions, ThreePoint, read_network, write_dot,
    write_edge_table, write_network, write_path_report, write_prune_report,
};
pub use output::write_file;
pub use report::Emphasis;
pub use table::{DecimalMark, TableOptions};
