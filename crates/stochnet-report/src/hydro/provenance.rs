//! Where a result comes from.

use hydro_plan::policy::InflowModel;
use scenario_tree::{ParModel, Time};

use super::Timeline;
use crate::format::counted;
use crate::html::Page;

/// What a page says about where its result comes from, and the month at which its stages start.
/// What is not set is left off the page.
///
/// ```
/// use scenario_tree::Time;
/// use stochnet_report::Provenance;
///
/// let provenance = Provenance::new()
///     .case("brazil.toml")
///     .inflows("the 82 years of the record")
///     .detail("Prepared for", "the weekly meeting")
///     .seed(7)
///     .start(Time::new(2013, 1));
/// assert_eq!(provenance.get_start(), Some(Time::new(2013, 1)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Provenance {
    case: Option<String>,
    inflows: Option<String>,
    details: Vec<(String, String)>,
    seed: Option<u64>,
    start: Option<Time>,
}

impl Provenance {
    /// Says nothing. Axes count stages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the case, as by its file.
    pub fn case(mut self, name: impl ToString) -> Self {
        self.case = Some(name.to_string());
        self
    }

    /// Says where the inflows come from.
    pub fn inflows(mut self, description: impl ToString) -> Self {
        self.inflows = Some(description.to_string());
        self
    }

    /// Says that the inflows come from `model`, with its orders and the span of its history.
    pub fn inflow_model(self, model: &ParModel) -> Self {
        let seasons = model.series().iter().flat_map(|series| series.seasons());
        let orders = seasons.map(|season| season.phi().len());
        let orders = match (orders.clone().min(), orders.max()) {
            (Some(least), Some(most)) if least < most => format!("orders {least} to {most}"),
            (_, only) => format!("order {}", only.unwrap_or(0)),
        };
        let history = model.history();
        let fitted = match model.in_logs() {
            true => "the logarithms of the history",
            false => "the history",
        };
        self.inflows(format_args!(
            "periodic autoregression of {orders}, fitted to {fitted} from {} to {}",
            history.start(),
            history.end()
        ))
    }

    /// Adds a line of your own, such as how the tree was built.
    pub fn detail(mut self, label: impl ToString, text: impl ToString) -> Self {
        self.details.push((label.to_string(), text.to_string()));
        self
    }

    /// States the seed of the random numbers.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Sets the month of stage 0. Axes then show months, and years are those of the calendar. A
    /// page refuses a season that is not from 1 to 12.
    pub fn start(mut self, month: Time) -> Self {
        self.start = Some(month);
        self
    }

    /// The month of stage 0, if it is set.
    pub fn get_start(&self) -> Option<Time> {
        self.start
    }

    /// Takes the start from a policy's inflows if they have one, and describes them if nothing does.
    pub(crate) fn completed_by(mut self, model: &InflowModel) -> Self {
        if let Some(start) = model.start() {
            self.start = (model.period() == 12).then_some(start);
        }
        let kind = match model.order() {
            _ if model.stage_count() == 1 => "known in advance".to_owned(),
            0 => "independent from stage to stage".to_owned(),
            lags => format!("a linear model with {}", counted(lags, "lag")),
        };
        self.inflows.get_or_insert(kind);
        self
    }

    pub(crate) fn timeline(&self) -> std::io::Result<Timeline> {
        Timeline::new(self.start)
    }

    /// Writes the lines that are set.
    pub(crate) fn add_to(&self, page: &mut Page) -> std::io::Result<()> {
        let timeline = self.timeline()?;
        let first = [
            ("Case", self.case.clone()),
            ("Inflows", self.inflows.clone()),
        ];
        let details = (self.details.iter()).map(|(label, text)| (&**label, Some(text.clone())));
        let last = [
            ("Stage 0", self.start.map(|_| timeline.name(0))),
            ("Seed", self.seed.map(|seed| seed.to_string())),
        ];
        let lines = first.into_iter().chain(details).chain(last);
        page.definitions(lines.filter_map(|(label, text)| Some((label, text?))));
        Ok(())
    }
}
