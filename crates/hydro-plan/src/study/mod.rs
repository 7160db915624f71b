//! How far the root prices depend on the tree.

mod cautions;
mod extend;
mod finding;
mod options;
mod random;
mod record;
mod results;
mod run;
mod statistics;

use scenario_tree::Scenarios;
use stochnet_core::Hook;

pub use finding::{Finding, Gap, Scatter};
pub use options::StudyOptions;
pub use record::Record;
pub use results::{Comparison, Study, Summary};
pub use statistics::{Normality, Welch};

use crate::case::Case;
use crate::error::Error;

/// Plans `case` on many trees of each shape, all clustered from `scenarios` with different seeds.
///
/// Each tree is solved with the case's discount and without any, or once if the case has none.
/// This is the experiment of section 3.4 of the dissertation that the [crate](crate) cites. Solves
/// run side by side on rayon's current pool. No record depends on the number of threads, on
/// sharding, on resuming, or on the other shapes and repeats in the study, so a study can be
/// [extended](Study::extended).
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
pub fn study(
    case: &Case,
    scenarios: &Scenarios,
    options: &StudyOptions<Hook<'_>>,
) -> Result<Study, Error> {
    let mut study = Study::from_records(case, options, options.finished.iter().cloned())?;
    options.check(case, scenarios)?;
    study.merge(run::missing_solves(case, scenarios, options, &study)?)?;
    Ok(study)
}
