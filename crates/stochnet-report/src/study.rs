//! The page of a study: price against shape, and histograms.

use std::io::{self, Write};

use hydro_plan::{Study, Summary};
use scenario_tree::Shape;

use crate::finding::study_finding;
use crate::format::{Figures, number, p_value};
use crate::html::{Cell, Page, Pen, Plot};
use crate::hydro::Provenance;
use crate::remarks::study_remarks;

/// Regions past this many are left off the page.
const MOST_REGIONS: usize = 12;

/// Writes the page of a [`StudyReport`] with no provenance but the study's seed.
///
/// # Errors
///
/// If `out` fails.
pub fn write_study_report(study: &Study, out: impl Write) -> io::Result<()> {
    StudyReport::new(study).write(out)
}

/// One self-contained HTML page that opens with the study's [finding](crate::study_finding). It has
/// each region's root price against the tree's shape, with the case's discount and without, and
/// histograms of the least and the most normal shapes.
#[derive(Clone, Debug)]
#[must_use]
pub struct StudyReport<'a> {
    study: &'a Study,
    provenance: Provenance,
}

impl<'a> StudyReport<'a> {
    /// The page of `study`, whole or in part.
    pub fn new(study: &'a Study) -> Self {
        Self {
            study,
            provenance: Provenance::new(),
        }
    }

    /// States where the study comes from. The seed shown is always the study's own.
    pub fn provenance(mut self, provenance: Provenance) -> Self {
        self.provenance = provenance;
        self
    }

    /// Writes the page.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the start is no month.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut page = Page::new("Prices against the shape of the tree");
        page.lead(&study_finding(self.study));
        let provenance = self.provenance.clone().seed(self.study.seed());
        provenance.add_to(&mut page)?;
        add_statistics(&mut page, self.study);
        page.write(out)
    }
}

fn add_statistics(page: &mut Page, study: &Study) {
    let solves = study.records().count();
    page.facts([
        ("Shapes", study.shapes().len().to_string()),
        ("Trees of each", study.repeats().to_string()),
        (
            "Solves done",
            format!(
                "{} of {}",
                number(solves as f64),
                number(study.total() as f64)
            ),
        ),
    ]);
    page.notes(study_remarks(study));
    page.text(
        "All trees are clustered from the same scenarios. The root price is that of stage 0. Dots are mean root \
         prices, and whiskers reach one standard deviation to each side. A line joins shapes that \
         differ only in their nodes at stage 1.",
    );
    let summaries = study.summaries();
    for region in study.regions().iter().take(MOST_REGIONS) {
        page.heading(region);
        for &discount in study.discounts() {
            let rows = summaries
                .iter()
                .filter(|row| row.region == *region && row.discount == discount);
            let rows: Vec<&Summary> = rows.collect();
            let title = match discount {
                1.0 => "No discount".to_owned(),
                _ => format!("Discount {} a stage", number(discount)),
            };
            page.plot(&price_plot(&title, &rows));
            page.plots(&histograms(&rows));
        }
        add_table(
            page,
            study,
            summaries.iter().filter(|row| row.region == *region),
        );
    }
    if study.regions().len() > MOST_REGIONS {
        page.text(&format!("Only the first {MOST_REGIONS} regions are shown."));
    }
}

/// The counts after stage 1.
fn family(shape: &Shape) -> &[usize] {
    shape.counts().get(2..).unwrap_or_default()
}

fn price_plot(title: &str, rows: &[&Summary]) -> Plot {
    let mut plot = Plot::new(title, "shape", "root price");
    let mut place = 0;
    for (color, run) in rows
        .chunk_by(|a, b| family(&a.shape) == family(&b.shape))
        .enumerate()
    {
        let placed = || (place..).map(f64::from).zip(run);
        let means = || placed().map(|(x, row)| [x, row.mean]);
        let spreads =
            placed().filter_map(|(x, row)| Some([x, row.mean - row.sd?, row.mean + row.sd?]));
        plot.whiskers(Pen::color(color).width(1.0), spreads);
        plot.line(Pen::color(color), means())
            .dots(Pen::color(color), means());
        place += run.len() as u32;
    }
    plot.x_names(rows.iter().map(|row| &row.shape));
    plot
}

/// The shapes whose prices look most and least normal.
fn histograms(rows: &[&Summary]) -> Vec<Plot> {
    let distance = |row: &Summary| row.normality.map_or(0.0, |test| test.distance);
    let mut tested: Vec<&Summary> = rows
        .iter()
        .copied()
        .filter(|row| row.normality.is_some())
        .collect();
    tested.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let histogram = |row: &Summary, remark: &str| {
        let mut plot = Plot::new(&format!("{}{remark}", row.shape), "root price", "trees");
        plot.histogram(Pen::color(0), &row.prices)
            .marker(Pen::grey(), row.mean, "mean");
        plot
    };
    match tested[..] {
        [] => Vec::new(),
        [only] => vec![histogram(only, "")],
        [first, .., last] => vec![
            histogram(first, ", the closest to normal"),
            histogram(last, ", the farthest from normal"),
        ],
    }
}

fn add_table<'a>(page: &mut Page, study: &Study, rows: impl Iterator<Item = &'a Summary>) {
    let rows: Vec<&Summary> = rows.collect();
    // Five digits of the largest price, so that all line up and small differences show.
    let figures = Figures::fitting(rows.iter().map(|row| row.mean), 5);
    let price = |value: Option<f64>| Cell::Figure(value.map_or("-".into(), |at| figures.text(at)));
    let mut header = vec!["Shape", "Mean", "SD", "Min", "Max", "Normality p"];
    if study.discounts().len() > 1 {
        header.extend(["Mean, no discount", "SD, no discount"]);
    }
    let line = |shape: &Shape| {
        let at = |discount: f64| {
            rows.iter()
                .find(|row| row.shape == *shape && row.discount == discount)
        };
        let row = at(study.discounts()[0])?;
        let mut cells = vec![Cell::text(shape)];
        cells.extend([Some(row.mean), row.sd, Some(row.min), Some(row.max)].map(price));
        let normality = row.normality.map(|test| p_value(test.p_value));
        cells.push(Cell::Figure(normality.unwrap_or("-".into())));
        if study.discounts().len() > 1 {
            cells.extend([at(1.0).map(|row| row.mean), at(1.0).and_then(|row| row.sd)].map(price));
        }
        Some(cells)
    };
    page.table(&header, study.shapes().iter().filter_map(line));
}
