//! Tests of the public interface.

mod building;
mod clustering;
mod fitting;
#[cfg(feature = "proptest")]
mod properties;
mod simulation;
#[cfg(feature = "serde")]
mod stored;
mod support;
mod trees;
