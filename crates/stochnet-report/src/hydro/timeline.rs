//! Stages as months, where the first is known.

use std::io;

use scenario_tree::Time;

use crate::html::{Months, Pen, Plot};
use crate::mismatch;
use crate::spread::Spread;

/// Names stages, and starts plots that have them along the x axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline(Option<Months>);

impl Timeline {
    pub(super) fn new(start: Option<Time>) -> io::Result<Self> {
        let months = start.map(|start| {
            Months::starting(start).ok_or_else(|| mismatch("the start's month is not from 1 to 12"))
        });
        months.transpose().map(Self)
    }

    /// `Jan 2013`, or `stage 0`.
    pub(crate) fn name(self, stage: usize) -> String {
        match self.0 {
            Some(months) => months.name(stage as i64),
            None => format!("stage {stage}"),
        }
    }

    /// `Jan 2013 to Mar 2013`, or `stages 0 to 2`.
    pub(crate) fn span(self, first: usize, last: usize) -> String {
        match self.0 {
            _ if first == last => self.name(first),
            Some(_) => format!("{} to {}", self.name(first), self.name(last)),
            None => format!("stages {first} to {last}"),
        }
    }

    /// What one stage is called: `month` or `stage`.
    pub(crate) fn unit(self) -> &'static str {
        self.0.map_or("stage", |_| "month")
    }

    /// An empty plot whose x is the stage, and whose y axis reaches 0.
    pub(crate) fn plot(self, title: &str, y_label: &str) -> Plot {
        let mut plot = Plot::new(title, self.0.map_or("stage", |_| ""), y_label);
        plot.include_y(0.0).whole_x();
        if let Some(months) = self.0 {
            plot.x_months(months);
        }
        plot
    }

    /// A plot of a quantity's mean by stage, in two bands of percentiles.
    pub(crate) fn band_plot(self, title: &str, y_label: &str, spreads: &[Spread]) -> Plot {
        let mut plot = self.plot(title, y_label);
        let band = |opacity, label| Pen::color(0).opacity(opacity).label(label);
        plot.band(band(0.15, "5% to 95%"), spreads.iter().map(Spread::outer))
            .band(band(0.35, "25% to 75%"), spreads.iter().map(Spread::inner))
            .line(
                Pen::color(0).label("mean"),
                spreads.iter().map(Spread::mean),
            );
        plot
    }
}
