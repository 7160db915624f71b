//! Tests of batches, weights, memory and rounding, through the public interface.

mod batches;
#[cfg(target_os = "linux")]
mod memory;
mod representative;
mod rounding;
#[cfg(feature = "serde")]
mod stored;
#[allow(dead_code, reason = "the other test program uses the rest")]
#[path = "../it/support.rs"]
mod support;
mod ward;
mod weights;

use scenario_tree::{FitOptions, History, ParModel, Time, fit};

/// Thirty years of two rivers that move together.
fn rivers(offset: f64) -> History {
    let mut normal = support::normals(7);
    let mut level = 0.0;
    let mut next = |_| {
        level = 0.6 * level + normal();
        (offset + 20.0 + level, offset + 30.0 + level + normal())
    };
    let (north, south): (Vec<f64>, Vec<f64>) = (0..120).map(&mut next).unzip();
    let history = History::new(4, Time::new(1990, 1)).unwrap();
    let history = history.with_series("north", north).unwrap();
    history.with_series("south", south).unwrap()
}

fn model() -> ParModel {
    fit(&rivers(0.0), &FitOptions::new()).unwrap()
}
