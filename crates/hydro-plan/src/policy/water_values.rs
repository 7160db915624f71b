//! The value of water against storage.

use super::solver::Solver;
use super::train::{Backward, Finding};
use super::{Policy, Quantity, Simulation};
use crate::error::Error;

const POINTS: usize = 41;

/// One point of a [curve of water values](Policy::water_value_curve).
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct WaterValue {
    /// Storage at the end of the stage.
    pub storage: f64,
    /// What one more unit of it saves in later stages, in this stage's money.
    pub value: f64,
}

impl Policy {
    /// What water is worth to the future, against the storage that `region` has at the end of `stage`.
    ///
    /// The curve spans the storage that `simulation` reached there, since a policy knows little of
    /// any other. The other reservoirs and the latest inflows are at their means. Each point solves
    /// every opening of the next stage, and is left out if one has no solution. The last stage has
    /// no curve, nor has a region without inflow.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if there is no such stage or region, or the simulation is of another case.
    pub fn water_value_curve(
        &self,
        simulation: &Simulation,
        stage: usize,
        region: usize,
    ) -> Result<Vec<WaterValue>, Error> {
        self.check_stage(stage)?;
        let (model, regions) = (&self.model, self.case().regions().len());
        if !simulation.fits(self) {
            return Err(Error::bad_option("simulation", "it is not of this policy"));
        } else if region >= regions {
            return Err(Error::bad_option(
                "region",
                format!("it is {region}, but the case has {regions}"),
            ));
        }
        let reservoir = model.reservoirs.iter().position(|&own| own == region);
        let (Some(reservoir), Some(cuts)) = (reservoir, self.cuts.get(stage + 1)) else {
            return Ok(Vec::new());
        };
        let mean =
            |region: usize, quantity, time: usize| simulation.bands(region, quantity)[time].mean;
        let storage: Vec<f64> = (0..regions)
            .map(|own| mean(own, Quantity::Stored, stage))
            .collect();
        let mut state = model.state(&storage, &self.inflows().known());
        for time in 0..=stage {
            model.set_inflows(&mut state, time, |own| mean(own, Quantity::Inflow, time));
        }

        let (backward, mut solver) = (
            Backward {
                model,
                time: stage + 1,
                cuts,
                risk: self.risk,
            },
            Solver::new(),
        );
        let band = simulation.bands(region, Quantity::Stored)[stage];
        let mut curve = Vec::new();
        for step in 0..if band.max > band.min { POINTS } else { 1 } {
            let storage = band.min + (band.max - band.min) * step as f64 / (POINTS - 1) as f64;
            state.storage[reservoir] = storage / model.units.energy;
            if let Finding::Cost { cut, .. } = backward.sweep(&mut solver, &state)?.finding {
                curve.push(WaterValue {
                    storage,
                    value: 0.0 - cut[1 + reservoir] * model.units.price,
                });
            }
        }
        Ok(curve)
    }
}
