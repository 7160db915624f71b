//! Seeds and draws from SplitMix64's mixing function. Saved studies depend on these never changing.

use scenario_tree::Shape;

fn mix(state: u64) -> u64 {
    let state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    state ^ (state >> 31)
}

/// The seed of one tree. It has 48 bits, so that spreadsheets and JSON readers keep every digit.
pub(super) fn tree_seed(seed: u64, shape: &Shape, repeat: usize) -> u64 {
    let parts = shape.counts().iter().chain([&repeat]);
    parts.fold(mix(seed), |state, &part| mix(state ^ part as u64)) >> 16
}

/// Draw number `index` of a fixed sequence that is uniform strictly between 0 and 1.
pub(super) fn uniform(index: u64) -> f64 {
    ((mix(mix(index)) >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
}
