//! Inflows that are linear in earlier ones.

mod autoregression;
mod openings;

use scenario_tree::Time;

pub use openings::Openings;

use crate::error::Error;
use crate::limits::{MAX_LAGS, MAX_MAGNITUDE, MAX_POLICY_STAGES};

/// The inflows of every stage: known at stage 0, and then one of each stage's [`Openings`].
///
/// Which opening comes is independent of the past, but its inflows may depend, linearly, on those
/// before. That is what keeps a policy's cuts valid. Get a model from a history with
/// [`autoregression`](Self::autoregression), or write your own:
///
/// ```
/// use hydro_plan::policy::{InflowModel, Openings};
///
/// // Half of the last inflow comes again, and then either 10 or 50 more.
/// let month = Openings::new().lag(0, 0, 1, 0.5).opening(0.5, &[10.0]).opening(0.5, &[50.0]);
/// let model = InflowModel::builder(["river"], &[80.0]).stage(month.clone()).stage(month).build()?;
///
/// assert_eq!((model.stage_count(), model.order()), (3, 1));
/// assert_eq!(model.path(&[0, 1]), Some(vec![80.0, 50.0, 75.0]));
/// # Ok::<(), hydro_plan::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(try_from = "InflowModelBuilder", into = "InflowModelBuilder")
)]
pub struct InflowModel {
    parts: InflowModelBuilder,
    order: usize,
}

/// Builds an [`InflowModel`]. Faults are reported by [`build`](Self::build).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct InflowModelBuilder {
    series: Vec<String>,
    start: Option<Start>,
    /// Stage 0's inflows, and then those before it, latest first.
    known: Vec<Vec<f64>>,
    /// From stage 1.
    stages: Vec<Openings>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Start {
    time: Time,
    period: usize,
}

impl InflowModelBuilder {
    /// Adds the inflows of one more stage before stage 0, going back in time. A model whose
    /// longest lag is p needs p - 1 of them.
    pub fn earlier(mut self, inflows: &[f64]) -> Self {
        self.known.push(inflows.to_vec());
        self
    }

    /// Adds the next stage.
    pub fn stage(mut self, openings: Openings) -> Self {
        self.stages.push(openings);
        self
    }

    /// Says that stage 0 is `time`, in a year of `period` seasons. Only labels, and what counts as
    /// a year in results, depend on it.
    pub fn start(mut self, time: Time, period: usize) -> Self {
        self.start = Some(Start { time, period });
        self
    }

    /// Checks the model.
    ///
    /// # Errors
    ///
    /// Names the first fault: a stage without openings, probabilities that are not positive or do
    /// not sum to 1, inflows that are not one finite number for each series, or a lag that reaches
    /// before the inflows given.
    pub fn build(mut self) -> Result<InflowModel, Error> {
        let count = self.series.len();
        Error::check_limit("stages", self.stages.len() + 1, MAX_POLICY_STAGES)?;
        for (index, name) in self.series.iter().enumerate() {
            if self.series[..index].contains(name) {
                return Err(bad_inflows(0, format!("two series are named {name:?}")));
            }
        }
        if self
            .start
            .is_some_and(|start| !(1..=start.period).contains(&start.time.season()))
        {
            return Err(bad_inflows(0, "its season is not one of the year's"));
        }
        for inflows in &self.known {
            check_numbers(inflows, count, "series").map_err(|reason| bad_inflows(0, reason))?;
        }
        for (stage, openings) in (1..).zip(&mut self.stages) {
            openings
                .check(count)
                .map_err(|reason| bad_inflows(stage, reason))?;
        }
        let order = self.stages.iter().map(Openings::order).max().unwrap_or(0);
        Error::check_limit("lags", order, MAX_LAGS)?;
        if self.known.len() < order.max(1) {
            let reason = format!(
                "a lag of {order} needs the inflows of {} stages before it, but {} are given",
                order.saturating_sub(1),
                self.known.len().saturating_sub(1)
            );
            return Err(bad_inflows(0, reason));
        }
        self.known.truncate(order.max(1));
        Ok(InflowModel { parts: self, order })
    }
}

fn bad_inflows(stage: usize, reason: impl Into<String>) -> Error {
    let reason = reason.into();
    Error::BadInflows { stage, reason }
}

/// One finite number for each of `count` `things`.
pub(super) fn check_numbers(numbers: &[f64], count: usize, things: &str) -> Result<(), String> {
    if numbers.len() != count {
        return Err(format!(
            "there are {} numbers for {count} {things}",
            numbers.len()
        ));
    }
    match numbers
        .iter()
        .find(|number| number.is_nan() || number.abs() > MAX_MAGNITUDE)
    {
        Some(number) => Err(format!(
            "{number:e} is not a finite number of at most 1e100"
        )),
        None => Ok(()),
    }
}

impl InflowModel {
    /// Starts a model of the named series, whose inflows at stage 0 are `first`.
    pub fn builder(
        series: impl IntoIterator<Item = impl Into<String>>,
        first: &[f64],
    ) -> InflowModelBuilder {
        InflowModelBuilder {
            series: series.into_iter().map(Into::into).collect(),
            start: None,
            known: vec![first.to_vec()],
            stages: Vec::new(),
        }
    }

    /// A builder that holds this model, to make a variant of it.
    pub fn to_builder(&self) -> InflowModelBuilder {
        self.parts.clone()
    }

    /// The names of the series. Every list of inflows is in this order.
    pub fn series(&self) -> &[String] {
        &self.parts.series
    }

    /// The number of stages, stage 0 included.
    pub fn stage_count(&self) -> usize {
        self.parts.stages.len() + 1
    }

    /// The longest lag; 0 if the stages are independent.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The inflows at stage 0.
    pub fn first(&self) -> &[f64] {
        &self.parts.known[0]
    }

    /// How many openings `stage` has: 1 at stage 0, and 0 past the last.
    pub fn opening_count(&self, stage: usize) -> usize {
        stage.checked_sub(1).map_or(1, |index| {
            self.parts.stages.get(index).map_or(0, Openings::count)
        })
    }

    /// The time of stage 0, if that is known.
    pub fn start(&self) -> Option<Time> {
        self.parts.start.map(|start| start.time)
    }

    /// The stages in a year: 12, unless the model's start says otherwise.
    pub fn period(&self) -> usize {
        self.parts.start.map_or(12, |start| start.period)
    }

    /// The inflows, by stage and then series, from stage 0 on through these openings of stages 1, 2
    /// and so on; `None` if there is no such opening.
    pub fn path(&self, openings: &[usize]) -> Option<Vec<f64>> {
        let (mut recent, mut path) = (self.known(), self.first().to_vec());
        for (index, &opening) in openings.iter().enumerate() {
            let stage = self
                .parts
                .stages
                .get(index)
                .filter(|stage| opening < stage.count())?;
            stage.advance(opening, &mut recent, self.series().len());
            path.extend(&recent[..self.series().len()]);
        }
        Some(path)
    }

    /// Whether `other` is the same model, but for rounding.
    pub fn is_like(&self, other: &Self) -> bool {
        let (own, other) = (&self.parts, &other.parts);
        (&own.series, own.start, own.stages.len())
            == (&other.series, other.start, other.stages.len())
            && openings::are_close(&own.known.concat(), &other.known.concat())
            && (own.stages.iter().zip(&other.stages)).all(|(own, other)| own.is_like(other))
    }

    /// The recent inflows at stage 0. Those of any stage are its own, and then as many before it as
    /// the next stage can depend on, latest first.
    pub(super) fn known(&self) -> Vec<f64> {
        self.parts.known.concat()
    }

    /// The openings of a stage after 0.
    pub(super) fn openings(&self, stage: usize) -> &Openings {
        &self.parts.stages[stage - 1]
    }

    /// The same model with every inflow times `factor`.
    pub(super) fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        let known = scaled.parts.known.iter_mut().flatten();
        let shifts = scaled
            .parts
            .stages
            .iter_mut()
            .flat_map(Openings::shifts_mut);
        known.chain(shifts).for_each(|inflow| *inflow *= factor);
        scaled
    }

    /// By stage and then series: whether a model with lags might have an inflow below 0 there. False
    /// is certain.
    pub(super) fn may_turn_negative(&self) -> Vec<Vec<bool>> {
        let count = self.series().len();
        let mut ranges: Vec<[f64; 2]> = self.known().into_iter().map(|own| [own, own]).collect();
        let signs = |time: usize| {
            if time > 0 {
                let next = self.openings(time).ranges(&ranges, count);
                ranges.rotate_right(count);
                ranges[..count].copy_from_slice(&next);
            }
            ranges[..count]
                .iter()
                .map(|&[least, _]| self.order > 0 && least < 0.0)
                .collect()
        };
        (0..self.stage_count()).map(signs).collect()
    }
}

impl TryFrom<InflowModelBuilder> for InflowModel {
    type Error = Error;

    fn try_from(builder: InflowModelBuilder) -> Result<Self, Error> {
        builder.build()
    }
}

impl From<InflowModel> for InflowModelBuilder {
    fn from(model: InflowModel) -> Self {
        model.parts
    }
}
