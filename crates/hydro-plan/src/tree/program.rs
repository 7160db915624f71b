//! The linear program of a case on a tree, in the case's own units.
//!
//! All nodes of a stage share their matrix, bounds and costs, and differ only in inflow, so the
//! program is stored once per stage. Both solvers and the MPS writer read this one form.

use scenario_tree::{Node, ScenarioTree};

use crate::case::{Case, Region};
use crate::error::Error;
use crate::limits::{MAX_SOLVE_BYTES, MAX_STAGES};
use crate::stage::{HardMinimums, Row, Stage, Units, build_stages};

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
        let stages = stages_on(case, tree, &series_of_region, HardMinimums::Kept);
        Ok(Self {
            case,
            tree,
            discount: case.discount(),
            units: Units::of(&stages, tree.nodes().flat_map(|node| node.values())),
            stages,
            series_of_region,
        })
    }

    /// The same program, in which each hard `storage_min` may be broken at its plain penalty.
    pub(crate) fn with_breakable_minimums(&self) -> Self {
        let minimums = HardMinimums::Breakable(1.0);
        Self {
            stages: stages_on(self.case, self.tree, &self.series_of_region, minimums),
            series_of_region: self.series_of_region.clone(),
            ..*self
        }
    }

    pub(crate) fn inflow(&self, node: Node<'_>, region: usize) -> f64 {
        self.series_of_region[region].map_or(0.0, |series| node.values()[series])
    }

    pub(crate) fn right_side(&self, node: Node<'_>, row: &Row) -> f64 {
        row.constant + row.per_inflow * self.inflow(node, row.region)
    }

    /// The weight of `other`, which is `node` or a child of it, over that of `node`.
    pub(crate) fn share(&self, node: Node<'_>, other: Node<'_>) -> f64 {
        match other.id() == node.id() {
            true => 1.0,
            false => self.discount * other.conditional_probability(),
        }
    }

    /// The node's weight in the objective: its probability, discounted.
    pub(crate) fn weight(&self, node: Node<'_>) -> f64 {
        node.probability() * self.discount.powi(node.stage() as i32)
    }
}

fn stages_on(
    case: &Case,
    tree: &ScenarioTree,
    series_of_region: &[Option<usize>],
    minimums: HardMinimums,
) -> Vec<Stage> {
    let largest_inflows: Vec<_> = (series_of_region.iter())
        .map(|series| series.map(|series| largest_by_stage(tree, series)))
        .collect();
    let mut stages = build_stages(case, tree.stage_count(), &largest_inflows, minimums);
    stages[0].open_with(|region| case.regions()[region].storage_initial);
    stages
}

fn largest_by_stage(tree: &ScenarioTree, series: usize) -> Vec<f64> {
    let largest = |time| {
        let sizes = tree.stage(time).map(|node| node.values()[series].abs());
        sizes.fold(0.0, f64::max)
    };
    (0..tree.stage_count()).map(largest).collect()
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

/// About the memory that the tree solver holds for `case`, given the nodes at each stage.
pub(crate) fn solve_bytes(case: &Case, stage_sizes: impl IntoIterator<Item = usize>) -> u64 {
    let (mut rows, mut columns) = (0, case.links().len());
    for region in case.regions() {
        rows += 2 + usize::from(region.outflow_min.largest() > 0.0);
        columns += 5 + region.thermal.len() + region.deficit.len();
        if region.storage_min_cost.is_some() {
            (rows, columns) = (rows + 1, columns + 2);
        }
    }
    // The solver keeps a triangular factor, some vectors by row, and four numbers a column, and
    // pads each stage to whole vectors of nodes.
    let numbers_per_node = (rows * rows + 12 * rows + 5 * columns) as u64;
    let nodes: u64 = (stage_sizes
        .into_iter()
        .map(|size| size.next_multiple_of(8) as u64))
    .sum();
    numbers_per_node.saturating_mul(8 * nodes)
}

fn check_size(case: &Case, tree: &ScenarioTree) -> Result<(), Error> {
    Error::check_limit("stages", tree.stage_count(), MAX_STAGES)?;
    let bytes = solve_bytes(case, tree.stage_sizes());
    if bytes > MAX_SOLVE_BYTES {
        return Err(Error::TooLarge {
            what: "bytes of memory for this case and tree",
            count: bytes,
            limit: MAX_SOLVE_BYTES,
        });
    }
    Ok(())
}
