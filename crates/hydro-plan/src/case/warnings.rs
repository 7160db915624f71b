//! What is allowed in a case, but probably not meant.

use std::fmt;

use super::parts::Region;

/// From this ratio of the highest cost to the typical one, rounding can show in the results.
const WIDEST_COSTS: f64 = 1e7;

/// Something in a valid case that deserves a second look. See [`Case::warnings`](crate::Case::warnings).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(tag = "kind", rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Warning {
    /// A region can store water, but its `hydro_max` is 0 at every stage.
    #[non_exhaustive]
    NoTurbines {
        /// The region's name.
        region: String,
    },
    /// A deficit tier's `depth` is 0 at every stage.
    #[non_exhaustive]
    EmptyDeficitTier {
        /// The region's name.
        region: String,
        /// The tier's position, from 1.
        tier: usize,
    },
    /// A region has a `storage_min_cost`, but its `storage_min` is 0 at every stage.
    #[non_exhaustive]
    NoMinimumStorage {
        /// The region's name.
        region: String,
    },
    /// A plant or a deficit tier costs so much more than the others that, if it is ever at the
    /// margin, its rounding error can show in the total cost.
    #[non_exhaustive]
    WideCosts {
        /// The name of its region.
        region: String,
        /// Its highest cost.
        highest: f64,
        /// The median cost of all plants and tiers.
        typical: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoTurbines { region } => write!(
                f,
                "region {region:?} has a reservoir but no hydro_max, so its water is never generated"
            ),
            Self::EmptyDeficitTier { region, tier } => write!(
                f,
                "region {region:?}, deficit tier {tier} has no depth, so it drops no load; \
                 depth = 1 covers the whole demand"
            ),
            Self::NoMinimumStorage { region } => write!(
                f,
                "region {region:?} has a storage_min_cost but no storage_min, so that cost is never paid"
            ),
            Self::WideCosts {
                region,
                highest,
                typical,
            } => write!(
                f,
                "region {region:?} has a cost of {highest:e} where {typical} is typical, \
                 which can cost digits; a smaller penalty is safer"
            ),
        }
    }
}

pub(super) fn about(regions: &[Region]) -> Vec<Warning> {
    let idle = regions.iter().flat_map(idle_parts);
    idle.chain(wide_costs(regions)).collect()
}

fn idle_parts(region: &Region) -> impl Iterator<Item = Warning> {
    let lacks_turbines = region.storage_max.largest() > 0.0 && region.hydro_max.largest() == 0.0;
    let reservoir = lacks_turbines.then(|| Warning::NoTurbines {
        region: region.name.clone(),
    });
    let tiers = (1..)
        .zip(&region.deficit)
        .filter(|(_, tier)| tier.depth.largest() == 0.0)
        .map(|(tier, _)| Warning::EmptyDeficitTier {
            region: region.name.clone(),
            tier,
        });
    let lacks_minimum = region.storage_min_cost.is_some() && region.storage_min.largest() == 0.0;
    let minimum = lacks_minimum.then(|| Warning::NoMinimumStorage {
        region: region.name.clone(),
    });
    reservoir.into_iter().chain(minimum).chain(tiers)
}

/// The highest cost of each plant and tier, where that is above 0, with its region.
pub(super) fn sorted_costs(regions: &[Region]) -> Vec<(f64, &Region)> {
    let mut costs = Vec::new();
    for region in regions {
        let plants = region.thermal.iter().map(|plant| &plant.cost);
        let all = plants.chain(region.deficit.iter().map(|tier| &tier.cost));
        costs.extend(all.map(|cost| (cost.largest(), region)));
    }
    costs.retain(|&(cost, _)| cost > 0.0);
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    costs
}

pub(super) fn median(sorted_costs: &[(f64, &Region)]) -> Option<f64> {
    Some(sorted_costs[sorted_costs.len().checked_sub(1)? / 2].0)
}

fn wide_costs(regions: &[Region]) -> Option<Warning> {
    let costs = sorted_costs(regions);
    let (&(highest, region), typical) = (costs.last()?, median(&costs)?);
    (highest >= WIDEST_COSTS * typical).then(|| Warning::WideCosts {
        region: region.name.clone(),
        highest,
        typical,
    })
}
