//! The sizes of a case: the units that it is solved in, and the cost that no policy can avoid.

use super::cuts::Cuts;
use super::inflows::InflowModel;
use super::missing_water;
use super::model::Model;
use super::solver::{Solved, Solver, Start, Task};
use crate::case::Case;
use crate::stage::{Role, Stage, Units};

/// Powers of two, so that scaling changes no digit; and the highest cost.
pub(super) fn units(case: &Case, inflows: &InflowModel, stages: &[Stage]) -> (Units, f64) {
    let shifts = (1..stages.len()).flat_map(|time| inflows.openings(time).shifts(0));
    let storage = case.regions().iter().map(|own| &own.storage_initial);
    let typical = Units::of(stages, shifts.chain(inflows.first()).chain(storage));

    let costs = |counts: fn(Role) -> bool| {
        let variables = stages.iter().flat_map(|stage| &stage.variables);
        let pieces = variables
            .filter(move |own| counts(own.role))
            .flat_map(|own| &own.pieces);
        pieces
            .map(|piece| piece.cost.abs())
            .filter(|&cost| cost > 0.0)
    };
    // Where most costs are those of last resort, the lowest would be lost beside the typical one.
    let [lowest, lowest_fuel] = [costs(|_| true), costs(|role| role == Role::Thermal)]
        .map(|own| own.fold(f64::INFINITY, f64::min));
    let price = f64::min(1e5 * lowest, 1e2 * lowest_fuel).clamp(typical.price / 1e5, typical.price);
    let [energy, price] = [typical.energy, price].map(power_of_two_below);
    (
        Units { energy, price },
        costs(|_| true).fold(price, f64::max),
    )
}

fn power_of_two_below(number: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(number.max(f64::MIN_POSITIVE).to_bits() & EXPONENT)
}

/// By stage: the least that all later stages can cost, in its own money. That is below 0 if water
/// has a terminal value or plants are paid to run, and has no end if unlimited storage has one.
pub(super) fn floors(stages: &[Stage], discount: f64) -> Vec<f64> {
    let mut floors = vec![0.0; stages.len()];
    for time in (1..stages.len()).rev() {
        let pieces = stages[time].variables.iter().flat_map(|own| &own.pieces);
        let least: f64 = pieces
            .map(|piece| {
                piece.cost
                    * if piece.cost < 0.0 {
                        piece.upper
                    } else {
                        piece.lower
                    }
            })
            .sum();
        floors[time - 1] = discount * (least + floors[time]);
    }
    floors
}

impl Model {
    /// About what the stages would cost if every reservoir had all the water that it could use, and
    /// none had a terminal value. Each stage has its first opening; one without a solution counts as 0.
    pub(super) fn cost_with_free_water(&self) -> f64 {
        let (mut solver, mut state) = (Solver::new(), self.first_state());
        let (no_cuts, mut total) = (Cuts::new(self.cut_width()), 0.0);
        for (time, lp) in self.lps.iter().enumerate() {
            if time > 0 {
                self.scaled_inflows.openings(time).advance(
                    0,
                    &mut state.recent,
                    self.reservoirs.len(),
                );
            }
            let mut stage = lp.stage.clone();
            stage.variables.retain(|own| own.role != Role::MissingWater);
            for own in stage
                .variables
                .iter_mut()
                .filter(|own| own.role == Role::Stored)
            {
                own.pieces[0].cost = 0.0;
            }
            missing_water::allow(&mut stage, 0.0, |_| true);
            // As the last stage, it has a future that costs nothing.
            let lp = self.lp_of(stage, self.stage_count() - 1, false);
            if solver.solve(&Task::new(time, &lp, &no_cuts, &state), Start::Cold)
                == Ok(Solved::Optimal)
            {
                total += self.case.discount().powi(time as i32) * solver.objective(&lp);
            }
        }
        total * self.money()
    }
}
