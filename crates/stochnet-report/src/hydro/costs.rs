//! The table of what a cost is made of.

use hydro_plan::CostParts;

use crate::format::{Figures, percent};
use crate::html::{Cell, Page};

/// A section with each part of an expected cost, its share of all that is paid, and the total.
pub(crate) fn add_cost_parts(page: &mut Page, parts: &CostParts) {
    let paid = [
        ("Thermal generation", parts.thermal),
        ("Deficit", parts.deficit),
        ("Spill", parts.spill),
        ("Flows on links", parts.flows),
    ];
    let sums = [
        ("Worth of the water left, taken off", parts.terminal_value),
        ("Total", parts.total()),
    ];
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
    let rows = paid.map(|part| row(part, true)).into_iter();
    page.heading("What the cost is made of").table(
        &[
            "Part",
            "Expected, discounted cost",
            "Share of what is paid",
            "",
        ],
        rows.chain(sums.map(|sum| row(sum, false))),
    );
}
