//! Water that is drawn though it is not there, to make up a negative inflow.
//!
//! A decision may draw no more than its inflow takes away. That limit is not linear in the inflow,
//! so training goes without it, which can only lower the cuts. The price keeps training from
//! drawing more for profit, unless a later draw is all but certain.

use super::model::Model;
use super::solver::Task;
use super::stage_lp::StageLp;
use crate::stage::{Entry, Piece, Role, Row, RowKind, Stage, Variable};

/// The price, relative to the most that water can save in money; and the same where it could also
/// meet a requirement that has no cost.
const MARKUP: f64 = 2.0;
const MARKUP_WITH_REQUIREMENTS: f64 = 100.0;

/// A unit saves the `highest_cost` once, and the cost of a shortfall at every stage that it is kept.
pub(super) fn price(stages: &[Stage], highest_cost: f64) -> f64 {
    let dearest_shortfall = |stage: &Stage| {
        let shortfalls = stage
            .variables
            .iter()
            .filter(|own| own.role == Role::Shortfall);
        shortfalls.map(|own| own.pieces[0].cost).fold(0.0, f64::max)
    };
    let markup = if stages.iter().any(may_need_water) {
        MARKUP_WITH_REQUIREMENTS
    } else {
        MARKUP
    };
    markup * (highest_cost + stages.iter().map(dearest_shortfall).sum::<f64>())
}

fn may_need_water(stage: &Stage) -> bool {
    /// Relative. Deficit tiers whose depths are meant to add up to 1 may miss it by this much.
    const ROUNDING: f64 = 1e-9;

    let other_supply = |row: &Row| -> f64 {
        let is_supply = |own: &&Variable| {
            matches!(own.role, Role::Thermal | Role::Deficit) && own.owner == row.region
        };
        stage
            .variables
            .iter()
            .filter(is_supply)
            .flat_map(|own| &own.pieces)
            .map(|piece| piece.upper)
            .sum()
    };
    let needs_water = |row: &Row| match row.kind {
        RowKind::Outflow => true,
        RowKind::Demand => other_supply(row) < (1.0 - ROUNDING) * row.constant,
        _ => false,
    };
    stage.rows.iter().any(needs_water)
        || stage
            .variables
            .iter()
            .any(|own| own.role == Role::Stored && own.pieces[0].lower > 0.0)
}

/// Lets each reservoir whose region is `wanted` draw any amount, at `cost`.
pub(super) fn allow(stage: &mut Stage, cost: f64, wanted: impl Fn(usize) -> bool) {
    for (row, own) in stage.rows.iter().enumerate() {
        if own.kind == RowKind::Water && wanted(own.region) {
            stage.variables.push(Variable {
                role: Role::MissingWater,
                owner: own.region,
                entries: vec![Entry {
                    row,
                    coefficient: -1.0,
                }],
                pieces: vec![Piece {
                    lower: 0.0,
                    upper: f64::INFINITY,
                    cost,
                }],
                reach: f64::INFINITY,
            });
        }
    }
}

impl Model {
    /// By region: what a negative inflow takes from its reservoir in `task`, in the case's units.
    pub(super) fn water_taken(&self, task: &Task<'_>) -> Vec<f64> {
        let mut taken = vec![0.0; self.case.regions().len()];
        for (row, side) in task.lp.stage.rows.iter().zip(&task.lp.sides) {
            if row.kind == RowKind::Water {
                let (series, share) = side.inflow;
                taken[row.region] = (-share * task.recent[series] * self.units.energy).max(0.0);
            }
        }
        taken
    }

    /// The program `lp` of stage `time`, where no region draws more than its entry of `most`.
    pub(super) fn with_draws_up_to(&self, lp: &StageLp, time: usize, most: &[f64]) -> StageLp {
        let mut stage = lp.stage.clone();
        for own in stage
            .variables
            .iter_mut()
            .filter(|own| own.role == Role::MissingWater)
        {
            own.pieces[0].upper = most[own.owner];
        }
        self.lp_of(stage, time, lp.is_elastic)
    }
}
