//! Tests that run the `stochnet` binary.

mod docs;
mod frame;
mod inflows;
mod path;
mod pictures;
mod reading;
mod support;
mod tree;
