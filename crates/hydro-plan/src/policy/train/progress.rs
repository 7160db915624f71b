//! The record of training, and the rule that ends it.

use std::fmt;

use crate::policy::Policy;

/// The rule asks for this many iterations, so that rare paths have had their turn.
const LEAST_ITERATIONS: usize = 1000;

/// The relative rise at which a policy has converged, and the one that is rounding.
const CONVERGED: f64 = 0.02;
const EXACT: f64 = 1e-9;

/// Where training stood after one round of iterations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Checkpoint {
    /// The iterations so far.
    pub iterations: usize,
    /// The linear programs solved so far.
    pub solves: u64,
    /// The [lower bound](Policy::lower_bound).
    pub lower_bound: Option<f64>,
    /// By how much the round's cuts raised the future cost along a path: the discounted sum over the
    /// stages, as a mean over the round's paths. It is `None` if a path met a state whose future had
    /// no solution or no bound.
    pub rise: Option<f64>,
}

/// What ended training.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum TrainStatus {
    /// The policy [has converged](Policy::is_converged).
    Converged,
    /// It has had its iterations.
    IterationLimit,
    /// Time ran out.
    TimeLimit,
    /// The progress hook asked to stop.
    Interrupted,
}

impl fmt::Display for TrainStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Converged => "converged",
            Self::IterationLimit => "iteration limit",
            Self::TimeLimit => "time limit",
            Self::Interrupted => "interrupted",
        })
    }
}

impl Policy {
    /// The mean [`rise`](Checkpoint::rise) over the last fifth of the iterations; `None` if one of
    /// those rounds has none.
    ///
    /// What a policy costs beyond its bound is the expected sum, along a path, of what each stage's
    /// cuts miss of the next stage's cost. The rise is that sum with the next stage's cuts already
    /// improved. So it estimates the gap from above, with far less noise than simulated costs have,
    /// and does so under risk aversion too.
    pub fn recent_rise(&self) -> Option<f64> {
        let (mut total, mut end) = (0.0, self.iterations());
        for (index, round) in self.history.iter().enumerate().rev() {
            let start = index
                .checked_sub(1)
                .map_or(0, |before| self.history[before].iterations);
            total += round.rise? * (end - start) as f64;
            end = start;
            if self.iterations() - start >= self.iterations().div_ceil(5) {
                return Some(total / (self.iterations() - start) as f64);
            }
        }
        None
    }

    /// The [recent rise](Self::recent_rise) as a share of the cost that depends on water.
    ///
    /// That is the bound less what the stages would cost with unlimited water, or the bound itself if
    /// that is nearer to 0. So a large cost that no decision changes makes no policy look better.
    pub fn relative_rise(&self) -> Option<f64> {
        let (rise, bound) = self.recent_rise().zip(self.lower_bound())?;
        let rounding = EXACT * (self.model.money() + bound.abs());
        let at_stake = (bound - self.model.unavoidable_cost())
            .abs()
            .min(bound.abs());
        Some(if rise <= rounding {
            0.0
        } else {
            rise / at_stake.max(rounding)
        })
    }

    /// The stopping rule: there have been 1,000 iterations or more, and the
    /// [relative rise](Self::relative_rise) is at most 2%.
    pub fn is_converged(&self) -> bool {
        self.has_risen_at_most(CONVERGED)
    }

    pub(super) fn is_exact(&self) -> bool {
        self.has_risen_at_most(EXACT)
    }

    fn has_risen_at_most(&self, share: f64) -> bool {
        self.iterations() >= LEAST_ITERATIONS
            && self.relative_rise().is_some_and(|rise| rise <= share)
    }
}
