//! A power system, checked and ready to plan.

mod by_stage;
mod check;
mod getters;
mod parts;
mod scaled;
mod warnings;

pub use by_stage::ByStage;
pub use parts::{Deficit, Link, Region, Thermal};
pub use warnings::Warning;

pub(crate) use parts::LinkEnds;

use std::fmt;

use crate::error::Error;

/// What limits hydro generation at the last stage.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum FinalStage {
    /// The water balance alone, as at every other stage.
    #[default]
    Balance,
    /// The water balance, and a leaf generates no more than the storage that it starts with.
    StorageOnly,
}

impl fmt::Display for FinalStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Balance => "balance",
            Self::StorageOnly => "storage-only",
        })
    }
}

/// A hydrothermal power system: regions, the links between them, and how the future is weighed.
///
/// ```
/// use hydro_plan::{Case, Link, Region, Thermal};
///
/// let case = Case::builder()
///     .discount(0.99)
///     .region(Region::new("hills").storage_max(500.0).hydro_max(80.0))
///     .region(Region::new("city").demand([90.0, 110.0]).thermal(Thermal::at_cost(40.0)))
///     .link(Link::new("hills", "city").max(70.0))
///     .build()?;
/// assert_eq!(case.region_index("city"), Some(1));
/// # Ok::<(), hydro_plan::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "CaseBuilder", into = "CaseBuilder")
)]
pub struct Case {
    parts: CaseBuilder,
    link_ends: Vec<LinkEnds>,
}

impl Case {
    /// Starts a case with no regions.
    pub fn builder() -> CaseBuilder {
        CaseBuilder::default()
    }

    /// A builder that holds this case, to make a variant of it.
    pub fn to_builder(&self) -> CaseBuilder {
        self.parts.clone()
    }

    /// The regions, in the order they were added. Results list regions in this order.
    pub fn regions(&self) -> &[Region] {
        &self.parts.regions
    }

    /// The position of the region called `name`.
    pub fn region_index(&self, name: &str) -> Option<usize> {
        self.regions().iter().position(|region| region.name == name)
    }

    /// The links, in the order they were added. Results list flows in this order.
    pub fn links(&self) -> &[Link] {
        &self.parts.links
    }

    /// The factor by which each stage counts less than the one before.
    pub fn discount(&self) -> f64 {
        self.parts.discount
    }

    /// Whether supply may exceed demand.
    pub fn surplus(&self) -> bool {
        self.parts.surplus
    }

    /// The rule for the last stage.
    pub fn final_stage(&self) -> FinalStage {
        self.parts.final_stage
    }

    /// Settings that have no effect, which is often a forgotten key, and costs that are too far
    /// apart for full accuracy. The case can be planned all the same.
    ///
    /// ```
    /// use hydro_plan::{Case, Region, Warning};
    ///
    /// let case = Case::builder().region(Region::new("lake").storage_max(500.0)).build()?;
    /// assert!(matches!(case.warnings()[..], [Warning::NoTurbines { .. }]));
    /// # Ok::<(), hydro_plan::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        warnings::about(self.regions())
    }

    /// The median cost of the plants and deficit tiers that have one.
    pub(crate) fn typical_cost(&self) -> Option<f64> {
        warnings::median(&warnings::sorted_costs(self.regions()))
    }

    pub(crate) fn link_ends(&self) -> &[LinkEnds] {
        &self.link_ends
    }
}

/// Builds a [`Case`]. Faults are reported by [`build`](Self::build).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct CaseBuilder {
    discount: f64,
    surplus: bool,
    final_stage: FinalStage,
    #[cfg_attr(feature = "serde", serde(rename = "region"))]
    regions: Vec<Region>,
    #[cfg_attr(feature = "serde", serde(rename = "link"))]
    links: Vec<Link>,
}

impl Default for CaseBuilder {
    fn default() -> Self {
        Self {
            discount: 1.0,
            surplus: true,
            final_stage: FinalStage::default(),
            regions: Vec::new(),
            links: Vec::new(),
        }
    }
}

impl CaseBuilder {
    /// Weights stage `t` by `factor` to the power `t`; 1 by default. A rate of 12% a stage is a
    /// factor of `1.0 / 1.12`.
    pub fn discount(mut self, factor: f64) -> Self {
        self.discount = factor;
        self
    }

    /// Sets whether supply may exceed demand, at no cost; true by default.
    pub fn surplus(mut self, allowed: bool) -> Self {
        self.surplus = allowed;
        self
    }

    /// Sets the rule for the last stage; [`FinalStage::Balance`] by default.
    pub fn final_stage(mut self, rule: FinalStage) -> Self {
        self.final_stage = rule;
        self
    }

    /// Adds a region.
    pub fn region(mut self, region: Region) -> Self {
        self.regions.push(region);
        self
    }

    /// Adds a link.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// Checks the case.
    ///
    /// # Errors
    ///
    /// Names the first fault: no regions or too many, a name that is blank or repeated, a number
    /// out of its range, a minimum above its maximum, or a link whose ends are not two regions.
    pub fn build(self) -> Result<Case, Error> {
        check::discount(self.discount)?;
        check::regions(&self.regions)?;
        let link_ends = check::links(&self.links, &self.regions)?;
        Ok(Case {
            parts: self,
            link_ends,
        })
    }
}

impl TryFrom<CaseBuilder> for Case {
    type Error = Error;

    fn try_from(builder: CaseBuilder) -> Result<Self, Error> {
        builder.build()
    }
}

impl From<Case> for CaseBuilder {
    fn from(case: Case) -> Self {
        case.parts
    }
}
