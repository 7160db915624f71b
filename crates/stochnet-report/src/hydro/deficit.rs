//! The table of the risk of a deficit.

use hydro_plan::{Case, DeficitRisk};

use super::Timeline;
use crate::format::{number, percent};
use crate::html::{Cell, Page};

/// The most regions, or years, side by side.
const MOST_ACROSS: usize = 6;

/// A section with a row for each year and a column for each region that can have a deficit.
/// Many regions get a row each instead.
/// `risks` are by region, then year. `caution` says how far they can be trusted.
pub(crate) fn add_deficit_risk(
    page: &mut Page,
    case: &Case,
    timeline: Timeline,
    risks: &[DeficitRisk],
    caution: &str,
) {
    page.heading("Risk of a deficit");
    let by_region = risks.chunk_by(|a, b| a.region == b.region);
    let exposed: Vec<&[DeficitRisk]> = (by_region.zip(case.regions()))
        .filter_map(|(years, region)| (!region.get_deficit().is_empty()).then_some(years))
        .collect();
    if exposed.is_empty() {
        page.text("No region has a deficit tier, so the case allows no demand to go unserved.");
        return;
    }
    page.text(&format!(
        "The chance that some demand goes unserved in at least one {} of the year. In brackets is \
         the expected energy not served. {caution}",
        timeline.unit()
    ));
    let at_risk = |years: &&&[DeficitRisk]| years.iter().any(|year| year.probability > 0.0);
    if exposed.iter().filter(at_risk).count() > 1 {
        page.text(
            "Where a deficit costs the same in linked regions, sharing it among them in another \
             way can be just as cheap.",
        );
    }
    let regions: Vec<String> = exposed.iter().map(|own| own[0].region.clone()).collect();
    let years: Vec<String> = exposed[0]
        .iter()
        .map(|own| year_name(timeline, own))
        .collect();
    if regions.len() <= MOST_ACROSS {
        add_grid(page, "Year", &years, &regions, |year, region| {
            cell(&exposed[region][year])
        });
    } else {
        add_grid(page, "Region", &regions, &years, |region, year| {
            cell(&exposed[region][year])
        });
    }
}

/// Columns that do not fit go on in a further table.
fn add_grid(
    page: &mut Page,
    corner: &str,
    rows: &[String],
    columns: &[String],
    cell: impl Fn(usize, usize) -> Cell,
) {
    for (names, first) in columns.chunks(MOST_ACROSS).zip((0..).step_by(MOST_ACROSS)) {
        let header: Vec<&str> = [corner]
            .into_iter()
            .chain(names.iter().map(String::as_str))
            .collect();
        let rows = rows.iter().enumerate().map(|(row, name)| {
            let cells = (first..first + names.len()).map(|column| cell(row, column));
            [Cell::text(name)].into_iter().chain(cells).collect()
        });
        page.table(&header, rows);
    }
}

/// A whole calendar year goes by its number, and any other by its stages.
pub(crate) fn year_name(timeline: Timeline, risk: &DeficitRisk) -> String {
    match risk.year {
        Some(year) if risk.last_stage == risk.first_stage + 11 => year.to_string(),
        _ => timeline.span(risk.first_stage, risk.last_stage),
    }
}

fn cell(risk: &DeficitRisk) -> Cell {
    Cell::Figure(match risk.probability > 0.0 {
        true => format!("{} ({})", percent(risk.probability), number(risk.energy)),
        false => "none found".to_owned(),
    })
}
