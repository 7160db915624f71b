//! Bands of each region's prices, generation and storage, and of each link's flow.

use hydro_plan::policy::Quantity;
use hydro_plan::{ByStage, Case, Link, LinkUse, Region, RegionPlan};

use super::Timeline;
use crate::format::{Figures, number, percent};
use crate::html::{Cell, Page, Pen, Plot};
use crate::spread::Spread;

/// Regions, and links, past this many are in the tables but get no plots.
const MOST_PLOTTED: usize = 64;

/// Past this many regions, or links, their plots are folded away.
const MOST_UNFOLDED: usize = 12;

/// Longer plans get the whole width of the page for each plot, so that their seasons stay apart.
const MOST_STAGES_SIDE_BY_SIDE: usize = 132;

/// A limit is drawn if it is at most this many times the highest value; more would flatten the plot.
const NEAR_LIMIT: f64 = 4.0;

/// A quantity that is drawn: as a simulation names it, and as it is read from a plan.
pub(crate) type Measure = (Quantity, fn(&RegionPlan) -> f64);

const DEMAND: Measure = (Quantity::Demand, |at| at.demand);
const INFLOW: Measure = (Quantity::Inflow, |at| at.inflow);
const STORED: Measure = (Quantity::Stored, |at| at.stored);
const HYDRO: Measure = (Quantity::AllHydro, |at| at.hydro + at.run_of_river);
const THERMAL: Measure = (Quantity::Thermal, |at| at.thermal);
const DEFICIT: Measure = (Quantity::Deficit, |at| at.deficit);
const PRICE: Measure = (Quantity::Price, |at| at.price);
const WATER_VALUE: Measure = (Quantity::WaterValue, |at| at.water_value);

/// Draws any result that can give the spread of its quantities by stage.
pub(crate) struct Bands<'a> {
    pub(crate) case: &'a Case,
    pub(crate) timeline: Timeline,
    pub(crate) stages: usize,
    /// Takes the region's position.
    pub(crate) of_region: &'a dyn Fn(usize, Measure) -> Vec<Spread>,
    /// Takes the link's position.
    pub(crate) of_link: &'a dyn Fn(usize) -> Vec<Spread>,
}

impl Bands<'_> {
    /// Plots of each region that is more than a transit point, after `notes` on how to read them.
    /// One stage makes no curves, so it gets none of this.
    pub(crate) fn add_regions(&self, page: &mut Page, subject: &str, notes: &[String]) {
        if self.stages == 1 {
            return;
        }
        let (regions, timeline) = (self.case.regions(), self.timeline);
        let unit = timeline.unit();
        page.heading(&format!("{subject}, {unit} by {unit}"));
        notes.iter().fold(&mut *page, |page, note| page.text(note));
        let is_folded = regions.len() > MOST_UNFOLDED;
        if is_folded {
            page.text("Open a region to see its plots.");
        }
        for (index, region) in regions.iter().enumerate().take(MOST_PLOTTED) {
            let spreads = |measure| (self.of_region)(index, measure);
            let activities = [DEMAND, THERMAL, INFLOW, STORED, HYDRO];
            if activities.iter().all(|&own| is_always_zero(&spreads(own))) {
                continue;
            }
            let money = "money a unit";
            let mut plots = vec![
                timeline.band_plot("Price", money, &spreads(PRICE)),
                self.generation_plot(index),
            ];
            if region.has_hydro() {
                plots.extend([
                    timeline.band_plot("Water value", money, &spreads(WATER_VALUE)),
                    self.storage_plot(index),
                ]);
            }
            if is_folded {
                page.folded(region.name(), |page| self.add_plots(page, &plots));
            } else {
                self.add_plots(page.heading(region.name()), &plots);
            }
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

        if self.stages == 1 {
            return;
        }
        let mut used = (0..links.len()).filter(|&index| uses[index].mean_flow > 0.0);
        let plot = |index: usize| {
            let link = &links[index];
            self.limited_plot(&name(link), &(self.of_link)(index), link.get_max())
        };
        let plots: Vec<Plot> = used.by_ref().take(MOST_PLOTTED).map(plot).collect();
        if plots.len() > MOST_UNFOLDED {
            page.folded("Plots of the links", |page| self.add_plots(page, &plots));
        } else {
            self.add_plots(page, &plots);
        }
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

    fn storage_plot(&self, index: usize) -> Plot {
        let (region, spreads) = (&self.case.regions()[index], (self.of_region)(index, STORED));
        let title = format!("Storage at the end of the {}", self.timeline.unit());
        let mut plot = self.limited_plot(&title, &spreads, region.get_storage_max());
        let least = |stage| region.get_storage_min().at(stage).unwrap_or(0.0);
        if (0..self.stages).any(|stage| least(stage) > 0.0) {
            let label = match region.get_storage_min_cost() {
                Some(_) => "minimum, at a cost",
                None => "minimum",
            };
            let minimums = (0..self.stages).map(|stage| [stage as f64, least(stage)]);
            plot.line(Pen::color(1).width(1.5).label(label), minimums);
        }
        plot
    }

    fn generation_plot(&self, region: usize) -> Plot {
        let mut plot = self.timeline.plot("Generation", "energy");
        let demand = (self.of_region)(region, DEMAND);
        plot.line(Pen::grey().label("demand"), demand.iter().map(Spread::mean));
        let sources = [
            ("hydro", 0, HYDRO),
            ("thermal", 1, THERMAL),
            ("deficit", 3, DEFICIT),
        ];
        for (label, color, measure) in sources {
            let spreads = (self.of_region)(region, measure);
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
    spreads.iter().all(|at| at.is_zero)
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

/// Why the last stages drain the reservoirs, if the case has some and gives their water no value.
pub(crate) fn end_remark(case: &Case, timeline: Timeline) -> Option<String> {
    let mut regions = case.regions().iter();
    let is_worthless = regions.clone().all(|own| own.get_terminal_value() == 0.0);
    (is_worthless && regions.any(has_reservoir)).then(|| {
        format!(
            "The case puts no value on water left at the end, so the last {}s use it more freely \
             than a system that goes on would.",
            timeline.unit()
        )
    })
}

pub(crate) fn has_reservoir(region: &Region) -> bool {
    (region.get_storage_max().values().iter()).any(|&max| max > 0.0)
}
