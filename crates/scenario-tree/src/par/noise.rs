//! How a forecast and a standard normal shock become a simulated value.

use super::ParModel;
use super::yule_walker::Moments;

/// As a share of the season's mean. No distribution of positive values has a mean of zero or less,
/// so a lower forecast is raised to this.
const LOWEST_FORECAST: f64 = 0.01;

/// The distribution of what a simulation adds to each forecast.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Noise {
    /// Values are never negative, and keep the history's mean and variance. Nothing is clipped.
    ///
    /// In levels, the noise is three-parameter lognormal: it has mean zero, the fitted variance,
    /// and the lower bound at which the value would be zero. In logs, each season's simulated
    /// logarithm is scaled and shifted so that its exponential has the mean and variance of the
    /// season's values.
    #[default]
    Lognormal,

    /// The model with plain normal noise. In levels, values may be negative. In logs, they are the
    /// plain exponential, which keeps the mean and variance of the logarithms, not of the values.
    Normal,
}

/// The law of one series in one season.
#[derive(Debug, Clone, Copy)]
pub(super) enum Law {
    Lognormal {
        mean: f64,
        variance: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    /// The value is `median` times the exponential of `slope` times the deviation.
    Exponential {
        median: f64,
        slope: f64,
        sd: f64,
    },
}

impl Law {
    pub(super) fn by_season(model: &ParModel, series: usize, noise: Noise) -> Vec<Self> {
        let levels = Moments::new(&model.history, model.history.values(series), 0);
        let seasons = model.series[series].seasons.iter().enumerate();
        let laws = seasons.map(|(index, season)| {
            let (mean, variance) = (season.mean, season.residual_variance);
            let sd = variance.sqrt();
            match (model.logs, noise) {
                (false, Noise::Lognormal) => Self::Lognormal { mean, variance },
                (false, Noise::Normal) => Self::Normal { mean, sd },
                (true, Noise::Normal) => Self::Exponential {
                    median: mean.exp(),
                    slope: 1.0,
                    sd,
                },
                (true, Noise::Lognormal) => {
                    let log_variance = (levels.sd(index) / levels.means[index]).powi(2).ln_1p();
                    Self::Exponential {
                        median: levels.means[index] * (-0.5 * log_variance).exp(),
                        slope: if season.sd > 0.0 {
                            log_variance.sqrt() / season.sd
                        } else {
                            0.0
                        },
                        sd,
                    }
                }
            }
        });
        laws.collect()
    }

    /// The next value and the model's deviation, given the expected deviation.
    pub(super) fn draw(self, forecast: f64, shock: f64) -> (f64, f64) {
        match self {
            Self::Lognormal { mean, variance } => {
                let value = lognormal(
                    (mean + forecast).max(LOWEST_FORECAST * mean),
                    variance,
                    shock,
                );
                (value, value - mean)
            }
            Self::Normal { mean, sd } => {
                let deviation = forecast + sd * shock;
                (mean + deviation, deviation)
            }
            Self::Exponential { median, slope, sd } => {
                let deviation = forecast + sd * shock;
                (median * (slope * deviation).exp(), deviation)
            }
        }
    }
}

/// The lognormal value with the given mean and variance that a standard normal shock maps to.
fn lognormal(mean: f64, variance: f64, shock: f64) -> f64 {
    if variance == 0.0 {
        return mean;
    }
    let log_variance = (variance / mean / mean).ln_1p();
    mean * (log_variance.sqrt() * shock - 0.5 * log_variance).exp()
}
