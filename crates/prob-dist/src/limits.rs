//! The limits on input. Past one, the answer is an [`Error`](crate::Error) that names it.

/// The largest magnitude that a parameter may have, so that sums and squares stay finite.
pub const MAX_MAGNITUDE: f64 = 1e100;

/// The most cells or atoms that one step of arithmetic may use.
pub const MAX_CELLS: usize = 1 << 24;
