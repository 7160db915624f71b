//! A primal-dual interior-point method that follows the tree.
//!
//! Nodes touch only through storage, so a Newton step is one sweep from the leaves to the root and
//! one back ([`newton`]). Eight nodes of a stage go through it side by side in vector lanes
//! ([`block`]), and groups of subtrees go to different threads ([`forest`]).
//!
//! Each node's barrier is weighted as its cost is, and its duals are kept over that weight. So
//! all nodes have numbers of one size, and an unlikely node's prices are as sharp as the root's.

mod block;
mod column;
mod dense;
mod forest;
mod lanes;
mod mail;
mod measures;
mod newton;
mod partition;
mod policy;
mod stopping;
mod sweep;
mod template;

use column::{Strain, Stride};
use forest::Forest;
use measures::Measures;
use newton::Regularisation;
use policy::Overshoot;
use stopping::{Referee, Verdict};
use sweep::{Context, Pace};
use template::Template;

use crate::options::Monitor;
use crate::program::{Program, Solution};
use crate::{Convergence, Error, Stop};

/// How close to their limits the prices and quantities must come.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Accuracy {
    Normal,
    /// Enough to tell two sides of a step in the merit order apart, a millionth from it.
    Sharp,
}

impl Accuracy {
    /// Relative to the typical quantity. A column this close to a bound is reported at the bound.
    pub(crate) fn resolution(self) -> f64 {
        match self {
            Self::Normal => 1e-9,
            Self::Sharp => 1e-13,
        }
    }
}

/// See [`policy`].
#[derive(Debug, Clone, Copy)]
enum Gait {
    Bold(Overshoot),
    Careful,
}

#[derive(Debug, Clone, Copy)]
struct Attempt {
    gait: Gait,
    /// Whether to start as far from the bounds as the highest cost asks, not the typical one.
    starts_high: bool,
    regularisation: Regularisation,
    patience: usize,
}

impl Attempt {
    const fn regularised(self, primal: f64, dual: f64) -> Self {
        Self {
            regularisation: Regularisation { primal, dual },
            ..self
        }
    }
}

const BOLD: Attempt = Attempt {
    gait: Gait::Bold(Overshoot {
        primal: 30.0,
        dual: 10.0,
    }),
    starts_high: false,
    regularisation: Regularisation {
        primal: 1e-10,
        dual: 1e-12,
    },
    patience: 30,
};

const CAREFUL: Attempt = Attempt {
    gait: Gait::Careful,
    starts_high: true,
    patience: 60,
    ..BOLD
};

/// What to try when [`BOLD`] stalls on a feasible program. Careful steps take ten times the
/// iterations on a large tree, so they come after a less bold try. Too much regularisation slows the
/// last digits, and too little loses them to rounding; which one matters depends on the case.
const FALLBACKS: [Attempt; 6] = [
    Attempt {
        gait: Gait::Bold(Overshoot {
            primal: 3.0,
            dual: 3.0,
        }),
        patience: 60,
        ..BOLD
    },
    CAREFUL,
    CAREFUL.regularised(1e-13, 1e-18),
    CAREFUL.regularised(1e-7, 1e-10),
    // For prices millions of times the typical one, which shift both terms alike.
    CAREFUL.regularised(1e-7, 1e-19),
    Attempt {
        starts_high: false,
        ..CAREFUL
    },
];

enum Outcome {
    Solved(Solution),
    Failed(Stop, Convergence),
}

/// The optimum of a program that is known to be feasible.
pub(crate) fn solve(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &Monitor<'_>,
) -> Result<Solution, Error> {
    match solve_boldly(program, accuracy, monitor)? {
        Some(solution) => Ok(solution),
        None => solve_carefully(program, accuracy, monitor),
    }
}

/// The optimum by the fast method, or `None` if that stalls, as it does on an infeasible program.
pub(crate) fn solve_boldly(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &Monitor<'_>,
) -> Result<Option<Solution>, Error> {
    Ok(match run(program, BOLD, accuracy, monitor)? {
        Outcome::Solved(solution) => Some(solution),
        Outcome::Failed(..) => None,
    })
}

/// The optimum by the slower, steadier methods.
pub(crate) fn solve_carefully(
    program: &Program<'_>,
    accuracy: Accuracy,
    monitor: &Monitor<'_>,
) -> Result<Solution, Error> {
    let mut failures = Vec::new();
    for attempt in FALLBACKS {
        match run(program, attempt, accuracy, monitor)? {
            Outcome::Solved(solution) => return Ok(solution),
            Outcome::Failed(stop, reached) => failures.push((stop, reached)),
        }
    }
    // Without its sign, NaN is ordered after every number.
    let closest = failures
        .into_iter()
        .min_by(|a, b| a.1.gap.abs().total_cmp(&b.1.gap.abs()));
    let (stop, reached) = closest.expect("there are fallbacks");
    Err(Error::NotConverged {
        stop,
        iterations: reached.iterations,
        gap: reached.gap,
        residual: reached.primal_residual.max(reached.dual_residual),
    })
}

fn run(
    program: &Program<'_>,
    attempt: Attempt,
    accuracy: Accuracy,
    monitor: &Monitor<'_>,
) -> Result<Outcome, Error> {
    let templates = Template::for_each_stage(program);
    let context = Context {
        templates: &templates,
        regularisation: attempt.regularisation,
    };
    let first_centre = match attempt.gait {
        Gait::Bold(_) => policy::FIRST_BOLD_CENTRE,
        Gait::Careful => policy::FIRST_CAREFUL_CENTRE,
    };
    let costs = templates
        .iter()
        .flat_map(|template| &template.columns)
        .map(|column| column.cost.abs());
    let height = if attempt.starts_high {
        costs.fold(1.0, f64::max)
    } else {
        1.0
    };
    let mut forest = Forest::new(program, &templates, height * first_centre);
    let mut referee = Referee::new(accuracy, attempt.patience);

    // A step of no length sets up the first Newton system.
    let mut measures = common_step(&mut forest, context, Stride::default(), 0.0);
    let mut iteration = 0;
    let stop = loop {
        match referee.judge(&measures, iteration) {
            Verdict::Converged => {
                let nodes = forest.extract(program, &templates, accuracy.resolution());
                return Ok(Outcome::Solved(Solution {
                    nodes,
                    convergence: referee.convergence,
                }));
            }
            Verdict::Continue if iteration < monitor.max_iterations() => monitor.tick()?,
            Verdict::Continue => break Stop::IterationLimit,
            Verdict::Failed(stop) => break stop,
        }
        iteration += 1;
        let lowest_centre = referee.lowest_centre(&measures);
        measures = match attempt.gait {
            Gait::Bold(overshoot) => bold_step(&mut forest, context, overshoot, lowest_centre),
            Gait::Careful => {
                let strains = forest.downward(|part| sweep::probe(part, context));
                let strain = strains.into_iter().fold(Strain::default(), Strain::max);
                common_step(
                    &mut forest,
                    context,
                    policy::careful_stride(strain),
                    lowest_centre,
                )
            }
        };
    };
    Ok(Outcome::Failed(stop, referee.convergence))
}

/// Steps every node by `stride`, and factors the next system with one centre for all.
fn common_step(
    forest: &mut Forest,
    context: Context<'_>,
    stride: Stride,
    lowest_centre: f64,
) -> Measures {
    let stepped = Measures::total(
        forest.downward(|part| sweep::advance(part, context, Pace::Common(stride))),
    );
    let centre = (policy::careful_shrink(stride) * stepped.mean_product()).max(lowest_centre);
    stepped.merged(Measures::total(
        forest.upward(|part| sweep::eliminate(part, context, centre)),
    ))
}

/// Steps each node by its own stride. Each group takes its centre from its own products, so it
/// can factor the next system at once, while it is still in the cache.
fn bold_step(
    forest: &mut Forest,
    context: Context<'_>,
    overshoot: Overshoot,
    lowest_centre: f64,
) -> Measures {
    Measures::total(forest.down_and_up(
        |part| sweep::advance(part, context, Pace::Own(overshoot)),
        |part, stepped: Measures| {
            let centre = (policy::BOLD_SHRINK * stepped.mean_product()).max(lowest_centre);
            stepped.merged(sweep::eliminate(part, context, centre))
        },
    ))
}

#[cfg(test)]
mod tests {
    use scenario_tree::{Outcome, ScenarioTree};

    use super::*;
    use crate::{Case, Link, PlanOptions, Region, Thermal};

    /// Bold steps seldom stall on a feasible case, so tests of plans reach few of the fallbacks.
    #[test]
    fn every_fallback_finds_the_same_optimum() {
        let region = |name: &str, demand: f64| {
            let water = Region::new(name)
                .storage_max(150.0)
                .storage_initial(60.0)
                .hydro_max(90.0);
            let plants = [
                Thermal::at_cost(demand / 7.0).max(30.0),
                Thermal::at_cost(demand + 20.0),
            ];
            plants
                .into_iter()
                .fold(water.demand(demand).evaporation(0.02), Region::thermal)
        };
        let case = (Case::builder()
            .discount(0.95)
            .region(region("a", 100.0))
            .region(region("b", 70.0)))
        .link(Link::new("b", "a").max(15.0).cost(0.5))
        .build()
        .unwrap();
        let outcomes = [[0.0, 31.0], [42.0, 8.0], [97.0, 120.0]]
            .map(|inflows| Outcome::new(1.0 / 3.0, inflows));
        let tree = ScenarioTree::independent(["a", "b"], &[40.0, 30.0], &[&outcomes; 6]).unwrap();
        let (program, options) = (Program::new(&case, &tree).unwrap(), PlanOptions::new());
        let monitor = Monitor::new(&options);

        let bold = solve_boldly(&program, Accuracy::Normal, &monitor)
            .unwrap()
            .unwrap();
        for attempt in FALLBACKS {
            let Ok(super::Outcome::Solved(careful)) =
                run(&program, attempt, Accuracy::Normal, &monitor)
            else {
                panic!("{attempt:?} stalled");
            };
            assert!((careful.cost(&program) / bold.cost(&program) - 1.0).abs() < 1e-8);
            assert!(
                (careful.root_prices(&program)[0] - bold.root_prices(&program)[0]).abs() < 1e-5
            );
        }
    }
}
