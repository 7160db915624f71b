//! A case with its inflows: the linear program of every stage, in scaled units.

use std::sync::OnceLock;

use super::inflows::InflowModel;
use super::stage_lp::{Setting, StageLp};
use super::tour::tour;
use super::{missing_water, scale};
use crate::case::Case;
use crate::error::Error;
use crate::stage::{HardMinimums, Stage, Units, build_stages};
use crate::tree::program::match_series;

/// Where a stage has no solution, breaking a requirement costs this many times the highest cost.
const PENALTY: f64 = 1e3;

#[derive(Debug, Clone)]
pub(super) struct Model {
    pub(super) case: Case,
    pub(super) inflows: InflowModel,
    pub(super) units: Units,
    pub(super) scaled_inflows: InflowModel,
    pub(super) series_of_region: Vec<Option<usize>>,
    /// The region of each reservoir.
    pub(super) reservoirs: Vec<usize>,
    pub(super) lps: Vec<StageLp>,
    /// By stage: the order in which its openings are solved.
    pub(super) tours: Vec<Vec<usize>>,
    pub(super) missing_water_cost: Option<f64>,
    floors: Vec<f64>,
    pub(super) highest_cost: f64,
    elastic_lps: OnceLock<Vec<StageLp>>,
    unavoidable_cost: OnceLock<f64>,
}

/// The point from which a stage goes on to the next, in scaled units.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct State {
    /// By reservoir.
    pub(super) storage: Vec<f64>,
    /// The latest inflows, and then as many earlier ones as later stages depend on.
    pub(super) recent: Vec<f64>,
}

impl State {
    /// The first `width` numbers of the state as a point of a cut.
    pub(super) fn point(&self, width: usize) -> Vec<f64> {
        [1.0]
            .iter()
            .chain(&self.storage)
            .chain(&self.recent)
            .copied()
            .take(width)
            .collect()
    }
}

impl Model {
    pub(super) fn new(case: &Case, inflows: &InflowModel) -> Result<Self, Error> {
        let series_of_region = match_series(case, inflows.series())?;
        let stages = stages_of(case, inflows, &series_of_region, HardMinimums::Kept);
        let (units, highest_cost) = scale::units(case, inflows, &stages);
        let may_be_negative = inflows.may_turn_negative().concat().contains(&true);
        let scaled_inflows = inflows.scaled(1.0 / units.energy);
        let mut model = Self {
            case: case.clone(),
            inflows: inflows.clone(),
            units,
            tours: tours(&scaled_inflows),
            scaled_inflows,
            reservoirs: (0..case.regions().len())
                .filter(|&region| series_of_region[region].is_some())
                .collect(),
            series_of_region,
            lps: Vec::new(),
            missing_water_cost: may_be_negative
                .then(|| missing_water::price(&stages, highest_cost)),
            floors: scale::floors(&stages, case.discount()),
            highest_cost,
            elastic_lps: OnceLock::new(),
            unavoidable_cost: OnceLock::new(),
        };
        model.lps = model.lps_of(stages, false);
        Ok(model)
    }

    fn lps_of(&self, mut stages: Vec<Stage>, is_elastic: bool) -> Vec<StageLp> {
        if let Some(cost) = self.missing_water_cost {
            for (stage, signs) in stages.iter_mut().zip(self.inflows.may_turn_negative()) {
                missing_water::allow(stage, cost, |region| {
                    self.series_of_region[region].is_some_and(|series| signs[series])
                });
            }
        }
        stages
            .into_iter()
            .enumerate()
            .map(|(time, stage)| self.lp_of(stage, time, is_elastic))
            .collect()
    }

    pub(super) fn lp_of(&self, stage: Stage, time: usize, is_elastic: bool) -> StageLp {
        let setting = Setting {
            units: self.units,
            series_of_region: &self.series_of_region,
            floor: self.floors[time],
            penalty: is_elastic.then(|| self.penalty()),
        };
        StageLp::new(stage, setting)
    }

    fn penalty(&self) -> f64 {
        f64::max(
            PENALTY * self.highest_cost,
            10.0 * self.missing_water_cost.unwrap_or(0.0),
        )
    }

    /// The program of a stage in which every requirement may be broken, as a last resort.
    pub(super) fn elastic_lp(&self, time: usize) -> &StageLp {
        let build = || {
            let minimums = HardMinimums::Breakable(self.penalty());
            let mut stages = stages_of(&self.case, &self.inflows, &self.series_of_region, minimums);
            for stage in &mut stages {
                stage.add_breakers(self.penalty(), |_| f64::INFINITY);
            }
            self.lps_of(stages, true)
        };
        &self.elastic_lps.get_or_init(build)[time]
    }

    /// The part of the cost that no water could save, roughly.
    pub(super) fn unavoidable_cost(&self) -> f64 {
        *self
            .unavoidable_cost
            .get_or_init(|| self.cost_with_free_water())
    }

    pub(super) fn stage_count(&self) -> usize {
        self.lps.len()
    }

    /// The numbers in a cut.
    pub(super) fn cut_width(&self) -> usize {
        1 + self.reservoirs.len() * (1 + self.inflows.order())
    }

    /// The money that 1 stands for.
    pub(super) fn money(&self) -> f64 {
        self.units.energy * self.units.price
    }

    /// The storage before stage 0, with the inflows of stage 0.
    pub(super) fn first_state(&self) -> State {
        let storage: Vec<f64> = self
            .case
            .regions()
            .iter()
            .map(|own| own.storage_initial)
            .collect();
        self.state(&storage, &self.inflows.known())
    }

    /// From the storage of every region and the recent inflows, in the case's units.
    pub(super) fn state(&self, storage: &[f64], recent: &[f64]) -> State {
        State {
            storage: self
                .reservoirs
                .iter()
                .map(|&region| storage[region] / self.units.energy)
                .collect(),
            recent: recent
                .iter()
                .map(|inflow| inflow / self.units.energy)
                .collect(),
        }
    }

    /// Gives `state` the inflows of stage `time`, by region and in the case's units. It must have those of
    /// the stage before, or else be the first state.
    pub(super) fn set_inflows(
        &self,
        state: &mut State,
        time: usize,
        inflow: impl Fn(usize) -> f64,
    ) {
        if time > 0 {
            state.recent.rotate_right(self.reservoirs.len());
        }
        for (region, series) in self.series_of_region.iter().enumerate() {
            if let Some(series) = series {
                state.recent[*series] = inflow(region) / self.units.energy;
            }
        }
    }

    /// For each region that has an inflow, its position among other `series`.
    pub(super) fn columns_of(&self, series: &[String]) -> Result<Vec<usize>, Error> {
        let columns = match_series(&self.case, series)?;
        if columns
            .iter()
            .zip(&self.series_of_region)
            .any(|(given, own)| given.is_some() != own.is_some())
        {
            let reason = format!(
                "they are {series:?}, but the policy's are {:?}",
                self.inflows.series()
            );
            return Err(Error::bad_option("series", reason));
        }
        Ok(columns.into_iter().map(Option::unwrap_or_default).collect())
    }
}

fn stages_of(
    case: &Case,
    inflows: &InflowModel,
    series_of_region: &[Option<usize>],
    minimums: HardMinimums,
) -> Vec<Stage> {
    // The simplex needs no artificial bounds, so no variable's reach is used.
    let count = inflows.stage_count();
    let largest: Vec<_> = series_of_region
        .iter()
        .map(|series| series.map(|_| vec![0.0; count]))
        .collect();
    build_stages(case, count, &largest, minimums)
}

fn tours(inflows: &InflowModel) -> Vec<Vec<usize>> {
    let count = inflows.series().len();
    let (mut recent, mut sums) = (inflows.known(), vec![0.0; count]);
    let mut tours = vec![vec![0]];
    for time in 1..inflows.stage_count() {
        let openings = inflows.openings(time);
        openings.sum_lags(&recent, &mut sums);
        let mut points = vec![vec![0.0; count]; openings.count()];
        recent.rotate_right(count);
        recent[..count].fill(0.0);
        for ((opening, point), probability) in
            points.iter_mut().enumerate().zip(openings.probabilities())
        {
            openings.write_inflows(opening, &sums, point);
            recent
                .iter_mut()
                .zip(&*point)
                .for_each(|(mean, inflow)| *mean += probability * inflow);
        }
        tours.push(tour(&points));
    }
    tours
}
