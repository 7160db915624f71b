//! From the decisions of each stage to the statistics of a simulation.

use rayon::prelude::*;

use super::band::{Band, Quantity};
use super::result::{BreachRisk, Simulation};
use crate::deficit::DeficitTally;
use crate::error::Error;
use crate::policy::{Decision, Policy};
use crate::tree::result::LinkUse;

pub(super) struct Tally<'a> {
    policy: &'a Policy,
    /// By path. Equal ones are 1, so that shares of them add up exactly.
    weights: Vec<f64>,
    total_weight: f64,
    has_breached: Vec<bool>,
    deficits: DeficitTally,
    /// By path, then region.
    was_short: Vec<bool>,
    result: Simulation,
}

impl<'a> Tally<'a> {
    pub(super) fn new(
        policy: &'a Policy,
        weights: Vec<f64>,
        keeps_decisions: bool,
    ) -> Result<Self, Error> {
        let (case, inflows, paths) = (policy.case(), policy.inflows(), weights.len());
        let (regions, links) = (case.regions().len(), case.links().len());
        Ok(Self {
            policy,
            total_weight: weights.iter().sum(),
            weights,
            has_breached: vec![false; paths],
            deficits: DeficitTally::new(
                case,
                inflows.stage_count(),
                inflows.start(),
                inflows.period(),
            )?,
            was_short: vec![false; paths * regions],
            result: Simulation {
                costs: vec![0.0; paths],
                regions: vec![vec![Vec::new(); Quantity::ALL.len()]; regions],
                flows: vec![Vec::new(); links],
                link_use: vec![LinkUse::default(); links],
                decisions: vec![Vec::new(); if keeps_decisions { paths } else { 0 }],
                ..Simulation::default()
            },
        })
    }

    /// Takes the next stage's decision on every path.
    pub(super) fn add(&mut self, time: usize, decisions: Vec<Decision>) {
        rayon::join(
            || {
                self.result
                    .regions
                    .par_iter_mut()
                    .enumerate()
                    .for_each(|(region, bands)| {
                        bands
                            .par_iter_mut()
                            .zip(Quantity::ALL)
                            .for_each(|(bands, quantity)| {
                                let values = decisions.iter().map(|own| quantity.of(own, region));
                                bands.push(Band::of(values, &self.weights));
                            });
                    });
            },
            || {
                for (link, bands) in self.result.flows.iter_mut().enumerate() {
                    bands.push(Band::of(
                        decisions.iter().map(|own| own.flows()[link]),
                        &self.weights,
                    ));
                }
            },
        );
        let first_breach = self.result.breaches.len();
        for (path, decision) in decisions.into_iter().enumerate() {
            self.add_totals(time, path, &decision);
            self.add_breaches(time, path, &decision, first_breach);
            if let Some(kept) = self.result.decisions.get_mut(path) {
                kept.push(decision);
            }
        }
        self.result.breaches[first_breach..]
            .sort_by_key(|own| (own.region, own.requirement as usize));
    }

    fn add_totals(&mut self, time: usize, path: usize, decision: &Decision) {
        let (case, stages) = (self.policy.case(), self.policy.inflows().stage_count());
        let (regions, result) = (decision.regions(), &mut self.result);
        let (probability, discount) = (
            self.weights[path] / self.total_weight,
            case.discount().powi(time as i32),
        );
        result.costs[path] += discount * decision.cost();
        result
            .cost_parts
            .add(probability * discount, &decision.cost_parts());
        LinkUse::add_stage(
            &mut result.link_use,
            case,
            time,
            probability / stages as f64,
            decision.flows(),
        );
        let was_short = &mut self.was_short[path * regions.len()..][..regions.len()];
        self.deficits.add(time, probability, regions, was_short);
    }

    /// Those of this stage start at `first`. Their probabilities are weights until the end.
    fn add_breaches(&mut self, stage: usize, path: usize, decision: &Decision, first: usize) {
        let risks = &mut self.result.breaches;
        for breach in decision.breaches() {
            self.has_breached[path] = true;
            let (requirement, region, probability) =
                (breach.requirement, breach.region, self.weights[path]);
            match risks[first..]
                .iter_mut()
                .find(|own| (own.requirement, own.region) == (requirement, region))
            {
                Some(risk) => {
                    risk.probability += probability;
                    risk.largest = risk.largest.max(breach.amount);
                }
                None => risks.push(BreachRisk {
                    requirement,
                    region,
                    stage,
                    probability,
                    largest: breach.amount,
                }),
            }
        }
    }

    pub(super) fn finish(self) -> Simulation {
        let mut result = self.result;
        result
            .breaches
            .iter_mut()
            .for_each(|risk| risk.probability /= self.total_weight);
        let breached = self
            .weights
            .iter()
            .zip(self.has_breached)
            .filter(|own| own.1);
        Simulation {
            mean: Band::of(result.costs.iter().copied(), &self.weights).mean,
            deficit_risk: self.deficits.into_risks(),
            breach_probability: breached.fold(0.0, |total, own| total + own.0) / self.total_weight,
            ..result
        }
    }
}
