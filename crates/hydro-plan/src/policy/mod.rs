//! Operating policies, by stochastic dual dynamic programming (SDDP).
//!
//! A [`Policy`] says what to do at any stage, with any storage and inflow. It never sees the future,
//! as a plan on a tree does after the last branching, so its prices hold over years of drought.
//!
//! ```
//! use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions};
//! use hydro_plan::policy::{Quantity, SimulateOptions, TrainOptions, TrainStatus};
//! use hydro_plan::{Case, Region, Thermal};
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
//! // No rain now. Each of the next two months brings none or plenty, with equal chance.
//! let month = Openings::new().opening(0.5, &[0.0]).opening(0.5, &[100.0]);
//! let inflows = InflowModel::builder(["valley"], &[0.0]).stage(month.clone()).stage(month).build()?;
//!
//! let mut policy = Policy::new(&case, &inflows, &PolicyOptions::new())?;
//! assert_eq!(policy.train(&TrainOptions::new())?, TrainStatus::Converged);
//! assert!((policy.lower_bound().unwrap() - 2250.0).abs() < 1e-6);
//!
//! // Run the cheap plant now, and keep half the water.
//! assert_eq!(policy.first_decision()?.regions()[0].stored, 50.0);
//! // If next month is dry with 20 in store, the dear plant sets the price.
//! assert_eq!(policy.decide(1, &[20.0], &[0.0])?.regions()[0].price, 100.0);
//!
//! let simulation = policy.simulate(1000, &SimulateOptions::new())?;
//! assert!(simulation.interval().unwrap().contains(&2250.0));
//! assert_eq!(simulation.bands(0, Quantity::Price)[2].max, 100.0);
//! # Ok::<(), hydro_plan::Error>(())
//! ```
//!
//! # The method
//!
//! Each stage has the linear program of the [crate's model](crate#the-model), and *cuts*: planes that
//! lie below the cost of all later stages, as a function of the storage left and the latest inflows.
//! An iteration follows the policy along one sampled path. Then, from the last stage back, it
//! solves every opening of a stage from the state that the path had before it, and their duals make
//! a new cut there. The cost of stage 0 with its cuts is a lower bound on the optimum.
//!
//! A state from which some opening has no solution gets a feasibility cut, so the policy keeps the
//! water that later requirements need. No requirement is traded against money unless the case gives
//! it a cost, or [inflows may be negative](Policy::missing_water_cost).
//!
//! # Source
//!
//! M. Pereira and L. Pinto, "Multi-stage stochastic optimization applied to energy planning",
//! *Mathematical Programming* 52, 1991, [doi:10.1007/BF01582895](https://doi.org/10.1007/BF01582895).

mod cuts;
mod decision;
mod infeasible;
mod inflows;
mod missing_water;
mod model;
mod options;
mod risk;
mod scale;
mod scan;
mod simplex;
mod simulate;
mod solver;
mod stage_lp;
#[cfg(feature = "serde")]
mod stored;
mod terminal;
mod tour;
mod train;
mod water_values;

use std::fmt;

pub use decision::{Breach, Decision};
pub use inflows::{InflowModel, InflowModelBuilder, Openings};
pub use options::PolicyOptions;
pub use risk::Risk;
pub use simulate::{Band, BreachRisk, Quantity, SimulateOptions, Simulation};
pub use train::{Checkpoint, TrainOptions, TrainStatus};
pub use water_values::WaterValue;

use crate::case::Case;
use crate::error::Error;
use cuts::{CutCounts, Cuts};
use model::Model;

/// What to do at every stage, as far as training has found it. The [module](self) has an example.
///
/// A policy holds its case and its inflow model. With the `serde` feature it can be stored, and
/// training a loaded one gives the same bits as if it had never stopped.
#[derive(Clone)]
pub struct Policy {
    model: Model,
    risk: Risk,
    seed: u64,
    /// By stage. The last has none.
    cuts: Vec<Cuts>,
    /// By stage, if the policy is risk averse: a running mean of the weights that its openings got.
    risk_weights: Vec<Vec<f64>>,
    history: Vec<Checkpoint>,
    /// If a limit cut the last round short: the cuts of each stage before that round, which more
    /// training does again in full.
    before_short_round: Option<Vec<CutCounts>>,
}

impl Policy {
    /// A policy that has yet to be [trained](Self::train). Series are matched to regions by name, as
    /// a tree's are.
    ///
    /// # Errors
    ///
    /// [`Error::UnmatchedSeries`] or [`Error::MissingInflow`] if the inflows do not fit the case.
    pub fn new(case: &Case, inflows: &InflowModel, options: &PolicyOptions) -> Result<Self, Error> {
        let model = Model::new(case, inflows)?;
        let weights = |time: usize| match time == 0 || options.risk.is_neutral() {
            true => Vec::new(),
            false => inflows.openings(time).probabilities().collect(),
        };
        Ok(Self {
            cuts: vec![Cuts::new(model.cut_width()); model.stage_count()],
            risk_weights: (0..model.stage_count()).map(weights).collect(),
            model,
            risk: options.risk,
            seed: options.seed,
            history: Vec::new(),
            before_short_round: None,
        })
    }

    /// The case.
    pub fn case(&self) -> &Case {
        &self.model.case
    }

    /// The inflows that it is trained on.
    pub fn inflows(&self) -> &InflowModel {
        &self.model.inflows
    }

    /// What it minimises.
    pub fn risk(&self) -> Risk {
        self.risk
    }

    /// The seed of its sampled paths.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Where training stood after each round of up to 128 iterations.
    pub fn history(&self) -> &[Checkpoint] {
        &self.history
    }

    /// The forward paths so far.
    pub fn iterations(&self) -> usize {
        self.history.last().map_or(0, |last| last.iterations)
    }

    /// The linear programs that training has solved.
    pub fn solves(&self) -> u64 {
        self.history.last().map_or(0, |last| last.solves)
    }

    /// The cuts of all stages. Those that add nothing, or have not bound for long, are not kept.
    pub fn cut_count(&self) -> usize {
        let counts = self.cuts.iter().map(Cuts::counts);
        counts.map(|own| own.optimality + own.feasibility).sum()
    }

    /// No policy has a lower expected, discounted cost on these inflows, or a lower value of the
    /// [`Risk`] measure.
    ///
    /// It is `None` before training. With a terminal value on unlimited storage, it also is until
    /// one path has reached the last stage.
    pub fn lower_bound(&self) -> Option<f64> {
        self.history.last()?.lower_bound
    }

    /// What a unit of missing water costs, if the lags might make an inflow negative.
    ///
    /// A reservoir may then draw up to as much as its inflow takes away, though it is not there. The
    /// price is twice the most that water can save, or 100 times if it might be needed for a
    /// requirement that has no cost. It is part of the bound and of simulated costs, and
    /// [`Simulation::missing_water`] says how much was drawn.
    ///
    /// Training cannot hold the draw to that limit. So where an inflow might be negative, it does not
    /// prove a case infeasible, and the [breaches](Simulation::breaches) of a simulation show that.
    pub fn missing_water_cost(&self) -> Option<f64> {
        self.model.missing_water_cost
    }

    fn check_trained(&self) -> Result<(), Error> {
        match self.history.is_empty() {
            true => Err(Error::bad_option("policy", "it has not been trained")),
            false => Ok(()),
        }
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy")
            .field("stages", &self.model.stage_count())
            .field("risk", &self.risk)
            .field("seed", &self.seed)
            .field("cuts", &self.cut_count())
            .field("last", &self.history.last())
            .finish_non_exhaustive()
    }
}
