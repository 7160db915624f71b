//! Files in and out for the stochnet crates.
//!
//! Every reader takes an [`Input`] and returns a validated value with its [`Note`]s, or an
//! [`Error`] that names the file, the line and the cause. Tables are read as people save them; see
//! [`TableOptions`]. Every writer takes an [`std::io::Write`], and [`write_file`] turns one into a
//! file that is written whole or not at all.
//!
//! | subject | in | out |
//! |---|---|---|
//! | networks | [`read_network`] | [`write_network`], [`write_edge_table`], [`write_dot`], [`write_path_report`], [`write_prune_report`] |
//! | inflows | [`read_history`], [`read_scenarios`], [`read_tree`] | [`write_scenarios`], [`write_tree`], [`write_inflow_report`], [`write_tree_report`] |
//! | plans | [`read_case`] | [`write_plan_regions`], [`write_plan_report`], [`StudyFolder`], [`write_study_report`] |
//!
//! ```
//! use stochnet_io::{Input, NetworkOptions, read_network};
//!
//! let roads = "Source;Target;Min;Max;Toll\nhome;work;10;20;0\nhome;work;12,5;27,5;2\n";
//! let loaded = read_network(&Input::bytes("roads.csv", roads), &NetworkOptions::new())?;
//! assert_eq!(loaded.notes[0].to_string(), "roads.csv: columns not used: `Toll`");
//!
//! let file = loaded.value;
//! let analysis = mlpp::most_likely_paths(file.network(), &mlpp::Options::new())?;
//! assert_eq!(file.id(analysis.best().items()[0]), "1");
//! assert!((analysis.best().probability().value() - 0.8125).abs() < 1e-5);
//!
//! let faulty = Input::bytes("roads.csv", roads.replace("20", "2"));
//! let error = read_network(&faulty, &NetworkOptions::new()).unwrap_err();
//! assert_eq!(error.to_string(), "roads.csv, line 2: edge `1`: low 10 is above high 2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
    NetworkFile, NetworkFormat, NetworkOptions, PathReportOptions, ThreePoint, read_network,
    write_dot, write_edge_table, write_network, write_path_report, write_prune_report,
};
pub use output::write_file;
pub use report::Emphasis;
pub use table::{DecimalMark, TableOptions};
pub use {hydro_plan, mlpp, prob_dist, scenario_tree, sp_graph, sspp_preprocess};
