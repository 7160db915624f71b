//! The limits on input. Past one, the answer is an [`Error`](crate::Error) that names it.

/// The largest magnitude of a finite cost or lag. Sums of them cannot overflow.
pub const MAX_COST: f64 = 1e280;

/// The most nodes that [`Method::Sspp`](crate::Method::Sspp) takes, since it visits every pair of them.
pub const MAX_SSPP_NODES: usize = 4096;
