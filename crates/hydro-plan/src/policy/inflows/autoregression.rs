//! From a fitted autoregression to openings, with the history's own noise.

use scenario_tree::{History, ParModel, Scenarios, SeriesModel, Time};

use super::{InflowModel, Openings, bad_inflows};
use crate::error::Error;
use crate::limits::MAX_POLICY_STAGES;

/// With one lag, at most this share of a month's mean is explained by the month before.
const MOST_PERSISTENCE: f64 = 0.99;

/// Noise is a ratio to the forecast only if no forecast of the history is below this share of the mean.
const LEAST_FORECAST: f64 = 0.01;

impl InflowModel {
    /// `stages` stages of a periodic autoregression, from the observed time `start`.
    ///
    /// A season has one opening for each year in which the history has every series, with its lags.
    /// So the series' noise moves together as it did. With f the forecast from the lags, an opening's
    /// inflow is e f, where e is that year's ratio of inflow to forecast, and the ratios are scaled
    /// to a mean of 1. Without lags, the openings are the history's own inflows.
    ///
    /// With one lag, the coefficient is kept from 0 to 0.99 of the ratio of the two seasons' means,
    /// so no inflow is negative. With more, one can be, and a policy then
    /// [charges for the missing water](crate::policy::Policy::missing_water_cost). Where a
    /// forecast of the history is under 1% of the mean, that series and season adds the year's
    /// error in place of a ratio. A gap in the lags of `start` counts as the season's mean.
    ///
    /// ```
    /// use hydro_plan::policy::InflowModel;
    /// use hydro_plan::scenario_tree::{FitOptions, History, Time, fit};
    ///
    /// let flows = [90.0, 20.0, 120.0, 28.0, 80.0, 17.0, 100.0, 22.0];
    /// let history = History::new(2, Time::new(2020, 1))?.with_series("river", flows)?;
    /// let fitted = fit(&history, &FitOptions::new().order(0))?;
    /// let model = InflowModel::autoregression(&fitted, Time::new(2023, 1), 2)?;
    /// assert_eq!(model.path(&[1]), Some(vec![100.0, 28.0]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the fit is in logarithms, some series was not observed at `start`, a season has no year
    /// with every series, or `stages` is 0 or past the limit.
    pub fn autoregression(fitted: &ParModel, start: Time, stages: usize) -> Result<Self, Error> {
        if fitted.in_logs() {
            let reason = "a policy needs inflows that are linear in earlier ones, so fit levels and not logarithms";
            return Err(Error::bad_option("logs", reason));
        }
        if stages == 0 {
            return Err(Error::bad_option("stages", "there must be at least 1"));
        }
        Error::check_limit("stages", stages, MAX_POLICY_STAGES)?;
        let (history, period) = (fitted.history(), fitted.history().period());
        let observed = history
            .step(start)
            .and_then(|step| Some((step, observed(history, step)?)));
        let Some((step, first)) = observed else {
            let reason = format!(
                "the history, from {} to {}, does not have every series at {start}",
                history.start(),
                history.end()
            );
            return Err(Error::bad_option("start", reason));
        };
        let mut model = Self::builder(history.series(), &first).start(start, period);
        let seasons = fitted.series().iter().flat_map(SeriesModel::seasons);
        for back in 1..seasons.map(|season| season.phi().len()).max().unwrap_or(0) {
            let inflow = |(index, series): (usize, &SeriesModel)| {
                let value = step
                    .checked_sub(back)
                    .and_then(|step| history.values(index)[step]);
                value.unwrap_or_else(|| mean_before(series, start.season() - 1, back))
            };
            model = model.earlier(
                &fitted
                    .series()
                    .iter()
                    .enumerate()
                    .map(inflow)
                    .collect::<Vec<_>>(),
            );
        }
        for stage in 1..stages {
            let openings = match stage.checked_sub(period + 1) {
                Some(year_before) => model.stages[year_before].clone(),
                None => season_openings(fitted, (start.season() - 1 + stage) % period).ok_or_else(
                    || {
                        bad_inflows(
                            stage,
                            "no year of the history has every series, with its lags",
                        )
                    },
                )?,
            };
            model = model.stage(openings);
        }
        model.build()
    }

    /// The history's own years as paths of this model, with the time that each starts in.
    ///
    /// A path has this model's stage 0, which has happened, and then what followed the same season in
    /// one year. Years that meet a gap, or the history's end, are left out. It is `None` if that is all of
    /// them, or if the model has no start or other series.
    pub fn historical_paths(&self, history: &History) -> Option<(Scenarios, Vec<Time>)> {
        let season = self
            .start()
            .filter(|_| history.series() == self.series())?
            .season();
        let (mut values, mut starts) = (Vec::new(), Vec::new());
        for step in (0..history.step_count()).filter(|&step| history.time(step).season() == season)
        {
            let later = (1..self.stage_count()).map(|stage| observed(history, step + stage));
            if let Some(later) = later.collect::<Option<Vec<_>>>() {
                values.extend(self.first().iter().chain(later.iter().flatten()));
                starts.push(history.time(step));
            }
        }
        let paths = Scenarios::new(self.series(), self.stage_count(), values).ok()?;
        Some((paths, starts))
    }
}

/// Every series' value at `step`.
fn observed(history: &History, step: usize) -> Option<Vec<f64>> {
    (0..history.series().len())
        .map(|series| *history.values(series).get(step)?)
        .collect()
}

/// The series' mean, `back` seasons before `season`, which counts from 0.
fn mean_before(series: &SeriesModel, season: usize, back: usize) -> f64 {
    let period = series.seasons().len();
    series.seasons()[(season + period - back % period) % period].mean()
}

/// One series in one season: the forecast is `constant` plus `coefficients` times the lags.
struct Forecast {
    mean: f64,
    constant: f64,
    coefficients: Vec<f64>,
}

impl Forecast {
    fn new(series: &SeriesModel, season: usize) -> Self {
        let own = &series.seasons()[season];
        let (mean, mut coefficients) = (own.mean(), own.phi().to_vec());
        if let [only] = &mut coefficients[..] {
            let before = mean_before(series, season, 1);
            if mean > 0.0 && before > 0.0 {
                *only = only.clamp(0.0, MOST_PERSISTENCE * mean / before);
            }
        }
        let lags = (1..).zip(&coefficients);
        let explained: f64 = lags
            .map(|(back, phi)| phi * mean_before(series, season, back))
            .sum();
        Self {
            mean,
            constant: mean - explained,
            coefficients,
        }
    }

    fn at(&self, values: &[Option<f64>], step: usize) -> Option<f64> {
        let term = |(back, phi): (usize, &f64)| Some(phi * values[step.checked_sub(back)?]?);
        Some(
            self.constant
                + (1..)
                    .zip(&self.coefficients)
                    .map(term)
                    .sum::<Option<f64>>()?,
        )
    }

    /// The shift and scale of each year, from its inflow and its forecast.
    fn noise(&self, years: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mean_of =
            |term: fn(&[f64; 2]) -> f64| years.iter().map(term).sum::<f64>() / years.len() as f64;
        let has_ratios = self.mean > 0.0
            && years.iter().all(|&[inflow, forecast]| {
                inflow >= 0.0 && forecast >= LEAST_FORECAST * self.mean * (1.0 - 1e-9)
            });
        let (mean_ratio, mean_error) = (
            mean_of(|[inflow, forecast]| inflow / forecast),
            mean_of(|[inflow, forecast]| inflow - forecast),
        );
        let noise = |&[inflow, forecast]: &[f64; 2]| {
            if self.coefficients.is_empty() {
                [inflow, 1.0]
            } else if has_ratios && mean_ratio > 0.0 {
                let ratio = inflow / forecast / mean_ratio;
                [ratio * self.constant, ratio]
            } else {
                [self.constant + (inflow - forecast - mean_error), 1.0]
            }
        };
        years.iter().map(noise).collect()
    }
}

fn season_openings(fitted: &ParModel, season: usize) -> Option<Openings> {
    let history = fitted.history();
    let forecasts: Vec<Forecast> = (fitted.series().iter())
        .map(|series| Forecast::new(series, season))
        .collect();
    let year = |step: usize| -> Option<Vec<[f64; 2]>> {
        let pair = |(series, forecast): (usize, &Forecast)| {
            let values = history.values(series);
            Some([values[step]?, forecast.at(values, step)?])
        };
        forecasts.iter().enumerate().map(pair).collect()
    };
    let steps = (0..history.step_count()).filter(|&step| history.time(step).season() == season + 1);
    let years: Vec<Vec<[f64; 2]>> = steps.filter_map(year).collect();

    let mut openings = Openings::new();
    let mut noises = Vec::new();
    for (series, forecast) in forecasts.iter().enumerate() {
        for (lag, &coefficient) in (1..).zip(&forecast.coefficients) {
            openings = openings.lag(series, series, lag, coefficient);
        }
        noises.push(forecast.noise(&years.iter().map(|year| year[series]).collect::<Vec<_>>()));
    }
    for year in 0..years.len() {
        let (shifts, scales): (Vec<f64>, Vec<f64>) = noises
            .iter()
            .map(|own| (own[year][0], own[year][1]))
            .unzip();
        openings = openings.scaled_opening(1.0 / years.len() as f64, &shifts, &scales);
    }
    (!years.is_empty()).then_some(openings)
}
