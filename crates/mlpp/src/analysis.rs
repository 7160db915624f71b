//! The results.

use prob_dist::Discretized;
use sp_graph::ArcId;

use crate::{Error, Method};

/// The normal distribution's 97.5th percentile.
pub(crate) const Z_95: f64 = 1.959_963_984_540_054;

/// A probability, and the interval that holds its true value.
///
/// The interval is the numerical error of the exact method, a 95% confidence interval (Wilson's)
/// from sampling, or the dissertation's bounds for SPMLP's path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Estimate {
    pub(crate) const NEVER: Self = Self {
        value: 0.0,
        low: 0.0,
        high: 0.0,
    };

    /// The probability.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The interval's low end.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The interval's high end.
    pub fn high(&self) -> f64 {
        self.high
    }
}

/// How well probabilities are known.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Precision {
    Error(f64),
    Samples(u64),
}

impl Precision {
    pub(crate) fn estimate(self, value: f64) -> Estimate {
        let value = value.clamp(0.0, 1.0);
        let (middle, radius) = match self {
            Self::Error(error) => (value, error),
            Self::Samples(count) => {
                let weight = Z_95 * Z_95 / count as f64;
                let spread = (weight * (value * (1.0 - value) + weight / 4.0)).sqrt();
                (
                    (value + weight / 2.0) / (1.0 + weight),
                    spread / (1.0 + weight),
                )
            }
        };
        Estimate {
            value,
            low: (middle - radius).max(0.0).min(value),
            high: (middle + radius).min(1.0).max(value),
        }
    }
}

/// A path and its chance of being a best one.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct LikelyPath<I> {
    pub(crate) items: Vec<I>,
    pub(crate) probability: Estimate,
}

impl<I> LikelyPath<I> {
    /// The ids of its edges or tasks, from the source to the sink.
    pub fn items(&self) -> &[I] {
        &self.items
    }

    /// The chance that no other path is better.
    pub fn probability(&self) -> Estimate {
        self.probability
    }
}

/// An edge or a task, and its chance of lying on a best path.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Criticality<I> {
    pub(crate) id: I,
    pub(crate) probability: Estimate,
}

impl<I> Criticality<I> {
    /// Its id.
    pub fn id(&self) -> &I {
        &self.id
    }

    /// The chance that it lies on some best path.
    pub fn probability(&self) -> Estimate {
        self.probability
    }
}

/// The law of the best path's total: a trip's time, or a project's duration.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Length {
    pub(crate) mean: f64,
    pub(crate) sd: f64,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) law: Discretized,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) precision: Precision,
}

impl Length {
    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation.
    pub fn sd(&self) -> f64 {
        self.sd
    }

    /// The least total that is met with probability `p`; NaN unless `p` is from 0 to 1.
    pub fn quantile(&self, p: f64) -> f64 {
        self.law.quantile(p)
    }

    /// The chance of a total of at most `deadline`; NaN if that is.
    pub fn at_most(&self, deadline: f64) -> Estimate {
        self.precision.estimate(self.law.cdf(deadline))
    }

    /// The whole law, with the mass that was cut from its tails. From sampling, it is a histogram
    /// of some thousands of cells, with the totals that recur as atoms.
    pub fn law(&self) -> &Discretized {
        &self.law
    }
}

/// What [`most_likely_paths`](crate::most_likely_paths) finds.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Analysis<I> {
    pub(crate) method: Method,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) why_sampled: Option<Error>,
    pub(crate) samples: Option<u64>,
    pub(crate) settled: bool,
    pub(crate) ties: bool,
    pub(crate) complete: bool,
    pub(crate) paths: Vec<LikelyPath<I>>,
    pub(crate) criticality: Vec<Criticality<I>>,
    pub(crate) length: Length,
}

impl<I> Analysis<I> {
    /// The method that was used; never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// Why [`Method::Auto`] could not be exact.
    pub fn why_sampled(&self) -> Option<&Error> {
        self.why_sampled.as_ref()
    }

    /// The number of samples, if the method was sampling.
    pub fn samples(&self) -> Option<u64> {
        self.samples
    }

    /// Whether no other path can be more likely than the first: proved to within the numerical
    /// error, or at 95% confidence.
    pub fn is_settled(&self) -> bool {
        self.settled
    }

    /// Whether paths can tie for best, so that their probabilities add up to more than 1.
    pub fn has_ties(&self) -> bool {
        self.ties
    }

    /// Whether every path that could belong in the list was weighed.
    ///
    /// It is false for SPMLP, and when so many paths are tied or about as likely that a limit on
    /// work or memory ended the search. The probabilities of the listed paths hold either way.
    pub fn is_search_complete(&self) -> bool {
        self.complete
    }

    /// The likeliest path.
    pub fn best(&self) -> &LikelyPath<I> {
        &self.paths[0]
    }

    /// The likeliest paths, best first; at least one. Paths that are never best are left out.
    pub fn paths(&self) -> &[LikelyPath<I>] {
        &self.paths
    }

    /// Every item's criticality, in the order of the input.
    pub fn criticality(&self) -> &[Criticality<I>] {
        &self.criticality
    }

    /// The law of the best total.
    pub fn length(&self) -> &Length {
        &self.length
    }
}

/// A path of a [`Problem`](crate::problem::Problem), with its probability.
#[derive(Clone, Debug)]
pub(crate) struct Ranked {
    pub arcs: Vec<ArcId>,
    pub probability: f64,
}

/// What a method finds, in terms of a [`Problem`](crate::problem::Problem)'s arcs.
#[derive(Debug)]
pub(crate) struct Findings {
    pub paths: Vec<Ranked>,
    pub criticality: Vec<f64>,
    pub length: Length,
    pub settled: bool,
    pub ties: bool,
    pub complete: bool,
}

/// Which paths a method is to weigh.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Query<'a> {
    Top(usize),
    Given(&'a [Vec<ArcId>]),
}
