//! The linear program of one stage, in the case's own units.
//!
//! This is the one definition of the model's equations. A [`Stage`] knows nothing of trees: its
//! right-hand side is linear in the stage's inflows ([`Row`]) and in the storage that the stage
//! before left ([`Carry`]), and whoever solves it supplies both. Every row is an equality.

mod build;
mod elastic;
mod parts;
mod units;

pub(crate) use build::{HardMinimums, build_stages};
pub(crate) use parts::{Carry, Entry, Piece, Role, Row, RowKind, Stage, Variable};
pub(crate) use units::Units;
