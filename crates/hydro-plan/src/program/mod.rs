//! The linear program of a case on a tree, in the case's own units.
//!
//! All nodes of a stage share their matrix, bounds and costs, and differ only in inflow, so the
//! program is stored once per stage. Every row is an equality. Both solvers and the MPS writer
//! read this one form.

mod columns;
mod stage;

use scenario_tree::{Node, ScenarioTree};

use crate::limits::{MAX_SOLVE_BYTES, MAX_STAGES};
use crate::{Case, Convergence, Error, Region, Requirement};
pub(crate) use columns::Column;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// hydro + spill - extra outflow = minimum outflow
    Outflow,
    /// supply - exports - surplus = demand - run of river
    Demand,
    /// hydro + unused storage - storage before = 0
    FinalStorage,
    /// stored + hydro + spill - what is kept of the storage before = controllable inflow
    Water,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) kind: RowKind,
    pub(crate) region: usize,
    pub(crate) constant: f64,
    /// The right-hand side is `constant` plus this times the region's inflow.
    pub(crate) per_inflow: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Stored,
    Hydro,
    Spill,
    Thermal,
    Deficit,
    Surplus,
    Flow,
    ExtraOutflow,
    UnusedStorage,
    /// By how much a row is broken. Only the diagnosis of an infeasible case has these.
    Violation(Requirement),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) coefficient: f64,
}

/// One column of the program.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) cost: f64,
}

/// Columns that have the same entries, such as a region's thermal plants. Its value is their sum.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) role: Role,
    /// The region, or for a flow the link.
    pub(crate) owner: usize,
    pub(crate) entries: Vec<Entry>,
    pub(crate) pieces: Vec<Piece>,
    /// Some optimal plan keeps every piece within this of its lower bound.
    pub(crate) reach: f64,
}

/// An entry of the parent node's storage in one of this stage's rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Carry {
    /// The storage's index among the parent's variables.
    pub(crate) reservoir: usize,
    pub(crate) entry: Entry,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Stage {
    /// In the order of [`RowKind`], so that the rows that hold a [`Carry`] come last.
    pub(crate) rows: Vec<Row>,
    /// Storage comes first, in the same order at every stage.
    pub(crate) variables: Vec<Variable>,
    pub(crate) carries: Vec<Carry>,
}

impl Stage {
    pub(crate) fn row(&self, kind: RowKind, region: usize) -> Option<usize> {
        let is_wanted = |row: &Row| row.kind == kind && row.region == region;
        self.rows.iter().position(is_wanted)
    }

    /// Every region has a demand row, and they are in the regions' order.
    pub(crate) fn demand_row(&self, region: usize) -> usize {
        self.rows
            .partition_point(|row| row.kind == RowKind::Outflow)
            + region
    }
}

/// A typical quantity and a typical unit cost. The solvers divide by them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub(crate) energy: f64,
    pub(crate) price: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Program<'a> {
    pub(crate) case: &'a Case,
    pub(crate) tree: &'a ScenarioTree,
    pub(crate) stages: Vec<Stage>,
    pub(crate) discount: f64,
    pub(crate) units: Units,
    series_of_region: Vec<Option<usize>>,
}

impl<'a> Program<'a> {
    pub(crate) fn new(case: &'a Case, tree: &'a ScenarioTree) -> Result<Self, Error> {
        let series_of_region = match_series(case, tree.series())?;
        check_size(case, tree)?;
        let stages = stage::build_all(case, tree, &series_of_region);
        Ok(Self {
            case,
            tree,
            discount: case.discount(),
            units: Units {
                energy: typical_energy(&stages, tree),
                price: typical_price(&stages),
            },
            stages,
            series_of_region,
        })
    }

    pub(crate) fn inflow(&self, node: Node<'_>, region: usize) -> f64 {
        self.series_of_region[region].map_or(0.0, |series| node.values()[series])
    }

    pub(crate) fn right_side(&self, node: Node<'_>, row: &Row) -> f64 {
        row.constant + row.per_inflow * self.inflow(node, row.region)
    }

    /// The node's weight in the objective: its probability, discounted.
    pub(crate) fn weight(&self, node: Node<'_>) -> f64 {
        node.probability() * self.discount.powi(node.stage() as i32)
    }
}

/// For each region, the index of its inflow among `series`: the one of its name or, failing that,
/// the one whose name differs only in letter case or by a closing unit in brackets.
pub(crate) fn match_series(case: &Case, series: &[String]) -> Result<Vec<Option<usize>>, Error> {
    let regions = case.regions();
    let position = |region: &Region| series.iter().position(|name| *name == region.name);
    let mut found: Vec<_> = regions.iter().map(position).collect();
    for (index, name) in series.iter().enumerate() {
        if found.contains(&Some(index)) {
            continue;
        }
        let whole = name.to_lowercase();
        let bare = whole
            .strip_suffix([')', ']'])
            .and_then(|rest| rest.rsplit_once(['(', '[']))
            .map(|(bare, _)| bare.trim_end());
        let mut alike = (0..regions.len()).filter(|&region| {
            let own = regions[region].name.to_lowercase();
            own == whole || Some(&*own) == bare
        });
        match (alike.next(), alike.next()) {
            (Some(region), None) if found[region].is_none() => found[region] = Some(index),
            _ => {
                return Err(Error::UnmatchedSeries {
                    series: name.clone(),
                    known: regions.iter().map(|region| region.name.clone()).collect(),
                });
            }
        }
    }
    match regions
        .iter()
        .zip(&found)
        .find(|(region, found)| found.is_none() && region.has_hydro())
    {
        Some((region, _)) => Err(Error::MissingInflow {
            region: region.name.clone(),
            series: series.to_vec(),
        }),
        None => Ok(found),
    }
}

fn check_size(case: &Case, tree: &ScenarioTree) -> Result<(), Error> {
    Error::check_limit("stages", tree.stage_count(), MAX_STAGES)?;
    let (mut rows, mut columns) = (0, case.links().len());
    for region in case.regions() {
        rows += 2 + usize::from(region.outflow_min.largest() > 0.0);
        columns += 5 + region.thermal.len() + region.deficit.len();
    }
    // The solver keeps a triangular factor, some vectors by row, and four numbers a column, and
    // pads each stage to whole vectors of nodes.
    let numbers_per_node = (rows * rows + 12 * rows + 5 * columns) as u64;
    let nodes: usize = tree
        .stage_sizes()
        .iter()
        .map(|size| size.next_multiple_of(8))
        .sum();
    let bytes = numbers_per_node.saturating_mul(8 * nodes as u64);
    if bytes > MAX_SOLVE_BYTES {
        return Err(Error::TooLarge {
            what: "bytes of memory for this case and tree",
            count: bytes,
            limit: MAX_SOLVE_BYTES,
        });
    }
    Ok(())
}

/// The largest demand or, in a case without demand, the largest other quantity.
fn typical_energy(stages: &[Stage], tree: &ScenarioTree) -> f64 {
    let rows = || stages.iter().flat_map(|stage| &stage.rows);
    let demands = rows().filter(|row| row.kind == RowKind::Demand);
    let largest_demand = demands.map(|row| row.constant).fold(0.0, f64::max);
    if largest_demand > 0.0 {
        return largest_demand;
    }
    let inflows = tree
        .nodes()
        .flat_map(|node| node.values())
        .map(|inflow| inflow.abs());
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

/// A solver's answer, in the case's units.
#[derive(Debug, Clone)]
pub(crate) struct Solution {
    /// By node id.
    pub(crate) nodes: Vec<NodeSolution>,
    pub(crate) convergence: Convergence,
}

impl Solution {
    pub(crate) fn cost(&self, program: &Program<'_>) -> f64 {
        let nodes = program.tree.nodes().zip(&self.nodes);
        nodes.fold(0.0, |total, (node, answer)| {
            total + program.weight(node) * answer.cost
        })
    }

    pub(crate) fn root_prices(&self, program: &Program<'_>) -> Vec<f64> {
        let first = program.stages[0].demand_row(0);
        self.nodes[0].duals[first..][..program.case.regions().len()].to_vec()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct NodeSolution {
    /// By variable.
    pub(crate) values: Vec<f64>,
    /// By row: what one more unit on the right-hand side costs, over the node's weight.
    pub(crate) duals: Vec<f64>,
    /// In the stage's money.
    pub(crate) cost: f64,
}
