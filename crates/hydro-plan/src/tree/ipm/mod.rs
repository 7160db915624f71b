//! A primal-dual interior-point method that follows the tree.
//!
//! Nodes touch only through storage, so a Newton step is one sweep from the leaves to the root and
//! one back ([`newton`]). Eight nodes of a stage go through it side by side in vector lanes
//! ([`block`]), and groups of subtrees go to different threads ([`forest`]).
//!
//! Each node's barrier is weighted as its cost is, and its duals are kept over that weight. So
//! all nodes have numbers of one size, and an unlikely node's prices are as sharp as the root's.
//!
//! The names are those of S. J. Wright, *Primal-Dual Interior-Point Methods*, SIAM, 1997: mu is the
//! mean complementarity product, sigma the centring parameter, and alpha the step length.

mod active_set;
mod block;
mod column;
mod dense;
mod forest;
mod iterate;
mod measures;
mod messages;
mod newton;
mod partition;
mod settings;
mod step_rule;
mod sweep;
mod template;
mod termination;

pub(crate) use settings::Accuracy;

use iterate::Iterate;
use settings::{FALLBACKS, FIRST, Settings};
use termination::{Decision, Termination};

use super::monitor::Monitor;
use super::program::Program;
use super::solution::{MarginalCosts, Optimum, Solution};
use crate::error::{Error, Stop};

/// The optimum of a program that is known to be feasible.
pub(crate) fn solve(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Optimum, Error> {
    match solve_once(program, accuracy, monitor)? {
        Some(optimum) => Ok(optimum),
        None => solve_with_fallbacks(program, accuracy, monitor),
    }
}

/// The optimum by the fastest settings, or `None` if they stall, as they do on an infeasible program.
pub(crate) fn solve_once(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Optimum>, Error> {
    match run(program, FIRST, accuracy, monitor) {
        Err(error) if error.is_stall() => Ok(None),
        other => other.map(Some),
    }
}

/// The optimum by the slower, steadier settings.
pub(crate) fn solve_with_fallbacks(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Optimum, Error> {
    let (mut stop, mut gap, mut residual) = (Stop::Overflow, f64::INFINITY, f64::INFINITY);
    for settings in FALLBACKS {
        match run(program, settings, accuracy, monitor) {
            Err(Error::NotConverged {
                stop: its_stop @ (Stop::Stalled | Stop::Overflow),
                gap: its_gap,
                residual: its_residual,
                ..
            }) => {
                if its_gap < gap {
                    (stop, gap, residual) = (its_stop, its_gap, its_residual);
                }
            }
            other => return other,
        }
    }
    Err(Error::NotConverged {
        stop,
        iterations: monitor.iterations(),
        gap,
        residual,
    })
}

fn run(
    program: &Program<'_>,
    settings: Settings,
    accuracy: Accuracy,
    monitor: &mut Monitor<'_>,
) -> Result<Optimum, Error> {
    let mut iterate = Iterate::new(program, settings);
    let mut termination = Termination::new(accuracy, settings.stall_iterations);
    let mut measures = iterate.factor_in_place();
    let mut iteration = 0;
    loop {
        let decision = termination.check(&measures, iteration, !monitor.has_iterations_left());
        let convergence = termination.convergence;
        match decision {
            Decision::Continue => monitor.start_iteration()?,
            Decision::Converged => {
                let mut solution = Solution {
                    nodes: iterate.extract(program, accuracy.resolution()),
                    convergence,
                };
                // Putting a dear column at its bound can move the cost by more than the gap allows.
                let cost = solution.cost(program) / program.units.energy / program.units.price;
                if !termination.allows_cost(cost, &measures) {
                    for (node, exact) in
                        solution.nodes.iter_mut().zip(iterate.extract(program, 0.0))
                    {
                        node.cost = exact.cost;
                    }
                }
                return Ok(Optimum {
                    solution,
                    marginal_costs: Box::new(move |program, monitor| {
                        marginal_costs(iterate, program, monitor)
                    }),
                });
            }
            Decision::Failed(stop) => {
                return Err(Error::NotConverged {
                    stop,
                    iterations: monitor.iterations(),
                    gap: convergence.gap,
                    residual: convergence.primal_residual.max(convergence.dual_residual),
                });
            }
        }
        iteration += 1;
        measures = iterate.step(termination.lowest_target(&measures));
    }
}

/// The marginal costs at a point that has converged. If it is not yet clear which columns are at a
/// bound, and there is a monitor, this iterates on to a lower mu, as far as rounding and the limit on iterations allow.
fn marginal_costs(
    mut iterate: Iterate,
    program: &Program<'_>,
    monitor: Option<&mut Monitor<'_>>,
) -> Result<MarginalCosts, Error> {
    /// Enough for the three more digits of mu, if they come at all.
    const MOST_ITERATIONS: usize = 30;

    let first = iterate.active_set(program);
    let Some(monitor) = monitor.filter(|_| !first.is_clear) else {
        return Ok(first.costs);
    };
    let mut termination = Termination::new(Accuracy::Sharp, MOST_ITERATIONS);
    let mut measures = iterate.factor_in_place();
    for iteration in 0.. {
        let is_last = iteration == MOST_ITERATIONS || !monitor.has_iterations_left();
        match termination.check(&measures, iteration, is_last) {
            Decision::Continue => monitor.start_iteration()?,
            Decision::Converged => return Ok(iterate.active_set(program).costs),
            Decision::Failed(_) => break,
        }
        measures = iterate.step(termination.lowest_target(&measures));
    }
    Ok(first.costs)
}
