//! Convolution of masses on an even grid.

use std::cell::RefCell;

use realfft::RealFftPlanner;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
}

/// The convolution of two sequences that are not empty, by the cheaper way. Rounding makes nothing
/// negative.
pub(super) fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let size = transform_size(a.len() + b.len() - 1);
    let transform_cost = 4 * size * size.ilog2() as usize;
    let mut masses = if a.len().saturating_mul(b.len()) <= transform_cost {
        direct(a, b)
    } else {
        by_fft(a, b, size)
    };
    masses.iter_mut().for_each(|mass| *mass = mass.max(0.0));
    masses
}

/// One of two sizes per doubling: they transform quickly, and few plans are made.
fn transform_size(length: usize) -> usize {
    let power = length.next_power_of_two().max(8);
    if length <= power / 4 * 3 {
        power / 4 * 3
    } else {
        power
    }
}

fn direct(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut masses = vec![0.0; a.len() + b.len() - 1];
    for (offset, weight) in short.iter().enumerate() {
        for (mass, value) in masses[offset..].iter_mut().zip(long) {
            *mass += weight * value;
        }
    }
    masses
}

fn by_fft(a: &[f64], b: &[f64], size: usize) -> Vec<f64> {
    let (forward, inverse) = PLANNER.with_borrow_mut(|planner| {
        (
            planner.plan_fft_forward(size),
            planner.plan_fft_inverse(size),
        )
    });
    let mut signal = vec![0.0; size];
    let mut scratch = forward.make_scratch_vec();
    let [mut product, factor] = [a, b].map(|masses| {
        signal[..masses.len()].copy_from_slice(masses);
        signal[masses.len()..].fill(0.0);
        let mut spectrum = forward.make_output_vec();
        let done = forward.process_with_scratch(&mut signal, &mut spectrum, &mut scratch);
        done.expect("the buffers were made for this plan");
        spectrum
    });
    let scale = 1.0 / size as f64;
    product
        .iter_mut()
        .zip(factor)
        .for_each(|(value, factor)| *value *= factor * scale);
    product[0].im = 0.0;
    product[size / 2].im = 0.0;
    inverse
        .process(&mut product, &mut signal)
        .expect("the buffers were made for this plan");
    signal.truncate(a.len() + b.len() - 1);
    signal
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_transform_agrees_with_direct_sums(a in vec(0.0..1.0, 1..300), b in vec(0.0..1.0, 1..300)) {
            let fast = by_fft(&a, &b, transform_size(a.len() + b.len() - 1));
            let plain = direct(&a, &b);
            prop_assert_eq!(fast.len(), plain.len());
            for (fast, plain) in fast.iter().zip(plain) {
                // Entries are below 300, so this is some tens of units in the last place.
                prop_assert!((fast - plain).abs() < 1e-12);
            }
        }
    }
}
