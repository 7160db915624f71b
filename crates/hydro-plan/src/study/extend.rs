//! Growing a study without solving anything twice.

use scenario_tree::Scenarios;
use stochnet_core::Hook;

use super::options::StudyOptions;
use super::record::Record;
use super::results::Study;
use crate::case::Case;
use crate::error::Error;

impl Study {
    /// The study that `options` describe, with more or other repeats and shapes than this one. Only
    /// the solves that this one lacks are made, and the result is that of a fresh
    /// [`study`](crate::study). This one is left as it is, so asking for less loses nothing.
    ///
    /// The case, the scenarios, the seed, the way of building trees and the solver must be those of
    /// this study. Its records cannot show all of that; the caller must see to it.
    ///
    /// ```
    /// use hydro_plan::{Case, Region, StudyOptions, Thermal, study};
    /// use scenario_tree::Scenarios;
    ///
    /// let town = Region::new("town").demand(9.0).hydro_max(5.0).thermal(Thermal::at_cost(2.0));
    /// let case = Case::builder().region(town).build()?;
    /// let scenarios = Scenarios::new(["town"], 2, vec![1.0, 0.0, 1.0, 8.0])?;
    /// let first = study(&case, &scenarios, &StudyOptions::new(["1-2".parse()?]).repeats(2))?;
    ///
    /// let more = StudyOptions::new(["1-1".parse()?, "1-2".parse()?]).repeats(5);
    /// let extended = first.extended(&case, &scenarios, &more)?;
    /// assert_eq!(extended, study(&case, &scenarios, &more)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::BadOption`] if the regions, the discount or the seed are not this study's, and
    /// otherwise as [`study`](crate::study).
    pub fn extended(
        &self,
        case: &Case,
        scenarios: &Scenarios,
        options: &StudyOptions<Hook<'_>>,
    ) -> Result<Self, Error> {
        let wanted = Self::from_records(case, options, [])?;
        if (wanted.regions(), wanted.discounts()) != (self.regions(), self.discounts()) {
            let reason = "its regions or its discount are not those of the study to extend";
            return Err(Error::bad_option("case", reason));
        }
        if wanted.seed() != self.seed() {
            let reason = format!("the study to extend has the seed {}", self.seed());
            return Err(Error::bad_option("seed", reason));
        }
        let known = self.records().filter(|record| wanted.asks_for(record));
        let known = known.chain(&options.finished).cloned();
        super::study(case, scenarios, &options.clone().resume(known))
    }

    /// Whether `record` is of one of this study's shapes and repeats. Of the records of a larger
    /// study, these are the ones to [`merge`](Self::merge) or [`resume`](StudyOptions::resume) with.
    pub fn asks_for(&self, record: &Record) -> bool {
        record.repeat < self.repeats() && self.shapes().contains(&record.shape)
    }
}
