//! Trains three policies for a river whose droughts last, and tries each on that river.
//!
//! `cargo run -p hydro-plan --example drought_policy`

use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions, Risk};
use hydro_plan::policy::{SimulateOptions, TrainOptions};
use hydro_plan::scenario_tree::Scenarios;
use hydro_plan::{Case, Deficit, Error, Region, Thermal};

const STAGES: usize = 10;

/// Each month brings `memory` times the last one's inflow, and `noise` less or more than makes 60.
fn river(memory: f64, noise: f64) -> Result<InflowModel, Error> {
    let rest = 60.0 * (1.0 - memory);
    let month = Openings::new()
        .lag(0, 0, 1, memory)
        .opening(0.5, &[rest - noise])
        .opening(0.5, &[rest + noise]);
    let model = InflowModel::builder(["valley"], &[60.0]);
    (1..STAGES)
        .fold(model, |model, _| model.stage(month.clone()))
        .build()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let valley = Region::new("valley")
        .demand(100.0)
        .storage_max(300.0)
        .storage_initial(150.0)
        .hydro_max(100.0)
        .thermal(Thermal::at_cost(20.0).max(25.0))
        .thermal(Thermal::at_cost(80.0).max(20.0))
        .deficit(Deficit::at_cost(1000.0).depth(1.0));
    let case = Case::builder().region(valley).build()?;

    // Nine tosses of a coin are few enough to try them all.
    let real = river(0.8, 12.0)?;
    let tosses = |bits: usize| {
        (1..STAGES)
            .map(|stage| (bits >> (stage - 1)) & 1)
            .collect::<Vec<_>>()
    };
    let paths = (0..1 << (STAGES - 1)).filter_map(|bits| real.path(&tosses(bits)));
    let paths = Scenarios::new(["valley"], STAGES, paths.flatten().collect::<Vec<_>>())?;

    println!(
        "{:<16}{:>8}{:>8}{:>8}{:>10}",
        "policy", "price", "bound", "cost", "deficit"
    );
    for (name, inflows, risk) in [
        ("no memory", river(0.0, 20.0)?, Risk::NEUTRAL),
        ("the true river", real.clone(), Risk::NEUTRAL),
        ("risk averse", real, Risk::cvar(0.5, 0.5)?),
    ] {
        let mut policy = Policy::new(&case, &inflows, &PolicyOptions::new().risk(risk))?;
        policy.train(&TrainOptions::new())?;
        let price = policy.first_decision()?.regions()[0].price;
        let bound = policy.lower_bound().ok_or("a trained policy has a bound")?;
        let trial = policy.evaluate(&paths, &SimulateOptions::new())?;
        let (cost, deficit) = (trial.mean(), 100.0 * trial.deficit_risk()[0].probability);
        println!("{name:<16}{price:>8.1}{bound:>8.0}{cost:>8.0}{deficit:>9.1}%");
    }
    Ok(())
}
