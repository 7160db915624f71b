//! What a reader must know before trusting a plan or a study, in sentences.

use hydro_plan::{Case, Dual, OpenRange, OpenSide, Plan, Status, Study, SweepPoint};
use scenario_tree::{NodeId, ScenarioTree};

use crate::format::number;
use crate::tree_caution;

/// The open ranges at the root that get a sentence each.
const MOST_NAMED: usize = 5;

/// What qualifies a plan: a gap that was missed, prices whose ranges have no end, water that is
/// thrown away as surplus, and a tree that biases the cost. Each remark starts in lower case and has
/// no full stop.
///
/// # Panics
///
/// If `plan` is not of `case` and `tree`.
pub fn plan_remarks(case: &Case, tree: &ScenarioTree, plan: &Plan) -> Vec<String> {
    let mut remarks = Vec::new();
    let region = |index: usize| case.regions()[index].name();
    let place = |id: NodeId| {
        let node = tree.node(id);
        format!("node {} (stage {})", node.label(), node.stage())
    };
    if plan.status() != Status::Optimal {
        let at = plan.convergence();
        let worst = at.gap.max(at.primal_residual).max(at.dual_residual);
        remarks.push(format!(
            "the plan is {}: the solver stopped with a gap or residual of {worst:.1e}, short of its aim",
            plan.status()
        ));
    }

    let open = plan.open_ranges();
    let is_now = |range: &&OpenRange| tree.node(range.node).stage() == 0;
    let named = open.iter().take_while(is_now).take(MOST_NAMED);
    let others = &open[named.clone().count()..];
    for range in named {
        let (dual, name) = (range.dual, region(range.region));
        remarks.push(format!(
            "the {dual} of {name} at stage 0 {}",
            meaning(range)
        ));
    }
    if let Some(first) = others.first() {
        let (dual, name, node) = (first.dual, region(first.region), place(first.node));
        let mut remark = format!("the {dual} of {name} at {node} {}", meaning(first));
        if others.len() > 1 {
            let more = others.len() - 1;
            remark += &format!("; other prices and water values with an open range: {more}");
        }
        remarks.push(remark);
    }

    if let Some(first) = plan.dumps().first() {
        let mut remark = format!(
            "{} generates a surplus of {} at {}, which evades a spill cost of {}",
            region(first.region),
            number(first.energy),
            place(first.node),
            number(first.spill_cost)
        );
        if plan.dumps().len() > 1 {
            remark += &format!(", and that happens {} times in all", plan.dumps().len());
        }
        remarks.push(remark + "; `surplus = false` in the case forbids it");
    }
    remarks.extend(plan.tree_caution().as_ref().map(tree_caution::plan_remark));
    remarks
}

/// What qualifies a [sweep of demand](hydro_plan::demand_sweep): why a factor has no plan, solves
/// that missed their gap, and root prices whose ranges have no end. The remarks are written as
/// those of [`plan_remarks`].
pub fn sweep_remarks(case: &Case, sweep: &[SweepPoint]) -> Vec<String> {
    let mut remarks = Vec::new();
    for point in sweep {
        let mut add = |text| remarks.push(format!("with demand times {}, {text}", point.factor));
        match &point.outcome {
            Err(error) => add(error.to_string()),
            Ok(plan) => {
                if plan.status != Status::Optimal {
                    add(format!("the plan is only {}", plan.status));
                }
                for range in plan.open_ranges.iter().take(MOST_NAMED) {
                    if let Some(region) = case.regions().get(range.region) {
                        add(format!("the price of {} {}", region.name(), meaning(range)));
                    }
                }
            }
        }
    }
    remarks
}

fn meaning(range: &OpenRange) -> &'static str {
    match (range.dual, range.side) {
        (Dual::Price, OpenSide::Above) => {
            "has no upper end, as no more can be supplied; its lower end is shown, which is what one unit less would save"
        }
        (Dual::Price, OpenSide::Below) => {
            "has no lower end, as demand cannot fall; its upper end is shown, which is what one unit more would cost"
        }
        (_, OpenSide::Above) => {
            "has no upper end, as no water can be spared; its lower end is shown, which is what one unit more would save"
        }
        (_, OpenSide::Below) => "has no lower end; its upper end is shown",
        (_, OpenSide::Both) => "has no end on either side, as nothing there can change; 0 is shown",
    }
}

/// What qualifies a study: solves that missed their gap, root prices whose ranges have no end, and
/// shapes that bias the cost. The remarks are written as those of [`plan_remarks`].
pub fn study_remarks(study: &Study) -> Vec<String> {
    let all = study.records().count();
    let loose = (study.records()).filter(|record| record.status != Status::Optimal);
    let mut remarks = match loose.count() {
        0 => Vec::new(),
        loose => vec![format!(
            "{loose} of {all} solves are only {}; the table of solves has each one's status",
            Status::AlmostOptimal
        )],
    };
    for (index, region) in study.regions().iter().enumerate() {
        let ranges = study.records().flat_map(|record| &record.open_ranges);
        let open: Vec<_> = ranges.filter(|range| range.region == index).collect();
        remarks.extend(open.first().map(|first| {
            let count = open.len();
            format!(
                "in {count} of {all} solves, the root price of {region} {}",
                meaning(first)
            )
        }));
    }
    remarks.extend(tree_caution::study_remark(study));
    remarks
}
