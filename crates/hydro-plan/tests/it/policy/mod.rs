//! Policies.

mod caller;
mod known;
mod random;
mod setup;
mod simulation;
mod stored;
mod terminal;
