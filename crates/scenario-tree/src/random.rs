//! Seeded random streams that do not depend on which thread draws from them.

use rand::SeedableRng;
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Generator;

/// The seed of the `index`th stream under `seed`. Nearby seeds and indices share no streams.
pub(crate) fn child_seed(seed: u64, index: usize) -> u64 {
    scramble(scramble(seed) ^ index as u64)
}

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// One step of SplitMix64, a bijection in which every input bit affects every output bit.
pub(crate) fn scramble(value: u64) -> u64 {
    let mut bits = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
