//! Bands of each region's prices, generation and storage, and of each link's flow.

use hydro_plan::{ByStage, Case, Link, LinkUse, RegionPlan};

use super::Timeline;
use crate::format::{Figures, number, percent};
use crate::html::{Cell, Page, Pen, Plot};
use crate::spread::Spread;

/// Regions, and links, past this many are in the tables but get no plots.
const MOST_PLOTTED: usize = 24;

/// Longer plans get the whole width of the page for each plot, so that their seasons stay apart.
const MOST_STAGES_SIDE_BY_SIDE: usize = 132;

/// A limit is drawn if it is at most this many times the highest value; more would flatten the plot.
const NEAR_LIMIT: f64 = 4.0;

pub(crate) type Quantity = fn(&RegionPlan) -> f64;

/// Draws any result that can give the spread of its quantities by stage.
pub(crate) struct Bands<'a> {
    pub(crate) case: &'a Case,
    pub(crate) timeline: Timeline,
    pub(crate) stages: usize,
    /// Takes the region's position.
    pub(crate) of_region: &'a dyn Fn(usize, Quantity) -> Vec<Spread>,
    /// Takes the link's position.
    pub(crate) of_link: &'a dyn Fn(usize) -> Vec<Spread>,
}

impl Bands<'_> {
    /// A section for each region that is more than a transit point.
    pub(crate) fn add_regions(&self, page: &mut Page) {
        let (regions, timeline) = (self.case.regions(), self.timeline);
        for (index, region) in regions.iter().enumerate().take(MOST_PLOTTED) {
            let spreads = |quantity| (self.of_region)(index, quantity);
            let activity: Quantity =
                |at| at.demand + at.thermal + at.inflow.abs() + at.stored + at.hydro;
            if is_always_zero(&spreads(activity)) {
                continue;
            }
            let money = "money a unit";
            let mut plots = vec![
                timeline.band_plot("Price", money, &spreads(|at| at.price)),
                self.generation_plot(index),
            ];
            if region.has_hydro() {
                let title = format!("Storage at the end of the {}", timeline.unit());
                plots.extend([
                    timeline.band_plot("Water value", money, &spreads(|at| at.water_value)),
                    self.limited_plot(&title, &spreads(|at| at.stored), region.get_storage_max()),
                ]);
            }
            self.add_plots(page.heading(region.name()), &plots);
        }
        if regions.len() > MOST_PLOTTED {
            page.text(&format!(
                "Only the first {MOST_PLOTTED} regions are plotted."
            ));
        }
    }

    /// A section with a table of all links, and a plot of each that carries anything.
    pub(crate) fn add_links(&self, page: &mut Page, uses: &[LinkUse]) {
        let links = self.case.links();
        if links.is_empty() {
            return;
        }
        let name = |link: &Link| format!("{} to {}", link.from(), link.to());
        let energy = Figures::fitting(uses.iter().map(|used| used.mean_flow), 4);
        let rows = links.iter().zip(uses).map(|(link, used)| {
            vec![
                Cell::text(name(link)),
                Cell::Figure(limit_text(link.get_max())),
                Cell::Figure(energy.grouped(used.mean_flow)),
                Cell::Figure(percent(used.at_limit)),
                Cell::share(used.at_limit),
            ]
        });
        let at_limit = format!("Share of {}s at the limit", self.timeline.unit());
        page.heading("Flows on links")
            .table(&["Link", "Limit", "Mean flow", &at_limit, ""], rows);

        let mut used = (0..links.len()).filter(|&index| uses[index].mean_flow > 0.0);
        let plot = |index: usize| {
            let link = &links[index];
            self.limited_plot(&name(link), &(self.of_link)(index), link.get_max())
        };
        let plots: Vec<Plot> = used.by_ref().take(MOST_PLOTTED).map(plot).collect();
        self.add_plots(page, &plots);
        if used.next().is_some() {
            page.text(&format!(
                "Only the first {MOST_PLOTTED} links that carry anything are plotted."
            ));
        }
    }

    fn add_plots(&self, page: &mut Page, plots: &[Plot]) {
        if self.stages <= MOST_STAGES_SIDE_BY_SIDE {
            page.plots(plots);
        } else {
            plots.iter().fold(page, Page::plot);
        }
    }

    fn limited_plot(&self, title: &str, spreads: &[Spread], limit: &ByStage) -> Plot {
        let mut plot = self.timeline.band_plot(title, "energy", spreads);
        let tops = spreads.iter().map(|at| at.outer()[2].max(at.mean()[1]));
        let reach = NEAR_LIMIT * tops.fold(0.0, f64::max);
        let limits = (0..spreads.len()).map(|stage| {
            let near = limit.at(stage).filter(|&limit| limit <= reach);
            [stage as f64, near.unwrap_or(f64::NAN)]
        });
        plot.line(Pen::grey().width(1.0).label("limit"), limits);
        plot
    }

    fn generation_plot(&self, region: usize) -> Plot {
        let mut plot = self.timeline.plot("Generation", "energy");
        let demand = (self.of_region)(region, |at| at.demand);
        plot.line(Pen::grey().label("demand"), demand.iter().map(Spread::mean));
        let sources: [(&str, usize, Quantity); 3] = [
            ("hydro", 0, |at| at.hydro + at.run_of_river),
            ("thermal", 1, |at| at.thermal),
            ("deficit", 3, |at| at.deficit),
        ];
        for (label, color, quantity) in sources {
            let spreads = (self.of_region)(region, quantity);
            if !is_always_zero(&spreads) {
                let pen = Pen::color(color);
                plot.band(pen.clone(), spreads.iter().map(Spread::outer))
                    .line(pen.label(label), spreads.iter().map(Spread::mean));
            }
        }
        plot
    }
}

fn is_always_zero(spreads: &[Spread]) -> bool {
    (spreads.iter()).all(|at| at.mean()[1] == 0.0 && at.variance == 0.0)
}

fn limit_text(limit: &ByStage) -> String {
    let values = limit.values().iter().copied();
    let least = values.clone().fold(f64::INFINITY, f64::min);
    match values.fold(0.0, f64::max) {
        _ if least == f64::INFINITY => "none".to_owned(),
        most if most == least => number(most),
        most => format!("{} to {}", number(least), number(most)),
    }
}
