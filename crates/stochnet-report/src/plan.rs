//! The page of a plan: what to do now, what it costs, what it risks, and bands by stage.

use std::io::{self, Write};

use hydro_plan::{Case, NodePlan, Plan, SweepPoint};
use scenario_tree::{Node, ScenarioTree};

use crate::format::number;
use crate::html::Page;
use crate::hydro::{
    Bands, Measure, Provenance, add_cost_parts, add_deficit_risk, add_now, end_remark,
};
use crate::mismatch;
use crate::remarks::plan_remarks;
use crate::spread::Spread;
use crate::sweep::add_demand_sweep;

/// Writes the page of a [`PlanReport`] with no provenance, whose axes count stages.
///
/// # Errors
///
/// If `out` fails, or `plan` is not of `case` and `tree`.
pub fn write_plan_report(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    out: impl Write,
) -> io::Result<()> {
    PlanReport::new(case, tree, plan).write(out)
}

/// One self-contained HTML page with the root's decisions and prices, the parts of the cost, and
/// the risk of a deficit by region and year. Each region's price, generation, water value and
/// storage, and each link's flow, are drawn as bands over the tree's nodes.
///
/// ```
/// use hydro_plan::{Case, PlanOptions, Region, Thermal, plan};
/// use scenario_tree::{ScenarioTree, Time};
/// use stochnet_report::{PlanReport, Provenance};
///
/// let town = Region::new("town").demand(9.0).hydro_max(5.0).thermal(Thermal::at_cost(2.0));
/// let case = Case::builder().region(town).build()?;
/// let tree = ScenarioTree::path(["town"], &[[5.0], [1.0]])?;
/// let plan = plan(&case, &tree, &PlanOptions::new())?;
///
/// let mut page = Vec::new();
/// PlanReport::new(&case, &tree, &plan)
///     .provenance(Provenance::new().case("A small town").start(Time::new(2030, 12)))
///     .write(&mut page)?;
/// assert!(String::from_utf8(page)?.contains("Dec 2030 to Jan 2031"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PlanReport<'a> {
    case: &'a Case,
    tree: &'a ScenarioTree,
    plan: &'a Plan,
    provenance: Provenance,
    sweep: &'a [SweepPoint],
}

impl<'a> PlanReport<'a> {
    /// The page of `plan`, which was made for `case` on `tree`.
    pub fn new(case: &'a Case, tree: &'a ScenarioTree, plan: &'a Plan) -> Self {
        Self {
            case,
            tree,
            plan,
            provenance: Provenance::new(),
            sweep: &[],
        }
    }

    /// States where the plan comes from, and the month at which it starts.
    pub fn provenance(mut self, provenance: Provenance) -> Self {
        self.provenance = provenance;
        self
    }

    /// Adds a table and charts of a [sweep of demand](hydro_plan::demand_sweep).
    pub fn demand_sweep(mut self, sweep: &'a [SweepPoint]) -> Self {
        self.sweep = sweep;
        self
    }

    /// Writes the page.
    ///
    /// # Errors
    ///
    /// If `out` fails, the plan or the sweep is not of the case and tree, or the start is no month.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let Self {
            case, tree, plan, ..
        } = *self;
        if !plan.fits(case, tree) {
            return Err(mismatch("the plan is not of this case and tree"));
        }
        let mut swept = self.sweep.iter().flat_map(|point| &point.outcome);
        if swept.any(|plan| plan.prices.len() != case.regions().len()) {
            return Err(mismatch("the sweep is not of this case"));
        }
        let timeline = self.provenance.timeline()?;
        let refused = |error: hydro_plan::Error| mismatch(&error.to_string());
        let parts = plan.cost_parts(case, tree).map_err(refused)?;
        let risks = plan.deficit_risk(case, tree, self.provenance.get_start());
        let uses = plan.link_use(case, tree).map_err(refused)?;

        let span = timeline.span(0, tree.stage_count() - 1);
        let mut page = Page::new(&format!("Hydrothermal plan, {span}"));
        self.provenance.add_to(&mut page)?;
        let last = timeline.name(tree.stage_count() - 1);
        let mut facts = vec![("Expected cost".to_owned(), number(plan.cost()))];
        facts.extend(
            (plan.future_cost()).map(|cost| (format!("Of that, after {last}"), number(cost))),
        );
        let sizes = [
            ("Stages", tree.stage_count().to_string()),
            ("Nodes", number(tree.node_count() as f64)),
            ("Leaves", number(tree.leaves().len() as f64)),
            ("Discount a stage", number(case.discount())),
        ];
        facts.extend(sizes.map(|(label, size)| (label.to_owned(), size)));
        page.facts(facts);
        if plan.future_cost().is_some() {
            page.text(&format!(
                "The tree ends in {last}, and a policy values the water left there. So the cost \
                 includes the policy's lower bound on its later {}s, which is risk-adjusted if the \
                 policy is risk averse. The case's terminal value applies only at the policy's end. \
                 Risks, flows and plots cover the tree alone.",
                timeline.unit()
            ));
        }
        page.notes(plan_remarks(case, tree, plan));
        let root = plan.root().regions();
        add_now(&mut page, case, timeline, root, plan.price_ranges());
        add_cost_parts(&mut page, &parts);
        let caution = "Both count only this tree's branches. A branch that stands for many \
            scenarios is milder than the driest of them, so the true risk is likely to be higher.";
        add_deficit_risk(&mut page, case, timeline, &risks.map_err(refused)?, caution);
        add_demand_sweep(&mut page, case, self.sweep);

        let unit = timeline.unit();
        let mut notes = vec![format!(
            "Lines are means, and bands run between percentiles of the tree's nodes, by probability. \
             Generation has the band from 5% to 95%. Prices are in each {unit}'s own money."
        )];
        notes.extend(end_remark(case, timeline).filter(|_| plan.future_cost().is_none()));
        let bands = Bands {
            case,
            timeline,
            stages: tree.stage_count(),
            of_region: &|region, (_, of): Measure| self.spreads(|at| of(&at.regions()[region])),
            of_link: &|link| self.spreads(|at| at.flows()[link]),
        };
        bands.add_regions(&mut page, "The plan", &notes);
        bands.add_links(&mut page, &uses);
        page.write(out)
    }

    fn spreads(&self, quantity: impl Fn(&NodePlan) -> f64) -> Vec<Spread> {
        let at = |node: Node<'_>| quantity(&self.plan.nodes()[node.id().index()]);
        Spread::by_stage((0..self.tree.stage_count()).map(|stage| self.tree.marginal(stage, at)))
    }
}
