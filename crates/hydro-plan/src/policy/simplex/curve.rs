//! A convex, piecewise-linear cost, made of columns that have the same entries.

/// One column's range and unit cost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) slope: f64,
}

/// Where the slope of a cost changes. At the ends of the cost's range, the outer slope is infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Breakpoint {
    /// Infinite at an end without limit.
    pub(super) at: f64,
    pub(super) cost: f64,
    pub(super) slope_before: f64,
    pub(super) slope_after: f64,
}

/// The least cost of each sum of some segments: a merit order.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    /// From the cheapest up, each with its position as given.
    segments: Vec<(usize, Segment)>,
    /// For each count of segments at their high ends, the sum of all. The rest are at their low ends.
    sums: Vec<f64>,
}

impl Curve {
    /// Of equally cheap segments, those without a positive range come first, and then the earlier
    /// ones. So a flow is not answered by one in the other direction.
    ///
    /// A segment without a low end may not be dearer than one without a high end.
    pub(crate) fn new(segments: impl IntoIterator<Item = Segment>) -> Self {
        let mut segments: Vec<(usize, Segment)> = segments.into_iter().enumerate().collect();
        segments.sort_by(|(_, a), (_, b)| {
            let by_slope = (a.slope + 0.0).total_cmp(&(b.slope + 0.0));
            by_slope.then((a.high > 0.0).cmp(&(b.high > 0.0)))
        });
        let sums = totals(&segments, |_, end| end);
        Self { segments, sums }
    }

    /// Appends the breakpoints, in order.
    pub(super) fn append_breakpoints(&self, all: &mut Vec<Breakpoint>) {
        let costs = totals(&self.segments, |segment, end| segment.slope * end);
        let point = |index: usize, slope_before: f64| Breakpoint {
            at: self.sums[index],
            cost: costs[index],
            slope_before,
            slope_after: f64::INFINITY,
        };
        let mut last = point(0, f64::NEG_INFINITY);
        let first = all.len();
        for (index, (_, segment)) in self.segments.iter().enumerate() {
            let next = point(index + 1, segment.slope);
            if segment.high == segment.low || next.at <= last.at {
                continue;
            }
            // One finite breakpoint must remain, even where the slope does not change.
            let is_straight = last.slope_before == segment.slope
                && (next.at.is_finite() || all[first..].iter().any(|own| own.at.is_finite()));
            if !is_straight {
                last.slope_after = segment.slope;
                all.push(last);
            }
            last = next;
        }
        all.push(last);
    }

    /// Each segment's position as given, with its part of `sum` in the cheapest way to make that.
    pub(crate) fn split(&self, sum: f64) -> impl Iterator<Item = (usize, f64)> {
        let marginal = (self.sums.partition_point(|&own| own < sum)).clamp(1, self.sums.len());
        let parts = self.segments.iter().enumerate();
        parts.map(move |(index, &(given, Segment { low, high, .. }))| {
            let part = match (index + 1).cmp(&marginal) {
                std::cmp::Ordering::Less => high,
                std::cmp::Ordering::Greater => low,
                _ if low.is_finite() => low + (sum - self.sums[index]),
                _ => high - (self.sums[index + 1] - sum),
            };
            (given, part.max(low).min(high))
        })
    }
}

/// For each count of `segments` at their high ends, the sum of `term` over all at their ends.
/// Nothing is subtracted, so a huge range takes no digits from the small ones.
fn totals(segments: &[(usize, Segment)], term: impl Fn(&Segment, f64) -> f64) -> Vec<f64> {
    let mut totals = vec![0.0; segments.len() + 1];
    for (index, (_, segment)) in segments.iter().enumerate().rev() {
        totals[index] = totals[index + 1] + term(segment, segment.low);
    }
    let mut full = 0.0;
    for (total, (_, segment)) in totals[1..].iter_mut().zip(segments) {
        full += term(segment, segment.high);
        *total += full;
    }
    totals
}
