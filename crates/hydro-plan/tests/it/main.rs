//! Tests of the public interface.

mod awkward;
mod caller;
mod caution;
mod checks;
mod degenerate;
mod errors;
#[cfg(feature = "highs")]
mod highs;
mod known;
mod minimum_storage;
mod open_ranges;
mod policy;
mod prices;
mod random;
mod robust;
#[cfg(feature = "highs")]
mod slopes;
mod status;
mod study;
mod sweep;
mod system;
mod totals;
