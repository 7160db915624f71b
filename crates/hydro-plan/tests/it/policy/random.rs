//! Policies of random systems against the optimum of their whole trees.

use hydro_plan::policy::{Policy, Risk, SimulateOptions, Simulation, TrainOptions, TrainStatus};
use hydro_plan::scenario_tree::{Node, ScenarioTree};
use hydro_plan::{Error, Violation};

use super::setup::{Lags, Setup, all_paths};
use crate::checks::{assert_close, assert_stage_sound};
use crate::random::{seeds, solve};
use crate::system::Units;

/// Enough seeds for 2,000 feasible cases.
const SEEDS: u64 = 3200;

/// Relative, or absolute for a cost below 1. Most costs are above 10,000.
fn tolerance(optimum: f64) -> f64 {
    1e-6 * optimum.abs().max(1.0)
}

fn tree_optimum(setup: &Setup, _: &Policy) -> Option<f64> {
    match solve(&setup.system, Units::PLAIN) {
        Err(Error::Infeasible { .. }) => None,
        plan => Some(plan.unwrap().cost()),
    }
}

fn follow(policy: &Policy, tree: &ScenarioTree) -> Simulation {
    policy
        .evaluate(
            &all_paths(tree),
            &SimulateOptions::new().keep_decisions(true),
        )
        .unwrap()
}

/// The nested measure of what the policy's own decisions cost from `node` on.
fn value(policy: &Policy, tree: &ScenarioTree, paths: &Simulation, node: Node<'_>) -> f64 {
    let path = tree
        .leaves()
        .position(|leaf| leaf.path()[node.stage()].id() == node.id())
        .unwrap();
    let outcome = |child: Node<'_>| {
        (
            value(policy, tree, paths, child),
            child.conditional_probability(),
        )
    };
    let (outcomes, risk): (Vec<(f64, f64)>, _) =
        (node.children().map(outcome).collect(), policy.risk());
    let mean: f64 = outcomes.iter().map(|(cost, chance)| cost * chance).sum();
    let above = |edge: f64| {
        outcomes
            .iter()
            .map(|(cost, chance)| (cost - edge).max(0.0) * chance)
            .sum::<f64>()
    };
    let tail = outcomes
        .iter()
        .map(|&(edge, _)| edge + above(edge) / risk.tail())
        .reduce(f64::min);
    let future = (1.0 - risk.weight()) * mean + risk.weight() * tail.unwrap_or(0.0);
    paths.decisions()[path][node.stage()].cost() + policy.case().discount() * future
}

/// Trains until both the bound and the policy's own cost meet the optimum, or until the case is
/// found infeasible if there is none. No bound on the way may pass the optimum.
fn assert_reaches(policy: &mut Policy, tree: &ScenarioTree, money: f64, optimum: Option<f64>) {
    for iterations in (3..14).map(|power| 1 << power) {
        match (
            policy.train(&TrainOptions::new().iterations(iterations)),
            optimum,
        ) {
            (Err(Error::Infeasible { violations, .. }), None) => {
                return assert_explained(policy, &violations);
            }
            (Ok(_), None) => {}
            (Ok(_), Some(optimum)) => {
                let bound = policy
                    .lower_bound()
                    .map_or(f64::NEG_INFINITY, |bound| bound / money);
                assert!(
                    bound <= optimum + tolerance(optimum),
                    "{bound} is above {optimum}"
                );
                let paths = follow(policy, tree);
                let cost = value(policy, tree, &paths, tree.root()) / money;
                let meets = |own: f64| (own - optimum).abs() <= tolerance(optimum);
                if meets(bound) && meets(cost) && paths.breaches().is_empty() {
                    return;
                }
            }
            (Err(error), _) => panic!("{error}, where the optimum is {optimum:?}"),
        }
    }
    let cost = value(policy, tree, &follow(policy, tree), tree.root());
    panic!("{policy:?}, which costs {cost}, does not reach {optimum:?} times {money}");
}

fn assert_explained(policy: &Policy, violations: &[Violation]) {
    assert!(!violations.is_empty());
    for violation in violations {
        assert!(violation.amount > 0.0 && policy.case().region_index(&violation.region).is_some());
        assert_eq!(violation.openings.len(), violation.stage);
        assert!(policy.inflows().path(&violation.openings).is_some());
    }
}

fn assert_all_reach(
    lags: fn(u64) -> Lags,
    is_averse: bool,
    optimum: fn(&Setup, &Policy) -> Option<f64>,
) {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in seeds(SEEDS) {
        let setup = Setup::random(seed, lags(seed));
        let units = setup.units();
        let mut policy = setup.policy(
            units,
            if is_averse {
                setup.risk()
            } else {
                Risk::NEUTRAL
            },
        );
        let optimum = optimum(&setup, &policy);
        assert_reaches(
            &mut policy,
            &setup.system.tree(units),
            units.energy * units.price,
            optimum,
        );
        *(if optimum.is_some() {
            &mut feasible
        } else {
            &mut infeasible
        }) += 1;
    }
    assert!(
        feasible >= 2000 && infeasible >= 100,
        "{feasible} feasible, {infeasible} infeasible"
    );
}

#[test]
fn independent_stages_reach_the_optimum_of_the_whole_tree() {
    assert_all_reach(|_| Lags::None, false, tree_optimum);
}

#[test]
fn lagged_inflows_reach_the_optimum_of_the_whole_tree() {
    assert_all_reach(|_| Lags::Positive, false, tree_optimum);
}

#[cfg(feature = "highs")]
fn highs_optimum(setup: &Setup, policy: &Policy) -> Option<f64> {
    crate::highs::nested_cost(&setup.system, policy.risk(), None)
}

#[test]
#[cfg(feature = "highs")]
fn risk_averse_policies_reach_the_optimum_of_the_nested_program() {
    assert_all_reach(
        |seed| [Lags::None, Lags::Positive][(seed / 6 % 2) as usize],
        true,
        highs_optimum,
    );
}

#[test]
#[cfg(feature = "highs")]
fn inflows_that_turn_negative_reach_the_optimum_with_missing_water() {
    use crate::highs::{Draws, nested_cost};

    let (mut reached, mut breached) = (0, 0);
    for seed in seeds(SEEDS) {
        let (setup, risk) = (Setup::random(seed, Lags::AnySign), Risk::NEUTRAL);
        let (units, system) = (setup.units(), &setup.system);
        let (mut policy, tree) = (setup.policy(units, risk), system.tree(units));
        let cost = policy.missing_water_cost().map(|cost| cost / units.price);
        let [optimum, relaxed] = [true, false].map(|is_limited| {
            nested_cost(system, risk, cost.map(|cost| Draws { cost, is_limited }))
        });
        let money = units.energy * units.price;
        let is_same = |(a, b): (f64, f64)| (a - b).abs() <= 0.01 * tolerance(a);
        if relaxed.is_none() || optimum.zip(relaxed).is_some_and(is_same) {
            assert_reaches(&mut policy, &tree, money, optimum);
            reached += usize::from(optimum.is_some() && cost.is_some());
            continue;
        }
        // Drawing more than an inflow takes pays only for a requirement without a cost, or ahead of a
        // draw that is due anyway.
        let is_hard = |area: &crate::system::Area| {
            area.storage_min_cost.is_none() && area.storage_min.0.iter().any(|&least| least > 0.0)
        };
        let is_due = |area: &crate::system::Area| area.inflows.iter().any(|&inflow| inflow < 0.0);
        assert!(
            seed % 3 < 2
                || system
                    .areas
                    .iter()
                    .any(|area| is_hard(area) || is_due(area)),
            "{optimum:?} against {relaxed:?}"
        );
        match (policy.train(&TrainOptions::new().iterations(256)), optimum) {
            (Ok(_), Some(optimum)) => {
                assert!(policy.lower_bound().unwrap() / money <= optimum + tolerance(optimum))
            }
            (Ok(_), None) => {
                assert!(!follow(&policy, &tree).breaches().is_empty());
                breached += 1;
            }
            (Err(error), _) => assert!(error.is_infeasible() && optimum.is_none(), "{error}"),
        }
    }
    assert!(
        reached >= 500 && breached >= 10,
        "{reached} reached, {breached} breached"
    );
}

#[test]
fn tolls_a_billionth_of_the_only_plant_s_cost_still_count() {
    let setup = Setup::random(16673, Lags::None);
    let mut policy = setup.policy(Units::PLAIN, Risk::NEUTRAL);
    let optimum = tree_optimum(&setup, &policy);
    assert_reaches(&mut policy, &setup.system.tree(Units::PLAIN), 1.0, optimum);
}

#[test]
fn the_stopping_rule_ends_at_the_optimum_with_sound_decisions() {
    for seed in seeds(150) {
        let setup = Setup::random(seed, [Lags::None, Lags::Positive][(seed / 6 % 2) as usize]);
        let (system, mut policy) = (&setup.system, setup.policy(Units::PLAIN, Risk::NEUTRAL));
        let status = policy.train(&TrainOptions::new());
        let Some(optimum) = tree_optimum(&setup, &policy) else {
            assert!(status.unwrap_err().is_infeasible());
            continue;
        };
        assert_eq!(status, Ok(TrainStatus::Converged));
        assert_close(policy.lower_bound().unwrap(), optimum, tolerance(optimum));

        let tree = system.tree(Units::PLAIN);
        let paths = follow(&policy, &tree);
        assert_close(paths.mean(), optimum, tolerance(optimum));
        assert_close(paths.cost_parts().total(), optimum, tolerance(optimum));
        for (leaf, decisions) in tree.leaves().zip(paths.decisions()) {
            for (node, own) in leaf.path().into_iter().zip(decisions) {
                let before = node
                    .parent()
                    .map(|parent| decisions[parent.stage()].regions());
                assert_stage_sound(system, node, before, own.regions(), own.flows(), own.cost());
            }
        }
    }
}

#[test]
fn first_prices_lie_in_the_ranges_that_the_tree_solver_finds() {
    let options = hydro_plan::PlanOptions::new().price_ranges(true);
    for seed in seeds(300) {
        let setup = Setup::random(seed, Lags::None);
        let (case, tree) = (
            setup.system.case(Units::PLAIN),
            setup.system.tree(Units::PLAIN),
        );
        let Ok(plan) = hydro_plan::plan(&case, &tree, &options) else {
            continue;
        };
        let mut policy = setup.policy(Units::PLAIN, Risk::NEUTRAL);
        assert_reaches(&mut policy, &tree, 1.0, Some(plan.cost()));
        policy
            .train(&TrainOptions::new().iterations(policy.iterations() + 64))
            .unwrap();
        let decision = policy.first_decision().unwrap();
        for (at, range) in decision.regions().iter().zip(plan.price_ranges().unwrap()) {
            assert_close(
                at.price,
                at.price.max(range.low).min(range.high),
                1e-4 * at.price.abs().max(1.0),
            );
        }
    }
}
