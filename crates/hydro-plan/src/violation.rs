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
    /// The node; for a policy, the root.
    pub node: NodeId,
    /// The node's label; for a policy, empty.
    pub label: String,
    /// The openings of a policy's inflows that lead there from the node, each counted from 0.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    pub openings: Vec<usize>,
    /// By how much energy the requirement is missed.
    pub amount: f64,
}

impl Violation {
    /// The node, and the openings counted from 1, with a space after them.
    fn way(&self) -> String {
        const SHOWN: usize = 12;

        let mut parts = Vec::new();
        if !self.label.is_empty() {
            parts.push(format!("node {}", self.label.escape_debug()));
        }
        let skipped = self.openings.len().saturating_sub(SHOWN);
        let shown: Vec<String> = self.openings[skipped..]
            .iter()
            .map(|own| (own + 1).to_string())
            .collect();
        match (shown.len(), skipped) {
            (0, _) => {}
            (1, _) => parts.push(format!("after opening {}", shown[0])),
            (_, 0) => parts.push(format!("after openings {}", shown.join(", "))),
            _ => parts.push(format!("after openings that end in {}", shown.join(", "))),
        }
        if parts.is_empty() {
            String::new()
        } else {
            format!("({}) ", parts.join(", "))
        }
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "region {:?} at stage {} {}",
            self.region,
            self.stage,
            self.way()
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
