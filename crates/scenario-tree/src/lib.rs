//! Scenario trees for stochastic programs, from a history or from your own scenarios.
//!
//! | step | takes | gives |
//! |---|---|---|
//! | [`fit`] | a [`History`] of any period, with gaps | a periodic autoregression, [`ParModel`] |
//! | [`simulate`] | that model | equally likely [`Scenarios`] |
//! | [`build_tree`] | scenarios and a [`Shape`] | a [`ScenarioTree`], by recursive clustering |
//!
//! Each step is useful alone. Scenarios of your own may have [weights](Scenarios::with_weights), and
//! [`simulate_in_batches`] draws more than memory holds. Trees can also be written down node by
//! node with [`TreeBuilder`]. The clustering is k-means, k-medoids or Ward's ([`Method`]), and a node
//! holds its scenarios' mean or one real scenario's values ([`NodeValues`]).
//!
//! ```
//! use scenario_tree::{
//!     FitOptions, History, SimulateOptions, Time, TreeOptions, build_tree, fit, simulate,
//! };
//!
//! // Six years of quarterly inflows, with one quarter missing.
//! let mut inflows = [
//!     90.0, 60.0, 20.0, 40.0, 120.0, 75.0, 28.0, 47.0, 80.0, 48.0, 17.0, 30.0,
//!     100.0, 70.0, 22.0, 45.0, 135.0, 80.0, 31.0, 52.0, 95.0, 55.0, 21.0, 38.0,
//! ].map(Some);
//! inflows[9] = None;
//! let history = History::new(4, Time::new(2019, 1))?.with_series("river", inflows)?;
//!
//! let model = fit(&history, &FitOptions::new().order(1))?;
//! let scenarios = simulate(&model, &SimulateOptions::new().count(2000).stages(5))?;
//! let options = TreeOptions::new().exact_counts(true);
//! let tree = build_tree(&scenarios, &"1-4-16".parse()?, &options)?.into_tree();
//!
//! assert_eq!(tree.stage_sizes(), [1, 4, 16, 16, 16]);
//! assert_eq!(tree.root().values(), [38.0]);
//! assert!((tree.stage_mean(4)[0] - scenarios.stage_mean(4)[0]).abs() < 1e-9);
//! # Ok::<(), scenario_tree::Error>(())
//! ```
//!
//! Work runs on rayon's current pool. Results depend on the seed, never on the thread count.
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | `serde` | `Serialize` and a validating `Deserialize`, for data, models and trees |
//! | `proptest` | the module `strategies`, with random trees, scenarios and shapes |
//! | `kmeans` | `Method::KMeansCrate`, on the `kmeans` crate; needs a nightly toolchain |
//!
//! # Source
//!
//! D. Reich, *Stochastic Networks: Tractable Approaches for Identifying Strategic Paths*,
//! University of Arizona, 2009, section 3.2. [`build_tree`] lists the departures from it.

mod build;
mod cluster;
mod error;
mod history;
pub mod limits;
mod marginal;
mod memory;
mod node_id;
mod par;
mod random;
mod scenarios;
mod series;
mod shape;
mod shape_checks;
#[cfg(feature = "proptest")]
pub mod strategies;
mod time;
mod tree;

pub use build::{BuiltTree, NodeValues, TreeOptions, build_tree};
pub use cluster::{ClusterError, ClusterTask, Clusterer, Method, Points};
pub use error::Error;
pub use history::History;
pub use marginal::Marginal;
pub use node_id::NodeId;
pub use par::{
    Batches, FitOptions, FitWarning, Noise, ParModel, SeasonModel, SeriesModel, SimulateOptions,
    fit, simulate, simulate_in_batches,
};
pub use scenarios::Scenarios;
pub use shape::Shape;
pub use stochnet_core::{Hook, Progress};
pub use time::Time;
pub use tree::{Node, Outcome, ScenarioTree, TreeBuilder};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
