//! The page of a policy: what to do now, how far training got, and what simulations found.

mod comparison;
mod convergence;
mod finding;
mod run;
mod unmet;
mod water_values;

use std::io::{self, Write};

use hydro_plan::policy::{Policy, Simulation, TrainStatus};
use scenario_tree::Time;

use crate::format::{counted, number};
use crate::html::Page;
use crate::hydro::{
    Bands, Measure, Provenance, Timeline, add_cost_parts, add_deficit_risk, add_now, end_remark,
};
use crate::mismatch;
use crate::spread::Spread;
use run::{Paths, Run};

/// One self-contained HTML page that opens with a policy's finding. It has the decisions and prices
/// of stage 0, and the progress of training.
///
/// Simulations add their costs side by side, and any missing water or breach. One of them also gives
/// the parts of the cost, the risk of a deficit, bands by region and link, and water value against
/// storage. That is the first that is set of [`simulated`](Self::simulated),
/// [`historical`](Self::historical) and [`evaluated`](Self::evaluated).
///
/// ```
/// use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions};
/// use hydro_plan::policy::{SimulateOptions, TrainOptions};
/// use hydro_plan::{Case, Region, Thermal};
/// use scenario_tree::Time;
/// use stochnet_report::{PolicyReport, Provenance};
///
/// let town = Region::new("town").demand(9.0).hydro_max(9.0).storage_max(20.0);
/// let case = Case::builder().region(town.thermal(Thermal::at_cost(2.0))).build()?;
/// let month = Openings::new().opening(0.5, &[0.0]).opening(0.5, &[8.0]);
/// let inflows = InflowModel::builder(["town"], &[5.0]).stage(month).build()?;
///
/// let mut policy = Policy::new(&case, &inflows, &PolicyOptions::new())?;
/// let status = policy.train(&TrainOptions::new())?;
/// let simulation = policy.simulate(200, &SimulateOptions::new())?;
///
/// let mut page = Vec::new();
/// PolicyReport::new(&policy, status)
///     .provenance(Provenance::new().case("A small town").start(Time::new(2030, 12)))
///     .simulated(&simulation)
///     .write(&mut page)?;
/// assert!(String::from_utf8(page)?.contains("The price in Dec 2030 is 2."));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PolicyReport<'a> {
    policy: &'a Policy,
    status: TrainStatus,
    provenance: Provenance,
    simulated: Option<Run<'a>>,
    historical: Option<Run<'a>>,
    evaluated: Option<Run<'a>>,
}

impl<'a> PolicyReport<'a> {
    /// The page of `policy`, whose training ended with `status`.
    pub fn new(policy: &'a Policy, status: TrainStatus) -> Self {
        Self {
            policy,
            status,
            provenance: Provenance::new(),
            simulated: None,
            historical: None,
            evaluated: None,
        }
    }

    /// States where the policy comes from. The risk measure and the seed shown are always the
    /// policy's own, and so is the start if its inflows have one.
    pub fn provenance(mut self, provenance: Provenance) -> Self {
        self.provenance = provenance;
        self
    }

    /// Adds a simulation on [fresh paths](Policy::simulate).
    pub fn simulated(mut self, simulation: &'a Simulation) -> Self {
        self.simulated = Some(Run::new(Paths::Fresh, simulation));
        self
    }

    /// Adds a simulation on the [history's own
    /// years](hydro_plan::policy::InflowModel::historical_paths), with the time that each starts in.
    pub fn historical(mut self, simulation: &'a Simulation, starts: &'a [Time]) -> Self {
        self.historical = Some(Run::new(Paths::History(starts), simulation));
        self
    }

    /// Adds a simulation on a [table of scenarios](Policy::evaluate).
    pub fn evaluated(mut self, simulation: &'a Simulation) -> Self {
        self.evaluated = Some(Run::new(Paths::Table, simulation));
        self
    }

    /// Writes the page. It solves stage 0, and a few stages for the curves of water value.
    ///
    /// # Errors
    ///
    /// If `out` fails, the policy has not been trained, a simulation is not of the policy, the
    /// historical paths do not have one start each, or the start is no month.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let (policy, case) = (self.policy, self.policy.case());
        let runs = [self.simulated, self.historical, self.evaluated];
        let runs: Vec<Run<'_>> = runs.into_iter().flatten().collect();
        runs.iter().try_for_each(|run| run.check(policy))?;
        let now = policy.first_decision().map_err(refused)?;
        let provenance = self.full_provenance();
        let timeline = provenance.timeline()?;

        let span = timeline.span(0, policy.inflows().stage_count() - 1);
        let mut page = Page::new(&format!("Operating policy, {span}"));
        page.lead(&finding::sentences(
            policy,
            self.status,
            &now,
            &runs,
            timeline,
        ));
        page.warnings(&unmet::warnings(policy, &now, &runs));
        provenance.add_to(&mut page)?;
        add_now(&mut page, case, timeline, now.regions(), None);
        unmet::add_tables(&mut page, policy, &runs, timeline);
        convergence::add_section(&mut page, policy, self.status, self.simulated);
        comparison::add_section(&mut page, policy, &runs);
        if let Some(&run) = runs.first() {
            add_operation(&mut page, policy, run, timeline)?;
        }
        page.write(out)
    }

    fn full_provenance(&self) -> Provenance {
        let (policy, case, inflows) = (self.policy, self.policy.case(), self.policy.inflows());
        let mut size = vec![
            counted(case.regions().len(), "region"),
            counted(case.links().len(), "link"),
            counted(inflows.stage_count(), "stage"),
        ];
        let openings = (1..inflows.stage_count()).map(|stage| inflows.opening_count(stage));
        size.extend(
            openings
                .clone()
                .min()
                .zip(openings.max())
                .map(|(least, most)| {
                    let up_to = if least < most { "up to " } else { "" };
                    format!("{up_to}{} a stage", counted(most, "possible inflow"))
                }),
        );
        let risk = match policy.risk() {
            risk if risk.is_neutral() => "neutral: the policy minimises the mean cost".to_owned(),
            risk => format!("averse (nested CVaR): each stage minimises {risk}"),
        };
        let discount = match case.discount() {
            1.0 => "none".to_owned(),
            factor => format!("a factor of {} a stage", number(factor)),
        };
        (self.provenance.clone().completed_by(inflows))
            .detail("Size", size.join(", "))
            .detail("Risk", risk)
            .detail("Discount", discount)
            .seed(policy.seed())
    }
}

fn refused(error: hydro_plan::Error) -> io::Error {
    mismatch(&error.to_string())
}

/// The sections on what the policy does along the paths of `run`.
fn add_operation(
    page: &mut Page,
    policy: &Policy,
    run: Run<'_>,
    timeline: Timeline,
) -> io::Result<()> {
    let (case, simulation, paths) = (policy.case(), run.simulation, run.phrase());
    add_cost_parts(page, &simulation.cost_parts());
    page.text(&format!("These are means over {paths}."));
    let caution = format!("Both come from {paths}, which may miss a rarer drought.");
    add_deficit_risk(page, case, timeline, simulation.deficit_risk(), &caution);

    let unit = timeline.unit();
    let mut notes = vec![format!(
        "Lines are means, and bands run between percentiles of {paths}. Generation has the band \
         from 5% to 95%. A few extreme paths can pull a mean outside its bands. Prices are in each \
         {unit}'s own money."
    )];
    notes.extend(end_remark(case, timeline));
    let bands = Bands {
        case,
        timeline,
        stages: policy.inflows().stage_count(),
        of_region: &|region, (of, _): Measure| Spread::of_bands(simulation.bands(region, of)),
        of_link: &|link| Spread::of_bands(simulation.flow_bands(link)),
    };
    bands.add_regions(page, "The policy", &notes);
    water_values::add_section(page, policy, run, timeline).map_err(refused)?;
    bands.add_links(page, simulation.link_use());
    Ok(())
}
