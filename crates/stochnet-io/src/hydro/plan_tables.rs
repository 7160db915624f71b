//! A plan as tables.

use std::collections::HashMap;
use std::io::{self, Write};

use hydro_plan::{Case, Dual, OpenSide, Plan, RegionPlan};
use scenario_tree::{Node, ScenarioTree};
use stochnet_table::TableWriter;

struct Quantity {
    header: &'static str,
    of: fn(&RegionPlan) -> f64,
}

macro_rules! quantities {
    ($($field:ident),*) => {
        &[$(Quantity { header: stringify!($field), of: |region| region.$field }),*]
    };
}

const QUANTITIES: &[Quantity] = quantities!(
    demand,
    inflow,
    stored,
    hydro,
    run_of_river,
    spill,
    thermal,
    deficit,
    imports,
    exports,
    surplus,
    price,
    water_value,
    demand_dual,
    water_dual
);

const NODE_COLUMNS: [&str; 3] = ["node", "stage", "probability"];

fn start_row<'a, W: Write>(
    table: &'a mut TableWriter<W>,
    node: Node<'_>,
) -> &'a mut TableWriter<W> {
    table
        .text(&node.label())
        .integer(node.stage())
        .number(node.probability())
}

/// The cell for the open side of a range, if it has one.
pub(super) fn side_name(side: Option<OpenSide>) -> &'static str {
    match side {
        Some(OpenSide::Above) => "above",
        Some(OpenSide::Below) => "below",
        Some(OpenSide::Both) => "both",
        None => "",
    }
}

/// Refuses a plan that was made for another tree or case.
pub(super) fn check_fit(case: &Case, tree: &ScenarioTree, plan: &Plan) -> io::Result<()> {
    if plan.fits(case, tree) {
        return Ok(());
    }
    Err(crate::mismatch("the plan is not of this case and tree"))
}

/// Writes one row for each node: `node`, `stage`, `probability`, `parent`, and the node's `cost` in
/// its stage's money.
///
/// # Errors
///
/// If `out` fails, or `plan` is not of `case` and `tree`.
pub fn write_plan_nodes(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    out: impl Write,
) -> io::Result<()> {
    check_fit(case, tree, plan)?;
    let mut table = TableWriter::new(out, NODE_COLUMNS.into_iter().chain(["parent", "cost"]))?;
    for (node, result) in tree.nodes().zip(plan.nodes()) {
        let parent = node.parent().map(Node::label).unwrap_or_default();
        start_row(&mut table, node)
            .text(&parent)
            .number(result.cost())
            .end_row()?;
    }
    table.finish()
}

/// Writes one row for each node and region: `node`, `stage`, `probability`, `region`, and the
/// fields of [`RegionPlan`]. Before the last, `shortfall`, `price_open` and `water_value_open` say where
/// that number's range has no end: `above`, `below` or `both`, and empty if it has both ends.
///
/// # Errors
///
/// If `out` fails, or `plan` is not of `case` and `tree`.
pub fn write_plan_regions(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    out: impl Write,
) -> io::Result<()> {
    check_fit(case, tree, plan)?;
    let headers = QUANTITIES.iter().map(|quantity| quantity.header);
    let mut table = TableWriter::new(
        out,
        NODE_COLUMNS
            .into_iter()
            .chain(["region"])
            .chain(headers)
            .chain(["price_open", "water_value_open", "shortfall"]),
    )?;
    let open: HashMap<_, _> = (plan.open_ranges().iter())
        .map(|range| ((range.node, range.region, range.dual), range.side))
        .collect();
    for (node, result) in tree.nodes().zip(plan.nodes()) {
        for (index, (region, result)) in case.regions().iter().zip(result.regions()).enumerate() {
            start_row(&mut table, node).text(region.name());
            for quantity in QUANTITIES {
                table.number((quantity.of)(result));
            }
            for dual in [Dual::Price, Dual::WaterValue] {
                table.text(side_name(open.get(&(node.id(), index, dual)).copied()));
            }
            table.number(result.shortfall).end_row()?;
        }
    }
    table.finish()
}

/// Writes one row for each node and link: `node`, `stage`, `probability`, `link` (from 1), `from`,
/// `to` and `flow`.
///
/// # Errors
///
/// If `out` fails, or `plan` is not of `case` and `tree`.
pub fn write_plan_flows(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    out: impl Write,
) -> io::Result<()> {
    check_fit(case, tree, plan)?;
    let mut table = TableWriter::new(
        out,
        NODE_COLUMNS
            .into_iter()
            .chain(["link", "from", "to", "flow"]),
    )?;
    for (node, result) in tree.nodes().zip(plan.nodes()) {
        for (index, (link, &flow)) in case.links().iter().zip(result.flows()).enumerate() {
            start_row(&mut table, node)
                .integer(index + 1)
                .text(link.from())
                .text(link.to());
            table.number(flow).end_row()?;
        }
    }
    table.finish()
}
