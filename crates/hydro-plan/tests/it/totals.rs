//! A plan's parts of cost, risk of deficit and use of links.

use hydro_plan::scenario_tree::{NodeId, Time, TreeBuilder};
use hydro_plan::{Deficit, Link, PlanOptions, Region, Thermal, plan};

use crate::checks::assert_close;
use crate::known::{alone, dry_or_wet, path, valley};
use crate::random::{seeds, solve};
use crate::system::{List, System, Tier, Units};

#[test]
fn each_part_of_the_cost_is_as_worked_out_on_paper() {
    // Each stage exports 30 and keeps 10. Stage 0 spills 60, and stage 1 spills 70.
    let lake = Region::new("valley")
        .storage_max(10.0)
        .hydro_max(30.0)
        .spill_cost(0.5)
        .terminal_value(3.0);
    // The other 70 are a forced 5, 35 from the cheap plant, and the two tiers, cheapest first.
    let city = Region::new("city")
        .demand(100.0)
        .thermal(Thermal::at_cost(900.0).min(5.0))
        .thermal(Thermal::at_cost(10.0).max(35.0))
        .deficit(Deficit::at_cost(200.0).depth(0.5))
        .deficit(Deficit::at_cost(100.0).depth(0.2));
    let case = (alone(lake).region(city).discount(0.5))
        .link(Link::new("valley", "city").max([30.0, 50.0]).cost(2.0))
        .link(Link::new("city", "valley").max(0.0))
        .build()
        .unwrap();
    let tree = path(&[100.0, 100.0]);
    let plan = plan(&case, &tree, &PlanOptions::new()).unwrap();

    let parts = plan.cost_parts(&case, &tree).unwrap();
    assert_close(parts.thermal, 1.5 * 4850.0, 1e-4);
    assert_close(parts.deficit, 1.5 * 4000.0, 1e-4);
    assert_close(parts.spill, 30.0 + 0.5 * 35.0, 1e-4);
    assert_close(parts.flows, 1.5 * 60.0, 1e-4);
    assert_close(parts.terminal_value, -15.0, 1e-4);
    assert_close(parts.total(), plan.cost(), 1e-4);

    let links = plan.link_use(&case, &tree).unwrap();
    assert_close(links[0].mean_flow, 30.0, 1e-6);
    assert_eq!((links[0].at_limit, links[1].at_limit), (0.5, 0.0));
}

#[test]
fn random_plans_add_up_and_have_the_risk_of_their_paths() {
    let mut at_risk = 0;
    for seed in seeds(300) {
        let mut system = System::random(seed);
        if seed % 2 == 1 {
            // A tier that competes with the plants is used on some branches and not on others.
            system = System::feasible(seed, 8);
            for area in &mut system.areas {
                let (depth, cost) = (List(vec![0.3]), List(vec![20.0, 45.0]));
                area.tiers.push(Tier { depth, cost });
            }
        }
        let Ok(plan) = solve(&system, Units::PLAIN) else {
            continue;
        };
        let (case, tree) = (system.case(Units::PLAIN), system.tree(Units::PLAIN));
        let total = plan.cost_parts(&case, &tree).unwrap().total();
        // As for a change of units: the gap allows no less.
        assert_close(total, plan.cost(), 1e-7 * plan.cost().abs() + 1e-9);

        let start = Time::new(2000, 1 + seed as usize % 12);
        for risk in plan.deficit_risk(&case, &tree, Some(start)).unwrap() {
            let region = case.region_index(&risk.region).unwrap();
            let (mut probability, mut energy) = (0.0, 0.0);
            for leaf in tree.leaves() {
                let deficits: Vec<f64> = (leaf.path().iter())
                    .filter(|node| {
                        risk.year == Some(2000 + (start.season() - 1 + node.stage()) as i64 / 12)
                    })
                    .map(|node| &plan.node(node.id()).unwrap().regions()[region])
                    .filter(|at| at.deficit > 1e-6 * at.demand)
                    .map(|at| at.deficit)
                    .collect();
                probability += leaf.probability() * f64::from(!deficits.is_empty());
                energy += leaf.probability() * deficits.iter().sum::<f64>();
            }
            assert_close(risk.probability, probability, 1e-12);
            assert_close(risk.energy, energy, 1e-9);
            at_risk += usize::from(probability > 0.0 && probability < 0.99);
        }
    }
    assert!(at_risk > 20, "only {at_risk} risks are uncertain");
}

#[test]
fn a_path_counts_once_in_each_year_that_it_has_a_deficit() {
    let region = Region::new("valley").demand(10.0).hydro_max(10.0);
    let case = alone(region.deficit(Deficit::at_cost(5.0).depth(1.0)));
    let case = case.build().unwrap();
    // One branch is 4 short at stages 1 to 13, and the other never.
    let mut tree = TreeBuilder::new(["valley"], &[10.0]);
    for (probability, inflow) in [(0.25, 6.0), (0.75, 10.0)] {
        let first = tree.add_branch(NodeId::ROOT, probability, &[inflow]);
        (2..14).fold(first, |parent, _| tree.add_branch(parent, 1.0, &[inflow]));
    }
    let tree = tree.build().unwrap();
    let plan = plan(&case, &tree, &PlanOptions::new()).unwrap();
    let years = |start| {
        let risks = plan.deficit_risk(&case, &tree, start).unwrap().into_iter();
        let rows = risks.map(|risk| {
            let stages = risk.first_stage..=risk.last_stage;
            assert_eq!(risk.demand, 10.0 * stages.clone().count() as f64);
            (risk.year, stages, risk.probability, risk.energy.round())
        });
        rows.collect::<Vec<_>>()
    };
    assert_eq!(
        years(None),
        [(None, 0..=11, 0.25, 11.0), (None, 12..=13, 0.25, 2.0)]
    );
    assert_eq!(
        years(Some(Time::new(2019, 12))),
        [
            (Some(2019), 0..=0, 0.0, 0.0),
            (Some(2020), 1..=12, 0.25, 12.0),
            (Some(2021), 13..=13, 0.25, 1.0)
        ]
    );
}

#[test]
fn another_tree_or_a_month_out_of_range_is_refused() {
    let case = alone(valley()).build().unwrap();
    let (tree, other) = (dry_or_wet(0.5), path(&[0.0]));
    let plan = plan(&case, &tree, &PlanOptions::new()).unwrap();
    for error in [
        plan.cost_parts(&case, &other).unwrap_err(),
        plan.link_use(&case, &other).unwrap_err(),
        plan.deficit_risk(&case, &other, None).unwrap_err(),
    ] {
        assert!(error.to_string().contains("not of this case and tree"));
    }
    for month in [0, 13] {
        let refused = plan.deficit_risk(&case, &tree, Some(Time::new(2020, month)));
        assert!(refused.unwrap_err().to_string().contains("from 1 to 12"));
    }
}
