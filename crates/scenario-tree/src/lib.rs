//! Scenario trees for stochastic programs.

mod error;
pub mod limits;
mod progress;
mod series;
mod tree;

pub use error::Error;
pub use progress::Progress;
pub use tree::{Node, NodeId, Outcome, ScenarioTree, TreeBuilder};
