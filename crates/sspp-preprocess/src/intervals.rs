//! The caller's intervals, checked and restated as a shortest path problem on arcs.

use std::ops::RangeInclusive;

use sp_graph::{ArcId, Graph, ItemId, Network, Objective, TIE_TOLERANCE};

use crate::Error;
use crate::limits::MAX_COST;

/// Low ends are lowered by this much, relative, so that rounding in a sum cannot break a tie.
const ROUNDING: f64 = 1e-12;

/// The share of the stand-in for an infinite cost that counts towards a path's size: enough for
/// the tolerance to cover the rounding that the stand-in brings.
const STAND_IN_SHARE: f64 = 1e-5;

/// Costs for each arc, negated if the best paths are the longest.
#[derive(Debug, Default)]
pub(crate) struct Intervals {
    /// The most favourable cost. It is finite: minus infinity has a stand-in below any detour.
    pub low: Vec<f64>,
    /// The least favourable cost, which may be infinite.
    pub high: Vec<f64>,
    /// What the arc adds to the total that a tie is relative to.
    pub size: Vec<f64>,
    /// For each item, as the caller gave it.
    pub given: Vec<RangeInclusive<f64>>,
}

impl Intervals {
    pub(crate) fn new<C, I>(
        network: &Network<C, I>,
        mut interval: impl FnMut(&C) -> RangeInclusive<f64>,
    ) -> Result<Self, Error> {
        let given: Vec<_> = network.costs().iter().map(&mut interval).collect();
        for (position, range) in given.iter().enumerate() {
            check(ItemId::new(position), *range.start(), *range.end())?;
        }
        network.check_signs(|cost| *interval(cost).start())?;
        let graph = network.graph();
        check_lags(graph)?;

        let signed = |arc| {
            let (least, most) = match graph.item(arc) {
                Some(item) => given[item.index()].clone().into_inner(),
                None => (graph.lag(arc), graph.lag(arc)),
            };
            match network.objective() {
                Objective::Shortest => (least, most),
                Objective::Longest => (-most, -least),
            }
        };
        let (mut low, high): (Vec<f64>, Vec<f64>) = graph.arcs().map(signed).unzip();
        let mut size: Vec<f64> = low.iter().map(|low| low.abs()).collect();
        if low.contains(&f64::NEG_INFINITY) {
            let stand_in = 2.0 * greatest_finite_total(graph, &low, &high);
            for arc in 0..low.len() {
                if low[arc] == f64::NEG_INFINITY {
                    low[arc] = -stand_in;
                    size[arc] = finite_magnitude(high[arc]) + STAND_IN_SHARE * stand_in;
                }
            }
        }
        for low in &mut low {
            *low -= ROUNDING * low.abs();
        }
        Ok(Self {
            low,
            high,
            size,
            given,
        })
    }

    /// By how much a path may lose to another and still be tied with it.
    pub(crate) fn tolerance<'a>(&self, path: impl IntoIterator<Item = &'a ArcId>) -> f64 {
        TIE_TOLERANCE
            * path
                .into_iter()
                .map(|arc| self.size[arc.index()])
                .sum::<f64>()
    }

    /// The low costs, but for the high ones along a path.
    pub(crate) fn against(&self, path: &[ArcId]) -> Vec<f64> {
        let mut costs = self.low.clone();
        for arc in path {
            costs[arc.index()] = self.high[arc.index()];
        }
        costs
    }
}

fn check(item: ItemId, low: f64, high: f64) -> Result<(), Error> {
    if !(low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY) {
        return Err(Error::InvalidInterval { item, low, high });
    }
    match [low, high]
        .into_iter()
        .find(|&end| finite_magnitude(end) > MAX_COST)
    {
        Some(cost) => Err(Error::CostTooLarge { item, cost }),
        None => Ok(()),
    }
}

pub(crate) fn check_lags(graph: &Graph) -> Result<(), Error> {
    let Some(link) = graph.arcs().find(|&arc| graph.lag(arc).abs() > MAX_COST) else {
        return Ok(());
    };
    let item = graph
        .leaving(graph.head(link))
        .find_map(|arc| graph.item(arc));
    Err(Error::CostTooLarge {
        item: item.unwrap_or(ItemId::new(0)),
        cost: graph.lag(link),
    })
}

fn finite_magnitude(cost: f64) -> f64 {
    if cost.is_finite() { cost.abs() } else { 0.0 }
}

/// A bound on the magnitude of any sum of finite ends along a path. The graph has no cycle.
fn greatest_finite_total(graph: &Graph, low: &[f64], high: &[f64]) -> f64 {
    let negated = |(&low, &high)| -finite_magnitude(low).max(finite_magnitude(high));
    let costs: Vec<f64> = low.iter().zip(high).map(negated).collect();
    -graph.distances_from(graph.source(), &costs).as_slice()[graph.sink().index()]
}
