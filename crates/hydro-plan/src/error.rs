//! The crate's error type.

use std::fmt;

use crate::violation::{Violation, summary};

/// Why a case was refused, or why it has no plan.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case has no regions.
    #[error("the case has no regions")]
    NoRegions,

    /// A region's name is blank.
    #[error("region {number} has a blank name")]
    #[non_exhaustive]
    UnnamedRegion {
        /// The region's position, from 1.
        number: usize,
    },

    /// A thermal plant has a name, and it is blank.
    #[error("region {region:?}, thermal plant {number} has a blank name")]
    #[non_exhaustive]
    BlankPlantName {
        /// The region's name.
        region: String,
        /// The plant's position, from 1.
        number: usize,
    },

    /// Two regions have one name.
    #[error("two regions are named {region:?}")]
    #[non_exhaustive]
    RepeatedRegion {
        /// The name.
        region: String,
    },

    /// A number is out of its range.
    #[error("{place}: {key} is {value:?}, but must be {allowed}")]
    #[non_exhaustive]
    BadValue {
        /// The region, plant, tier or link.
        place: String,
        /// The setting, with its stage if it is in a list.
        key: String,
        /// The number given.
        value: f64,
        /// What the setting accepts.
        allowed: String,
    },

    /// A list of numbers by stage is empty.
    #[error("{place}: {key} is an empty list, but needs at least one number")]
    #[non_exhaustive]
    EmptyList {
        /// The region, plant, tier or link.
        place: String,
        /// The setting.
        key: String,
    },

    /// A link names a region that the case does not have.
    #[error(
        "link {link} names the unknown region {region:?}; the regions are {}",
        quoted(known)
    )]
    #[non_exhaustive]
    UnknownRegion {
        /// The link's position, from 1.
        link: usize,
        /// The name given.
        region: String,
        /// The case's regions.
        known: Vec<String>,
    },

    /// A link starts and ends in one region.
    #[error("link {link} goes from {region:?} to itself")]
    #[non_exhaustive]
    LinkToItself {
        /// The link's position, from 1.
        link: usize,
        /// The region.
        region: String,
    },

    /// A series of the tree has no region of its name.
    #[error(
        "the inflow column {series:?} matches no region; the regions are {}",
        quoted(known)
    )]
    #[non_exhaustive]
    UnmatchedSeries {
        /// The series' name.
        series: String,
        /// The case's regions.
        known: Vec<String>,
    },

    /// A region with hydro has no series in the tree.
    #[error(
        "region {region:?} has hydro but no inflow column; the columns are {}",
        quoted(series)
    )]
    #[non_exhaustive]
    MissingInflow {
        /// The region.
        region: String,
        /// The tree's series.
        series: Vec<String>,
    },

    /// An option is out of its range.
    #[error("{option}: {reason}")]
    #[non_exhaustive]
    BadOption {
        /// The option.
        option: &'static str,
        /// What is wrong with it.
        reason: String,
    },

    /// The input is past one of the [`limits`](crate::limits).
    #[error("too many {what}: {count}, where the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The count.
        count: u64,
        /// The limit.
        limit: u64,
    },

    /// No plan meets every requirement.
    #[error("the case is infeasible: {}", summary(violations))]
    #[non_exhaustive]
    Infeasible {
        /// What the least violating plan leaves unmet, earliest stage first. Never empty.
        violations: Vec<Violation>,
    },

    /// The solver stopped short of an optimum, though the case was not found infeasible.
    #[error(
        "the solver did not converge: {stop} after {iterations} iterations \
         (relative gap {gap:.1e}, residual {residual:.1e}), so there are no prices"
    )]
    #[non_exhaustive]
    NotConverged {
        /// What ended the run that came closest.
        stop: Stop,
        /// The iterations of all runs together.
        iterations: usize,
        /// The relative gap reached.
        gap: f64,
        /// The larger of the primal and dual residuals reached.
        residual: f64,
    },

    /// HiGHS was asked for, in a build without it.
    #[error("this build has no HiGHS solver; it needs the `highs` feature")]
    HighsMissing,

    /// HiGHS stopped with neither an optimum nor a proof of infeasibility.
    #[error("HiGHS stopped with the status {status}")]
    #[non_exhaustive]
    Highs {
        /// The status that HiGHS gave.
        status: String,
    },

    /// A study could not build one of its trees.
    #[error(transparent)]
    Tree(#[from] scenario_tree::Error),

    /// One solve of a study failed.
    #[error("shape {shape}, repeat {repeat}, discount {discount}: {cause}")]
    #[non_exhaustive]
    StudySolve {
        /// The tree's shape.
        shape: scenario_tree::Shape,
        /// Which of the shape's trees, from 0.
        repeat: usize,
        /// The discount factor.
        discount: f64,
        /// Why the solve failed.
        cause: Box<Error>,
    },

    /// A record given to a study is not one of its solves, or contradicts another.
    #[error("the record of shape {shape}, repeat {repeat} {reason}")]
    #[non_exhaustive]
    BadRecord {
        /// The record's shape.
        shape: scenario_tree::Shape,
        /// The record's repeat.
        repeat: usize,
        /// What is wrong with it.
        reason: &'static str,
    },

    /// A stage of an inflow model is not as it must be.
    #[error("the inflows of stage {stage}: {reason}")]
    #[non_exhaustive]
    BadInflows {
        /// The stage, from 0.
        stage: usize,
        /// What is wrong with it.
        reason: String,
    },

    /// Rounding kept the simplex from solving one stage of a policy.
    #[error(
        "rounding kept stage {stage} from being solved; look for costs or quantities that are \
         billions of times the others"
    )]
    #[non_exhaustive]
    StageNotSolved {
        /// The stage, from 0.
        stage: usize,
    },

    /// A hook asked to stop.
    #[error("cancelled")]
    Cancelled,
}

/// What ended a run of the tree solver short of an optimum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached [`PlanOptions::max_iterations`](crate::PlanOptions::max_iterations).
    IterationLimit,
    /// It came no closer for many iterations.
    Stalled,
    /// Its numbers overflowed, or became NaN.
    Overflow,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IterationLimit => "it reached its limit",
            Self::Stalled => "it stalled",
            Self::Overflow => "its numbers overflowed",
        })
    }
}

impl Error {
    /// Whether the error says that no plan exists, for a single solve or one of a study's.
    pub fn is_infeasible(&self) -> bool {
        match self {
            Self::StudySolve { cause, .. } => cause.is_infeasible(),
            other => matches!(other, Self::Infeasible { .. }),
        }
    }

    /// Whether a run of the tree solver failed in a way that another run might not.
    pub(crate) fn is_stall(&self) -> bool {
        matches!(self, Self::NotConverged { stop, .. } if *stop != Stop::IterationLimit)
    }

    pub(crate) fn bad_option(option: &'static str, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::BadOption { option, reason }
    }

    pub(crate) fn check_limit(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count <= limit {
            return Ok(());
        }
        Err(Self::TooLarge {
            what,
            count: count as u64,
            limit: limit as u64,
        })
    }
}

fn quoted(names: &[String]) -> String {
    if names.is_empty() {
        return "none".to_owned();
    }
    let names: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
    names.join(", ")
}
