//! The records of a study, and their statistics.

use std::collections::BTreeMap;

use scenario_tree::Shape;
use stochnet_core::Hook;

use super::options::StudyOptions;
use super::random;
use super::record::Record;
use super::statistics::{self, Normality, NormalityTest, Sample, Welch};
use crate::case::Case;
use crate::error::Error;
use crate::tree::solution::Status;

/// One region's root price over the trees of one shape.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The discount factor.
    pub discount: f64,
    /// The region's name.
    pub region: String,
    /// The shape.
    pub shape: Shape,
    /// The price on each tree solved, by repeat. The stored form leaves them out.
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
///
/// Its stored form is its design and its records, which are checked as they are read.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct Study {
    design: Design,
    /// By discount, then shape, then repeat.
    slots: Vec<Option<Record>>,
}

/// Which solves a study has.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Design {
    regions: Vec<String>,
    shapes: Vec<Shape>,
    discounts: Vec<f64>,
    repeats: usize,
    seed: u64,
    /// Of the case, or 0. However low a price is, its rounding is in proportion to this.
    typical_cost: f64,
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    design: Design,
    records: Vec<Record>,
}

#[cfg(feature = "serde")]
impl From<Study> for Stored {
    fn from(study: Study) -> Self {
        Self {
            design: study.design,
            records: study.slots.into_iter().flatten().collect(),
        }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Study {
    type Error = Error;

    fn try_from(Stored { design, records }: Stored) -> Result<Self, Error> {
        let options = StudyOptions::new(design.shapes.clone()).repeats(design.repeats);
        options.check_alone()?;
        match design.discounts[..] {
            [1.0] => {}
            [factor, 1.0] if factor > 0.0 && factor < 1.0 => {}
            _ => {
                let reason = "they must be 1, or a factor between 0 and 1 and then 1";
                return Err(Error::bad_option("discounts", reason));
            }
        }
        Self::new(design, records)
    }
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
        options: &StudyOptions<Hook<'_>>,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Self, Error> {
        options.check_alone()?;
        let mut discounts = vec![case.discount(), 1.0];
        discounts.dedup();
        let names = case.regions().iter().map(|region| region.name().to_owned());
        let design = Design {
            regions: names.collect(),
            shapes: options.shapes.clone(),
            discounts,
            repeats: options.repeats,
            seed: options.seed,
            typical_cost: case.typical_cost().unwrap_or(0.0),
        };
        Self::new(design, records)
    }

    fn new(design: Design, records: impl IntoIterator<Item = Record>) -> Result<Self, Error> {
        let slots = vec![None; design.discounts.len() * design.shapes.len() * design.repeats];
        let mut study = Self { design, slots };
        study.merge(records)?;
        Ok(study)
    }

    /// Takes in `records` from other runs of this study, such as its other shards, and returns
    /// those that it did not have, so that the caller can save them.
    ///
    /// A record does not say which case and scenarios it is of; the caller must see to that.
    ///
    /// ```
    /// use hydro_plan::{Case, Region, StudyOptions, Thermal, study};
    /// use scenario_tree::Scenarios;
    ///
    /// let town = Region::new("town").demand(9.0).hydro_max(5.0).thermal(Thermal::at_cost(2.0));
    /// let case = Case::builder().region(town).build()?;
    /// let scenarios = Scenarios::new(["town"], 2, vec![1.0, 0.0, 1.0, 8.0])?;
    /// let options = StudyOptions::new(["1-2".parse()?]).repeats(4);
    ///
    /// let mut here = study(&case, &scenarios, &options.clone().shard(0, 2))?;
    /// let there = study(&case, &scenarios, &options.shard(1, 2))?;
    /// assert_eq!(here.merge(there.records().cloned())?.len(), 2);
    /// assert!(here.is_complete());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::BadRecord`] if a record is not one of this study's, or two records of one solve
    /// differ. Then the study is left as it was.
    pub fn merge(
        &mut self,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Vec<&Record>, Error> {
        let mut added = BTreeMap::new();
        for record in records {
            let slot = self.slot_of(&record)?;
            match self.slots[slot].as_ref().or(added.get(&slot)) {
                None => drop(added.insert(slot, record)),
                Some(known) if known.agrees_with(&record) => {}
                Some(_) => {
                    let reason = "is given twice, with different results";
                    return Err(bad_record(&record, reason));
                }
            }
        }
        let slots: Vec<usize> = added.keys().copied().collect();
        for (slot, record) in added {
            self.slots[slot] = Some(record);
        }
        Ok(slots.iter().flat_map(|&slot| &self.slots[slot]).collect())
    }

    fn slot(&self, discount: usize, shape: usize, repeat: usize) -> usize {
        (discount * self.design.shapes.len() + shape) * self.design.repeats + repeat
    }

    pub(super) fn is_done(&self, discount: usize, shape: usize, repeat: usize) -> bool {
        self.slots[self.slot(discount, shape, repeat)].is_some()
    }

    fn slot_of(&self, record: &Record) -> Result<usize, Error> {
        let design = &self.design;
        if record.seed != random::tree_seed(design.seed, &record.shape, record.repeat) {
            return Err(bad_record(record, "comes from another seed"));
        }
        let discount = (design.discounts.iter()).position(|&factor| factor == record.discount);
        let shape = (design.shapes.iter()).position(|shape| *shape == record.shape);
        let (Some(discount), Some(shape), true) = (discount, shape, record.repeat < design.repeats)
        else {
            return Err(bad_record(record, "is not part of this study"));
        };
        if !record.has_prices_for(design.regions.len()) {
            let reason = "does not have one price for each region";
            return Err(bad_record(record, reason));
        }
        Ok(self.slot(discount, shape, record.repeat))
    }

    /// The regions' names, in the order of each record's prices.
    pub fn regions(&self) -> &[String] {
        &self.design.regions
    }

    /// The shapes, as given.
    pub fn shapes(&self) -> &[Shape] {
        &self.design.shapes
    }

    /// The number of trees of each shape.
    pub fn repeats(&self) -> usize {
        self.design.repeats
    }

    /// The seed that each tree's own follows from.
    pub fn seed(&self) -> u64 {
        self.design.seed
    }

    /// The case's discount factor, then 1 if that is another.
    pub fn discounts(&self) -> &[f64] {
        &self.design.discounts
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

    /// [`Status::Optimal`] if every solve done is, and otherwise the status of one that is not.
    pub fn status(&self) -> Status {
        let mut statuses = self.records().map(|record| record.status);
        statuses
            .find(|&status| status != Status::Optimal)
            .unwrap_or_default()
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

    pub(super) fn series(&self) -> Vec<Series<'_>> {
        let mut all = Vec::new();
        let by_discount = self
            .slots
            .chunks(self.design.shapes.len() * self.design.repeats);
        for (&discount, slots) in self.design.discounts.iter().zip(by_discount) {
            for (index, region) in self.design.regions.iter().enumerate() {
                let sizes = slots
                    .iter()
                    .flatten()
                    .map(|record| record.prices[index].abs());
                let largest = sizes.fold(self.design.typical_cost, f64::max);
                let by_shape = self
                    .design
                    .shapes
                    .iter()
                    .zip(slots.chunks(self.design.repeats));
                let samples = by_shape.filter_map(|(shape, slots)| {
                    let prices = slots.iter().flatten().map(|record| record.prices[index]);
                    Some((shape, Sample::new(prices.collect(), largest)?))
                });
                all.push(Series {
                    discount,
                    region,
                    noise: statistics::NOISE * largest,
                    samples: samples.collect(),
                });
            }
        }
        all
    }
}

/// One region's prices at one discount, for each shape that has any.
pub(super) struct Series<'a> {
    pub(super) discount: f64,
    pub(super) region: &'a str,
    /// Absolute. Prices that differ by no more than this differ by rounding.
    pub(super) noise: f64,
    pub(super) samples: Vec<(&'a Shape, Sample)>,
}

fn bad_record(record: &Record, reason: &'static str) -> Error {
    Error::BadRecord {
        shape: record.shape.clone(),
        repeat: record.repeat,
        reason,
    }
}
