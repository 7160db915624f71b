//! The table of what a cost is made of.

use hydro_plan::CostParts;

use crate::format::{Figures, percent};
use crate::html::{Cell, Page};

/// A section with each part of an expected cost, its share of all that is paid, and the total.
pub(crate) fn add_cost_parts(page: &mut Page, parts: &CostParts) {
    let mut paid = vec![
        ("Thermal generation", parts.thermal),
        ("Deficit", parts.deficit),
        ("Spill", parts.spill),
        ("Flows on links", parts.flows),
    ];
    let occasional = [
        ("Storage below its minimum", parts.shortfall),
        ("Missing water, a penalty", parts.missing_water),
        ("Stages after the tree, by the policy", parts.future),
    ];
    paid.extend(occasional.into_iter().filter(|&(_, cost)| cost != 0.0));
    let mut sums = vec![("Total", parts.total())];
    if parts.terminal_value != 0.0 {
        sums.insert(
            0,
            ("Worth of the water left, taken off", parts.terminal_value),
        );
    }
    let money = Figures::fitting(paid.iter().chain(&sums).map(|&(_, cost)| cost), 6);
    let all_paid: f64 = paid.iter().map(|&(_, cost)| cost.max(0.0)).sum();
    let row = |(label, cost): (&str, f64), has_share: bool| {
        let share = (has_share && cost > 0.0).then(|| cost / all_paid);
        vec![
            Cell::text(label),
            Cell::Figure(money.grouped(cost)),
            Cell::Figure(share.map(percent).unwrap_or_default()),
            match has_share {
                true => Cell::share(share.unwrap_or(0.0)),
                false => Cell::text(""),
            },
        ]
    };
    let rows = paid.iter().map(|&part| row(part, true));
    page.heading("What the cost is made of").table(
        &[
            "Part",
            "Expected, discounted cost",
            "Share of what is paid",
            "",
        ],
        rows.chain(sums.iter().map(|&sum| row(sum, false))),
    );
}
