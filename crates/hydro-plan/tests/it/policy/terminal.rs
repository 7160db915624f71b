//! Plans on a tree that ends in a policy.

use hydro_plan::policy::{Risk, TrainOptions};
use hydro_plan::scenario_tree::{ScenarioTree, TreeBuilder};
use hydro_plan::{Error, Plan, PlanOptions, Requirement, Solver};

use super::known::{reservoir, tosses, tutorial};
use super::setup::{Lags, Setup, trained};
use crate::checks::{assert_close, assert_stage_sound};
use crate::random::{seeds, solve};
use crate::system::Units;

fn first_stages(tree: &ScenarioTree, stages: usize) -> ScenarioTree {
    let mut top = TreeBuilder::new(tree.series(), tree.root().values());
    for node in tree
        .nodes()
        .skip(1)
        .take_while(|node| node.stage() < stages)
    {
        top.add_branch(
            node.parent().unwrap().id(),
            node.conditional_probability(),
            node.values(),
        );
    }
    top.build().unwrap()
}

#[test]
fn the_top_of_a_tree_with_a_policy_costs_what_the_whole_tree_does() {
    let mut count = 0;
    for seed in seeds(500) {
        let setup = Setup::random(seed, [Lags::None, Lags::Positive][(seed / 6 % 2) as usize]);
        let (system, whole) = (&setup.system, setup.system.tree(Units::PLAIN));
        let (Ok(optimum), 2..) = (solve(system, Units::PLAIN), whole.stage_count()) else {
            continue;
        };
        let policy = trained(setup.policy(Units::PLAIN, Risk::NEUTRAL), 400);
        let tree = first_stages(&whole, 1 + seed as usize % (whole.stage_count() - 1));
        let plan = policy.plan(&tree, &PlanOptions::new()).unwrap();
        let tolerance = 1e-6 * optimum.cost().abs().max(1.0);
        assert_close(plan.cost(), optimum.cost(), tolerance);
        assert_close(
            plan.cost_parts(policy.case(), &tree).unwrap().total(),
            plan.cost(),
            tolerance,
        );
        for (node, own) in tree
            .nodes()
            .zip(plan.nodes())
            .filter(|(node, _)| !node.is_leaf())
        {
            let before = node
                .parent()
                .map(|parent| plan.node(parent.id()).unwrap().regions());
            assert_stage_sound(
                system,
                whole.node(node.id()),
                before,
                own.regions(),
                own.flows(),
                own.cost(),
            );
        }
        let stored: Plan = serde_json::from_str(&serde_json::to_string(&plan).unwrap()).unwrap();
        assert_eq!(stored.future_cost().is_some(), plan.future_cost().is_some());
        count += 1;
    }
    assert!(count > 200, "{count}");
}

#[test]
fn a_tree_too_dry_for_the_policy_names_its_node_and_the_openings_after_it() {
    let case = reservoir(|region| region.outflow_min([0.0, 0.0, 0.0, 30.0]));
    let mut policy = tosses(&case, 40.0, 4);
    policy.train(&TrainOptions::new()).unwrap();
    let mut tree = TreeBuilder::new(["lake"], &[10.0]);
    tree.add_child(hydro_plan::scenario_tree::NodeId::ROOT, 0.5, &[50.0]);
    let dry = tree.add_child(hydro_plan::scenario_tree::NodeId::ROOT, 0.5, &[5.0]);
    let Err(Error::Infeasible { violations, .. }) =
        policy.plan(&tree.build().unwrap(), &PlanOptions::new())
    else {
        panic!("15 is not enough for an outflow of 30");
    };
    let found = &violations[0];
    assert_eq!(
        (found.requirement, found.stage, found.node),
        (Requirement::MinimumOutflow, 3, dry)
    );
    assert_eq!((&found.openings[..], found.amount), (&[0, 0][..], 15.0));
}

#[test]
fn what_a_policy_cannot_do_for_a_tree_is_refused() {
    let untrained = tutorial(Risk::NEUTRAL);
    let policy = trained(untrained.clone(), 20);
    let path = |stages: usize| ScenarioTree::path(["lake"], &vec![[0.0]; stages]).unwrap();
    for (policy, stages, options, words) in [
        (
            &policy,
            4,
            PlanOptions::new(),
            "has 4 stages, but needs more than the tree's 4",
        ),
        (&untrained, 2, PlanOptions::new(), "more training"),
        (
            &policy,
            2,
            PlanOptions::new().price_ranges(true),
            "no price ranges",
        ),
        (
            &policy,
            2,
            PlanOptions::new().solver(Solver::Highs),
            "a solver of its own",
        ),
        (
            &policy,
            3,
            PlanOptions::new().max_iterations(1),
            "did not converge",
        ),
    ] {
        let message = policy
            .plan(&path(stages), &options)
            .unwrap_err()
            .to_string();
        assert!(message.contains(words), "{message}");
    }
}
