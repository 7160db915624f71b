//! An order of a stage's openings in which each is like the last, so that few pivots lie between.

/// Above this many openings, sorting has to do.
const MOST_IMPROVED: usize = 500;

/// A short path through `points`: by their sums, and then improved by reversing stretches (2-opt).
pub(super) fn tour(points: &[Vec<f64>]) -> Vec<usize> {
    const PASSES: usize = 4;

    let count = points.len();
    let totals: Vec<f64> = points.iter().map(|point| point.iter().sum()).collect();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| totals[a].total_cmp(&totals[b]));
    if count > MOST_IMPROVED {
        return order;
    }
    let mut distances = vec![0.0; count * count];
    for (index, distance) in distances.iter_mut().enumerate() {
        let pairs = points[index / count].iter().zip(&points[index % count]);
        *distance = pairs.map(|(a, b)| (a - b).abs()).sum::<f64>();
    }
    let between = |a: usize, b: usize| distances[a * count + b];
    for _ in 0..PASSES {
        for first in 1..count {
            for last in first + 1..count {
                let (before, after) = (order[first - 1], order.get(last + 1));
                let length = |start: usize, end: usize| {
                    between(before, start) + after.map_or(0.0, |&after| between(end, after))
                };
                if length(order[last], order[first]) < length(order[first], order[last]) {
                    order[first..=last].reverse();
                }
            }
        }
    }
    order
}
