//! A case with more or less demand.

use super::Case;
use crate::error::Error;

impl Case {
    /// This case with every region's demand, at every stage, multiplied by `factor`.
    pub(crate) fn with_demand_times(&self, factor: f64) -> Result<Self, Error> {
        let mut scaled = self.to_builder();
        for region in &mut scaled.regions {
            let demands = region.demand.values().iter().map(|demand| factor * demand);
            region.demand = demands.collect::<Vec<_>>().into();
        }
        scaled.build()
    }
}
