//! How the openings of a stage are weighed against each other.

use std::fmt;

use crate::error::Error;

/// What a policy minimises at each stage: a mix of the mean of the future cost, and its mean over the
/// worst openings, the conditional value at risk (CVaR).
///
/// The measure is nested: the future cost is itself measured that way at the next stage. So a
/// risk-averse policy's bound is no expected cost, and its simulated mean is no upper bound.
///
/// ```
/// use hydro_plan::policy::Risk;
///
/// let risk = Risk::cvar(0.5, 0.25)?;
/// assert_eq!(risk.to_string(), "50% of the mean and 50% of the mean of the worst 25%");
/// assert!(Risk::cvar(0.0, 0.25)?.is_neutral());
/// # Ok::<(), hydro_plan::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "StoredRisk"))]
pub struct Risk {
    weight: f64,
    tail: f64,
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredRisk {
    weight: f64,
    tail: f64,
}

#[cfg(feature = "serde")]
impl TryFrom<StoredRisk> for Risk {
    type Error = Error;

    fn try_from(stored: StoredRisk) -> Result<Self, Error> {
        Self::cvar(stored.weight, stored.tail)
    }
}

impl Risk {
    /// The mean alone.
    pub const NEUTRAL: Self = Self {
        weight: 0.0,
        tail: 1.0,
    };

    /// 1 - `weight` times the mean, plus `weight` times the mean of the worst `tail` share. An
    /// opening that straddles the tail's edge counts in part.
    ///
    /// # Errors
    ///
    /// Unless the weight is from 0 to 1, and the tail above 0 and at most 1.
    pub fn cvar(weight: f64, tail: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&weight) {
            let reason = format!("the weight is {weight}, but must be from 0 to 1");
            return Err(Error::bad_option("cvar", reason));
        }
        if !(tail > 0.0 && tail <= 1.0) {
            let reason = format!(
                "the tail is {tail}, but must be above 0 and at most 1, as 0.05 is for the worst 5%"
            );
            return Err(Error::bad_option("cvar", reason));
        }
        Ok(if weight == 0.0 || tail == 1.0 {
            Self::NEUTRAL
        } else {
            Self { weight, tail }
        })
    }

    /// The weight of the tail.
    pub fn weight(self) -> f64 {
        self.weight
    }

    /// The tail's probability.
    pub fn tail(self) -> f64 {
        self.tail
    }

    /// Whether only the mean counts.
    pub fn is_neutral(self) -> bool {
        self == Self::NEUTRAL
    }

    /// Turns probabilities into the weights whose mean of `costs` is the measure.
    pub(super) fn reweigh(self, costs: &[f64], weights: &mut [f64]) {
        if self.is_neutral() {
            return;
        }
        let mut worst_first: Vec<usize> = (0..costs.len()).collect();
        worst_first.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
        let mut left = self.tail;
        for index in worst_first {
            let inside = weights[index].min(left);
            left -= inside;
            weights[index] =
                (1.0 - self.weight) * weights[index] + self.weight * inside / self.tail;
        }
    }
}

impl Default for Risk {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

impl fmt::Display for Risk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_neutral() {
            return f.write_str("the mean");
        }
        let [mean, weight, tail] =
            [1.0 - self.weight, self.weight, self.tail].map(|share| (share * 1e12).round() / 1e10);
        write!(
            f,
            "{mean}% of the mean and {weight}% of the mean of the worst {tail}%"
        )
    }
}
