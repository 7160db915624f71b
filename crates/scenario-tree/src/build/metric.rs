//! The distance between scenarios: a z-score for each stage and series, weighted by the decay.

use rayon::prelude::*;

use super::masses::Masses;
use crate::{Error, Points, Scenarios, memory, series};

/// Relative to the widest coordinate. A narrower one changes no distance in single precision, and
/// its squares would be subnormal, which is slow.
const NEGLIGIBLE_SPREAD: f64 = 1e-12;

/// The scenarios that one thread converts at a time.
const TASK_SCENARIOS: usize = 4096;

pub(super) struct Metric<'a> {
    scenarios: &'a Scenarios,
    decay: f64,
    series_order: Vec<usize>,
    /// One over the standard deviation of each stage and series, or 0 where it is constant.
    normalisers: Vec<f64>,
}

/// The points that a node's scenarios become.
pub(super) struct Futures {
    pub(super) points: Points,
    pub(super) point_of_member: Vec<u32>,
}

impl<'a> Metric<'a> {
    pub(super) fn new(scenarios: &'a Scenarios, decay: f64) -> Self {
        let means = scenarios.mean(0..scenarios.count(), 0..scenarios.stage_count());
        let squares = scenarios.squares(0..scenarios.count(), 0..scenarios.stage_count(), &means);
        let normaliser = |(column, sum): (usize, f64)| {
            let values = scenarios.values()[column..].iter().step_by(means.len());
            match sum / scenarios.count() as f64 {
                variance if variance > 0.0 && !series::is_constant(values.copied()) => {
                    variance.sqrt().recip()
                }
                _ => 0.0,
            }
        };
        Self {
            scenarios,
            decay,
            series_order: series::by_name(scenarios.series()),
            normalisers: squares.into_iter().enumerate().map(normaliser).collect(),
        }
    }

    /// The factor of each value from `stage` on, with the decay counted from that stage.
    pub(super) fn scales(&self, stage: usize) -> Vec<f64> {
        let mut weight = 1.0;
        let mut scales = Vec::new();
        for normalisers in self
            .normalisers
            .chunks_exact(self.scenarios.series().len())
            .skip(stage)
        {
            scales.extend(normalisers.iter().map(|normaliser| normaliser * weight));
            weight *= self.decay;
        }
        scales
    }

    /// The squared distance between two sets of values of one stage, without the decay.
    pub(super) fn squared_gap(&self, stage: usize, left: &[f64], right: &[f64]) -> f64 {
        let normalisers = &self.normalisers[stage * self.series_order.len()..];
        let gap = |&series: &usize| (left[series] - right[series]) * normalisers[series];
        self.series_order.iter().map(gap).map(|gap| gap * gap).sum()
    }

    /// What the decay multiplies a squared distance by, over so many stages.
    pub(super) fn squared_weight(&self, stages: usize) -> f64 {
        (self.decay * self.decay).powi(stages as i32)
    }

    /// The mean squared distance from the scenarios to their mean.
    pub(super) fn total_variance(&self) -> f64 {
        let varying = self.scales(0).into_iter().zip(&self.normalisers);
        let weights = varying.filter(|(_, normaliser)| **normaliser > 0.0);
        weights
            .map(|(scale, normaliser)| (scale / normaliser).powi(2))
            .sum()
    }

    /// The paths of `members` from `stage` on, as distinct points.
    pub(super) fn futures(
        &self,
        members: &[usize],
        masses: &Masses,
        stage: usize,
    ) -> Result<Futures, Error> {
        let path = |member: usize| {
            self.scenarios
                .span(member, stage..self.scenarios.stage_count())
        };
        let mut lows = path(members[0]).to_vec();
        let mut highs = lows.clone();
        for &member in members {
            for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(path(member)) {
                *low = if value < *low { value } else { *low };
                *high = if value > *high { value } else { *high };
            }
        }
        let mut scales = self.scales(stage);
        let spreads: Vec<f64> = (0..scales.len())
            .map(|column| (highs[column] - lows[column]) * scales[column])
            .collect();
        let widest = spreads.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        scales
            .iter_mut()
            .for_each(|scale| *scale = (*scale / widest).min(f64::MAX));
        let stage_starts = (0..spreads.len()).step_by(self.series_order.len());
        let kept: Vec<usize> = stage_starts
            .flat_map(|start| self.series_order.iter().map(move |series| start + series))
            .filter(|&column| spreads[column] > NEGLIGIBLE_SPREAD * widest)
            .collect();

        let mut rows = memory::zeros(members.len() * kept.len())?;
        if !kept.is_empty() {
            let tasks = rows.par_chunks_mut(TASK_SCENARIOS * kept.len());
            tasks
                .zip(members.par_chunks(TASK_SCENARIOS))
                .for_each(|(rows, members)| {
                    for (row, &member) in rows.chunks_exact_mut(kept.len()).zip(members) {
                        let values = path(member);
                        for (coordinate, &column) in row.iter_mut().zip(&kept) {
                            *coordinate = ((values[column] - lows[column]) * scales[column]) as f32;
                        }
                    }
                });
        }
        let (points, point_of_member) =
            Points::merged(members.iter().map(|&member| masses.of(member)), rows);
        Ok(Futures {
            points,
            point_of_member,
        })
    }
}
