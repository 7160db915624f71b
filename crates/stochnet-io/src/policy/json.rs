//! A policy and its simulations as JSON.

use std::io::{self, Write};

use hydro_plan::policy::{BreachRisk, Policy, Simulation, TrainStatus};
use hydro_plan::{Case, RegionPlan};
use scenario_tree::ParModel;
use serde_json::{Value, json};

use crate::json::write_line;

/// The object of `stochnet policy --json`: how far training came, the prices and decisions of
/// stage 0, what the policy assumes, and each simulation that is set.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PolicyJson<'a> {
    policy: &'a Policy,
    status: TrainStatus,
    fitted: Option<&'a ParModel>,
    simulated: Option<&'a Simulation>,
    historical: Option<&'a Simulation>,
    evaluated: Option<&'a Simulation>,
}

impl<'a> PolicyJson<'a> {
    /// The object of `policy`, whose training ended with `status`.
    pub fn new(policy: &'a Policy, status: TrainStatus) -> Self {
        Self {
            policy,
            status,
            fitted: None,
            simulated: None,
            historical: None,
            evaluated: None,
        }
    }

    /// Says that the policy's inflows are an autoregression made from this fit.
    pub fn fitted(mut self, model: impl Into<Option<&'a ParModel>>) -> Self {
        self.fitted = model.into();
        self
    }

    /// Adds a simulation on fresh paths, as `simulated`, with the `gap` that it shows.
    pub fn simulated(mut self, simulation: impl Into<Option<&'a Simulation>>) -> Self {
        self.simulated = simulation.into();
        self
    }

    /// Adds a simulation on the history's own years, as `historical`.
    pub fn historical(mut self, simulation: impl Into<Option<&'a Simulation>>) -> Self {
        self.historical = simulation.into();
        self
    }

    /// Adds a simulation on given scenarios, as `evaluated`.
    pub fn evaluated(mut self, simulation: impl Into<Option<&'a Simulation>>) -> Self {
        self.evaluated = simulation.into();
        self
    }

    /// Writes the object on one line.
    ///
    /// # Errors
    ///
    /// If `out` fails, the policy has not been trained, or a simulation is not of it.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (policy, case) = (self.policy, self.policy.case());
        let first =
            (policy.first_decision()).map_err(|error| crate::mismatch(&error.to_string()))?;
        let by_region = |value: fn(&RegionPlan) -> Value| -> Value {
            let regions = case.regions().iter().zip(first.regions());
            (regions.map(|(region, at)| (region.name(), value(at)))).collect()
        };
        let mut answer = json!({
            "status": self.status,
            "iterations": policy.iterations(),
            "solves": policy.solves(),
            "cuts": policy.cut_count(),
            "lower_bound": policy.lower_bound(),
            "recent_rise": policy.recent_rise(),
            "converged": policy.is_converged(),
            "gap": self.simulated.and_then(Simulation::gap),
            "prices": by_region(|at| json!(at.price)),
            "water_values": by_region(|at| json!(at.water_value)),
            "root": by_region(|at| json!(at)),
            "stages": policy.inflows().stage_count(),
            "start": policy.inflows().start().map(|month| month.to_string()),
            "inflows": self.inflows(),
            "risk": policy.risk(),
            "seed": policy.seed(),
            "missing_water_cost": policy.missing_water_cost(),
        });
        let simulations = [
            ("simulated", self.simulated),
            ("historical", self.historical),
            ("evaluated", self.evaluated),
        ];
        for (name, simulation) in simulations {
            if let Some(simulation) = simulation {
                check_fit(policy, simulation)?;
                answer[name] = simulation_json(case, simulation, name == "simulated");
            }
        }
        let bounds = policy.history().iter();
        answer["bounds"] = bounds
            .map(|at| json!({ "iterations": at.iterations, "lower_bound": at.lower_bound }))
            .collect();
        write_line(&answer, out)
    }

    fn inflows(&self) -> Value {
        let order = self.policy.inflows().order();
        let Some(fitted) = self.fitted else {
            return json!({ "model": "openings", "order": order });
        };
        let orders = fitted.series().iter().map(|series| {
            let orders = series.seasons().iter().map(|season| season.phi().len());
            (series.name(), orders.collect::<Value>())
        });
        json!({
            "model": "autoregression",
            "order": order,
            "orders": orders.collect::<Value>(),
            "history_start": fitted.history().start().to_string(),
            "history_end": fitted.history().end().to_string(),
        })
    }
}

/// Refuses a simulation of another policy.
pub(super) fn check_fit(policy: &Policy, simulation: &Simulation) -> io::Result<()> {
    match simulation.fits(policy) {
        true => Ok(()),
        false => Err(crate::mismatch("the simulation is not of this policy")),
    }
}

fn simulation_json(case: &Case, simulation: &Simulation, is_sample: bool) -> Value {
    let mut entry = json!({ "mean": simulation.mean() });
    if is_sample {
        entry["low"] = json!(simulation.interval().map(|interval| *interval.start()));
        entry["high"] = json!(simulation.interval().map(|interval| *interval.end()));
    }
    let links = case.links().iter().zip(simulation.link_use());
    let links = links.map(|(link, used)| {
        json!({
            "from": link.from(),
            "to": link.to(),
            "mean_flow": used.mean_flow,
            "at_limit": used.at_limit,
        })
    });
    let breach = |risk: &BreachRisk| {
        let mut entry = json!(risk);
        entry["region"] = json!(case.regions()[risk.region].name());
        entry
    };
    entry["paths"] = json!(simulation.costs().len());
    entry["cost_parts"] = json!(simulation.cost_parts());
    entry["deficit_risk"] = json!(simulation.deficit_risk());
    entry["links"] = links.collect();
    entry["missing_water"] = json!(simulation.missing_water());
    entry["breach_probability"] = json!(simulation.breach_probability());
    entry["breaches"] = simulation.breaches().iter().map(breach).collect();
    entry
}
