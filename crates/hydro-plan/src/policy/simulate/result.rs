//! What a simulation found.

use std::ops::RangeInclusive;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::band::{Band, Quantity};
use crate::cost::CostParts;
use crate::deficit::DeficitRisk;
use crate::policy::{Decision, Policy};
use crate::tree::result::LinkUse;
use crate::violation::Requirement;

/// What a policy did and cost along many paths. Regions and links are in the case's order.
///
/// Get one from [`Policy::simulate`] or [`Policy::evaluate`]. Look at [`breaches`](Self::breaches)
/// before you trust a cost.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Simulation {
    pub(super) mean: f64,
    pub(super) gap: Option<f64>,
    pub(super) is_too_hopeful: bool,
    pub(super) interval: Option<RangeInclusive<f64>>,
    pub(super) costs: Vec<f64>,
    pub(super) cost_parts: CostParts,
    /// By region, then quantity, then stage.
    pub(super) regions: Vec<Vec<Vec<Band>>>,
    /// By link, then stage.
    pub(super) flows: Vec<Vec<Band>>,
    pub(super) link_use: Vec<LinkUse>,
    pub(super) deficit_risk: Vec<DeficitRisk>,
    pub(super) breaches: Vec<BreachRisk>,
    pub(super) breach_probability: f64,
    pub(super) decisions: Vec<Vec<Decision>>,
}

/// A requirement that some paths of a [`Simulation`] could not meet.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BreachRisk {
    /// What is not met.
    pub requirement: Requirement,
    /// The region's position in the case.
    pub region: usize,
    /// The stage, from 0.
    pub stage: usize,
    /// The share of the paths that do not meet it.
    pub probability: f64,
    /// The most energy by which one misses it.
    pub largest: f64,
}

impl Simulation {
    /// Adds what is known only of fresh paths of `policy`.
    pub(super) fn sampled_from(mut self, policy: &Policy) -> Self {
        /// Relative. A smaller gap is rounding.
        const LEAST_GAP: f64 = 1e-9;

        let is_comparable = policy.risk().is_neutral() && self.breaches.is_empty();
        let bound = policy
            .lower_bound()
            .filter(|&bound| is_comparable && bound != 0.0);
        let gap = bound.map(|bound| (self.mean - bound) / bound.abs());
        self.gap = gap.map(|gap| if gap.abs() < LEAST_GAP { 0.0 } else { gap });
        let count = self.costs.len() as f64;
        self.interval = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|student| {
            let squares: f64 = self
                .costs
                .iter()
                .map(|cost| (cost - self.mean).powi(2))
                .sum();
            // Past this the quantile moves by less than its own computation errs.
            let quantile = if count < 1e4 {
                student.inverse_cdf(0.975)
            } else {
                1.96
            };
            let half = quantile * (squares / (count - 1.0) / count).sqrt();
            self.mean - half..=self.mean + half
        });
        let ends = self.interval.as_ref().zip(bound);
        self.is_too_hopeful =
            ends.is_some_and(|(own, bound)| *own.end() < bound - LEAST_GAP * bound.abs());
        self
    }

    /// Whether it has the stages, regions and links of `policy`.
    pub fn fits(&self, policy: &Policy) -> bool {
        let case = policy.case();
        (self.regions.len(), self.flows.len()) == (case.regions().len(), case.links().len())
            && self.bands(0, Quantity::Stored).len() == policy.inflows().stage_count()
    }

    /// The mean of the paths' costs.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// A 95% confidence interval of the policy's expected cost, by Student's t; `None` for given
    /// paths, or a single one. Where a few droughts make most of the cost, it needs thousands of paths
    /// to be trusted.
    pub fn interval(&self) -> Option<RangeInclusive<f64>> {
        self.interval.clone()
    }

    /// By what share of the bound's size the mean exceeds the [bound](Policy::lower_bound). It is as
    /// uncertain as the mean, and so can be negative.
    ///
    /// There is none for given paths, under risk aversion or with a breach, since the mean then
    /// bounds nothing; nor if the bound is 0.
    pub fn gap(&self) -> Option<f64> {
        self.gap
    }

    /// Whether the whole interval lies below the bound, which the true mean cannot. The paths have then
    /// most likely missed rare, costly openings, and the mean and the risks are too hopeful.
    pub fn is_too_hopeful(&self) -> bool {
        self.is_too_hopeful
    }

    /// Each path's discounted cost, less the worth of the water left at the end.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The mean cost, split by what is paid for.
    pub fn cost_parts(&self) -> CostParts {
        self.cost_parts
    }

    /// A quantity of `region`, by stage; empty if there is no such region.
    pub fn bands(&self, region: usize, quantity: Quantity) -> &[Band] {
        self.regions
            .get(region)
            .map_or(&[], |own| &own[quantity as usize])
    }

    /// The flow on `link`, by stage; empty if there is no such link.
    pub fn flow_bands(&self, link: usize) -> &[Band] {
        self.flows.get(link).map_or(&[], Vec::as_slice)
    }

    /// How much each link is used.
    pub fn link_use(&self) -> &[LinkUse] {
        &self.link_use
    }

    /// The risk of a deficit, by region and then year. Years are those of the calendar if the inflow
    /// model has a [start](crate::policy::InflowModel::start). A deficit under a millionth of the
    /// stage's demand is not counted.
    pub fn deficit_risk(&self) -> &[DeficitRisk] {
        &self.deficit_risk
    }

    /// The [missing water](Policy::missing_water_cost) of a path in all its stages and regions, as a
    /// mean. What it costs is among the [parts](Self::cost_parts).
    pub fn missing_water(&self) -> f64 {
        let bands =
            (0..self.regions.len()).flat_map(|region| self.bands(region, Quantity::MissingWater));
        bands.fold(0.0, |total, band| total + band.mean)
    }

    /// The requirements that some path could not meet, by stage and then region. No cost includes
    /// them. On the model's own paths, more training either avoids them or finds the case infeasible,
    /// unless [inflows may be negative](Policy::missing_water_cost).
    pub fn breaches(&self) -> &[BreachRisk] {
        &self.breaches
    }

    /// The share of the paths that have any breach.
    pub fn breach_probability(&self) -> f64 {
        self.breach_probability
    }

    /// By path, then stage; empty unless they were [kept](super::SimulateOptions::keep_decisions).
    pub fn decisions(&self) -> &[Vec<Decision>] {
        &self.decisions
    }
}
