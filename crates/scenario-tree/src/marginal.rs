//! The distribution of one quantity at one stage or season.

use rayon::prelude::*;

use crate::{History, Node, ScenarioTree, Scenarios};

/// The distribution of one quantity: its values, each with a probability.
///
/// Get one from [`Scenarios::marginal`], [`ScenarioTree::marginal`] or [`History::marginal`]. If it
/// has no values, each statistic is NaN.
///
/// ```
/// let scenarios = scenario_tree::Scenarios::new(["x"], 1, [8.0, 0.0])?.with_weights([1.0, 3.0])?;
/// let x = scenarios.marginal(0, 0);
/// assert_eq!((x.mean(), x.variance()), (2.0, 12.0));
/// assert_eq!([0.0, 0.75, 0.76, 1.0].map(|p| x.quantile(p)), [0.0, 0.0, 8.0, 8.0]);
/// assert!(scenarios.marginal(1, 0).mean().is_nan());
/// # Ok::<(), scenario_tree::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Marginal {
    outcomes: Vec<Weighted>,
    total_weight: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Weighted {
    value: f64,
    weight: f64,
}

impl Marginal {
    /// From pairs of a value and its weight. Weights must be positive, and need not sum to 1.
    pub fn new(outcomes: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut outcomes: Vec<_> = (outcomes
            .into_iter()
            .map(|(value, weight)| Weighted { value, weight }))
        .collect();
        outcomes.par_sort_unstable_by(|a, b| {
            (a.value.total_cmp(&b.value)).then(a.weight.total_cmp(&b.weight))
        });
        Self {
            total_weight: outcomes.iter().map(|outcome| outcome.weight).sum(),
            outcomes,
        }
    }

    /// The expected value.
    pub fn mean(&self) -> f64 {
        // Summing differences keeps the precision at a large offset, and a constant exact.
        let median = self.quantile(0.5);
        median + self.expectation(|value| value - median)
    }

    /// The expected squared difference from the mean.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.expectation(|value| (value - mean).powi(2))
    }

    /// The least value that is not exceeded with probability `p`; NaN unless `p` is from 0 to 1.
    pub fn quantile(&self, p: f64) -> f64 {
        let mut reached = 0.0;
        let found = self.outcomes.iter().find(|outcome| {
            reached += outcome.weight;
            reached >= p * self.total_weight
        });
        found
            .filter(|_| p >= 0.0)
            .map_or(f64::NAN, |outcome| outcome.value)
    }

    fn expectation(&self, of: impl Fn(f64) -> f64) -> f64 {
        let terms = self
            .outcomes
            .iter()
            .map(|outcome| outcome.weight * of(outcome.value));
        terms.sum::<f64>() / self.total_weight
    }
}

impl Scenarios {
    /// The distribution of the series at this position, at `stage`. It is empty if there is no such
    /// series or stage.
    pub fn marginal(&self, stage: usize, series: usize) -> Marginal {
        let exists = stage < self.stage_count() && series < self.series().len();
        let weight = |scenario: usize| self.weights().map_or(1.0, |weights| weights[scenario]);
        let scenarios = (0..self.count()).take_while(|_| exists);
        Marginal::new(
            scenarios.map(|scenario| (self.at(scenario, stage)[series], weight(scenario))),
        )
    }
}

impl ScenarioTree {
    /// The distribution of any `quantity` over the nodes of `stage`, such as a plan's price there.
    ///
    /// ```
    /// use scenario_tree::{Scenarios, TreeOptions, build_tree};
    ///
    /// let scenarios = Scenarios::new(["x"], 2, [5.0, 1.0, 5.0, 2.0, 5.0, 3.0, 5.0, 50.0])?;
    /// let tree = build_tree(&scenarios, &"1-2".parse()?, &TreeOptions::new())?.into_tree();
    /// let x = tree.marginal(1, |node| node.values()[0]);
    /// assert_eq!((x.quantile(0.5), x.mean()), (2.0, 14.0));
    /// # Ok::<(), scenario_tree::Error>(())
    /// ```
    pub fn marginal(&self, stage: usize, mut quantity: impl FnMut(Node<'_>) -> f64) -> Marginal {
        Marginal::new(
            self.stage(stage)
                .map(|node| (quantity(node), node.probability())),
        )
    }
}

impl History {
    /// The distribution of the series at this position, over its observations in `season`, from 1.
    ///
    /// ```
    /// use scenario_tree::{History, Time};
    ///
    /// let history = History::new(2, Time::new(2020, 2))?.with_series("x", [1.0, 9.0, 3.0])?;
    /// assert_eq!(history.marginal(2, 0).mean(), 2.0);
    /// # Ok::<(), scenario_tree::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If there is no such series.
    pub fn marginal(&self, season: usize, series: usize) -> Marginal {
        let values = self.values(series).iter().enumerate();
        let observed = values.filter(|&(step, _)| self.time(step).season() == season);
        Marginal::new(observed.filter_map(|(_, value)| Some(((*value)?, 1.0))))
    }
}
