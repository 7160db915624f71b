//! The answer of `stochnet plan`, for a person.

use std::io::{self, Write};

use hydro_plan::{Case, Plan, PriceRange, RegionPlan, Status};
use scenario_tree::ScenarioTree;
use stochnet_report::format::Figures;

use super::case_args::{figures, print_columns};
use crate::context::{counted, printable};

pub(super) fn write(
    case: &Case,
    tree: &ScenarioTree,
    plan: &Plan,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (money, convergence) = (figures([plan.cost()], 8), plan.convergence());
    write_line("Expected cost", &money.text(plan.cost()), out)?;
    if let Some(cost) = plan.future_cost() {
        let (cost, last) = (money.text(cost), tree.stage_count() - 1);
        write_line(
            "  of that",
            &format!("{cost} after stage {last}, by the policy"),
            out,
        )?;
    }
    let parts = plan.cost_parts(case, tree).map_err(io::Error::other)?;
    write_shortfall(parts.shortfall, money, out)?;
    writeln!(
        out,
        "Tree           {} over {}",
        counted(tree.node_count(), "node"),
        counted(tree.stage_count(), "stage")
    )?;
    let solved = if plan.status() == Status::Optimal {
        "Solved"
    } else {
        "Almost solved"
    };
    writeln!(
        out,
        "{solved:<14} in {} iterations, to a gap of {:.0e} and residuals of {:.0e}\n",
        convergence.iterations,
        convergence.gap,
        convergence.primal_residual.max(convergence.dual_residual)
    )?;
    write_first_stage(case, plan.root().regions(), plan.price_ranges(), out)
}

/// A heading and its text, which lines up with that of the others.
pub(super) fn write_line(heading: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{heading:<14} {}", printable(text))
}

/// The part of a cost that is for storage below its minimum, unless that shows as 0.
pub(super) fn write_shortfall(cost: f64, money: Figures, out: &mut dyn Write) -> io::Result<()> {
    let cost = money.text(cost);
    if cost == money.text(0.0) {
        return Ok(());
    }
    write_line(
        "  of that",
        &format!("{cost} for storage below storage_min"),
        out,
    )
}

/// The table of what to do now.
pub(super) fn write_first_stage(
    case: &Case,
    root: &[RegionPlan],
    price_ranges: Option<&[PriceRange]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "At stage 0:")?;
    let quantities = |at: &RegionPlan| {
        [
            at.hydro + at.run_of_river,
            at.thermal,
            at.imports - at.exports,
            at.deficit,
            at.spill,
            at.stored,
        ]
    };
    let money = figures(root.iter().flat_map(|at| [at.price, at.water_value]), 6);
    let energy = figures(root.iter().flat_map(quantities), 5);
    let header = [
        "Region",
        "Price",
        "Water value",
        "Hydro",
        "Thermal",
        "Net imports",
        "Deficit",
        "Spill",
        "Stored",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (region, at) in case.regions().iter().zip(root) {
        let mut row = vec![
            printable(region.name()).into_owned(),
            money.text(at.price),
            money.text(at.water_value),
        ];
        row.extend(quantities(at).map(|quantity| energy.text(quantity)));
        rows.push(row);
    }
    let mut insert_unless_zero = |at, header, of: fn(&RegionPlan) -> f64| {
        let cells = root.iter().map(|region| energy.text(of(region)));
        if cells.clone().any(|cell| cell != energy.text(0.0)) {
            insert_column(&mut rows, at, header, cells);
        }
    };
    insert_unless_zero(header.len(), "Shortfall", |at| at.shortfall);
    insert_unless_zero(7, "Surplus", |at| at.surplus);
    if let Some(ranges) = price_ranges {
        let ranges = ranges.iter().map(|&range| money.price_range(range));
        insert_column(&mut rows, 2, "Price range", ranges);
    }
    print_columns(&rows, out)
}

fn insert_column(
    rows: &mut [Vec<String>],
    at: usize,
    header: &str,
    cells: impl Iterator<Item = String>,
) {
    for (row, cell) in rows
        .iter_mut()
        .zip([header.to_owned()].into_iter().chain(cells))
    {
        row.insert(at, cell);
    }
}
