//! Hydrothermal operation plans, prices and water values, on a scenario tree or by a policy.
//!
//! Describe a power system as a [`Case`], bring its inflows as a [`scenario_tree::ScenarioTree`],
//! and [`plan`] finds the decisions of least expected cost at every node. [`study`] measures how
//! far the prices depend on the tree, [`demand_sweep`] how far on demand, and [`mps`] writes the
//! linear program for another solver. For more stages than a tree can branch in, train a
//! [`policy`].
//!
//! ```
//! use hydro_plan::scenario_tree::{NodeId, TreeBuilder};
//! use hydro_plan::{Case, PlanOptions, Region, Thermal, plan};
//!
//! let valley = Region::new("valley")
//!     .demand(100.0)
//!     .storage_max(200.0)
//!     .storage_initial(100.0)
//!     .hydro_max(100.0)
//!     .thermal(Thermal::at_cost(10.0).max(50.0))
//!     .thermal(Thermal::at_cost(100.0));
//! let case = Case::builder().region(valley).build()?;
//!
//! // No rain now. Next month brings none or plenty, with equal chance.
//! let mut tree = TreeBuilder::new(["valley"], &[0.0]);
//! tree.add_child(NodeId::ROOT, 0.5, &[0.0]);
//! tree.add_child(NodeId::ROOT, 0.5, &[100.0]);
//!
//! let plan = plan(&case, &tree.build()?, &PlanOptions::new().price_ranges(true))?;
//!
//! // Run the cheap plant now, and keep half the water against a drought.
//! assert!((plan.cost() - 750.0).abs() < 1e-6);
//! assert!((plan.root().regions()[0].stored - 50.0).abs() < 1e-6);
//! let range = plan.price_ranges().unwrap()[0];
//! assert!((range.low - 10.0).abs() < 1e-4 && (range.high - 50.0).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The model
//!
//! At each node, in each region, with inflow `a`:
//!
//! ```text
//! stored = (1 - evaporation) stored_before + controllable head_factor a - hydro - spill
//! demand = (1 - controllable) a + hydro + thermal + deficit + imports - exports - surplus
//! hydro + spill >= outflow_min
//! stored + shortfall >= storage_min
//! ```
//!
//! The objective is the cost of thermal generation, deficit, spill, flows and shortfall, less the
//! terminal value of the water at the leaves, with each node weighted by its probability times
//! `discount` to the power of its stage. Water is measured in the energy it can generate. Any
//! units of energy and money will do, if they are used throughout.
//!
//! A price is the dual of a demand row over the node's weight, so it is in that stage's money,
//! and positive when more demand costs more. A water value is positive when more water saves money.
//! Where demand takes all that can be supplied, or a reservoir is empty, the optimal values have no
//! upper end. The plan then has the lower end, and lists the place among its [`OpenRange`]s.
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | `highs` | [`Solver::Highs`]; needs cmake, a C++ compiler and libclang |
//! | `proptest` | `strategies`, for cases with trees, and those of [`scenario_tree`] |
//! | `serde` | `Serialize` and a validating `Deserialize` for cases, policies and results, from a self-describing format such as JSON or TOML |
//!
//! # Source
//!
//! D. Reich, *Stochastic Networks: Tractable Approaches for Identifying Strategic Paths*,
//! University of Arizona, 2009, sections 3.3 and 3.4. This crate adds lists of plants, deficit
//! tiers, transit regions, costs on spill and flows, a terminal value, and its own solver.

mod case;
mod cost;
mod deficit;
mod error;
mod lanes;
pub mod limits;
pub mod policy;
mod stage;
#[cfg(feature = "proptest")]
pub mod strategies;
mod study;
mod sweep;
mod tree;
mod violation;

pub use case::{ByStage, Case, CaseBuilder, Deficit, FinalStage, Link, Region, Thermal, Warning};
pub use cost::CostParts;
pub use deficit::DeficitRisk;
pub use error::{Error, Stop};
pub use scenario_tree;
pub use stochnet_core::{Hook, Progress};
pub use study::{
    Comparison, Finding, Gap, Normality, Record, Scatter, Study, StudyOptions, Summary, Welch,
    study,
};
pub use sweep::{SweepPlan, SweepPoint, demand_sweep};
pub use tree::caution::{CostBias, TreeCaution};
pub use tree::duals::{Dual, OpenRange, OpenSide, PriceRange};
pub use tree::mps::{Mps, mps};
pub use tree::options::{PlanOptions, Solver};
pub use tree::result::{Dump, LinkUse, NodePlan, Plan, RegionPlan};
pub use tree::solution::{Convergence, Status};
pub use tree::solve::plan;
pub use violation::{Requirement, Violation};
