//! The risk of a deficit, by region and year.

use scenario_tree::Time;

use crate::case::Case;
use crate::error::Error;
use crate::tree::result::RegionPlan;

/// Relative to the region's demand at the stage. A smaller deficit is the solver's rounding.
const LEAST_DEFICIT: f64 = 1e-6;

/// The risk that one region's demand is not all served in one year. See
/// [`Plan::deficit_risk`](crate::Plan::deficit_risk).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DeficitRisk {
    /// The region's name.
    pub region: String,
    /// The calendar year, if the month of stage 0 is known.
    pub year: Option<i64>,
    /// The year's first stage.
    pub first_stage: usize,
    /// The year's last stage. The first year and the last may not be whole.
    pub last_stage: usize,
    /// The chance of a deficit at one or more of those stages.
    pub probability: f64,
    /// The expected energy not served in them, undiscounted.
    pub energy: f64,
    /// Their demand.
    pub demand: f64,
}

/// Adds up deficits along the paths of a tree, or along simulated ones.
pub(crate) struct DeficitTally {
    /// The stages in a year.
    period: usize,
    /// The seasons of the first year that lie before stage 0.
    seasons_before: usize,
    years: usize,
    /// By region, then year.
    risks: Vec<DeficitRisk>,
}

impl DeficitTally {
    /// Years are those of the calendar if `start`, the time of stage 0, is known. Otherwise each
    /// `period` stages are one.
    pub(crate) fn new(
        case: &Case,
        stages: usize,
        start: Option<Time>,
        period: usize,
    ) -> Result<Self, Error> {
        let month = start.map_or(1, Time::season);
        if !(1..=period).contains(&month) {
            let reason = format!("the month is {month}, but must be from 1 to {period}");
            return Err(Error::bad_option("start", reason));
        }
        let seasons_before = month - 1;
        let years = (seasons_before + stages).div_ceil(period);
        let mut risks = Vec::new();
        for region in case.regions() {
            risks.extend((0..years).map(|year| {
                let first_stage = (year * period).saturating_sub(seasons_before);
                let end = stages.min((year + 1) * period - seasons_before);
                DeficitRisk {
                    region: region.name.clone(),
                    year: start.map(|start| start.year().saturating_add(year as i64)),
                    first_stage,
                    last_stage: end - 1,
                    probability: 0.0,
                    energy: 0.0,
                    demand: (first_stage..end).map(|at| region.demand.get(at)).sum(),
                }
            }));
        }
        Ok(Self {
            period,
            seasons_before,
            years,
            risks,
        })
    }

    /// Counts a stage that is reached with `probability`. `was_short` says, by region, whether the
    /// path to it has had a deficit this year. It starts as all false, and is kept up to date here.
    pub(crate) fn add(
        &mut self,
        stage: usize,
        probability: f64,
        regions: &[RegionPlan],
        was_short: &mut [bool],
    ) {
        let month = self.seasons_before + stage;
        if month.is_multiple_of(self.period) {
            was_short.fill(false);
        }
        for (index, (at, was_short)) in regions.iter().zip(was_short).enumerate() {
            if at.deficit > LEAST_DEFICIT * at.demand {
                let risk = &mut self.risks[index * self.years + month / self.period];
                risk.energy += probability * at.deficit;
                if !*was_short {
                    risk.probability = (risk.probability + probability).min(1.0);
                }
                *was_short = true;
            }
        }
    }

    /// By region, then year.
    pub(crate) fn into_risks(self) -> Vec<DeficitRisk> {
        self.risks
    }
}
