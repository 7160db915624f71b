//! Reading the parts of a case back. The plain names belong to the setters.

use super::by_stage::ByStage;
use super::parts::{Deficit, Link, Region, Thermal};

impl Region {
    /// The energy to supply.
    pub fn get_demand(&self) -> &ByStage {
        &self.demand
    }

    /// The most that the reservoir can hold at the end of a stage.
    pub fn get_storage_max(&self) -> &ByStage {
        &self.storage_max
    }

    /// The least that the reservoir should hold at the end of a stage.
    pub fn get_storage_min(&self) -> &ByStage {
        &self.storage_min
    }

    /// The cost of each unit below that; `None` if it is a hard bound.
    pub fn get_storage_min_cost(&self) -> Option<&ByStage> {
        self.storage_min_cost.as_ref()
    }

    /// What the reservoir holds before stage 0.
    pub fn get_storage_initial(&self) -> f64 {
        self.storage_initial
    }

    /// The most that can be generated from the reservoir.
    pub fn get_hydro_max(&self) -> &ByStage {
        &self.hydro_max
    }

    /// The least that must leave the reservoir.
    pub fn get_outflow_min(&self) -> &ByStage {
        &self.outflow_min
    }

    /// The cost of spilling one unit.
    pub fn get_spill_cost(&self) -> &ByStage {
        &self.spill_cost
    }

    /// The share of inflow that reaches the reservoir.
    pub fn get_controllable(&self) -> &ByStage {
        &self.controllable
    }

    /// The factor on controllable inflow.
    pub fn get_head_factor(&self) -> &ByStage {
        &self.head_factor
    }

    /// The share of a stage's opening storage that is lost.
    pub fn get_evaporation(&self) -> &ByStage {
        &self.evaporation
    }

    /// The worth of one unit left in storage at the end.
    pub fn get_terminal_value(&self) -> f64 {
        self.terminal_value
    }

    /// The thermal plants, in the order they were added.
    pub fn get_thermal(&self) -> &[Thermal] {
        &self.thermal
    }

    /// The tiers of unserved load, in the order they were added.
    pub fn get_deficit(&self) -> &[Deficit] {
        &self.deficit
    }

    /// Each plant's part of the region's [`thermal`](crate::RegionPlan::thermal) generation at
    /// `stage`: its minimum, and the rest from the cheapest up. Of equally cheap plants, the one
    /// added first runs first. What the plants cannot generate is left out.
    ///
    /// ```
    /// use hydro_plan::{Region, Thermal};
    ///
    /// let city = Region::new("city")
    ///     .thermal(Thermal::at_cost(90.0).min(5.0).named("oil"))
    ///     .thermal(Thermal::at_cost(30.0).max(40.0).named("coal"));
    /// assert_eq!(city.dispatch(0, 35.0), [5.0, 30.0]);
    /// assert_eq!(city.dispatch(0, 60.0), [20.0, 40.0]);
    /// ```
    pub fn dispatch(&self, stage: usize, thermal: f64) -> Vec<f64> {
        let at = |numbers: &ByStage| numbers.at(stage).unwrap_or(0.0);
        let plants = &self.thermal;
        let mut outputs: Vec<f64> = plants.iter().map(|plant| at(&plant.min)).collect();
        let mut left = thermal - outputs.iter().sum::<f64>();
        let mut order: Vec<usize> = (0..plants.len()).collect();
        order.sort_by(|&a, &b| at(&plants[a].cost).total_cmp(&at(&plants[b].cost)));
        for index in order {
            let more = left.min(at(&plants[index].max) - outputs[index]).max(0.0);
            outputs[index] += more;
            left -= more;
        }
        outputs
    }
}

impl Thermal {
    /// The least that the plant must generate.
    pub fn get_min(&self) -> &ByStage {
        &self.min
    }

    /// The most that the plant can generate; infinite if it is unlimited.
    pub fn get_max(&self) -> &ByStage {
        &self.max
    }

    /// The cost of generating one unit.
    pub fn get_cost(&self) -> &ByStage {
        &self.cost
    }
}

impl Deficit {
    /// The tier's size, as a share of demand.
    pub fn get_depth(&self) -> &ByStage {
        &self.depth
    }

    /// The cost of one unit not served.
    pub fn get_cost(&self) -> &ByStage {
        &self.cost
    }
}

impl Link {
    /// The least that must flow.
    pub fn get_min(&self) -> &ByStage {
        &self.min
    }

    /// The most that can flow; infinite if the link is unlimited.
    pub fn get_max(&self) -> &ByStage {
        &self.max
    }

    /// The cost of carrying one unit.
    pub fn get_cost(&self) -> &ByStage {
        &self.cost
    }
}
