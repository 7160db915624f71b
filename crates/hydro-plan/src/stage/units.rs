//! The sizes that the solvers scale a program by.

use super::parts::{Role, RowKind, Stage};

/// A typical quantity and a typical unit cost. The solvers divide by them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub(crate) energy: f64,
    pub(crate) price: f64,
}

impl Units {
    pub(crate) fn of<'a>(stages: &[Stage], inflows: impl Iterator<Item = &'a f64>) -> Self {
        Self {
            energy: typical_energy(stages, inflows),
            price: typical_price(stages),
        }
    }
}

/// The largest demand or, in a case without demand, the largest other quantity.
fn typical_energy<'a>(stages: &[Stage], inflows: impl Iterator<Item = &'a f64>) -> f64 {
    let rows = || stages.iter().flat_map(|stage| &stage.rows);
    let demands = rows().filter(|row| row.kind == RowKind::Demand);
    let largest_demand = demands.map(|row| row.constant).fold(0.0, f64::max);
    if largest_demand > 0.0 {
        return largest_demand;
    }
    let inflows = inflows.map(|inflow| inflow.abs());
    let variables = stages.iter().flat_map(|stage| &stage.variables);
    let minimums = variables
        .flat_map(|variable| &variable.pieces)
        .map(|piece| piece.lower);
    let quantities = rows()
        .map(|row| row.constant)
        .chain(inflows)
        .chain(minimums);
    quantities
        .filter(|&quantity| quantity > 0.0)
        .reduce(f64::max)
        .unwrap_or(1.0)
}

/// The median cost of generation, which neither a token cost on spill nor a prohibitive one on
/// deficit moves. Without such costs, the median of the others.
fn typical_price(stages: &[Stage]) -> f64 {
    let median_of = |counts: fn(Role) -> bool| {
        let variables = stages.iter().flat_map(|stage| &stage.variables);
        let mut costs: Vec<f64> = variables
            .filter(|variable| counts(variable.role))
            .flat_map(|variable| &variable.pieces)
            .filter(|piece| piece.cost != 0.0 && piece.upper > piece.lower)
            .map(|piece| piece.cost.abs())
            .collect();
        costs.sort_by(f64::total_cmp);
        costs.get(costs.len().saturating_sub(1) / 2).copied()
    };
    median_of(|role| matches!(role, Role::Thermal | Role::Deficit | Role::Stored))
        .or_else(|| median_of(|_| true))
        .unwrap_or(1.0)
}
