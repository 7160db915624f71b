//! How far the root prices depend on the tree.

mod options;
mod random;
mod run;
mod statistics;

use scenario_tree::{Scenarios, Shape};

pub use options::StudyOptions;
pub use statistics::{Normality, Welch};

use crate::{Case, Error};
use statistics::{NormalityTest, Sample};

/// Plans `case` on many trees of each shape, all clustered from `scenarios` with different seeds.
///
/// Each tree is solved with the case's discount and without any, or once if the case has none.
/// This is the experiment of section 3.4 of the dissertation that the [crate](crate) cites. Solves
/// run side by side on rayon's current pool. No record depends on the number of threads, on
/// sharding, on resuming, or on the other shapes in the study.
///
/// ```
/// use hydro_plan::{Case, Region, StudyOptions, Thermal, study};
/// use scenario_tree::Scenarios;
///
/// let region = Region::new("river")
///     .demand(100.0)
///     .storage_max(200.0)
///     .storage_initial(90.0)
///     .hydro_max(100.0)
///     .thermal(Thermal::at_cost(10.0).max(40.0))
///     .thermal(Thermal::at_cost(100.0));
/// let case = Case::builder().region(region).build()?;
/// // No inflow now, then 0, 20, 100 or 120.
/// let inflows = vec![0.0, 0.0, 0.0, 20.0, 0.0, 100.0, 0.0, 120.0];
/// let scenarios = Scenarios::new(["river"], 2, inflows)?;
///
/// let options = StudyOptions::new(["1-1".parse()?, "1-4".parse()?]).repeats(3);
/// let summaries = study(&case, &scenarios, &options)?.summaries();
///
/// // The mean inflow hides the droughts, in which water displaces the dear plant.
/// assert!((summaries[0].mean - 10.0).abs() < 1e-6);
/// assert!((summaries[1].mean - 50.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Before any work: [`Error::BadOption`], [`Error::TooLarge`], [`Error::BadRecord`], or series that
/// do not fit the case. Then [`Error::Tree`], [`Error::StudySolve`] for the first solve that
/// fails, or [`Error::Cancelled`].
pub fn study(case: &Case, scenarios: &Scenarios, options: &StudyOptions) -> Result<Study, Error> {
    let mut study = Study::from_records(case, options, options.finished.iter().cloned())?;
    options.check(case, scenarios)?;
    for record in run::missing_solves(case, scenarios, options, &study)? {
        study.insert(record)?;
    }
    Ok(study)
}

/// One solve of a study.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Record {
    /// The shape asked for.
    pub shape: Shape,
    /// Which of the shape's trees, from 0.
    pub repeat: usize,
    /// The discount factor: the case's, or 1.
    pub discount: f64,
    /// The seed that the tree was built with.
    pub seed: u64,
    /// The nodes of the tree.
    pub nodes: usize,
    /// The plan's expected cost.
    pub cost: f64,
    /// Each region's root price.
    pub prices: Vec<f64>,
}

/// One region's root price over the trees of one shape.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Summary {
    /// The discount factor.
    pub discount: f64,
    /// The region's name.
    pub region: String,
    /// The shape.
    pub shape: Shape,
    /// The price on each tree solved, by repeat.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub prices: Vec<f64>,
    /// Their mean.
    pub mean: f64,
    /// Their sample standard deviation; `None` for one tree.
    pub sd: Option<f64>,
    /// The lowest.
    pub min: f64,
    /// The highest.
    pub max: f64,
    /// Whether they look normal; `None` for fewer than four trees, or prices that do not vary.
    pub normality: Option<Normality>,
}

/// One region's mean root price on two shapes.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Comparison {
    /// The discount factor.
    pub discount: f64,
    /// The region's name.
    pub region: String,
    /// The shape that comes first in the study.
    pub first: Shape,
    /// The other shape.
    pub second: Shape,
    /// The first shape's mean less the second's.
    pub difference: f64,
    /// The test of equal means; `None` if a shape has one tree, or neither's prices vary.
    pub welch: Option<Welch>,
}

/// The records of a study, whole or in part, and their statistics.
#[derive(Debug, Clone, PartialEq)]
pub struct Study {
    regions: Vec<String>,
    shapes: Vec<Shape>,
    discounts: Vec<f64>,
    repeats: usize,
    /// By discount, then shape, then repeat.
    slots: Vec<Option<Record>>,
}

impl Study {
    /// Gathers `records`, such as those of several shards, without solving anything.
    ///
    /// # Errors
    ///
    /// If the options are bad, a record is not one of this study's, or two records of one solve
    /// differ.
    pub fn from_records(
        case: &Case,
        options: &StudyOptions,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Self, Error> {
        options.check_alone()?;
        let mut discounts = vec![case.discount(), 1.0];
        discounts.dedup();
        let mut study = Self {
            regions: case
                .regions()
                .iter()
                .map(|region| region.name().to_owned())
                .collect(),
            shapes: options.shapes.clone(),
            repeats: options.repeats,
            slots: vec![None; discounts.len() * options.shapes.len() * options.repeats],
            discounts,
        };
        for record in records {
            if record.seed != random::tree_seed(options.seed, &record.shape, record.repeat) {
                return Err(bad_record(&record, "comes from another seed"));
            }
            study.insert(record)?;
        }
        Ok(study)
    }

    fn slot(&self, discount: usize, shape: usize, repeat: usize) -> usize {
        (discount * self.shapes.len() + shape) * self.repeats + repeat
    }

    fn insert(&mut self, record: Record) -> Result<(), Error> {
        let discount = self
            .discounts
            .iter()
            .position(|&factor| factor == record.discount);
        let shape = self.shapes.iter().position(|shape| *shape == record.shape);
        let (Some(discount), Some(shape), true) = (discount, shape, record.repeat < self.repeats)
        else {
            return Err(bad_record(&record, "is not part of this study"));
        };
        if record.prices.len() != self.regions.len()
            || !record.prices.iter().all(|price| price.is_finite())
        {
            return Err(bad_record(
                &record,
                "does not have one price for each region",
            ));
        }
        let slot = self.slot(discount, shape, record.repeat);
        if self.slots[slot]
            .as_ref()
            .is_some_and(|known| *known != record)
        {
            return Err(bad_record(
                &record,
                "is given twice, with different results",
            ));
        }
        self.slots[slot] = Some(record);
        Ok(())
    }

    /// The regions' names, in the order of each record's prices.
    pub fn regions(&self) -> &[String] {
        &self.regions
    }

    /// The shapes, as given.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The case's discount factor, then 1 if that is another.
    pub fn discounts(&self) -> &[f64] {
        &self.discounts
    }

    /// The solves done, by discount, then shape, then repeat.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.slots.iter().flatten()
    }

    /// How many solves the whole study has.
    pub fn total(&self) -> usize {
        self.slots.len()
    }

    /// Whether every solve is done.
    pub fn is_complete(&self) -> bool {
        self.slots.iter().all(Option::is_some)
    }

    /// The statistics of the solves done, by discount, then region, then shape.
    pub fn summaries(&self) -> Vec<Summary> {
        let mut normality = NormalityTest::default();
        let mut summaries = Vec::new();
        for series in self.series() {
            for (shape, sample) in series.samples {
                summaries.push(Summary {
                    discount: series.discount,
                    region: series.region.to_owned(),
                    shape: shape.clone(),
                    mean: sample.mean,
                    sd: sample.variance.map(f64::sqrt),
                    min: sample.values.iter().copied().fold(f64::INFINITY, f64::min),
                    max: sample
                        .values
                        .iter()
                        .copied()
                        .fold(f64::NEG_INFINITY, f64::max),
                    normality: normality.apply(&sample),
                    prices: sample.values,
                });
            }
        }
        summaries
    }

    /// Welch's t-test between every two shapes, by discount, then region. The p-values are not
    /// corrected for the number of tests.
    pub fn comparisons(&self) -> Vec<Comparison> {
        let mut comparisons = Vec::new();
        for series in self.series() {
            for (index, (first, one)) in series.samples.iter().enumerate() {
                for (second, other) in &series.samples[index + 1..] {
                    comparisons.push(Comparison {
                        discount: series.discount,
                        region: series.region.to_owned(),
                        first: (*first).clone(),
                        second: (*second).clone(),
                        difference: one.mean - other.mean,
                        welch: statistics::welch(one, other),
                    });
                }
            }
        }
        comparisons
    }

    fn series(&self) -> Vec<Series<'_>> {
        let all_prices = self.records().flat_map(|record| &record.prices);
        let largest = all_prices.fold(0.0, |largest: f64, price| largest.max(price.abs()));
        let mut all = Vec::new();
        let by_discount = self.slots.chunks(self.shapes.len() * self.repeats);
        for (&discount, slots) in self.discounts.iter().zip(by_discount) {
            for (index, region) in self.regions.iter().enumerate() {
                let by_shape = self.shapes.iter().zip(slots.chunks(self.repeats));
                let samples = by_shape.filter_map(|(shape, slots)| {
                    let prices = slots.iter().flatten().map(|record| record.prices[index]);
                    Some((shape, Sample::new(prices.collect(), largest)?))
                });
                all.push(Series {
                    discount,
                    region,
                    samples: samples.collect(),
                });
            }
        }
        all
    }
}

/// One region's prices at one discount, for each shape that has any.
struct Series<'a> {
    discount: f64,
    region: &'a str,
    samples: Vec<(&'a Shape, Sample)>,
}

fn bad_record(record: &Record, reason: &'static str) -> Error {
    Error::BadRecord {
        shape: record.shape.clone(),
        repeat: record.repeat,
        reason,
    }
}
