//! The parts of a power system: regions, thermal plants, deficit tiers and links.

use super::by_stage::ByStage;

/// A region: one demand, at most one aggregate reservoir, thermal plants and deficit tiers.
///
/// Water is measured by the energy it can generate, so every quantity is energy in one unit of
/// the caller's choice, per stage. Numbers default to 0 unless stated. A region with nothing but
/// a name is a transit point for [`Link`]s. The region's inflow is the tree's series of the same
/// name.
///
/// Each setting is read back by its name after `get_`, as in [`get_demand`](Self::get_demand).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Region {
    pub(crate) name: String,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) demand: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) storage_max: ByStage,
    // These two are left out while unset, so that the fingerprints of saved studies do not change.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "ByStage::is_zero")
    )]
    pub(crate) storage_min: ByStage,
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub(crate) storage_min_cost: Option<ByStage>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) storage_initial: f64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) hydro_max: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) outflow_min: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) spill_cost: ByStage,
    #[cfg_attr(feature = "serde", serde(default = "ByStage::one"))]
    pub(crate) controllable: ByStage,
    #[cfg_attr(feature = "serde", serde(default = "ByStage::one"))]
    pub(crate) head_factor: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) evaporation: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) terminal_value: f64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) thermal: Vec<Thermal>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) deficit: Vec<Deficit>,
}

impl Region {
    /// A region with no demand and no plants.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            demand: ByStage::default(),
            storage_max: ByStage::default(),
            storage_min: ByStage::default(),
            storage_min_cost: None,
            storage_initial: 0.0,
            hydro_max: ByStage::default(),
            outflow_min: ByStage::default(),
            spill_cost: ByStage::default(),
            controllable: ByStage::one(),
            head_factor: ByStage::one(),
            evaporation: ByStage::default(),
            terminal_value: 0.0,
            thermal: Vec::new(),
            deficit: Vec::new(),
        }
    }

    /// The region's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether any setting uses water, so that the region needs an inflow series.
    pub fn has_hydro(&self) -> bool {
        [&self.storage_max, &self.hydro_max, &self.outflow_min]
            .iter()
            .any(|quantity| quantity.largest() > 0.0)
            || self.controllable.values().iter().any(|&share| share < 1.0)
    }

    /// Sets the energy to supply.
    pub fn demand(mut self, energy: impl Into<ByStage>) -> Self {
        self.demand = energy.into();
        self
    }

    /// Sets the most that the reservoir can hold at the end of a stage.
    pub fn storage_max(mut self, energy: impl Into<ByStage>) -> Self {
        self.storage_max = energy.into();
        self
    }

    /// Sets the least that the reservoir must hold at the end of a stage. That is a hard bound,
    /// unless it has a [cost](Self::storage_min_cost).
    pub fn storage_min(mut self, energy: impl Into<ByStage>) -> Self {
        self.storage_min = energy.into();
        self
    }

    /// Lets storage fall below its [minimum](Self::storage_min), for `cost` a unit and stage.
    pub fn storage_min_cost(mut self, cost: impl Into<ByStage>) -> Self {
        self.storage_min_cost = Some(cost.into());
        self
    }

    /// Sets what the reservoir holds before stage 0.
    pub fn storage_initial(mut self, energy: f64) -> Self {
        self.storage_initial = energy;
        self
    }

    /// Sets the most that can be generated from the reservoir.
    pub fn hydro_max(mut self, energy: impl Into<ByStage>) -> Self {
        self.hydro_max = energy.into();
        self
    }

    /// Sets the least that must leave the reservoir, generated or spilled.
    pub fn outflow_min(mut self, energy: impl Into<ByStage>) -> Self {
        self.outflow_min = energy.into();
        self
    }

    /// Sets the cost of spilling one unit.
    pub fn spill_cost(mut self, cost: impl Into<ByStage>) -> Self {
        self.spill_cost = cost.into();
        self
    }

    /// Sets the share of inflow that reaches the reservoir; 1 by default. The rest is run of
    /// river, and is generated at once.
    pub fn controllable(mut self, share: impl Into<ByStage>) -> Self {
        self.controllable = share.into();
        self
    }

    /// Sets the factor on controllable inflow that corrects for the reservoir's head; 1 by default.
    pub fn head_factor(mut self, factor: impl Into<ByStage>) -> Self {
        self.head_factor = factor.into();
        self
    }

    /// Sets the share of a stage's opening storage that is lost.
    pub fn evaporation(mut self, share: impl Into<ByStage>) -> Self {
        self.evaporation = share.into();
        self
    }

    /// Sets the worth of one unit left in storage at the end, in the last stage's money.
    pub fn terminal_value(mut self, value: f64) -> Self {
        self.terminal_value = value;
        self
    }

    /// Adds a thermal plant.
    pub fn thermal(mut self, plant: Thermal) -> Self {
        self.thermal.push(plant);
        self
    }

    /// Adds a tier of unserved load.
    pub fn deficit(mut self, tier: Deficit) -> Self {
        self.deficit.push(tier);
        self
    }
}

/// A thermal plant. With no [`max`](Self::max) it is unlimited: a premium source.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Thermal {
    // Left out while absent, so that the fingerprints of saved studies do not depend on this key.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub(crate) name: Option<String>,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) min: ByStage,
    #[cfg_attr(
        feature = "serde",
        serde(
            default = "ByStage::unlimited",
            skip_serializing_if = "ByStage::is_unlimited"
        )
    )]
    pub(crate) max: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) cost: ByStage,
}

impl Thermal {
    /// An unlimited plant that generates one unit for `cost`.
    ///
    /// The cost may be negative only where the plant has a finite maximum.
    pub fn at_cost(cost: impl Into<ByStage>) -> Self {
        Self {
            name: None,
            min: ByStage::default(),
            max: ByStage::unlimited(),
            cost: cost.into(),
        }
    }

    /// Names the plant, for messages and tables. The blocks of one plant may share a name.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The plant's name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Sets the least that the plant must generate.
    pub fn min(mut self, energy: impl Into<ByStage>) -> Self {
        self.min = energy.into();
        self
    }

    /// Sets the most that the plant can generate.
    pub fn max(mut self, energy: impl Into<ByStage>) -> Self {
        self.max = energy.into();
        self
    }
}

/// A tier of unserved load: a share of the region's demand that may be dropped, at a cost.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Deficit {
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) depth: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) cost: ByStage,
}

impl Deficit {
    /// A tier as deep as the whole demand, where each unit not served costs `cost`.
    pub fn at_cost(cost: impl Into<ByStage>) -> Self {
        Self {
            depth: ByStage::one(),
            cost: cost.into(),
        }
    }

    /// Sets the tier's size, as a share of demand.
    pub fn depth(mut self, share: impl Into<ByStage>) -> Self {
        self.depth = share.into();
        self
    }
}

/// A transmission link in one direction. With no [`max`](Self::max) it is unlimited.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Link {
    pub(crate) from: String,
    pub(crate) to: String,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) min: ByStage,
    #[cfg_attr(
        feature = "serde",
        serde(
            default = "ByStage::unlimited",
            skip_serializing_if = "ByStage::is_unlimited"
        )
    )]
    pub(crate) max: ByStage,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(crate) cost: ByStage,
}

impl Link {
    /// A free, unlimited link from the region named `from` to the one named `to`.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            min: ByStage::default(),
            max: ByStage::unlimited(),
            cost: ByStage::default(),
        }
    }

    /// The name of the exporting region.
    pub fn from(&self) -> &str {
        &self.from
    }

    /// The name of the importing region.
    pub fn to(&self) -> &str {
        &self.to
    }

    /// Sets the least that must flow.
    pub fn min(mut self, energy: impl Into<ByStage>) -> Self {
        self.min = energy.into();
        self
    }

    /// Sets the most that can flow.
    pub fn max(mut self, energy: impl Into<ByStage>) -> Self {
        self.max = energy.into();
        self
    }

    /// Sets the cost of carrying one unit.
    pub fn cost(mut self, cost: impl Into<ByStage>) -> Self {
        self.cost = cost.into();
        self
    }
}

/// The regions that a link joins, by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LinkEnds {
    pub(crate) from: usize,
    pub(crate) to: usize,
}
