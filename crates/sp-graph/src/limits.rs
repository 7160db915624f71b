//! The limits on input. Past one, the answer is an [`Error`](crate::Error) that names it.

/// The most edges, or tasks and links together, that a network may have.
pub const MAX_EDGES: usize = 20_000_000;
