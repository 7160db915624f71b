//! Tests that run the `stochnet` binary.

#![allow(dead_code)]

mod frame;
mod inflows;
mod path;
mod support;
mod tree;
