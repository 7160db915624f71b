//! What a policy does at one stage.

use super::Policy;
use super::cuts::height;
use super::inflows::check_numbers;
use super::model::{Model, State};
use super::solver::{Solved, Solver, Start, Task};
use super::stage_lp::StageLp;
use crate::cost::CostParts;
use crate::error::Error;
use crate::stage::{Role, RowKind};
use crate::tree::result::{NodePlan, RegionPlan, keep_water, may_waste_water};
use crate::tree::solution::NodeSolution;
use crate::violation::Requirement;

/// Relative to the largest demand. Less than this is the solver's rounding.
const LEAST_BREACH: f64 = 1e-10;

/// Relative to a typical cost. A smaller slope is flat.
const FLAT: f64 = 1e-11;

/// What a policy does at one stage, with its prices. See [`Policy::decide`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Decision {
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub(super) plan: NodePlan,
    cost_parts: CostParts,
    future_cost: Option<f64>,
    missing_water: Vec<f64>,
    pub(super) breaches: Vec<Breach>,
    is_feasible: bool,
}

/// A requirement that a [`Decision`] could not meet.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Breach {
    /// What is not met.
    pub requirement: Requirement,
    /// The region's position in the case.
    pub region: usize,
    /// By how much energy it is missed.
    pub amount: f64,
}

impl Decision {
    /// The decisions and prices of each region. Where a price or a water value is not unique, it is
    /// one of the optimal values. The raw duals are not weighted.
    pub fn regions(&self) -> &[RegionPlan] {
        self.plan.regions()
    }

    /// The flow on each link.
    pub fn flows(&self) -> &[f64] {
        self.plan.flows()
    }

    /// What the stage costs, in its own money, with missing water. At the last stage, the worth of the
    /// water left is taken off. [Breaches](Self::breaches) have no cost, and are not in it.
    pub fn cost(&self) -> f64 {
        self.plan.cost()
    }

    /// That cost, split by what is paid for.
    pub fn cost_parts(&self) -> CostParts {
        self.cost_parts
    }

    /// What the cuts say that all later stages cost, in the same money; `None` while nothing bounds
    /// that. It is a lower bound, and is close only near states that training has met.
    pub fn future_cost(&self) -> Option<f64> {
        self.future_cost
    }

    /// By region: the [missing water](Policy::missing_water_cost) that it draws.
    pub fn missing_water(&self) -> &[f64] {
        &self.missing_water
    }

    /// The requirements of this stage that could not be met from its storage and inflows.
    pub fn breaches(&self) -> &[Breach] {
        &self.breaches
    }

    /// Whether the stage meets its requirements, and leaves what training found that later ones need.
    ///
    /// If not, the decision comes as near to that as it can. Prices then have no finite value, and
    /// are given as at most the case's highest cost.
    pub fn is_feasible(&self) -> bool {
        self.is_feasible
    }
}

impl Policy {
    /// What to do now: the decision of stage 0, from the case's own storage.
    ///
    /// # Errors
    ///
    /// If the policy has not been trained, or [`Error::StageNotSolved`].
    pub fn first_decision(&self) -> Result<Decision, Error> {
        self.check_trained()?;
        self.decision(&mut Solver::new(), 0, &self.model.first_state())
    }

    /// The decision at `stage`, from any storage and inflows. The [module](super) has an example.
    ///
    /// `storage` is what each region of the case has at the start of the stage. `inflows` is the
    /// stage's own inflow in each of the [model's series](super::InflowModel::series). With p lags,
    /// the inflows of the p - 1 stages before follow, latest first.
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the policy has not been trained or has no such stage, or if a list has
    /// the wrong length, a number that is not finite, or negative storage.
    pub fn decide(
        &self,
        stage: usize,
        storage: &[f64],
        inflows: &[f64],
    ) -> Result<Decision, Error> {
        self.check_trained()?;
        self.check_stage(stage)?;
        let (model, regions) = (&self.model, self.case().regions().len());
        check_numbers(storage, regions, "regions")
            .map_err(|reason| Error::bad_option("storage", reason))?;
        let is_sound = |index: usize| {
            storage[index] == 0.0 || (storage[index] > 0.0 && model.reservoirs.contains(&index))
        };
        if let Some(index) = (0..regions).find(|&index| !is_sound(index)) {
            let name = self.case().regions()[index].name();
            let reason = format!("region {name:?} cannot have {} in store", storage[index]);
            return Err(Error::bad_option("storage", reason));
        }
        let count = model.reservoirs.len() * self.inflows().order().max(1);
        check_numbers(inflows, count, "series and lags")
            .map_err(|reason| Error::bad_option("inflows", reason))?;
        self.decision(&mut Solver::new(), stage, &model.state(storage, inflows))
    }

    pub(super) fn check_stage(&self, stage: usize) -> Result<(), Error> {
        let last = self.model.stage_count() - 1;
        match stage <= last {
            true => Ok(()),
            false => Err(Error::bad_option(
                "stage",
                format!("it is {stage}, but the policy's last is {last}"),
            )),
        }
    }

    pub(super) fn task<'a>(&'a self, time: usize, state: &'a State) -> Task<'a> {
        Task::new(time, &self.model.lps[time], &self.cuts[time], state)
    }

    pub(super) fn decision(
        &self,
        solver: &mut Solver,
        time: usize,
        state: &State,
    ) -> Result<Decision, Error> {
        let (model, task) = (&self.model, self.task(time, state));
        let decide = |solver: &mut Solver, lp: &StageLp| -> Result<Option<Decision>, Error> {
            let task = Task { lp, ..task };
            let Some(decision) = model.decision(solver, &task)? else {
                return Ok(None);
            };
            if decision.missing_water.iter().all(|&drawn| drawn == 0.0) {
                return Ok(Some(decision));
            }
            let lp = &model.with_draws_up_to(lp, time, &model.water_taken(&task));
            model.decision(solver, &Task { lp, ..task })
        };
        match decide(solver, task.lp)? {
            Some(decision) => Ok(decision),
            None => {
                decide(solver, model.elastic_lp(time))?.ok_or(Error::StageNotSolved { stage: time })
            }
        }
    }
}

impl Model {
    /// `None` if the task has no solution.
    pub(super) fn decision(
        &self,
        solver: &mut Solver,
        task: &Task<'_>,
    ) -> Result<Option<Decision>, Error> {
        let is_solved = solver.solve(task, Start::Cold)? == Solved::Optimal;
        Ok(is_solved.then(|| self.read_decision(solver, task)))
    }

    /// The decision of `task`, which `solver` has just solved.
    fn read_decision(&self, solver: &Solver, task: &Task<'_>) -> Decision {
        let (lp, units) = (task.lp, self.units);
        let [values, costs] = lp.unmerge(units, |variable| solver.value(variable));
        let mut missing_water = vec![0.0; self.case.regions().len()];
        let (mut parts, mut breaches) = (CostParts::default(), Vec::new());
        for ((variable, &amount), cost) in lp.stage.variables.iter().zip(&values).zip(costs) {
            let region = variable.owner;
            match variable.role {
                Role::Violation(_) | Role::MissingWater
                    if amount <= LEAST_BREACH * units.energy => {}
                Role::MissingWater => {
                    missing_water[region] = amount;
                    parts.missing_water += cost;
                }
                Role::Violation(requirement) => breaches.push(Breach {
                    requirement,
                    region,
                    amount,
                }),
                Role::Thermal => parts.thermal += cost,
                Role::Deficit => parts.deficit += cost,
                Role::Spill => parts.spill += cost,
                Role::Flow => parts.flows += cost,
                Role::Shortfall => parts.shortfall += cost,
                Role::Stored => parts.terminal_value += cost,
                Role::Hydro
                | Role::Surplus
                | Role::ExtraOutflow
                | Role::UnusedStorage
                | Role::ExtraStorage => {}
            }
        }
        let most = if lp.is_elastic {
            self.highest_cost
        } else {
            f64::INFINITY
        };
        let dual = |row: usize| {
            (solver.dual(lp, Solved::Optimal, row) * units.price).clamp(-most, most) + 0.0
        };
        let duals = (0..lp.sides.len()).map(dual).collect();
        let inflow = |region: usize| {
            self.series_of_region[region].map_or(0.0, |series| task.recent[series] * units.energy)
        };
        let solution = NodeSolution {
            values,
            duals,
            cost: parts.total(),
        };
        let mut plan = NodePlan::of_stage(&self.case, task.time, &lp.stage, &solution, 1.0, inflow);
        for reservoir in self.with_free_water(solver, task) {
            let room = self.free_room(solver, task, &plan, reservoir);
            keep_water(
                &self.case,
                task.time,
                &mut plan,
                self.reservoirs[reservoir],
                0.0,
                room,
            );
        }
        Decision {
            plan,
            cost_parts: parts,
            future_cost: Some(solver.bounded_future_cost(lp) * self.money() + 0.0)
                .filter(|own| own.is_finite()),
            missing_water,
            breaches,
            is_feasible: !lp.is_elastic,
        }
    }

    /// The storage that [`read_decision`](Self::read_decision) has, by reservoir and scaled.
    pub(super) fn storage_left(&self, solver: &Solver, task: &Task<'_>) -> Vec<f64> {
        match self.with_free_water(solver, task).next() {
            Some(_) => self.storage_of(&self.read_decision(solver, task).plan),
            None => (0..self.reservoirs.len())
                .map(|own| solver.value(own).max(0.0))
                .collect(),
        }
    }

    pub(super) fn storage_of(&self, plan: &NodePlan) -> Vec<f64> {
        let stored = |&region: &usize| plan.regions()[region].stored / self.units.energy;
        self.reservoirs.iter().map(stored).collect()
    }

    /// The reservoirs that are not full, though their water is worth nothing. The simplex may have
    /// thrown away what they could as well keep, against a drought worse than any in the model.
    fn with_free_water(&self, solver: &Solver, task: &Task<'_>) -> impl Iterator<Item = usize> {
        let first_row = task
            .lp
            .stage
            .rows
            .partition_point(|row| row.kind != RowKind::Water);
        (0..self.reservoirs.len()).filter(move |&reservoir| {
            let region = &self.case.regions()[self.reservoirs[reservoir]];
            solver
                .dual(task.lp, Solved::Optimal, first_row + reservoir)
                .abs()
                <= FLAT
                && solver.value(reservoir) * self.units.energy < region.storage_max.get(task.time)
                && may_waste_water(&self.case, region)
        })
    }

    /// How much more a reservoir could store before any cut objects.
    fn free_room(
        &self,
        solver: &Solver,
        task: &Task<'_>,
        plan: &NodePlan,
        reservoir: usize,
    ) -> f64 {
        let (index, cuts) = (self.reservoirs[reservoir], task.cuts);
        let region = &self.case.regions()[index];
        if task.time + 1 == self.stage_count() && region.terminal_value < 0.0 {
            return 0.0;
        }
        let state = State {
            storage: self.storage_of(plan),
            recent: task.recent.to_vec(),
        };
        let (point, future_cost) = (state.point(cuts.width()), solver.future_cost(task.lp));
        let ceilings = (cuts.iter().map(|(cut, _)| (cut, future_cost)))
            .chain(cuts.feasibility.iter().map(|cut| (&cut.numbers[..], 0.0)));
        let rising = ceilings.filter(|(cut, _)| cut[1 + reservoir] > FLAT);
        let rooms = rising.map(|(cut, ceiling)| {
            self.units.energy * (ceiling - height(cut, &point)) / cut[1 + reservoir]
        });
        let own = region.storage_max.get(task.time) - plan.regions()[index].stored;
        rooms.fold(own, f64::min).max(0.0)
    }
}
