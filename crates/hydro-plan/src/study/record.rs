//! What a study keeps of one solve.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use scenario_tree::Shape;
use stochnet_core::Hook;

use crate::tree::caution::TreeCaution;
use crate::tree::duals::OpenRange;
use crate::tree::solution::Status;

/// One solve of a study.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Record {
    /// The shape asked for.
    pub shape: Shape,
    /// Which of the shape's trees, from 0.
    pub repeat: usize,
    /// The discount factor: the case's, or 1.
    pub discount: f64,
    /// The seed that the tree was built with.
    pub seed: u64,
    /// The nodes of the tree.
    pub nodes: usize,
    /// The plan's expected cost.
    pub cost: f64,
    /// Each region's root price.
    pub prices: Vec<f64>,
    /// Whether the solve reached its aim. A stored record without one reads as optimal.
    #[cfg_attr(feature = "serde", serde(default))]
    pub status: Status,
    /// Those of `prices` whose range is open-ended.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Vec::is_empty")
    )]
    pub open_ranges: Vec<OpenRange>,
    /// Why the cost should not be taken for the system's, if that is so. A stored record may lack it.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub tree_caution: Option<TreeCaution>,
}

impl Record {
    /// Whether two records of one solve have the same numbers, but for the solver's rounding: costs
    /// within 1e-7 and prices within 1e-6, relative. What a stored record may lack, such as its
    /// status, is not compared.
    pub fn agrees_with(&self, other: &Self) -> bool {
        /// Relative to the cost, or to the largest price if that is more.
        const COST_TOLERANCE: f64 = 1e-7;
        /// Relative to the largest price.
        const PRICE_TOLERANCE: f64 = 1e-6;
        let largest = (self.prices.iter()).fold(0.0, |most: f64, price| most.max(price.abs()));
        let mut prices = self.prices.iter().zip(&other.prices);
        self.nodes == other.nodes
            && (self.cost - other.cost).abs() <= COST_TOLERANCE * self.cost.abs().max(largest)
            && prices.all(|(own, other)| (own - other).abs() <= PRICE_TOLERANCE * largest)
    }

    pub(super) fn has_prices_for(&self, regions: usize) -> bool {
        self.prices.len() == regions
            && self.prices.iter().all(|price| price.is_finite())
            && self.open_ranges.iter().all(|open| open.region < regions)
    }
}

type Callback<'a> = dyn Fn(&Record) -> ControlFlow<()> + Send + Sync + 'a;

/// A caller's closure that hears of each record. The default does nothing.
#[derive(Clone, Default)]
pub struct RecordHook<'a>(Option<Arc<Callback<'a>>>);

impl<'a> RecordHook<'a> {
    pub(super) fn new(hook: impl Fn(&Record) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self(Some(Arc::new(hook)))
    }

    pub(super) fn cancels_at(&self, record: &Record) -> bool {
        self.0.as_ref().is_some_and(|hook| hook(record).is_break())
    }
}

impl fmt::Debug for RecordHook<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RecordHook")
            .field(&self.0.is_some())
            .finish()
    }
}

/// Gives a [`Hook`] the record hook of the same lifetime, so that callers name only the first.
pub trait WithRecordHook {
    /// The record hook.
    type RecordHook;
}

impl<'a> WithRecordHook for Hook<'a> {
    type RecordHook = RecordHook<'a>;
}
