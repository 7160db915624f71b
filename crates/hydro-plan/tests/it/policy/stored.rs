//! A policy depends on its seed alone: not on threads, and not on where training stopped.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions, Risk};
use hydro_plan::policy::{SimulateOptions, TrainOptions, TrainStatus};
use hydro_plan::{Case, Link, Region, Thermal};
use serde_json::{Value, json};

use super::setup::trained;
use crate::system::Dice;

/// Large enough that cuts are dropped, with lags, risk aversion and feasibility cuts.
fn wide_policy() -> Policy {
    let (names, mut dice) = (["north", "south", "east"], Dice::new(1, true));
    let mut case = Case::builder().discount(0.99);
    for (index, name) in names.into_iter().enumerate() {
        let region = Region::new(name)
            .demand(100.0)
            .hydro_max(120.0)
            .storage_max(400.0)
            .storage_initial(150.0);
        let plant = |region: Region, step: i32| {
            region.thermal(Thermal::at_cost(1.5_f64.powi(step) + index as f64).max(10.0))
        };
        let region = (0..12).fold(region.storage_min([0.0, 0.0, 0.0, 0.0, 0.0, 90.0]), plant);
        case = case
            .region(region)
            .link(Link::new(name, names[(index + 1) % 3]).max(20.0).cost(0.1));
    }
    let mut model = InflowModel::builder(names, &[60.0; 3]);
    for _ in 1..8 {
        let mut openings = (0..3).fold(Openings::new(), |own, series| {
            own.lag(series, series, 1, 0.4)
        });
        for _ in 0..6 {
            openings = openings.opening(1.0 / 6.0, &[(); 3].map(|()| dice.number(70.0, 0.0)));
        }
        model = model.stage(openings);
    }
    let options = PolicyOptions::new()
        .risk(Risk::cvar(0.3, 0.4).unwrap())
        .seed(5);
    Policy::new(&case.build().unwrap(), &model.build().unwrap(), &options).unwrap()
}

fn text(policy: &Policy) -> String {
    serde_json::to_string(policy).unwrap()
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            let policy = trained(wide_policy(), 300);
            (
                text(&policy),
                policy.simulate(300, &SimulateOptions::new()).unwrap(),
            )
        })
    });
    assert!(one == three);
}

#[test]
fn stopping_storing_and_going_on_gives_the_same_bits() {
    let straight = trained(wide_policy(), 700);
    assert!(straight.cut_count() < 6 * 700 && text(&straight).contains("\"opening\":"));
    let mut policy = wide_policy();
    for iterations in [1, 45, 46, 47, 301, 302, 520] {
        policy = serde_json::from_str(&text(&trained(policy, iterations))).unwrap();
        assert_eq!(policy.iterations(), iterations);
    }
    let calls = AtomicUsize::new(0);
    let options = TrainOptions::new().progress(|_| match calls.fetch_add(1, Ordering::Relaxed) {
        12 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(
        (policy.train(&options), policy.iterations()),
        (Ok(TrainStatus::Interrupted), 576)
    );
    assert!(text(&trained(policy, 700)) == text(&straight));
}

#[test]
fn a_damaged_policy_is_refused() {
    let sound = serde_json::to_value(trained(wide_policy(), 37)).unwrap();
    let cut = json!({"numbers": vec![0.0; 7], "opening": 6});
    for (place, value, words) in [
        ("/stages", json!([]), "cuts for 0 stages, but inflows for 8"),
        (
            "/stages/2/cuts/0",
            json!([1.0]),
            "stage 2 of the policy has a cut that does not fit",
        ),
        (
            "/stages/7/cuts",
            json!([vec![0.0; 7]]),
            "stage 7 of the policy has a cut that does not fit",
        ),
        ("/stages/2/last_used", json!([]), "when it was last used"),
        (
            "/stages/2/feasibility_cuts",
            json!([cut]),
            "an opening that the next stage does not have",
        ),
        (
            "/stages/2/risk_weights",
            json!([]),
            "a risk weight for each opening",
        ),
        ("/history/3/iterations", json!(1), "do not count up"),
        ("/before_short_round", json!([]), "does not fit its stages"),
        ("/risk/tail", json!(0.0), "the tail is 0"),
        ("/inflows/series/0", json!("west"), "matches no region"),
    ] {
        let mut damaged: Value = sound.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        let message = serde_json::from_value::<Policy>(damaged)
            .unwrap_err()
            .to_string();
        assert!(message.contains(words), "{place}: {message}");
    }
}
