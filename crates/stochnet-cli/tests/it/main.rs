//! Tests that run the `stochnet` binary.

mod docs;
mod frame;
mod generate;
mod inflows;
mod path;
mod pictures;
mod prune;
mod reading;
mod support;
mod tree;
