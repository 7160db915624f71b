//! The tree solver against HiGHS, on a program written here straight from the model's equations.

use std::ffi::CString;
use std::ops::RangeBounds;

use highs::{Col, ColProblem, HighsModelStatus, RowProblem, Sense};
use hydro_plan::policy::Risk;
use hydro_plan::scenario_tree::ScenarioTree;
use hydro_plan::{FinalStage, PlanOptions, Solver, mps, plan};

use crate::checks::{assert_close, assert_sound};
use crate::random::{seeds, solve};
use crate::system::{System, Units};

/// The objective is multiplied by this, so that HiGHS's absolute tolerance sees unlikely nodes.
const MAGNIFIED: f64 = 1e3;

#[track_caller]
fn assert_same_cost(actual: f64, expected: f64) {
    // The absolute part is for costs of 0, in systems whose costs are usually above 10,000.
    assert_close(actual, expected, 1e-7 * expected.abs() + 1e-8);
}

fn optimum(model: highs::Model) -> Option<f64> {
    try_optimum(model).unwrap()
}

fn try_optimum(mut model: highs::Model) -> Result<Option<f64>, String> {
    model.make_quiet();
    model.set_option("primal_feasibility_tolerance", 1e-9);
    model.set_option("dual_feasibility_tolerance", 1e-10);
    let solved = model.try_solve().map_err(|status| format!("{status:?}"))?;
    match solved.status() {
        HighsModelStatus::Optimal => Ok(Some(solved.objective_value())),
        HighsModelStatus::Infeasible => Ok(None),
        other => Err(format!("{other:?}")),
    }
}

fn reference_cost(system: &System) -> Option<f64> {
    nested_cost(system, Risk::NEUTRAL, None)
}

/// The columns of one node that have a cost.
struct Costs {
    /// In the objective.
    weight: f64,
    terms: Vec<(Col, f64)>,
}

impl Costs {
    fn column(&mut self, lp: &mut RowProblem, cost: f64, bounds: impl RangeBounds<f64>) -> Col {
        let column = lp.add_column(self.weight * cost, bounds);
        self.terms.push((column, cost));
        column
    }
}

/// Makes the root's value the objective. A node's value is its cost, and the measure of its children's
/// values in the form of Rockafellar and Uryasev.
fn nest(lp: &mut RowProblem, tree: &ScenarioTree, costs: Vec<Costs>, discount: f64, risk: Risk) {
    let value = |index| lp.add_column::<f64, _>(if index == 0 { MAGNIFIED } else { 0.0 }, ..);
    let values: Vec<Col> = (0..tree.node_count()).map(value).collect();
    for (node, Costs { mut terms, .. }) in tree.nodes().zip(costs) {
        terms.push((values[node.id().index()], -1.0));
        if !node.is_leaf() {
            let edge = lp.add_column::<f64, _>(0.0, ..);
            terms.push((edge, discount * risk.weight()));
            for child in node.children() {
                let (value, excess) = (values[child.id().index()], lp.add_column(0.0, 0.0..));
                lp.add_row(0.0.., [(excess, 1.0), (value, -1.0), (edge, 1.0)]);
                let weight = discount * child.conditional_probability();
                terms.push((value, weight * (1.0 - risk.weight())));
                terms.push((excess, weight * risk.weight() / risk.tail()));
            }
        }
        lp.add_row(0.0..=0.0, terms);
    }
}

/// Water that is not there.
#[derive(Clone, Copy)]
pub(crate) struct Draws {
    pub(crate) cost: f64,
    /// To what a negative inflow takes.
    pub(crate) is_limited: bool,
}

/// The least value of `risk`.
pub(crate) fn nested_cost(system: &System, risk: Risk, draws: Option<Draws>) -> Option<f64> {
    let (mut lp, tree, mut all_costs) = (RowProblem::new(), system.tree(Units::PLAIN), Vec::new());
    let mut storage: Vec<Vec<Col>> = Vec::new();
    let fixed = |lp: &mut RowProblem, value: f64| lp.add_column(0.0, value..=value);
    for node in tree.nodes() {
        let time = node.stage();
        let weight = if risk.is_neutral() {
            MAGNIFIED * system.weight(node)
        } else {
            0.0
        };
        let mut costs = Costs {
            weight,
            terms: Vec::new(),
        };
        let mut supply = vec![Vec::new(); system.areas.len()];
        for line in &system.lines {
            let offer = &line.offer;
            let flow = costs.column(
                &mut lp,
                offer.cost.at(time),
                offer.min.at(time)..=offer.max.at(time),
            );
            supply[line.from].push((flow, -1.0));
            supply[line.to].push((flow, 1.0));
        }
        let mut levels = Vec::new();
        for (index, (area, mut supply)) in system.areas.iter().zip(supply).enumerate() {
            let before = match node.parent() {
                Some(parent) => storage[parent.id().index()][index],
                None => fixed(&mut lp, area.storage_initial),
            };
            let worth = if node.is_leaf() {
                area.terminal_value
            } else {
                0.0
            };
            let stored = costs.column(&mut lp, -worth, 0.0..=area.storage_max.at(time));
            let hydro = lp.add_column(0.0, 0.0..=area.hydro_max.at(time));
            let spill = costs.column(&mut lp, area.spill_cost.at(time), 0.0..);
            levels.push(stored);
            let mut level = vec![(stored, 1.0)];
            if let Some(cost) = &area.storage_min_cost {
                level.push((costs.column(&mut lp, cost.at(time), 0.0..), 1.0));
            }
            lp.add_row(area.storage_min.at(time).., level);

            let (inflow, share) = (area.inflow(node), area.controllable.at(time));
            let arrives = share * area.head_factor.at(time) * inflow;
            let mut water = vec![
                (stored, 1.0),
                (hydro, 1.0),
                (spill, 1.0),
                (before, area.evaporation.at(time) - 1.0),
            ];
            if let Some(Draws { cost, is_limited }) = draws.filter(|_| !area.inflows.is_empty()) {
                let most = if is_limited {
                    (-arrives).max(0.0)
                } else {
                    f64::INFINITY
                };
                water.push((costs.column(&mut lp, cost, 0.0..=most), -1.0));
            }
            lp.add_row(arrives..=arrives, water);
            lp.add_row(area.outflow_min.at(time).., [(hydro, 1.0), (spill, 1.0)]);
            if node.is_leaf() && system.final_stage == FinalStage::StorageOnly {
                lp.add_row(..=0.0, [(hydro, 1.0), (before, -1.0)]);
            }

            let demand = area.demand.at(time);
            supply.push((hydro, 1.0));
            for plant in &area.plants {
                supply.push((
                    costs.column(
                        &mut lp,
                        plant.cost.at(time),
                        plant.min.at(time)..=plant.max.at(time),
                    ),
                    1.0,
                ));
            }
            for tier in &area.tiers {
                supply.push((
                    costs.column(
                        &mut lp,
                        tier.cost.at(time),
                        0.0..=tier.depth.at(time) * demand,
                    ),
                    1.0,
                ));
            }
            let needed = demand - (1.0 - share) * inflow;
            lp.add_row(
                needed..=if system.surplus {
                    f64::INFINITY
                } else {
                    needed
                },
                supply,
            );
        }
        storage.push(levels);
        all_costs.push(costs);
    }
    if !risk.is_neutral() {
        nest(&mut lp, &tree, all_costs, system.discount, risk);
    }
    // HiGHS's simplex gives up on a few of these, whose costs and bounds span many magnitudes.
    let with = |option: &str, value: &str| {
        let mut model = lp.clone().optimise(Sense::Minimise);
        model.set_option(option, value);
        try_optimum(model)
    };
    with("solver", "simplex")
        .or_else(|_| with("solver", "ipm"))
        .or_else(|_| with("presolve", "off"))
        .unwrap()
        .map(|cost| cost / MAGNIFIED)
}

#[test]
fn both_solvers_agree_with_the_reference_on_cost_and_feasibility() {
    for system in seeds(600).flat_map(System::both_random) {
        let (case, tree) = (system.case(Units::PLAIN), system.tree(Units::PLAIN));
        let expected = reference_cost(&system);
        for solver in [Solver::Tree, Solver::Highs] {
            match (
                plan(&case, &tree, &PlanOptions::new().solver(solver)),
                expected,
            ) {
                (Ok(plan), Some(cost)) => {
                    assert_same_cost(plan.cost(), cost);
                    assert_sound(&system, &tree, &plan);
                }
                (Err(error), None) => assert!(error.is_infeasible(), "{error}"),
                (planned, _) => {
                    panic!("{solver:?}: {:?}, but expected {expected:?}", planned.err())
                }
            }
        }
    }
}

#[test]
fn large_trees_agree_with_the_reference() {
    for seed in 10..14 {
        let system = System::feasible(seed, 100);
        assert_same_cost(
            solve(&system, Units::PLAIN).unwrap().cost(),
            reference_cost(&system).unwrap(),
        );
    }
}

#[test]
fn the_prices_of_highs_lie_in_the_tree_solvers_ranges() {
    for seed in seeds(100) {
        let system = System::feasible(seed, 4);
        let (case, tree) = (system.case(Units::PLAIN), system.tree(Units::PLAIN));
        let ours = plan(&case, &tree, &PlanOptions::new().price_ranges(true)).unwrap();
        let theirs = plan(&case, &tree, &PlanOptions::new().solver(Solver::Highs)).unwrap();
        for (range, &price) in ours.price_ranges().unwrap().iter().zip(theirs.prices()) {
            assert_close(
                price,
                price.clamp(range.low, range.high),
                1e-6 * price.abs().max(100.0),
            );
        }
    }
}

/// The safe interface of `highs` cannot read a file.
#[allow(unsafe_code)]
pub(crate) fn read_mps(text: &str) -> highs::Model {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.mps");
    std::fs::write(&path, text).unwrap();
    let name = CString::new(path.to_str().unwrap()).unwrap();
    let mut model = ColProblem::new().optimise(Sense::Minimise);
    model.make_quiet();
    // SAFETY: the model is live, and the name is a C string that outlives the call.
    let status = unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), name.as_ptr()) };
    assert_eq!(status, highs_sys::STATUS_OK);
    model
}

#[test]
fn highs_reads_the_mps_file_and_finds_the_same_cost() {
    for system in seeds(100).flat_map(System::both_random) {
        let (case, tree) = (system.case(Units::PLAIN), system.tree(Units::PLAIN));
        let text = mps(&case, &tree).unwrap().to_string();
        match (solve(&system, Units::PLAIN), optimum(read_mps(&text))) {
            (Ok(plan), Some(cost)) => assert_same_cost(plan.cost(), cost),
            (planned, cost) => assert!(planned.is_err() && cost.is_none()),
        }
    }
}
