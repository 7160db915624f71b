//! The cost on each kind of path, and on the history's worst years.

use hydro_plan::policy::Policy;

use super::run::{Paths, Run};
use crate::format::{Figures, number};
use crate::html::{Cell, Page, Pen, Plot};

/// The years that are listed.
const WORST_YEARS: usize = 5;

pub(super) fn add_section(page: &mut Page, policy: &Policy, runs: &[Run<'_>]) {
    if runs.is_empty() {
        return;
    }
    let money = Figures::fitting(runs.iter().map(|run| run.simulation.mean()), 6);
    let rows = runs.iter().map(|run| {
        let costs = || run.simulation.costs().iter().copied();
        let interval = run.simulation.interval().map_or("-".to_owned(), |ends| {
            let [low, high] = [*ends.start(), *ends.end()].map(|end| money.grouped(end));
            format!("{low} to {high}")
        });
        let figures = [
            number(run.count() as f64),
            money.grouped(run.simulation.mean()),
            interval,
            money.grouped(costs().fold(f64::INFINITY, f64::min)),
            money.grouped(costs().fold(f64::NEG_INFINITY, f64::max)),
        ];
        let mut row = vec![Cell::text(run.name())];
        row.extend(figures.map(Cell::Figure));
        row
    });
    let header = [
        "Inflows",
        "Paths",
        "Mean cost",
        "95% interval",
        "Cheapest path",
        "Dearest path",
    ];
    let meanings: Vec<&str> = runs.iter().map(|run| meaning(run.paths)).collect();
    page.heading("What the policy costs")
        .table(&header, rows)
        .text(&format!(
            "Costs are discounted, less the worth of any water left at the end. {}",
            meanings.join(" ")
        ));
    for &run in runs {
        add_years(page, policy, run, money);
    }
}

fn meaning(paths: Paths<'_>) -> &'static str {
    match paths {
        Paths::Fresh => {
            "Fresh paths are drawn from the inflow model, apart from those of training."
        }
        Paths::History(_) => {
            "A historical path starts from the storage and inflow of stage 0, and goes on as the \
             record did from one of its years; it tests the model as well as the policy."
        }
        Paths::Table => "The table's scenarios count by their weights, if they have any.",
    }
}

/// Adds nothing unless the paths are the history's, and differ in cost.
fn add_years(page: &mut Page, policy: &Policy, run: Run<'_>, money: Figures) {
    let years = run.years_by_cost();
    let (Some(&(_, most)), Some(&(_, least))) = (years.first(), years.last()) else {
        return;
    };
    if most == least {
        return;
    }
    let mut plot = Plot::new("", "year in which the path starts", "money");
    let bar = |&(year, cost): &(i64, f64)| [year as f64 - 0.5, year as f64 + 0.5, cost];
    let (worst, others) = years.split_at(WORST_YEARS.min(years.len() / 2));
    plot.bars(Pen::color(1).label("the worst"), worst.iter().map(bar))
        .bars(Pen::color(0).label("other years"), others.iter().map(bar))
        .whole_x();
    let mean = run.simulation.mean();
    let rows = worst.iter().map(|&(year, cost)| {
        let mut row = vec![Cell::text(year), Cell::Figure(money.grouped(cost))];
        if least >= 0.0 {
            row.extend([
                Cell::Figure(format!("{:.1}", cost / mean)),
                Cell::share(cost / most),
            ]);
        }
        row
    });
    let mut text =
        "A year is left out if its path meets a gap in the record, or its end.".to_owned();
    if policy.inflows().stage_count() > policy.inflows().period() {
        text += " Each path is longer than a year, so neighbouring ones share their droughts.";
    }
    page.heading("The worst years of the history").text(&text);
    page.plot(&plot)
        .table(&["Path starts in", "Cost", "Times the mean", ""], rows);
}
