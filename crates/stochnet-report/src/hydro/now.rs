//! The table of what to do now.

use hydro_plan::{Case, PriceRange, RegionPlan};

use super::Timeline;
use crate::format::Figures;
use crate::html::{Cell, Page};

/// A section with a row for each region's decisions and prices at stage 0.
pub(crate) fn add_now(
    page: &mut Page,
    case: &Case,
    timeline: Timeline,
    root: &[RegionPlan],
    ranges: Option<&[PriceRange]>,
) {
    let mut header = vec![
        "Region",
        "Price",
        "Water value",
        "Demand",
        "Hydro",
        "Thermal",
        "Net imports",
        "Deficit",
        "Surplus",
        "Spill",
        "Stored",
    ];
    if ranges.is_some() {
        header.push("Price range");
    }
    let quantities = |at: &RegionPlan| {
        [
            at.demand,
            at.hydro + at.run_of_river,
            at.thermal,
            at.imports - at.exports,
            at.deficit,
            at.surplus,
            at.spill,
            at.stored,
        ]
    };
    let is_above_noise = |value: &f64| value.abs() >= 1e-9;
    let prices = root.iter().flat_map(|at| [at.price, at.water_value]);
    let money = Figures::fitting(prices.filter(is_above_noise), 5);
    let energy = Figures::fitting(root.iter().flat_map(quantities).filter(is_above_noise), 5);
    let rows = root.iter().enumerate().map(|(index, at)| {
        let mut row = vec![Cell::text(case.regions()[index].name())];
        row.extend([at.price, at.water_value].map(|price| Cell::Figure(money.grouped(price))));
        row.extend(quantities(at).map(|quantity| Cell::Figure(energy.grouped(quantity))));
        row.extend(ranges.map(|ranges| Cell::Figure(money.price_range(ranges[index]))));
        row
    });
    page.heading(&format!("Now: {}", timeline.name(0))).table(&header, rows).text(
        "A price is what one more unit of demand would cost, and a water value is what one more \
         unit in the reservoir would save. Energy and money are in the case's own units.",
    );
}
