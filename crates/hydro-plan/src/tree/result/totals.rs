//! Statistics over all the nodes of a plan.

use scenario_tree::{ScenarioTree, Time};

use super::Plan;
use crate::case::Case;
use crate::cost::CostParts;
use crate::deficit::{DeficitRisk, DeficitTally};
use crate::error::Error;

/// Relative to a link's limit. A flow this close to the limit is at it. Where a token cost on links
/// is all that decides a route, the tree solver stops about 1e-4 short of the limit.
const AT_LIMIT: f64 = 1e-3;

/// How much one link is used. See [`Plan::link_use`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LinkUse {
    /// The expected flow, averaged over the stages.
    pub mean_flow: f64,
    /// The expected share of the stages at which the link is open, and within 0.1% of its limit.
    pub at_limit: f64,
}

impl LinkUse {
    /// Adds `weight` times one stage's flows to the use of every link.
    pub(crate) fn add_stage(
        uses: &mut [Self],
        case: &Case,
        stage: usize,
        weight: f64,
        flows: &[f64],
    ) {
        for ((used, link), &flow) in uses.iter_mut().zip(case.links()).zip(flows) {
            used.mean_flow += weight * flow;
            let limit = link.max.get(stage);
            if limit > 0.0 && flow >= (1.0 - AT_LIMIT) * limit {
                used.at_limit = (used.at_limit + weight).min(1.0);
            }
        }
    }
}

impl Plan {
    /// The expected, discounted cost, split by what is paid for. The parts are worked out from the
    /// decisions, and add up to [`cost`](Self::cost) within the solver's gap.
    ///
    /// ```
    /// use hydro_plan::scenario_tree::{NodeId, Time, TreeBuilder};
    /// use hydro_plan::{Case, Deficit, PlanOptions, Region, Thermal, plan};
    ///
    /// let town = Region::new("town")
    ///     .demand(10.0)
    ///     .hydro_max(10.0)
    ///     .thermal(Thermal::at_cost(2.0).max(6.0))
    ///     .deficit(Deficit::at_cost(50.0).depth(1.0));
    /// let case = Case::builder().region(town).build()?;
    /// // One time in four, the river runs dry next month.
    /// let mut tree = TreeBuilder::new(["town"], &[10.0]);
    /// tree.add_child(NodeId::ROOT, 0.25, &[0.0]);
    /// tree.add_child(NodeId::ROOT, 0.75, &[10.0]);
    /// let tree = tree.build()?;
    /// let plan = plan(&case, &tree, &PlanOptions::new())?;
    ///
    /// let parts = plan.cost_parts(&case, &tree)?;
    /// assert!((parts.thermal - 3.0).abs() < 1e-6 && (parts.deficit - 50.0).abs() < 1e-6);
    ///
    /// let risks = plan.deficit_risk(&case, &tree, Some(Time::new(2030, 12)))?;
    /// assert_eq!((risks[0].year, risks[0].probability), (Some(2030), 0.0));
    /// assert_eq!((risks[1].year, risks[1].probability), (Some(2031), 0.25));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the plan does not [fit](Self::fits) `case` and `tree`.
    pub fn cost_parts(&self, case: &Case, tree: &ScenarioTree) -> Result<CostParts, Error> {
        self.check_fit(case, tree)?;
        let mut parts = CostParts {
            future: self.future_cost.unwrap_or(0.0),
            ..CostParts::default()
        };
        for (node, at) in tree.nodes().zip(&self.nodes) {
            let weight = node.probability() * case.discount().powi(node.stage() as i32);
            parts.add_stage(case, node.stage(), weight, at.regions(), at.flows());
            if node.is_leaf() && self.future_cost.is_none() {
                parts.add_end(case, weight, at.regions());
            }
        }
        Ok(parts)
    }

    /// The risk of a deficit, by region and then year. A deficit under a millionth of the stage's
    /// demand is not counted. [`cost_parts`](Self::cost_parts) has an example.
    ///
    /// With `start`, the month of stage 0, stages are months and years are those of the calendar.
    /// Without it, each twelve stages are a year. A tree whose nodes are means of many scenarios
    /// has milder droughts than they do, and so understates the risk.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the plan does not [fit](Self::fits) `case` and `tree`, or the season
    /// of `start` is not from 1 to 12.
    pub fn deficit_risk(
        &self,
        case: &Case,
        tree: &ScenarioTree,
        start: Option<Time>,
    ) -> Result<Vec<DeficitRisk>, Error> {
        self.check_fit(case, tree)?;
        let mut tally = DeficitTally::new(case, tree.stage_count(), start, 12)?;
        let regions = case.regions().len();
        let mut was_short = vec![false; self.nodes.len() * regions];
        for (node, at) in tree.nodes().zip(&self.nodes) {
            let own = node.id().index() * regions;
            if let Some(parent) = node.parent() {
                let inherited = parent.id().index() * regions;
                was_short.copy_within(inherited..inherited + regions, own);
            }
            let was_short = &mut was_short[own..own + regions];
            tally.add(node.stage(), node.probability(), at.regions(), was_short);
        }
        Ok(tally.into_risks())
    }

    /// How much each link is used, in the case's order.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the plan does not [fit](Self::fits) `case` and `tree`.
    pub fn link_use(&self, case: &Case, tree: &ScenarioTree) -> Result<Vec<LinkUse>, Error> {
        self.check_fit(case, tree)?;
        let mut uses = vec![LinkUse::default(); case.links().len()];
        for (node, at) in tree.nodes().zip(&self.nodes) {
            let weight = node.probability() / tree.stage_count() as f64;
            LinkUse::add_stage(&mut uses, case, node.stage(), weight, at.flows());
        }
        Ok(uses)
    }

    fn check_fit(&self, case: &Case, tree: &ScenarioTree) -> Result<(), Error> {
        match self.fits(case, tree) {
            true => Ok(()),
            false => Err(Error::bad_option("plan", "it is not of this case and tree")),
        }
    }
}
