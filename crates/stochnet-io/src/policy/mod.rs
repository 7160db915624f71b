//! Policies: the folder that keeps one, and its results as tables and JSON.

mod json;

pub use json::PolicyJson;
