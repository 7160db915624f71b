//! What an infeasible case cannot meet.

use std::fmt::{self, Display};

use scenario_tree::NodeId;

/// A requirement that a plan may be unable to meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Requirement {
    /// Supply must cover the region's demand, and any minimum flows out of it.
    Demand,
    /// Supply must not exceed demand, in a case that allows no surplus.
    NoSurplus,
    /// Generation and spill must reach the minimum outflow.
    MinimumOutflow,
    /// Storage must cover a negative inflow.
    WaterBalance,
    /// Storage must reach a minimum that has no cost.
    MinimumStorage,
}

impl Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Demand => "demand",
            Self::NoSurplus => "no surplus",
            Self::MinimumOutflow => "minimum outflow",
            Self::WaterBalance => "water balance",
            Self::MinimumStorage => "minimum storage",
        })
    }
}

/// One requirement that the least violating plan leaves unmet.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Violation {
    /// What cannot be met.
    pub requirement: Requirement,
    /// The region's name.
    pub region: String,
    /// The stage, from 0.
    pub stage: usize,
    /// The node.
    pub node: NodeId,
    /// The node's label.
    pub label: String,
    /// By how much energy the requirement is missed.
    pub amount: f64,
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            region,
            stage,
            label,
            ..
        } = self;
        write!(
            f,
            "region {region:?} at stage {stage} (node {}) ",
            label.escape_debug()
        )?;
        // Five digits are all that the diagnosis is sure of.
        let amount: f64 = format!("{:.4e}", self.amount)
            .parse()
            .unwrap_or(self.amount);
        match self.requirement {
            Requirement::Demand => write!(
                f,
                "cannot meet its demand, with any minimum exports: supply is {amount} short"
            ),
            Requirement::NoSurplus => write!(
                f,
                "must take {amount} more than its demand, from plant minimums, run of river or \
                 minimum imports, but surplus is false"
            ),
            Requirement::MinimumOutflow => write!(
                f,
                "cannot meet its minimum outflow (outflow_min): water is {amount} short"
            ),
            Requirement::MinimumStorage => write!(
                f,
                "cannot keep its minimum storage (storage_min): water is {amount} short"
            ),
            Requirement::WaterBalance => write!(
                f,
                "cannot keep its water balance: a negative inflow takes {amount} more than is stored"
            ),
        }
    }
}

/// The first violation, and a count of the rest.
pub(crate) fn summary(violations: &[Violation]) -> String {
    match violations {
        [] => String::new(),
        [only] => only.to_string(),
        [first, rest @ ..] => format!("{first} (and {} more at this or later stages)", rest.len()),
    }
}
