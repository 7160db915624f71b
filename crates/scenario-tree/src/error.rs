//! The crate's error type.

use crate::NodeId;

/// Why an input was refused or a computation stopped.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A progress hook asked to stop.
    #[error("cancelled")]
    Cancelled,

    /// An input is past one of the [`limits`](crate::limits).
    #[error("too many {what}: {count}, and the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// How many were asked for, or `usize::MAX` if more.
        count: usize,
        /// How many are allowed.
        limit: usize,
    },

    /// Something that needs at least one item has none.
    #[error("there must be at least one {what}")]
    #[non_exhaustive]
    Empty {
        /// The kind of item.
        what: &'static str,
    },

    /// A series has a blank name.
    #[error("series {} has no name", index + 1)]
    #[non_exhaustive]
    UnnamedSeries {
        /// The position of the series, from 0.
        index: usize,
    },

    /// Two series have one name.
    #[error("two series are named \"{name}\"")]
    #[non_exhaustive]
    RepeatedSeries {
        /// The name.
        name: String,
    },

    /// A list has the wrong length.
    #[error("{place} has {found} values, but needs {expected}")]
    #[non_exhaustive]
    WrongLength {
        /// The node, scenario or list.
        place: String,
        /// Its length.
        found: usize,
        /// The length it needs.
        expected: usize,
    },

    /// A value is infinite, NaN, or past [`MAX_MAGNITUDE`](crate::limits::MAX_MAGNITUDE).
    #[error("{place}: {series} is {value:e}, but must be a number between -1e100 and 1e100")]
    #[non_exhaustive]
    BadValue {
        /// The node, scenario or time.
        place: String,
        /// The series.
        series: String,
        /// The value.
        value: f64,
    },

    /// A node's parent was not added before it.
    #[error("the parent of node {label} is not an earlier node of this tree")]
    #[non_exhaustive]
    UnknownParent {
        /// The node.
        node: NodeId,
        /// Its label.
        label: String,
    },

    /// Two nodes have one label, or a label is blank.
    #[error("node label \"{label}\" is blank or is used twice")]
    #[non_exhaustive]
    BadLabel {
        /// The later node.
        node: NodeId,
        /// Its label.
        label: String,
    },

    /// A node's probability is not above 0 and at most 1.
    #[error("node {label} has probability {probability}, but it must be above 0 and at most 1")]
    #[non_exhaustive]
    BadProbability {
        /// The node.
        node: NodeId,
        /// Its label.
        label: String,
        /// Its probability.
        probability: f64,
    },

    /// The probabilities of a node's children do not add up to its own.
    #[error(
        "node {label} has probability {}, but those of its children add up to {}",
        rounded(*probability),
        rounded(*children)
    )]
    #[non_exhaustive]
    ProbabilityMismatch {
        /// The parent.
        node: NodeId,
        /// Its label.
        label: String,
        /// Its probability.
        probability: f64,
        /// The sum of its children's probabilities.
        children: f64,
    },

    /// A path ends before the others.
    #[error(
        "node {label} at stage {stage} has no children, but other paths reach stage {last_stage}"
    )]
    #[non_exhaustive]
    EarlyLeaf {
        /// The node.
        node: NodeId,
        /// Its label.
        label: String,
        /// Its stage.
        stage: usize,
        /// The tree's last stage.
        last_stage: usize,
    },
}

/// Hides the last bits of a sum, so that 0.1 + 0.2 prints as 0.3.
fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}
