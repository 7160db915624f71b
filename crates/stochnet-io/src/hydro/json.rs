//! Plans and studies as JSON.

use std::io::{self, Write};

use hydro_plan::{Case, Plan, Solver, Status, Study, SweepPoint, TreeCaution, Violation};
use scenario_tree::{ScenarioTree, Time};
use serde_json::{Value, json};

use super::plan_tables::check_fit;
use super::sweep;
use crate::json::write_line;

/// Writes the object of a [`PlanJson`] with no start month and no sweep.
///
/// # Errors
///
/// If `out` fails, or `plan` is not of `case` and `tree`.
pub fn write_plan_json(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    solver: Solver,
    out: impl Write,
) -> io::Result<()> {
    PlanJson::new(case, tree, plan, solver).write(out)
}

/// The object of `stochnet plan --json`: the `status`, the `cost` and its `cost_parts`, each region's
/// decisions, price and water value at the root, the `deficit_risk`, the use of `links`, how far the
/// solver converged, the `open_ranges` and `dumps` of all nodes, and the `tree_caution` or null.
/// A plan that [ends in a policy](hydro_plan::policy::Policy::plan) also has its `future_cost`.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PlanJson<'a> {
    case: &'a Case,
    tree: &'a ScenarioTree,
    plan: &'a Plan,
    solver: Solver,
    start: Option<Time>,
    sweep: &'a [SweepPoint],
}

impl<'a> PlanJson<'a> {
    /// The object of `plan`, which `solver` made for `case` on `tree`.
    pub fn new(case: &'a Case, tree: &'a ScenarioTree, plan: &'a Plan, solver: Solver) -> Self {
        Self {
            case,
            tree,
            plan,
            solver,
            start: None,
            sweep: &[],
        }
    }

    /// Sets the month of stage 0, if it is known. The years of `deficit_risk` are then the calendar's.
    pub fn start(mut self, month: impl Into<Option<Time>>) -> Self {
        self.start = month.into();
        self
    }

    /// Adds a [sweep of demand](hydro_plan::demand_sweep), as `demand_sweep`.
    pub fn demand_sweep(mut self, sweep: &'a [SweepPoint]) -> Self {
        self.sweep = sweep;
        self
    }

    /// Writes the object on one line.
    ///
    /// # Errors
    ///
    /// If `out` fails, the plan or the sweep is not of the case and tree, or the start is no month.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let Self {
            case, tree, plan, ..
        } = *self;
        check_fit(case, tree, plan)?;
        let mut answer = solution(case, tree, plan, self.solver);
        (self.add_totals(&mut answer)).map_err(|error| crate::mismatch(&error.to_string()))?;
        sweep::add_json(&mut answer, case, self.sweep)?;
        write_line(&answer, out)
    }

    fn add_totals(&self, answer: &mut Value) -> Result<(), hydro_plan::Error> {
        let Self {
            case, tree, plan, ..
        } = *self;
        answer["start"] = json!(self.start.map(|month| month.to_string()));
        answer["cost_parts"] = json!(plan.cost_parts(case, tree)?);
        answer["deficit_risk"] = json!(plan.deficit_risk(case, tree, self.start)?);
        let links = case.links().iter().zip(plan.root().flows());
        let links = links.zip(plan.link_use(case, tree)?);
        let links = links.map(|((link, flow), used)| {
            json!({
                "from": link.from(),
                "to": link.to(),
                "flow": flow,
                "mean_flow": used.mean_flow,
                "at_limit": used.at_limit,
            })
        });
        answer["links"] = links.collect();
        Ok(())
    }
}

/// What the solver found. The plan must fit.
fn solution(case: &Case, tree: &ScenarioTree, plan: &Plan, solver: Solver) -> Value {
    let by_region = |value: &dyn Fn(usize) -> Value| -> Value {
        let regions = case.regions().iter().enumerate();
        regions
            .map(|(index, region)| (region.name(), value(index)))
            .collect()
    };
    let name = |region: usize| case.regions()[region].name();
    let open_ranges = plan.open_ranges().iter().map(|range| {
        let node = tree.node(range.node);
        json!({
            "node": node.label(),
            "stage": node.stage(),
            "region": name(range.region),
            "of": range.dual,
            "side": range.side,
        })
    });
    let dumps = plan.dumps().iter().map(|dump| {
        let node = tree.node(dump.node);
        json!({
            "node": node.label(),
            "stage": node.stage(),
            "region": name(dump.region),
            "energy": dump.energy,
            "spill_cost": dump.spill_cost,
        })
    });
    let (root, convergence) = (plan.root().regions(), plan.convergence());
    let mut answer = json!({
        "status": plan.status(),
        "cost": plan.cost(),
        "prices": by_region(&|index| json!(root[index].price)),
        "water_values": by_region(&|index| json!(root[index].water_value)),
        "root": by_region(&|index| json!(root[index])),
        "solver": solver,
        "nodes": tree.node_count(),
        "stages": tree.stage_count(),
        "iterations": convergence.iterations,
        "gap": convergence.gap,
        "primal_residual": convergence.primal_residual,
        "dual_residual": convergence.dual_residual,
        "open_ranges": open_ranges.collect::<Value>(),
        "dumps": dumps.collect::<Value>(),
        "tree_caution": plan.tree_caution().map(caution_json),
    });
    if let Some(cost) = plan.future_cost() {
        answer["future_cost"] = json!(cost);
        answer["solver"] = json!("nested_benders");
    }
    if let Some(ranges) = plan.price_ranges() {
        answer["price_range"] = by_region(&|index| json!([ranges[index].low, ranges[index].high]));
    }
    answer
}

/// Names one cause, and prefers the one that a tree's file shows too. Such a tree then gives the same
/// JSON whether it was built or read.
fn caution_json(caution: TreeCaution) -> Value {
    if caution.stops_branching_early {
        json!({
            "bias": caution.bias,
            "cause": "stops_branching_early",
            "last_branching": caution.last_branching,
        })
    } else {
        json!({
            "bias": caution.bias,
            "cause": "keeps_little_variance",
            "variance_kept": caution.variance_kept,
        })
    }
}

/// Writes the object that `plan`, `policy` and `study` give for a case with no feasible plan: the `status`
/// `infeasible`, and the `violations` of [`hydro_plan::Error::Infeasible`].
///
/// # Errors
///
/// If `out` fails.
pub fn write_infeasible_json(violations: &[Violation], out: impl Write) -> io::Result<()> {
    write_line(&infeasible(violations), out)
}

/// Writes the object of [`write_infeasible_json`] with a `demand_sweep`, some of whose factors may
/// have a plan though the case has none.
///
/// # Errors
///
/// If `out` fails, or `sweep` is not of `case`.
pub fn write_infeasible_sweep_json(
    case: &Case,
    violations: &[Violation],
    sweep: &[SweepPoint],
    out: impl Write,
) -> io::Result<()> {
    let mut answer = infeasible(violations);
    sweep::add_json(&mut answer, case, sweep)?;
    write_line(&answer, out)
}

fn infeasible(violations: &[Violation]) -> Value {
    json!({ "status": "infeasible", "violations": violations })
}

/// Writes the object of `stochnet study --json`: the solves `done` of the `total`, and once the
/// `status` is `complete`, the `finding`, `summaries`, `comparisons` and `tree_cautions`.
///
/// # Errors
///
/// If `out` fails.
pub fn write_study_json(study: &Study, out: impl Write) -> io::Result<()> {
    let (done, total) = (study.records().count(), study.total());
    let mut answer = json!({ "status": "partial", "done": done, "total": total });
    if study.is_complete() {
        answer["status"] = json!("complete");
        answer["repeats"] = json!(study.repeats());
        let loose = study
            .records()
            .filter(|record| record.status != Status::Optimal);
        answer["almost_optimal"] = json!(loose.count());
        answer["finding"] = json!(study.finding());
        answer["summaries"] = json!(study.summaries());
        answer["comparisons"] = json!(study.comparisons());
        let cautions = study.tree_cautions().into_iter().map(|(shape, caution)| {
            let mut entry = caution_json(caution);
            entry["shape"] = json!(shape);
            entry
        });
        answer["tree_cautions"] = cautions.collect();
    }
    write_line(&answer, out)
}
