//! Water value against storage.

use hydro_plan::Error;
use hydro_plan::policy::Policy;

use super::run::Run;
use crate::html::{Page, Pen, Plot};
use crate::hydro::{Timeline, has_reservoir};

/// The stages that get a curve.
const CURVES: usize = 4;

/// Each curve solves a stage thousands of times, so reservoirs past this many get none.
const MOST_PLOTTED: usize = 12;

/// Adds nothing if there is one stage, or no reservoir.
pub(super) fn add_section(
    page: &mut Page,
    policy: &Policy,
    run: Run<'_>,
    timeline: Timeline,
) -> Result<(), Error> {
    let stages = chosen_stages(policy.inflows().stage_count(), policy.inflows().period());
    let regions = policy.case().regions().iter().enumerate();
    let mut reservoirs = regions.filter(|(_, region)| has_reservoir(region));
    let mut plots = Vec::new();
    for (index, region) in reservoirs.by_ref().take(MOST_PLOTTED) {
        let mut plot = Plot::new(region.name(), "storage", "money a unit");
        let mut has_points = false;
        for (color, &stage) in stages.iter().enumerate() {
            let curve = policy.water_value_curve(run.simulation, stage, index)?;
            has_points |= !curve.is_empty();
            let pen = Pen::color(color).label(format!("end of {}", timeline.name(stage)));
            plot.line(pen, curve.iter().map(|point| [point.storage, point.value]));
        }
        plot.include_y(0.0);
        plots.extend(has_points.then_some(plot));
    }
    if plots.is_empty() {
        return Ok(());
    }
    let unit = timeline.unit();
    page.heading("Water value against storage").text(&format!(
        "What one more unit left in store at the end of a {unit} saves later. It pays to run a \
         thermal plant that costs less than this, and keep the water. The other reservoirs and the \
         latest inflows are at their means. Each curve spans only the storage that the {} reached \
         in that {unit}, since the policy knows little of any other.",
        run.phrase()
    ));
    page.plots(&plots);
    if reservoirs.next().is_some() {
        page.text(&format!(
            "Only the first {MOST_PLOTTED} reservoirs are plotted."
        ));
    }
    Ok(())
}

/// Stages spread evenly over the second year, when storage has fanned out and the end is far off.
/// A policy of under three years has them spread over all but its first stage, where every path
/// stores the same, and its last, which has no future.
fn chosen_stages(count: usize, period: usize) -> Vec<usize> {
    let span = match count {
        ..=2 => 0..count - 1,
        _ if count >= 3 * period && period > 1 => period..2 * period,
        _ => 1..count - 1,
    };
    let curves = CURVES.min(span.len());
    (0..curves)
        .map(|index| span.start + (2 * index + 1) * span.len() / (2 * curves))
        .collect()
}
