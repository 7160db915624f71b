//! Every price and water value against the slopes of HiGHS's optimum in that row, to each side.

use hydro_plan::scenario_tree::{Node, NodeId, ScenarioTree};
use hydro_plan::{Case, Dual, OpenSide, Plan, PlanOptions, Solver, mps, plan};

use crate::awkward;
use crate::degenerate::tight_case;
use crate::known::plans;
use crate::random::seeds;

/// Far above HiGHS's tolerance, and below the distance between two kinks of these cases' costs.
const STEP: f64 = 1e-5;

/// HiGHS on a case's MPS file. The safe interface of `highs` cannot read one, or change a row.
struct Reference {
    model: highs::Model,
    text: String,
    cost: f64,
}

#[allow(unsafe_code)]
impl Reference {
    fn new(case: &Case, tree: &ScenarioTree) -> Self {
        let text = mps(case, tree).unwrap().to_string();
        let mut model = crate::highs::read_mps(&text);
        model.set_option("presolve", "off");
        model.set_option("primal_feasibility_tolerance", 1e-10);
        model.set_option("dual_feasibility_tolerance", 1e-10);
        let mut reference = Self {
            model,
            text,
            cost: 0.0,
        };
        reference.cost = reference.optimum();
        reference
    }

    /// Infinite if there is no plan, and NaN if HiGHS cannot tell.
    fn optimum(&mut self) -> f64 {
        let model = self.model.as_mut_ptr();
        // SAFETY: the model is live.
        unsafe {
            highs_sys::Highs_run(model);
            if highs_sys::Highs_getModelStatus(model) == highs_sys::MODEL_STATUS_UNKNOWN {
                // The last basis can be a poor start.
                highs_sys::Highs_clearSolver(model);
                highs_sys::Highs_run(model);
            }
            match highs_sys::Highs_getModelStatus(model) {
                highs_sys::MODEL_STATUS_OPTIMAL => highs_sys::Highs_getObjectiveValue(model),
                highs_sys::MODEL_STATUS_INFEASIBLE => f64::INFINITY,
                _ => f64::NAN,
            }
        }
    }

    /// The cost's slope in the right-hand side of row number `row`, over `step`.
    fn slope(&mut self, row: usize, step: f64) -> f64 {
        let mut names = self
            .text
            .lines()
            .filter_map(|line| line.strip_prefix(" E "));
        let entry = format!(" rhs {} ", names.nth(row).unwrap());
        let side = self.text.lines().find_map(|line| line.strip_prefix(&entry));
        let side: f64 = side.map_or(0.0, |side| side.parse().unwrap());
        self.set_side(row, side + step);
        let slope = (self.optimum() - self.cost) / step;
        self.set_side(row, side);
        slope
    }

    fn set_side(&mut self, row: usize, side: f64) {
        let (model, row) = (self.model.as_mut_ptr(), row.try_into().unwrap());
        // SAFETY: the model is live, and HiGHS checks the row's number.
        let status = unsafe { highs_sys::Highs_changeRowBounds(model, row, side, side) };
        assert_eq!(status, highs_sys::STATUS_OK);
    }

    /// The numbers of a node's rows of one kind, with their regions.
    fn rows(&self, case: &Case, node: Node<'_>, kind: &str) -> Vec<(usize, usize)> {
        let names = self
            .text
            .lines()
            .filter_map(|line| line.strip_prefix(" E "));
        let region_of = |name: &str| {
            let rest = name
                .strip_prefix(kind)?
                .strip_suffix(&format!(".{}", node.label()))?;
            let region = rest.split('~').next()?.replace('_', " ");
            case.region_index(&region)
        };
        (names.enumerate())
            .filter_map(|(row, name)| Some((row, region_of(name)?)))
            .collect()
    }
}

/// The slopes of one price or water value, and how far rounding may have moved them.
#[derive(Debug)]
struct Slopes {
    node: NodeId,
    region: usize,
    dual: Dual,
    low: f64,
    high: f64,
    noise: f64,
}

impl Slopes {
    fn open_side(&self) -> Option<OpenSide> {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => None,
            (true, false) => Some(OpenSide::Above),
            (false, true) => Some(OpenSide::Below),
            (false, false) => Some(OpenSide::Both),
        }
    }

    fn is_near(&self, actual: f64, expected: f64) -> bool {
        actual == expected
            || (actual - expected).abs()
                <= self.noise + 1e-6 * actual.abs().min(expected.abs()).max(100.0)
    }

    fn assert_in(&self, plan: &Plan) {
        let (node, region, dual) = (self.node, self.region, self.dual);
        let mut named = plan.open_ranges().iter();
        let named = named.find(|open| (open.node, open.region, open.dual) == (node, region, dual));
        assert_eq!(named.map(|open| open.side), self.open_side(), "{self:?}");

        let at = &plan.node(node).unwrap().regions()[region];
        let value = if dual == Dual::Price {
            at.price
        } else {
            at.water_value
        };
        let expected = match self.open_side() {
            None => value.max(self.low).min(self.high),
            Some(OpenSide::Above) => self.low,
            Some(OpenSide::Below) => self.high,
            Some(OpenSide::Both) => 0.0,
        };
        assert!(self.is_near(value, expected), "{value} against {self:?}");
        if let (NodeId::ROOT, Dual::Price, Some(ranges)) = (node, dual, plan.price_ranges()) {
            let range = ranges[region];
            let is_right = self.is_near(range.low, self.low) && self.is_near(range.high, self.high);
            assert!(is_right, "{range} against {self:?}");
        }
    }
}

/// The slopes of every price and water value, or `None` if HiGHS cannot give them all: it has no
/// answer, or its rounding makes the cost look concave.
fn all_slopes(case: &Case, tree: &ScenarioTree, reference: &mut Reference) -> Option<Vec<Slopes>> {
    let mut all = Vec::new();
    for node in tree.nodes() {
        let weight = node.probability() * case.discount().powi(node.stage() as i32);
        // Each optimum is good to some tens of roundings of its largest term.
        let noise = 1e-14 * reference.cost.abs().max(1e5) / (STEP * weight);
        for (dual, kind, sign) in [
            (Dual::Price, "demand.", 1.0),
            (Dual::WaterValue, "water.", -1.0),
        ] {
            for (row, region) in reference.rows(case, node, kind) {
                let [low, high] =
                    [-STEP, STEP].map(|step| sign * reference.slope(row, sign * step) / weight);
                let slopes = Slopes {
                    node: node.id(),
                    region,
                    dual,
                    low,
                    high,
                    noise,
                };
                all.push((low <= high || slopes.is_near(low, high)).then_some(slopes)?);
            }
        }
    }
    Some(all)
}

#[test]
fn every_price_and_water_value_is_a_slope_and_every_open_range_is_named() {
    let (mut cases, mut undecided, mut sides) = (0, 0, Vec::new());
    for seed in seeds(1000) {
        let (case, tree) = tight_case(seed);
        let mut reference = Reference::new(&case, &tree);
        if reference.cost.is_infinite() {
            continue;
        }
        let Some(all) = all_slopes(&case, &tree, &mut reference) else {
            undecided += 1;
            continue;
        };
        cases += 1;
        sides.extend(all.iter().map(Slopes::open_side));
        for options in [
            PlanOptions::new(),
            PlanOptions::new().price_ranges(true),
            PlanOptions::new().price_ranges(true).solver(Solver::Highs),
        ] {
            let plan = plan(&case, &tree, &options).unwrap();
            all.iter().for_each(|slopes| slopes.assert_in(&plan));
        }
    }
    let open = [OpenSide::Above, OpenSide::Below, OpenSide::Both]
        .map(|side| sides.iter().filter(|&&other| other == Some(side)).count());
    println!("{cases} feasible cases, and {undecided} more that HiGHS left undecided");
    println!(
        "{} duals; open above, below and both: {open:?}",
        sides.len()
    );
    assert!(open.iter().all(|&count| count >= 20) && 100 * undecided <= cases);
}

#[test]
fn the_awkward_cases_have_the_same_slopes() {
    for (case, tree) in [
        ("price-unbounded", "three-node"),
        ("price-range-stall", "price-range-stall"),
        ("range-low-end", "range-low-end"),
        ("spill-cost", "spill-cost"),
    ] {
        let (case, tree) = (awkward::case(case), awkward::tree(tree));
        let all = all_slopes(&case, &tree, &mut Reference::new(&case, &tree)).unwrap();
        for plan in plans(case.to_builder(), &tree) {
            all.iter().for_each(|slopes| slopes.assert_in(&plan));
        }
    }
}
