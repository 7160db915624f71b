//! An axis of months.

use std::ops::Range;

use scenario_tree::Time;

pub(crate) const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// Calls x = 0, 1, 2 and so on by consecutive months.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Months {
    /// The month at x = 0, counted from January of year 0.
    first: i128,
}

impl Months {
    /// `None` unless the season is from 1 to 12.
    pub(crate) fn starting(start: Time) -> Option<Self> {
        let month = start.season().checked_sub(1).filter(|&month| month < 12)?;
        Some(Self {
            first: 12 * i128::from(start.year()) + month as i128,
        })
    }

    /// Such as `Jan 2013`.
    pub(crate) fn name(self, x: i64) -> String {
        let month = self.first + i128::from(x);
        let name = MONTHS[month.rem_euclid(12) as usize];
        format!("{name} {}", month.div_euclid(12))
    }

    /// At most `most` ticks in `range`. They keep to the calendar: months, quarters, half years,
    /// then Januaries.
    pub(super) fn ticks(self, range: &Range<f64>, most: f64) -> Vec<f64> {
        let (low, high) = (range.start.ceil() as i64, range.end.floor() as i64);
        let years = (0..15).flat_map(|power| [12, 24, 60].map(|step| step * 10_i64.pow(power)));
        let mut steps = [1, 2, 3, 6].into_iter().chain(years);
        let step = steps.find(|&step| step as f64 * most >= range.end - range.start);
        let step = step.unwrap_or(i64::MAX);
        let wait = (-self.first - i128::from(low)).rem_euclid(step.into()) as i64;
        let ticks = (low.saturating_add(wait)..=high).step_by(step as usize);
        ticks.map(|x| x as f64).collect()
    }
}
