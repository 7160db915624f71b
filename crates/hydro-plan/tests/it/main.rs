//! Tests of the public interface.

mod checks;
mod errors;
#[cfg(feature = "highs")]
mod highs;
mod known;
mod prices;
mod random;
mod robust;
mod study;
mod system;
