//! Which openings a forward path takes.
//!
//! Cuts are valid wherever they are made, so training is free to look where the model's own
//! probabilities would seldom lead it.

use stochnet_core::seed;

use crate::policy::Policy;
use crate::policy::model::State;

/// One path in this many is extreme, and one in the second number once a state was infeasible.
const EXTREME: usize = 32;
const EXTREME_IF_TIGHT: usize = 4;

/// How one path picks its openings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sampling {
    /// By their probabilities.
    Likely,
    /// By the weights that the risk measure has lately given them.
    RiskWeighted,
    /// All alike, so that a rare opening is not left out.
    Uniform,
    /// Always the one with the least inflow, in one series or in all together. If a requirement
    /// cannot be met on some path, it is usually on such a one.
    Driest(Option<usize>),
    /// Always the one with the most, where a surplus is not allowed.
    Wettest,
}

impl Sampling {
    pub(super) fn is_extreme(self) -> bool {
        matches!(self, Self::Driest(_) | Self::Wettest)
    }
}

/// The opening that the uniform number of `stream` and `time` falls on.
pub(in crate::policy) fn draw(
    stream: u64,
    time: usize,
    weights: impl Iterator<Item = f64>,
) -> usize {
    let mut left = (seed::child(stream, time as u64) >> 11) as f64 / (1_u64 << 53) as f64;
    let mut last = 0;
    for (opening, weight) in weights.enumerate() {
        (last, left) = (opening, left - weight);
        if left < 0.0 {
            break;
        }
    }
    last
}

impl Policy {
    pub(super) fn sampling(&self, iteration: usize, is_tight: bool) -> Sampling {
        let period = if is_tight { EXTREME_IF_TIGHT } else { EXTREME };
        if iteration % period == period - 1 {
            let series = self.model.reservoirs.len();
            // With lags, flood upon flood grows without end.
            let floods = usize::from(!self.case().surplus() && self.inflows().order() == 0);
            return match iteration / period % (1 + series + floods) {
                0 => Sampling::Driest(None),
                turn if turn <= series => Sampling::Driest(Some(turn - 1)),
                _ => Sampling::Wettest,
            };
        }
        match iteration % 4 {
            1 | 3 if !self.risk.is_neutral() => Sampling::RiskWeighted,
            2 => Sampling::Uniform,
            _ => Sampling::Likely,
        }
    }

    /// The opening of stage `time` that the path of `iteration` takes from the state `before`.
    pub(super) fn pick(
        &self,
        sampling: Sampling,
        iteration: usize,
        time: usize,
        before: &State,
    ) -> usize {
        let openings = self.model.scaled_inflows.openings(time);
        let stream = seed::child(seed::child(self.seed, 0), iteration as u64);
        let least = |key: &dyn Fn(&[f64]) -> f64| {
            let mut sums = vec![0.0; before.storage.len()];
            openings.sum_lags(&before.recent, &mut sums);
            let mut inflows = sums.clone();
            let keys = (0..openings.count()).map(|opening| {
                openings.write_inflows(opening, &sums, &mut inflows);
                (key(&inflows), opening)
            });
            keys.min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0, |(_, opening)| opening)
        };
        match sampling {
            Sampling::Likely => draw(stream, time, openings.probabilities()),
            Sampling::RiskWeighted => draw(stream, time, self.risk_weights[time].iter().copied()),
            Sampling::Uniform => {
                let count = openings.count();
                draw(stream, time, std::iter::repeat_n(1.0 / count as f64, count))
            }
            Sampling::Driest(Some(series)) => least(&|inflows| inflows[series]),
            Sampling::Driest(None) => least(&|inflows| inflows.iter().sum()),
            Sampling::Wettest => least(&|inflows| -inflows.iter().sum::<f64>()),
        }
    }
}
