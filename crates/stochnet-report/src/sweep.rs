//! The section of a plan's page on a sweep of demand.

use hydro_plan::{Case, SweepPlan, SweepPoint};

use crate::format::Figures;
use crate::html::{Cell, Page, Pen, Plot};
use crate::remarks::sweep_remarks;

/// As many as there are colours.
const MOST_PLOTTED: usize = 6;

pub(crate) fn add_demand_sweep(page: &mut Page, case: &Case, sweep: &[SweepPoint]) {
    if sweep.is_empty() {
        return;
    }
    page.heading("If demand were higher or lower").text(
        "Each row is a plan of its own on the same tree, with every region's demand multiplied by \
         the factor.",
    );
    let mut points: Vec<&SweepPoint> = sweep.iter().collect();
    points.sort_by(|a, b| a.factor.total_cmp(&b.factor));
    add_table(page, case, &points);
    page.notes(sweep_remarks(case, sweep));
    if points.iter().all(|point| point.outcome.is_err()) {
        return;
    }

    let draw = |plot: &mut Plot, pen: Pen, figure: &dyn Fn(&SweepPlan) -> f64| {
        let curve = (points.iter()).map(|point| {
            [
                point.factor,
                point.outcome.as_ref().map_or(f64::NAN, figure),
            ]
        });
        plot.line(pen.clone(), curve.clone()).dots(pen, curve);
        plot.include_y(0.0);
    };
    let mut cost = Plot::new("Expected cost", "factor on demand", "money");
    draw(&mut cost, Pen::color(0).label("all regions"), &|at| at.cost);
    let mut prices = Plot::new("Price now", "factor on demand", "money a unit");
    for (index, region) in case.regions().iter().enumerate().take(MOST_PLOTTED) {
        let pen = Pen::color(index).label(region.name());
        draw(&mut prices, pen, &|at| at.prices[index]);
    }
    page.plots(&[cost, prices]);
    page.text("Regions with the same price hide each other's lines.");
    if case.regions().len() > MOST_PLOTTED {
        page.text(&format!(
            "Only the prices of the first {MOST_PLOTTED} regions are plotted."
        ));
    }
}

fn add_table(page: &mut Page, case: &Case, points: &[&SweepPoint]) {
    let plans = || points.iter().flat_map(|point| &point.outcome);
    let cost = Figures::fitting(plans().map(|plan| plan.cost), 6);
    let energy = Figures::fitting(plans().map(|plan| plan.deficit), 4);
    let price = Figures::fitting(plans().flat_map(|plan| plan.prices.clone()), 6);
    let has_deficit = plans().any(|plan| plan.deficit > 0.0);
    let mut header = vec!["Factor".to_owned(), "Expected cost".to_owned()];
    header.extend(has_deficit.then(|| "Expected deficit".to_owned()));
    header.extend((case.regions().iter()).map(|region| format!("Price, {}", region.name())));
    let rows = points.iter().map(|point| {
        let mut figures = match &point.outcome {
            Ok(plan) => [cost.grouped(plan.cost)]
                .into_iter()
                .chain(has_deficit.then(|| energy.grouped(plan.deficit)))
                .chain(plan.prices.iter().map(|&at| price.grouped(at)))
                .collect(),
            Err(error) if error.is_infeasible() => vec!["infeasible".to_owned()],
            Err(_) => vec!["not solved".to_owned()],
        };
        figures.resize(header.len() - 1, String::new());
        let figures = figures.into_iter().map(Cell::Figure);
        [Cell::text(point.factor)]
            .into_iter()
            .chain(figures)
            .collect()
    });
    page.table(&header, rows);
}
