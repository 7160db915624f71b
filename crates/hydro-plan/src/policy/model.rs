//! A case with its inflows: the linear program of every stage, in scaled units.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::inflows::InflowModel;
use super::stage_lp::{Setting, StageLp};
use super::tour::tour;
use crate::case::Case;
use crate::error::Error;
use crate::stage::{HardMinimums, Role, Stage, Units, build_stages};
use crate::tree::program::match_series;
use crate::violation::Requirement;

/// Missing water costs this many times the case's highest cost.
const MISSING_WATER: f64 = 2.0;

/// Where a stage has no solution, breaking a requirement costs this many times the highest cost.
const PENALTY: f64 = 1e3;

#[derive(Debug, Clone)]
pub(super) struct Model {
    pub(super) case: Case,
    pub(super) inflows: InflowModel,
    /// Powers of two, so that scaling changes no digit.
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
        let mut stages = stages_of(case, inflows, &series_of_region, HardMinimums::Kept);
        let pieces = stages
            .iter()
            .flat_map(|stage| &stage.variables)
            .flat_map(|own| &own.pieces);
        let highest_cost = pieces.map(|piece| piece.cost.abs()).fold(0.0, f64::max);
        let shifts = (1..stages.len()).map(|time| inflows.openings(time).shifts(0));
        let units = Units::of(
            &stages,
            shifts
                .flatten()
                .chain(inflows.first())
                .chain(case.regions().iter().map(|own| &own.storage_initial)),
        );
        let [energy, price] = [units.energy, units.price].map(power_of_two_below);
        let highest_cost = highest_cost.max(price);
        let missing_water_cost = inflows
            .may_turn_negative()
            .then_some(MISSING_WATER * highest_cost);
        if let Some(cost) = missing_water_cost {
            stages
                .iter_mut()
                .for_each(|stage| allow_missing_water(stage, cost));
        }
        let scaled_inflows = inflows.scaled(1.0 / energy);
        let mut model = Self {
            case: case.clone(),
            inflows: inflows.clone(),
            units: Units { energy, price },
            tours: tours(&scaled_inflows),
            scaled_inflows,
            reservoirs: (0..case.regions().len())
                .filter(|&region| series_of_region[region].is_some())
                .collect(),
            series_of_region,
            lps: Vec::new(),
            missing_water_cost,
            floors: floors(&stages, case.discount()),
            highest_cost,
            elastic_lps: OnceLock::new(),
        };
        model.lps = model.lps_of(stages, None);
        Ok(model)
    }

    fn lps_of(&self, stages: Vec<Stage>, penalty: Option<f64>) -> Vec<StageLp> {
        let lp = |(stage, &floor)| {
            let setting = Setting {
                units: self.units,
                series_of_region: &self.series_of_region,
                floor,
                penalty,
            };
            StageLp::new(stage, setting)
        };
        stages.into_iter().zip(&self.floors).map(lp).collect()
    }

    /// The program of a stage in which every requirement may be broken, as a last resort.
    pub(super) fn elastic_lp(&self, time: usize) -> &StageLp {
        let build = || {
            let penalty = PENALTY * self.highest_cost;
            let minimums = HardMinimums::Breakable(penalty);
            let mut stages = stages_of(&self.case, &self.inflows, &self.series_of_region, minimums);
            for stage in &mut stages {
                if let Some(cost) = self.missing_water_cost {
                    allow_missing_water(stage, cost);
                }
                let is_priced =
                    |own| own == Requirement::WaterBalance && self.missing_water_cost.is_some();
                stage.add_breakers(|own| !is_priced(own), penalty, |_| f64::INFINITY);
            }
            self.lps_of(stages, Some(penalty))
        };
        &self.elastic_lps.get_or_init(build)[time]
    }

    /// The programs for inflows that are given, and so need no allowance for missing water.
    pub(super) fn lps_without_missing_water(&self) -> Cow<'_, [StageLp]> {
        if self.missing_water_cost.is_none() {
            return Cow::Borrowed(&self.lps);
        }
        let stages = stages_of(
            &self.case,
            &self.inflows,
            &self.series_of_region,
            HardMinimums::Kept,
        );
        Cow::Owned(self.lps_of(stages, None))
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

fn allow_missing_water(stage: &mut Stage, cost: f64) {
    let water = Requirement::WaterBalance;
    stage.add_breakers(
        |own| own == water,
        cost / water.penalty(),
        |_| f64::INFINITY,
    );
}

fn power_of_two_below(number: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(number.max(f64::MIN_POSITIVE).to_bits() & EXPONENT)
}

/// By stage: the least that all later stages can cost, in its own money. That is below 0 if water
/// has a terminal value or plants are paid to run, and has no end if unlimited storage has one.
fn floors(stages: &[Stage], discount: f64) -> Vec<f64> {
    let mut floors = vec![0.0; stages.len()];
    for time in (1..stages.len()).rev() {
        let variables = stages[time]
            .variables
            .iter()
            .filter(|own| !matches!(own.role, Role::Violation(_)));
        let pieces = variables.flat_map(|own| &own.pieces);
        let least: f64 = pieces
            .map(|piece| {
                piece.cost
                    * if piece.cost < 0.0 {
                        piece.upper
                    } else {
                        piece.lower
                    }
            })
            .sum();
        floors[time - 1] = discount * (least + floors[time]);
    }
    floors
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
