//! The page of a plan: what to do now, what it costs, what it risks, and bands by stage.

use std::io::{self, Write};

use hydro_plan::{Case, NodePlan, Plan, RegionPlan, SweepPoint};
use scenario_tree::{Node, ScenarioTree};

use crate::format::{Figures, number};
use crate::html::{Cell, Page};
use crate::hydro::{Bands, Provenance, Quantity, add_cost_parts, add_deficit_risk};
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
        page.facts([
            ("Expected cost", number(plan.cost())),
            ("Stages", tree.stage_count().to_string()),
            ("Nodes", number(tree.node_count() as f64)),
            ("Leaves", number(tree.leaves().len() as f64)),
            ("Discount a stage", number(case.discount())),
        ]);
        page.notes(plan_remarks(case, tree, plan));
        page.heading(&format!("Now: {}", timeline.name(0)));
        add_root_table(&mut page, case, plan);
        page.text(
            "A price is what one more unit of demand would cost, and a water value is what one more \
             unit in the reservoir would save. Energy and money are in the case's own units.",
        );
        add_cost_parts(&mut page, &parts);
        let caution = "Both count only this tree's branches. A branch that stands for many \
            scenarios is milder than the driest of them, so the true risk is likely to be higher.";
        add_deficit_risk(&mut page, case, timeline, &risks.map_err(refused)?, caution);
        add_demand_sweep(&mut page, case, self.sweep);

        let unit = timeline.unit();
        page.heading(&format!("The plan, {unit} by {unit}"));
        page.text(&format!(
            "Lines are means, and bands run between percentiles of the tree's nodes, by probability. \
             Generation has the band from 5% to 95%. Prices are in each {unit}'s own money."
        ));
        let mut reservoirs = case.regions().iter();
        if parts.terminal_value == 0.0
            && reservoirs
                .clone()
                .all(|region| region.get_terminal_value() == 0.0)
            && reservoirs.any(|region| {
                region
                    .get_storage_max()
                    .values()
                    .iter()
                    .any(|&max| max > 0.0)
            })
        {
            page.text(&format!(
                "The case puts no value on water left at the end, so the last {unit}s use it more \
                 freely than a system that goes on would."
            ));
        }
        let bands = Bands {
            case,
            timeline,
            stages: tree.stage_count(),
            of_region: &|region, of: Quantity| self.spreads(|at| of(&at.regions()[region])),
            of_link: &|link| self.spreads(|at| at.flows()[link]),
        };
        bands.add_regions(&mut page);
        bands.add_links(&mut page, &uses);
        page.write(out)
    }

    fn spreads(&self, quantity: impl Fn(&NodePlan) -> f64) -> Vec<Spread> {
        let at = |node: Node<'_>| quantity(&self.plan.nodes()[node.id().index()]);
        Spread::by_stage((0..self.tree.stage_count()).map(|stage| self.tree.marginal(stage, at)))
    }
}

fn add_root_table(page: &mut Page, case: &Case, plan: &Plan) {
    let mut header = vec![
        "Region",
        "Price",
        "Water value",
        "Demand",
        "Hydro",
        "Thermal",
        "Net imports",
        "Deficit",
        "Surplus",
        "Spill",
        "Stored",
    ];
    if plan.price_ranges().is_some() {
        header.push("Price range");
    }
    let root = plan.root().regions();
    let quantities = |at: &RegionPlan| {
        [
            at.demand,
            at.hydro + at.run_of_river,
            at.thermal,
            at.imports - at.exports,
            at.deficit,
            at.surplus,
            at.spill,
            at.stored,
        ]
    };
    let is_above_noise = |value: &f64| value.abs() >= 1e-9;
    let prices = root.iter().flat_map(|at| [at.price, at.water_value]);
    let money = Figures::fitting(prices.filter(is_above_noise), 5);
    let energy = Figures::fitting(root.iter().flat_map(quantities).filter(is_above_noise), 5);
    let rows = root.iter().enumerate().map(|(index, at)| {
        let mut row = vec![Cell::text(case.regions()[index].name())];
        row.extend([at.price, at.water_value].map(|price| Cell::Figure(money.grouped(price))));
        row.extend(quantities(at).map(|quantity| Cell::Figure(energy.grouped(quantity))));
        row.extend(
            (plan.price_ranges()).map(|ranges| Cell::Figure(money.price_range(ranges[index]))),
        );
        row
    });
    page.table(&header, rows);
}
