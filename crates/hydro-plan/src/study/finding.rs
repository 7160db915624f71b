//! What a study shows, in a few numbers.

use scenario_tree::Shape;

use super::results::{Series, Study};
use super::statistics::{self, Sample};

/// What a whole study shows: how far the shape moves a root price, whether chance explains that,
/// and how far the seed moves it. See [`Study::finding`].
///
/// None of it says that a price is right. All trees come from the same scenarios, and can share
/// one bias.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Finding {
    /// For each discount, the widest gap between two shapes' mean prices in any region. A discount
    /// at which all shapes agree, but for rounding, has none.
    pub widest_gaps: Vec<Gap>,
    /// The t-tests made, over all discounts, regions and pairs of shapes.
    pub tests: usize,
    /// The tests whose own p-value is at most [`LEVEL`](Self::LEVEL).
    pub significant_alone: usize,
    /// The tests that are still significant after Holm's correction for the number of tests. The
    /// chance that any of them is a false alarm is at most [`LEVEL`](Self::LEVEL), however the
    /// tests depend on each other, as far as Welch's p-values hold.
    pub significant: usize,
    /// Pairs of shapes with different prices that no seed moved. They get no test.
    pub constant_differences: usize,
    /// At the case's discount, the shape whose price varies most from seed to seed. `None` with one
    /// tree of each shape, or if no price varies.
    pub most_scatter: Option<Scatter>,
    /// Likewise, the shape whose price varies least, in the region where it varies most. `None` if
    /// `most_scatter` is, or there is one shape.
    pub least_scatter: Option<Scatter>,
}

impl Finding {
    /// The level of significance.
    pub const LEVEL: f64 = 0.05;
}

/// The lowest and the highest of the shapes' mean root prices in one region.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Gap {
    /// The discount factor.
    pub discount: f64,
    /// The region's name.
    pub region: String,
    /// The shape with the lowest mean.
    pub low_shape: Shape,
    /// That mean.
    pub low: f64,
    /// The shape with the highest mean.
    pub high_shape: Shape,
    /// That mean.
    pub high: f64,
    /// The difference, over the larger of the two in size.
    pub share: f64,
    /// Welch's p-value for the two shapes, with Holm's correction; `None` if they get no test.
    pub corrected_p_value: Option<f64>,
}

/// How far the seed moves one shape's root price, in the region where it moves it most.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Scatter {
    /// The shape.
    pub shape: Shape,
    /// The region's name.
    pub region: String,
    /// The mean price.
    pub mean: f64,
    /// Its standard deviation from tree to tree; 0 if that is only rounding.
    pub sd: f64,
}

impl Study {
    /// What the study shows, or `None` until it [is complete](Self::is_complete).
    ///
    /// Regions are compared in money, so one whose price is near 0 does not stand out by its
    /// percentages. Of regions that tie but for rounding, the first is named. The correction is
    /// that of S. Holm, "A simple sequentially rejective multiple test procedure", 1979.
    ///
    /// ```
    /// use hydro_plan::{Case, Region, StudyOptions, Thermal, study};
    /// use scenario_tree::Scenarios;
    ///
    /// let town = Region::new("town")
    ///     .demand(10.0)
    ///     .storage_max(10.0)
    ///     .hydro_max(10.0)
    ///     .thermal(Thermal::at_cost(2.0).max(6.0))
    ///     .thermal(Thermal::at_cost(20.0));
    /// let case = Case::builder().region(town).build()?;
    /// // An inflow of 5 now, then 0 or 12. Their mean of 6 hides the drought.
    /// let scenarios = Scenarios::new(["town"], 2, vec![5.0, 0.0, 5.0, 12.0])?;
    /// let options = StudyOptions::new(["1-1".parse()?, "1-2".parse()?]).repeats(3);
    ///
    /// let finding = study(&case, &scenarios, &options)?.finding().unwrap();
    /// let gap = &finding.widest_gaps[0];
    /// assert!((gap.low - 2.0).abs() < 1e-6 && (gap.high - 10.0).abs() < 1e-6);
    /// // Each shape is perfectly stable, though one of them is wrong.
    /// assert_eq!((finding.most_scatter, finding.constant_differences), (None, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finding(&self) -> Option<Finding> {
        if !self.is_complete() {
            return None;
        }
        let series = self.series();
        let (mut p_values, mut constant_differences) = (Vec::new(), 0);
        for series in series.iter().filter(|_| self.repeats() > 1) {
            for (index, (_, one)) in series.samples.iter().enumerate() {
                for (_, other) in &series.samples[index + 1..] {
                    match statistics::welch(one, other) {
                        Some(test) => p_values.push(test.p_value),
                        None if (one.mean - other.mean).abs() > series.noise => {
                            constant_differences += 1;
                        }
                        None => {}
                    }
                }
            }
        }
        let holm = Holm::new(p_values);
        let at = |discount: f64| series.iter().filter(move |one| one.discount == discount);
        let gaps = (self.discounts().iter()).filter_map(|&factor| widest_gap(at(factor), &holm));

        let scatters: Vec<Scatter> = (0..self.shapes().len())
            .filter_map(|shape| scatter(at(self.discounts()[0]), shape))
            .collect();
        let most = (scatters.iter().filter(|one| one.sd > 0.0))
            .reduce(|most, one| if one.sd > most.sd { one } else { most });
        let least = (scatters.iter())
            .filter(|one| most.is_some_and(|most| most.shape != one.shape))
            .min_by(|a, b| a.sd.total_cmp(&b.sd));
        let significant = |p_values: &[f64]| p_values.partition_point(|&p| p <= Finding::LEVEL);
        Some(Finding {
            widest_gaps: gaps.collect(),
            tests: holm.sorted.len(),
            significant_alone: significant(&holm.sorted),
            significant: significant(&holm.corrected),
            constant_differences,
            most_scatter: most.cloned(),
            least_scatter: least.cloned(),
        })
    }
}

fn widest_gap<'a>(regions: impl Iterator<Item = &'a Series<'a>>, holm: &Holm) -> Option<Gap> {
    let mut widest: Option<Gap> = None;
    for series in regions {
        let by_mean = |a: &&(_, Sample), b: &&(_, Sample)| a.1.mean.total_cmp(&b.1.mean);
        let (low_shape, low) = series.samples.iter().min_by(by_mean)?;
        let (high_shape, high) = series.samples.iter().rev().max_by(by_mean)?;
        let width = high.mean - low.mean;
        if width > widest.as_ref().map_or(0.0, |gap| gap.high - gap.low) + series.noise {
            widest = Some(Gap {
                discount: series.discount,
                region: series.region.to_owned(),
                low_shape: (*low_shape).clone(),
                low: low.mean,
                high_shape: (*high_shape).clone(),
                high: high.mean,
                share: width / high.mean.abs().max(low.mean.abs()),
                corrected_p_value: statistics::welch(low, high)
                    .and_then(|test| holm.corrected(test.p_value)),
            });
        }
    }
    widest
}

fn scatter<'a>(regions: impl Iterator<Item = &'a Series<'a>>, shape: usize) -> Option<Scatter> {
    let mut widest: Option<Scatter> = None;
    for series in regions {
        let (shape, sample) = &series.samples[shape];
        let sd = sample.variance?.sqrt();
        if (widest.as_ref()).is_none_or(|widest| sd > widest.sd + series.noise) {
            widest = Some(Scatter {
                shape: (*shape).clone(),
                region: series.region.to_owned(),
                mean: sample.mean,
                sd: if sd > series.noise { sd } else { 0.0 },
            });
        }
    }
    widest
}

/// Holm's step-down correction of a family of p-values.
struct Holm {
    sorted: Vec<f64>,
    corrected: Vec<f64>,
}

impl Holm {
    fn new(mut sorted: Vec<f64>) -> Self {
        sorted.sort_by(f64::total_cmp);
        let mut highest = 0.0_f64;
        let corrected = sorted.iter().enumerate().map(|(rank, p_value)| {
            highest = highest.max((sorted.len() - rank) as f64 * p_value);
            highest.min(1.0)
        });
        Self {
            corrected: corrected.collect(),
            sorted,
        }
    }

    /// The corrected value of one of the family's p-values, even if it was rounded otherwise.
    fn corrected(&self, p_value: f64) -> Option<f64> {
        /// Relative. A test's two shapes may come in either order.
        const ROUNDING: f64 = 1e-9;
        let rank = (self.sorted).partition_point(|&other| other < (1.0 - ROUNDING) * p_value);
        self.corrected.get(rank).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::Holm;

    #[test]
    fn holm_multiplies_by_the_tests_left_and_never_falls() {
        let holm = Holm::new(vec![0.04, 0.01, 0.9, 0.011, 0.6]);
        let expected = [
            (0.01, 0.05),
            (0.011, 0.05),
            (0.04, 0.12),
            (0.6, 1.0),
            (0.9, 1.0),
        ];
        for (p_value, corrected) in expected {
            assert!((holm.corrected(p_value).unwrap() - corrected).abs() < 1e-15);
        }
    }
}
