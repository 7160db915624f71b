//! A set of equally likely scenarios.

use std::ops::Range;

use crate::limits::{self, MAX_SCENARIOS, MAX_STAGES, MAX_VALUES};
use crate::{Error, series};

/// Equally likely paths of one or more series over the same stages.
///
/// ```
/// use scenario_tree::Scenarios;
///
/// // Two scenarios of three stages.
/// let scenarios = Scenarios::new(["demand"], 3, [5.0, 6.0, 7.0, 5.0, 4.0, 1.0])?;
/// assert_eq!(scenarios.count(), 2);
/// assert_eq!(scenarios.at(1, 2), [1.0]);
/// assert_eq!(scenarios.stage_mean(2), [4.0]);
/// # Ok::<(), scenario_tree::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::stored::StoredScenarios")
)]
pub struct Scenarios {
    series: Vec<String>,
    stages: usize,
    values: Vec<f64>,
}

impl Scenarios {
    /// Scenarios of `stages` stages each. `values` is ordered by scenario, then stage, then series.
    ///
    /// # Errors
    ///
    /// If there is no series, stage or scenario, a name is blank or repeated, the last scenario is
    /// incomplete, a value is not finite, or the set is past the [`limits`].
    pub fn new(
        series: impl IntoIterator<Item = impl Into<String>>,
        stages: usize,
        values: impl Into<Vec<f64>>,
    ) -> Result<Self, Error> {
        let (series, values) = (series::collect_names(series), values.into());
        series::check_names(&series)?;
        let width = stages.saturating_mul(series.len());
        let count = values.len().div_ceil(width.max(1));
        Self::check_size(count, stages, series.len())?;
        if values.len() % width != 0 {
            return Err(Error::WrongLength {
                place: format!("scenario {}", count - 1),
                found: values.len() % width,
                expected: width,
            });
        }
        if let Some(index) = values.iter().position(|&value| !series::is_usable(value)) {
            let stage = index % width / series.len();
            return Err(Error::BadValue {
                place: format!("scenario {}, stage {stage}", index / width),
                series: series[index % series.len()].clone(),
                value: values[index],
            });
        }
        Ok(Self {
            series,
            stages,
            values,
        })
    }

    pub(crate) fn check_size(count: usize, stages: usize, series: usize) -> Result<(), Error> {
        for (what, size) in [("series", series), ("stage", stages), ("scenario", count)] {
            if size == 0 {
                return Err(Error::Empty { what });
            }
        }
        limits::check("scenarios", count, MAX_SCENARIOS)?;
        limits::check("stages", stages, MAX_STAGES)?;
        let values = count.saturating_mul(stages).saturating_mul(series);
        limits::check("values", values, MAX_VALUES)
    }

    /// The names of the series.
    pub fn series(&self) -> &[String] {
        &self.series
    }

    /// The number of scenarios.
    pub fn count(&self) -> usize {
        self.values.len() / self.width()
    }

    /// The number of stages, stage 0 included.
    pub fn stage_count(&self) -> usize {
        self.stages
    }

    /// All values, ordered by scenario, then stage, then series.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of each series in one scenario at one stage.
    ///
    /// # Panics
    ///
    /// If there is no such scenario or stage.
    pub fn at(&self, scenario: usize, stage: usize) -> &[f64] {
        self.span(scenario, stage..stage + 1)
    }

    /// The mean of each series at `stage`. It is empty past the last stage.
    pub fn stage_mean(&self, stage: usize) -> Vec<f64> {
        if stage >= self.stages {
            return Vec::new();
        }
        self.mean(0..self.count(), stage..stage + 1)
    }

    /// The values in one scenario.
    pub(crate) fn width(&self) -> usize {
        self.stages * self.series.len()
    }

    /// One scenario's values over some stages.
    pub(crate) fn span(&self, scenario: usize, stages: Range<usize>) -> &[f64] {
        let path = &self.values[scenario * self.width()..][..self.width()];
        &path[stages.start * self.series.len()..stages.end * self.series.len()]
    }

    /// The mean path of some scenarios. It sums differences from the first, so that the mean of
    /// equal values is exactly that value.
    pub(crate) fn mean(
        &self,
        mut members: impl ExactSizeIterator<Item = usize>,
        stages: Range<usize>,
    ) -> Vec<f64> {
        let count = members.len() as f64;
        let Some(first) = members.next() else {
            return Vec::new();
        };
        let base = self.span(first, stages.clone());
        let mut sums = vec![0.0; base.len()];
        for member in members {
            let values = self.span(member, stages.clone());
            for ((sum, value), base) in sums.iter_mut().zip(values).zip(base) {
                *sum += value - base;
            }
        }
        for (sum, base) in sums.iter_mut().zip(base) {
            *sum = base + *sum / count;
        }
        sums
    }
}
