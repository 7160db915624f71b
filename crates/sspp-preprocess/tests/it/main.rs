//! Tests through the public interface.

mod cases;
mod control;
mod definition;
mod generators;
mod properties;
mod published;
