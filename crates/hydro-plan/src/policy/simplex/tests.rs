//! The simplex alone, on random programs that owe nothing to a power system.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Coefficient, Curve, Outcome, Problem, Segment, Simplex};

const TOLERANCE: f64 = 1e-7;

/// A program as it was given: each variable is a sum of segments, with a logical one for each row.
#[derive(Debug, Clone)]
struct Program {
    variables: Vec<Vec<Segment>>,
    rows: Vec<Vec<f64>>,
    sides: Vec<f64>,
}

fn segment(low: f64, high: f64, slope: f64) -> Segment {
    Segment { low, high, slope }
}

/// Small whole numbers, half of them 0, make nearly every basis degenerate on both sides.
struct Dice {
    rng: Xoshiro256PlusPlus,
    is_whole: bool,
}

impl Dice {
    fn number(&mut self) -> f64 {
        match (self.rng.random_bool(0.5), self.is_whole) {
            (true, _) => 0.0,
            (false, true) => f64::from(self.rng.random_range(-2..=2)),
            (false, false) => self.rng.random_range(-2.0..2.0),
        }
    }

    fn variable(&mut self) -> Vec<Segment> {
        let mut segments: Vec<Segment> = (0..self.rng.random_range(1..4))
            .map(|_| segment(-self.number().abs(), self.number().abs(), self.number()))
            .collect();
        if self.rng.random_bool(0.4) {
            segments.push(segment(0.0, f64::INFINITY, self.number().abs()));
        }
        segments
    }

    fn program(&mut self, largest: usize) -> Program {
        let [columns, rows] = [(); 2].map(|()| self.rng.random_range(1..=largest));
        Program {
            variables: (0..columns + rows).map(|_| self.variable()).collect(),
            rows: (0..rows)
                .map(|_| (0..columns).map(|_| self.number()).collect())
                .collect(),
            sides: vec![0.0; rows],
        }
    }
}

impl Program {
    fn problem(&self) -> Problem {
        let curves: Vec<Curve> = self
            .variables
            .iter()
            .map(|own| Curve::new(own.clone()))
            .collect();
        let mut coefficients = Vec::new();
        for (row, entries) in self.rows.iter().enumerate() {
            let entries = entries
                .iter()
                .enumerate()
                .filter(|&(_, &value)| value != 0.0);
            coefficients.extend(entries.map(|(variable, &value)| Coefficient {
                row,
                variable,
                value,
            }));
        }
        Problem::new(&curves, self.rows.len(), 0, coefficients)
    }

    /// The Lagrangian bound of `duals`, with every cost times `scale`.
    fn bound(&self, duals: &[f64], scale: f64) -> f64 {
        let column = |index: usize| {
            self.rows
                .iter()
                .zip(duals)
                .map(|(row, dual)| row[index] * dual)
                .sum()
        };
        let worths = (0..self.rows[0].len())
            .map(column)
            .chain(duals.iter().copied());
        let mut bound: f64 = self
            .sides
            .iter()
            .zip(duals)
            .map(|(side, dual)| side * dual)
            .sum();
        for (segments, worth) in self.variables.iter().zip(worths) {
            for own in segments {
                let reduced = scale * own.slope - worth;
                let is_high = reduced
                    < if own.high.is_finite() {
                        0.0
                    } else {
                        -TOLERANCE
                    };
                bound += reduced * if is_high { own.high } else { own.low };
            }
        }
        bound
    }

    /// The cost of the simplex's values, which must meet every row and range.
    fn cost(&self, simplex: &Simplex) -> f64 {
        for (index, (row, side)) in self.rows.iter().zip(&self.sides).enumerate() {
            let sum: f64 = row
                .iter()
                .enumerate()
                .map(|(own, entry)| entry * simplex.value(own))
                .sum();
            assert!((sum + simplex.value(row.len() + index) - side).abs() < TOLERANCE);
        }
        let mut cost = 0.0;
        for (index, segments) in self.variables.iter().enumerate() {
            let mut left = simplex.value(index) - segments.iter().map(|own| own.low).sum::<f64>();
            let mut segments = segments.clone();
            segments.sort_by(|a, b| a.slope.total_cmp(&b.slope));
            for own in segments {
                let part = left.clamp(0.0, own.high - own.low);
                (cost, left) = (cost + own.slope * (own.low + part), left - part);
            }
            assert!(left.abs() < TOLERANCE);
        }
        cost
    }

    /// Solves from the basis that `simplex` has, and checks the proof of its answer.
    fn proven_optimum(&self, problem: &Problem, simplex: &mut Simplex) -> Option<f64> {
        let rows = 0..self.rows.len();
        rows.clone()
            .for_each(|row| simplex.set_right_side::<0>(problem, row, self.sides[row]));
        match simplex.optimise::<0>(problem) {
            Outcome::Optimal => {
                let duals: Vec<f64> = rows.map(|row| simplex.dual(problem, row)).collect();
                let cost = self.cost(simplex);
                assert_near(self.bound(&duals, 1.0), cost);
                assert_near(simplex.objective(problem), cost);
                Some(cost)
            }
            Outcome::Infeasible(ray) => {
                let duals: Vec<f64> = rows
                    .map(|row| simplex.ray_dual(problem, ray, row))
                    .collect();
                assert!(ray.excess > 0.0);
                assert_near(self.bound(&duals, 0.0), ray.excess);
                None
            }
            Outcome::Lost => panic!("the simplex is lost on {self:?}"),
        }
    }
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!(
        (actual - expected).abs() <= TOLERANCE * (1.0 + expected.abs()),
        "{actual} against {expected}"
    );
}

/// Solves each random program for several right-hand sides, each from the basis of the last.
fn for_each_answer(usual: u64, mut check: impl FnMut(&Program, Option<f64>)) {
    let seeds = std::env::var("HYDRO_PLAN_SEEDS").map_or(usual, |count| count.parse().unwrap());
    let (mut simplex, mut answers) = (Simplex::default(), [0; 2]);
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut dice = Dice {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            is_whole: seed % 4 > 0,
        };
        let mut program = dice.program(if seed % 5 == 0 { 30 } else { 8 });
        let problem = program.problem();
        simplex.reset(&problem, false);
        for _ in 0..6 {
            let optimum = program.proven_optimum(&problem, &mut simplex);
            answers[usize::from(optimum.is_some())] += 1;
            check(&program, optimum);
            program
                .sides
                .iter_mut()
                .for_each(|side| *side = dice.number());
        }
    }
    assert!(
        answers.iter().all(|&count| count > seeds / 2),
        "{answers:?}"
    );
}

#[test]
fn degenerate_programs_never_cycle_and_end_with_a_proof() {
    for_each_answer(20_000, |_, _| {});
}

#[test]
fn the_dual_of_beale_s_cycling_example_is_solved() {
    let above = |slope: f64| vec![segment(0.0, f64::INFINITY, slope)];
    let mut variables = vec![above(0.0), above(0.0), above(1.0)];
    variables.resize(7, above(0.0));
    let rows = [
        [-0.25, -0.5, 0.0],
        [60.0, 90.0, 0.0],
        [0.04, 0.02, -1.0],
        [-9.0, -3.0, 0.0],
    ];
    let program = Program {
        variables,
        rows: rows.map(Vec::from).into(),
        sides: vec![-0.75, 150.0, -0.02, 6.0],
    };
    let (problem, mut simplex) = (program.problem(), Simplex::default());
    simplex.reset(&problem, false);
    assert_near(
        program.proven_optimum(&problem, &mut simplex).unwrap(),
        0.05,
    );
}

#[test]
#[cfg(feature = "highs")]
fn highs_has_the_same_optima() {
    use highs::{ColProblem, HighsModelStatus, Sense};

    for_each_answer(1500, |program, optimum| {
        let mut lp = ColProblem::new();
        let rows: Vec<_> = program
            .sides
            .iter()
            .map(|&side| lp.add_row(side..=side))
            .collect();
        for (index, segments) in program.variables.iter().enumerate() {
            let entries: Vec<_> = match index.checked_sub(program.rows[0].len()) {
                Some(row) => vec![(rows[row], 1.0)],
                None => rows
                    .iter()
                    .zip(&program.rows)
                    .map(|(&row, own)| (row, own[index]))
                    .collect(),
            };
            segments
                .iter()
                .for_each(|own| lp.add_column(own.slope, own.low..=own.high, &entries));
        }
        let mut model = lp.optimise(Sense::Minimise);
        model.make_quiet();
        model.set_option("presolve", "off");
        let solved = model.solve();
        match (solved.status(), optimum) {
            (HighsModelStatus::Optimal, Some(optimum)) => {
                assert_near(optimum, solved.objective_value())
            }
            (HighsModelStatus::Infeasible, None) => {}
            other => panic!("{other:?}"),
        }
    });
}
