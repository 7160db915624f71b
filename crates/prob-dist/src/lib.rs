//! Cost distributions.

mod dist;
mod error;
mod functions;
mod sampler;
mod text;

pub use dist::{Atom, Dist, Family};
pub use error::Error;
pub use sampler::Sampler;

/// Two values count as tied when they differ by at most this much, relative to the larger.
pub const TIE_TOLERANCE: f64 = 1e-9;

/// The largest magnitude that a parameter may have, so that sums and squares stay finite.
pub const MAX_MAGNITUDE: f64 = 1e100;
