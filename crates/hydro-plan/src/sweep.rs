//! How a plan's cost and prices move with demand.

use scenario_tree::{NodeId, ScenarioTree};
use stochnet_core::Hook;

use crate::case::Case;
use crate::error::Error;
use crate::tree::duals::{Dual, OpenRange};
use crate::tree::options::PlanOptions;
use crate::tree::solution::Status;
use crate::tree::solve::plan;

/// One factor of a [`demand_sweep`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The factor on demand.
    pub factor: f64,
    /// The plan's figures, or why there is no plan at this factor: [`Error::Infeasible`], or the
    /// solver's [`Error::NotConverged`] or [`Error::Highs`].
    pub outcome: Result<SweepPlan, Error>,
}

/// What a [`demand_sweep`] keeps of one plan.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SweepPlan {
    /// Whether the solve reached its aim.
    pub status: Status,
    /// The expected cost.
    pub cost: f64,
    /// Each region's root price.
    pub prices: Vec<f64>,
    /// Those of `prices` whose range is open-ended.
    pub open_ranges: Vec<OpenRange>,
    /// The expected energy not served, in all regions and stages, undiscounted.
    pub deficit: f64,
}

/// Plans `case` on one `tree` with its demand multiplied by each of `factors`, in their order.
///
/// This is the sensitivity to demand that section 3.5 of the dissertation that the [crate](crate)
/// cites leaves to future work. A factor applies to every region and stage. Deficit tiers are
/// shares of demand, so they grow with it; nothing else changes. Each factor takes one [`plan`],
/// whose progress starts anew. A factor that has no plan does not stop the others.
///
/// ```
/// use hydro_plan::scenario_tree::ScenarioTree;
/// use hydro_plan::{Case, PlanOptions, Region, Thermal, demand_sweep};
///
/// let town = Region::new("town")
///     .demand(100.0)
///     .hydro_max(40.0)
///     .thermal(Thermal::at_cost(10.0).max(55.0))
///     .thermal(Thermal::at_cost(30.0).max(20.0));
/// let case = Case::builder().region(town).build()?;
/// let tree = ScenarioTree::path(["town"], &[[40.0]])?;
///
/// let sweep = demand_sweep(&case, &tree, &[0.9, 1.2, 1.1], &PlanOptions::new())?;
/// let price = |point: usize| sweep[point].outcome.as_ref().unwrap().prices[0];
/// assert!((price(0) - 10.0).abs() < 1e-6 && (price(2) - 30.0).abs() < 1e-6);
/// assert!(sweep[1].outcome.as_ref().is_err_and(|error| error.is_infeasible()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Before any work, [`Error::BadOption`] for a factor that is negative, not finite, or takes a
/// demand out of its range. Then any error of [`plan`] but those in [`SweepPoint::outcome`].
pub fn demand_sweep(
    case: &Case,
    tree: &ScenarioTree,
    factors: &[f64],
    options: &PlanOptions<Hook<'_>>,
) -> Result<Vec<SweepPoint>, Error> {
    for &factor in factors {
        scaled(case, factor)?;
    }
    let options = options.clone().price_ranges(false);
    let solve = |&factor: &f64| {
        let outcome = match plan_at(&scaled(case, factor)?, tree, &options) {
            Ok(plan) => Ok(plan),
            Err(
                error @ (Error::Infeasible { .. }
                | Error::NotConverged { .. }
                | Error::Highs { .. }),
            ) => Err(error),
            Err(error) => return Err(error),
        };
        Ok(SweepPoint { factor, outcome })
    };
    factors.iter().map(solve).collect()
}

fn scaled(case: &Case, factor: f64) -> Result<Case, Error> {
    let refuse = |reason| Error::bad_option("demand sweep", reason);
    if !(factor.is_finite() && factor >= 0.0) {
        return Err(refuse(format!(
            "a factor is {factor}, but must be a finite number, 0 or more"
        )));
    }
    (case.with_demand_times(factor))
        .map_err(|error| refuse(format!("with a factor of {factor:?}, {error}")))
}

fn plan_at(
    case: &Case,
    tree: &ScenarioTree,
    options: &PlanOptions<Hook<'_>>,
) -> Result<SweepPlan, Error> {
    let plan = plan(case, tree, options)?;
    let is_root_price = |open: &&OpenRange| open.node == NodeId::ROOT && open.dual == Dual::Price;
    let open_ranges = plan.open_ranges().iter().filter(is_root_price);
    let risks = plan.deficit_risk(case, tree, None)?;
    Ok(SweepPlan {
        status: plan.status(),
        cost: plan.cost(),
        prices: plan.prices().to_vec(),
        open_ranges: open_ranges.cloned().collect(),
        deficit: risks.iter().map(|risk| risk.energy).sum(),
    })
}
