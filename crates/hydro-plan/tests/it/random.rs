//! Random systems on the tree solver alone.

use hydro_plan::{Error, Plan, PlanOptions, plan};

use crate::checks::{assert_close, assert_sound};
use crate::system::{System, Units};

pub(crate) fn solve(system: &System, units: Units) -> Result<Plan, Error> {
    plan(
        &system.case(units),
        &system.tree(units),
        &PlanOptions::new(),
    )
}

/// The seeds `0..usual`, or as many as `HYDRO_PLAN_SEEDS` asks for in a longer run.
pub(crate) fn seeds(usual: u64) -> impl Iterator<Item = u64> {
    let count = std::env::var("HYDRO_PLAN_SEEDS").map_or(usual, |count| count.parse().unwrap());
    (0..count).inspect(|seed| println!("seed {seed}"))
}

#[test]
fn every_system_gets_a_sound_plan_or_a_diagnosis() {
    let (mut feasible, mut infeasible) = (0, 0);
    for system in seeds(400).flat_map(System::both_random) {
        match solve(&system, Units::PLAIN) {
            Ok(plan) => {
                assert_sound(&system, &system.tree(Units::PLAIN), &plan);
                assert!(plan.convergence().gap < 1e-7);
                feasible += 1;
            }
            Err(Error::Infeasible { violations, .. }) => {
                assert!(violations.is_sorted_by_key(|violation| violation.stage));
                assert!(violations[0].amount > 0.0);
                infeasible += 1;
            }
            Err(error) => panic!("{error}"),
        }
    }
    assert!(
        feasible > 400 && infeasible > 100,
        "{feasible} feasible, {infeasible} infeasible"
    );
}

#[test]
fn units_change_nothing() {
    let all_units = [
        Units {
            energy: 1e9,
            price: 1e-8,
        },
        Units {
            energy: 1e-7,
            price: 1e9,
        },
        Units {
            energy: 3e12,
            price: 7e5,
        },
        Units {
            energy: 1e-6,
            price: 1e-6,
        },
    ];
    for (seed, units) in seeds(80).zip(all_units.into_iter().cycle()) {
        let system = System::random(seed);
        match (solve(&system, Units::PLAIN), solve(&system, units)) {
            (Ok(plain), Ok(scaled)) => {
                let cost = scaled.cost() / (units.energy * units.price);
                assert_close(cost, plain.cost(), 1e-7 * plain.cost().abs() + 1e-9);
            }
            (Err(plain), Err(scaled)) => assert!(plain.is_infeasible() && scaled.is_infeasible()),
            (plain, scaled) => panic!("{:?} against {:?}", plain.err(), scaled.err()),
        }
    }
}

#[test]
fn large_trees_give_the_same_bits_on_any_number_of_threads() {
    for seed in 0..3 {
        let system = System::feasible(seed, 200);
        let tree = system.tree(Units::PLAIN);
        assert!(
            tree.node_count() > 800,
            "the tree must be split among threads"
        );
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| solve(&system, Units::PLAIN)).unwrap()
        });
        assert!(one == three);
        assert_sound(&system, &tree, &one);
    }
}
