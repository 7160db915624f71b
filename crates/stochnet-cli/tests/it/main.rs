//! Tests that run the `stochnet` binary.

mod docs;
mod frame;
mod generate;
mod inflows;
mod path;
mod pictures;
mod plan;
mod prune;
mod reading;
mod stored;
mod study;
mod support;
mod tree;
