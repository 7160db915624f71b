//! Finding what an infeasible case cannot meet.
//!
//! Every row that can fail gets a column that breaks it, and the expected breakage is minimised.
//! That program is always feasible and has the same tree structure, so the same solver takes it.

use super::ipm::{self, Accuracy};
use super::monitor::Monitor;
use super::program::Program;
use super::solution::Solution;
use crate::error::Error;
use crate::stage::{Role, Row};
use crate::violation::Violation;

/// A violation smaller than this many times the solver's resolution is rounding.
const ABOVE_ROUNDING: f64 = 5.0;

/// Breaking a row one stage later is this much cheaper, so that a violation is reported at the
/// stage where the water has run out.
const DEFERRAL: f64 = 0.95;

/// What the least violating plan leaves unmet, earliest stage first, then largest first.
pub(crate) fn violations(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Violation>, Error> {
    /// Keeps a shortage in the region that has it, instead of spread over its neighbours.
    const TOLL: f64 = 1e-3;

    let mut found = least_violations(program, 0.0, accuracy, monitor)?;
    if !found.is_empty() && !program.case.links().is_empty() {
        // The toll can outweigh a violation at an unlikely node, so it only narrows the list.
        let mut is_violated = vec![false; program.tree.node_count()];
        for violation in &found {
            is_violated[violation.node.index()] = true;
        }
        let mut local = match least_violations(program, TOLL, accuracy, monitor) {
            // The first list stands without it.
            Err(Error::NotConverged { .. }) => Vec::new(),
            other => other?,
        };
        local.retain(|violation| is_violated[violation.node.index()]);
        if !local.is_empty() {
            found = local;
        }
    }
    found.sort_by(|a, b| a.stage.cmp(&b.stage).then(b.amount.total_cmp(&a.amount)));
    Ok(found)
}

fn least_violations(
    program: &Program<'_>,
    toll: f64,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Violation>, Error> {
    let elastic = elastic(program, toll);
    let solution = ipm::solve(&elastic, accuracy, monitor)?.solution;
    let smallest = ABOVE_ROUNDING * accuracy.resolution() * program.units.energy;
    Ok(list_violations(&elastic, &solution, smallest))
}

/// `program` with no cost but `toll` on flows and a penalty on breaking requirements.
fn elastic<'a>(program: &Program<'a>, toll: f64) -> Program<'a> {
    let mut elastic = program.with_breakable_minimums();
    elastic.discount = DEFERRAL;
    elastic.units.price = 1.0;
    for (time, stage) in elastic.stages.iter_mut().enumerate() {
        let mut reach: f64 = 0.0;
        for variable in &mut stage.variables {
            reach = reach.max(variable.reach);
            for piece in &mut variable.pieces {
                piece.cost = match variable.role {
                    Role::Flow => toll,
                    Role::Violation(_) => piece.cost,
                    _ => 0.0,
                };
            }
        }
        let reach_of = |row: &Row| {
            let sides = (program.tree.stage(time)).map(|node| program.right_side(node, row).abs());
            reach + sides.fold(0.0, f64::max)
        };
        stage.add_breakers(1.0, reach_of);
    }
    elastic
}

fn list_violations(elastic: &Program<'_>, solution: &Solution, smallest: f64) -> Vec<Violation> {
    let mut found = Vec::new();
    for (node, answer) in elastic.tree.nodes().zip(&solution.nodes) {
        let variables = &elastic.stages[node.stage()].variables;
        for (variable, &amount) in variables.iter().zip(&answer.values) {
            if let Role::Violation(requirement) = variable.role
                && amount > smallest
            {
                found.push(Violation {
                    requirement,
                    region: elastic.case.regions()[variable.owner].name().to_owned(),
                    stage: node.stage(),
                    node: node.id(),
                    label: node.label().into_owned(),
                    openings: Vec::new(),
                    amount,
                });
            }
        }
    }
    found
}
