//! Tests of the public interface.

mod building;
mod clustering;
mod fitting;
mod properties;
mod simulation;
#[cfg(feature = "serde")]
mod stored;
mod support;
mod trees;
