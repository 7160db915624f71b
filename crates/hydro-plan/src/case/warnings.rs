//! What is allowed in a case, but probably not meant.

use std::fmt;

use super::{Case, Region};

/// From this ratio of the highest cost to the typical one, rounding can show in the results.
const WIDEST_COSTS: f64 = 1e7;

/// Something in a valid case that deserves a second look. See [`Case::warnings`].
#[derive(Debug, Clone, PartialEq)]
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

impl Case {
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
        let idle = self.regions().iter().flat_map(idle_parts);
        idle.chain(wide_costs(self.regions())).collect()
    }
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
    reservoir.into_iter().chain(tiers)
}

fn wide_costs(regions: &[Region]) -> Option<Warning> {
    let mut costs = Vec::new();
    for region in regions {
        let plants = region.thermal.iter().map(|plant| &plant.cost);
        let all = plants.chain(region.deficit.iter().map(|tier| &tier.cost));
        costs.extend(all.map(|cost| (cost.largest(), region)));
    }
    costs.retain(|&(cost, _)| cost > 0.0);
    costs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(highest, region) = costs.last()?;
    let (typical, _) = costs[(costs.len() - 1) / 2];
    (highest >= WIDEST_COSTS * typical).then(|| Warning::WideCosts {
        region: region.name.clone(),
        highest,
        typical,
    })
}
