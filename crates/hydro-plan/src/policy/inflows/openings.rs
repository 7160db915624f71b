//! What one stage's inflows can be.

use super::check_numbers;
use crate::limits::MAX_MAGNITUDE;

/// The possible inflows of one stage, each with its probability. In an opening, a series has
///
/// ```text
/// inflow = shift + scale (sum of coefficient x earlier inflow, over the series' lags)
/// ```
///
/// Without lags, the shifts are the inflows. Series are counted from 0, in the model's order.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Openings {
    lags: Vec<Lag>,
    openings: Vec<Opening>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Lag {
    series: usize,
    on: usize,
    lag: usize,
    coefficient: f64,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Opening {
    probability: f64,
    shifts: Vec<f64>,
    scales: Vec<f64>,
}

impl Lag {
    /// Where its inflow is among the recent ones of the stage before.
    fn position(&self, count: usize) -> usize {
        (self.lag - 1) * count + self.on
    }
}

impl Openings {
    /// No openings and no lags.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the inflow of `series` depend on that of the series `on`, `lag` stages before.
    pub fn lag(mut self, series: usize, on: usize, lag: usize, coefficient: f64) -> Self {
        self.lags.push(Lag {
            series,
            on,
            lag,
            coefficient,
        });
        self
    }

    /// Adds an opening whose noise is added: every scale is 1.
    pub fn opening(self, probability: f64, shifts: &[f64]) -> Self {
        self.scaled_opening(probability, shifts, &vec![1.0; shifts.len()])
    }

    /// Adds an opening that also scales each series' lags.
    pub fn scaled_opening(mut self, probability: f64, shifts: &[f64], scales: &[f64]) -> Self {
        self.openings.push(Opening {
            probability,
            shifts: shifts.to_vec(),
            scales: scales.to_vec(),
        });
        self
    }

    /// Also rids the probabilities of what keeps them from summing to 1.
    pub(super) fn check(&mut self, count: usize) -> Result<(), String> {
        /// Absolute. A total this near to 1 is meant as 1, and one within the second is 1.
        const ROUNDED: f64 = 1e-6;
        const EXACT: f64 = 1e-12;

        if self.openings.is_empty() {
            return Err("there are no openings".into());
        }
        for (index, own) in self.openings.iter().enumerate() {
            let place = |reason: String| format!("in opening {index}, {reason}");
            if !(own.probability > 0.0 && own.probability <= 1.0 + ROUNDED) {
                let reason = format!(
                    "the probability is {}, but must be above 0 and at most 1",
                    own.probability
                );
                return Err(place(reason));
            }
            check_numbers(&own.shifts, count, "series").map_err(place)?;
            check_numbers(&own.scales, count, "series").map_err(place)?;
        }
        let total: f64 = self.probabilities().sum();
        if (total - 1.0).abs() > ROUNDED {
            return Err(format!("the probabilities sum to {total}, and not to 1"));
        } else if (total - 1.0).abs() > EXACT {
            self.openings
                .iter_mut()
                .for_each(|own| own.probability /= total);
        }
        let is_sound = |own: &&Lag| {
            own.lag > 0 && own.series.max(own.on) < count && own.coefficient.abs() <= MAX_MAGNITUDE
        };
        match self.lags.iter().find(|own| !is_sound(own)) {
            None => Ok(()),
            Some(Lag {
                series,
                on,
                lag,
                coefficient,
            }) => Err(format!(
                "series {series} has the coefficient {coefficient} on series {on} at lag {lag}, but \
                 lags count from 1, the {count} series from 0, and a coefficient is finite"
            )),
        }
    }

    pub(super) fn order(&self) -> usize {
        self.lags.iter().map(|own| own.lag).max().unwrap_or(0)
    }

    pub(super) fn shifts_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.openings.iter_mut().flat_map(|own| &mut own.shifts)
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        let shape = |own: &Self| -> Vec<[usize; 3]> {
            own.lags
                .iter()
                .map(|lag| [lag.series, lag.on, lag.lag])
                .collect()
        };
        let numbers = |own: &Self| -> Vec<f64> {
            let openings = own.openings.iter();
            let openings = openings.flat_map(|own| {
                own.shifts
                    .iter()
                    .chain(&own.scales)
                    .chain([&own.probability])
            });
            openings
                .chain(own.lags.iter().map(|lag| &lag.coefficient))
                .copied()
                .collect()
        };
        shape(self) == shape(other) && are_close(&numbers(self), &numbers(other))
    }

    /// Each series' least and greatest inflow, given those of the recent inflows.
    pub(super) fn ranges(&self, recent: &[[f64; 2]], count: usize) -> Vec<[f64; 2]> {
        let times = |[least, most]: [f64; 2], factor: f64| match factor {
            0.0 => [0.0; 2],
            ..0.0 => [factor * most, factor * least],
            _ => [factor * least, factor * most],
        };
        let mut sums = vec![[0.0; 2]; count];
        for own in &self.lags {
            let [least, most] = times(recent[own.position(count)], own.coefficient);
            sums[own.series] = [sums[own.series][0] + least, sums[own.series][1] + most];
        }
        let range_of = |(series, sum): (usize, [f64; 2])| {
            (self.openings.iter()).fold([f64::MAX, f64::MIN], |[least, most], own| {
                let [low, high] =
                    times(sum, own.scales[series]).map(|end| end + own.shifts[series]);
                [least.min(low), most.max(high)]
            })
        };
        sums.into_iter().enumerate().map(range_of).collect()
    }

    pub(crate) fn count(&self) -> usize {
        self.openings.len()
    }

    pub(crate) fn probabilities(&self) -> impl Iterator<Item = f64> + Clone {
        self.openings.iter().map(|own| own.probability)
    }

    pub(crate) fn shifts(&self, opening: usize) -> &[f64] {
        &self.openings[opening].shifts
    }

    pub(crate) fn scales(&self, opening: usize) -> &[f64] {
        &self.openings[opening].scales
    }

    /// Sets each series' sum over its lags, given the `recent` inflows of the stage before.
    pub(crate) fn sum_lags(&self, recent: &[f64], sums: &mut [f64]) {
        sums.fill(0.0);
        for own in &self.lags {
            sums[own.series] += own.coefficient * recent[own.position(sums.len())];
        }
    }

    /// The transpose of [`sum_lags`](Self::sum_lags): adds to the slopes in the recent inflows what
    /// follows from those in the sums.
    pub(crate) fn spread_slopes(&self, by_sum: &[f64], by_recent: &mut [f64]) {
        for own in &self.lags {
            by_recent[own.position(by_sum.len())] += own.coefficient * by_sum[own.series];
        }
    }

    #[inline]
    pub(crate) fn write_inflows(&self, opening: usize, sums: &[f64], inflows: &mut [f64]) {
        let own = &self.openings[opening];
        let terms = own.shifts.iter().zip(&own.scales).zip(sums);
        for (inflow, ((shift, scale), sum)) in inflows.iter_mut().zip(terms) {
            *inflow = shift + scale * sum;
        }
    }

    /// Turns the `recent` inflows of the stage before into this stage's, for `count` series.
    pub(crate) fn advance(&self, opening: usize, recent: &mut [f64], count: usize) {
        let mut sums = vec![0.0; count];
        self.sum_lags(recent, &mut sums);
        recent.rotate_right(count);
        self.write_inflows(opening, &sums, recent);
    }
}

pub(super) fn are_close(first: &[f64], second: &[f64]) -> bool {
    /// Relative. Another machine may round a fit differently.
    const CLOSE: f64 = 1e-9;

    first.len() == second.len()
        && (first.iter().zip(second)).all(|(a, b)| (a - b).abs() <= CLOSE * a.abs().max(b.abs()))
}
