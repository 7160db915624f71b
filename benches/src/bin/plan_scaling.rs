//! How the time of a plan grows from 10,000 nodes to 100,000.
//!
//! Takes a case that names its history; by default the Brazilian one under `STOCHNET_DATA`.

use std::error::Error;
use std::time::Instant;

use hydro_plan::{PlanOptions, plan};
use scenario_tree::{FitOptions, SimulateOptions, TreeOptions, build_tree, fit, simulate};
use stochnet_io::{HistoryOptions, Input, read_case, read_history};

/// Over twelve stages, these have 10,000 and 100,000 nodes.
const SHAPES: [&str; 2] = ["1-32-256-1079", "1-105-2559-10815"];
const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];

fn main() -> Result<(), Box<dyn Error>> {
    let path = match std::env::args().nth(1) {
        Some(path) => path,
        None => format!("{}/brazil/case.toml", std::env::var("STOCHNET_DATA")?),
    };
    let file = read_case(&Input::file(path))?.value;
    let inputs: Vec<Input> = file.history().iter().map(Input::file).collect();
    let model = fit(
        &read_history(&inputs, &HistoryOptions::new())?.value,
        &FitOptions::new(),
    )?;
    let mut simulation = SimulateOptions::new().count(50_000).stages(12);
    if let Some(start) = file.start() {
        simulation = simulation.start(start);
    }
    let scenarios = simulate(&model, &simulation)?;

    let mut totals = [0.0; SHAPES.len()];
    for seed in SEEDS {
        for (shape, total) in SHAPES.iter().zip(&mut totals) {
            let options = TreeOptions::new().exact_counts(true).seed(seed);
            let tree = build_tree(&scenarios, &shape.parse()?, &options)?.into_tree();
            let start = Instant::now();
            let plan = plan(file.case(), &tree, &PlanOptions::new())?;
            let seconds = start.elapsed().as_secs_f64();
            *total += seconds;
            println!(
                "seed {seed}: {:6} nodes, {:3} iterations, {seconds:.3} s",
                tree.node_count(),
                plan.convergence().iterations
            );
        }
    }
    println!(
        "ten times the nodes take {:.1} times as long",
        totals[1] / totals[0]
    );
    Ok(())
}
