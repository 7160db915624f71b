//! A policy as serde stores it. Cuts are in the case's own units.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::cuts::{CutCounts, Cuts, FeasibilityCut};
use super::{Checkpoint, InflowModel, Policy, PolicyOptions, Risk};
use crate::case::Case;
use crate::stage::Units;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<'a> {
    case: Cow<'a, Case>,
    inflows: Cow<'a, InflowModel>,
    risk: Risk,
    seed: u64,
    history: Cow<'a, [Checkpoint]>,
    stages: Vec<StoredStage>,
    before_short_round: Option<Cow<'a, [CutCounts]>>,
}

/// A cut is its constant, its slope in each reservoir's storage in the order of the regions, and
/// then its slopes in the recent inflows.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStage {
    cuts: Vec<Vec<f64>>,
    last_used: Vec<usize>,
    feasibility_cuts: Vec<FeasibilityCut>,
    risk_weights: Vec<f64>,
}

/// The units are powers of two, so this changes no digit.
fn rescaled(cut: &[f64], energy: f64, price: f64) -> Vec<f64> {
    let factors = [energy * price].into_iter().chain(std::iter::repeat(price));
    cut.iter()
        .zip(factors)
        .map(|(number, factor)| number * factor)
        .collect()
}

fn rescaled_feasibility(cut: &FeasibilityCut, energy: f64) -> FeasibilityCut {
    FeasibilityCut {
        numbers: rescaled(&cut.numbers, energy, 1.0),
        opening: cut.opening,
    }
}

impl Serialize for Policy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Units { energy, price } = self.model.units;
        let stage = |(cuts, weights): (&Cuts, &Vec<f64>)| StoredStage {
            cuts: cuts
                .iter()
                .map(|(cut, _)| rescaled(cut, energy, price))
                .collect(),
            last_used: cuts.iter().map(|(_, iteration)| iteration).collect(),
            feasibility_cuts: cuts
                .feasibility
                .iter()
                .map(|cut| rescaled_feasibility(cut, energy))
                .collect(),
            risk_weights: weights.clone(),
        };
        let stored = Stored {
            case: Cow::Borrowed(self.case()),
            inflows: Cow::Borrowed(self.inflows()),
            risk: self.risk,
            seed: self.seed,
            history: Cow::Borrowed(&self.history),
            stages: self
                .cuts
                .iter()
                .zip(&self.risk_weights)
                .map(stage)
                .collect(),
            before_short_round: self.before_short_round.as_deref().map(Cow::Borrowed),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Policy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?
            .into_policy()
            .map_err(serde::de::Error::custom)
    }
}

impl Stored<'_> {
    fn into_policy(self) -> Result<Policy, String> {
        /// Far more than any training reaches, and far from overflowing.
        const MOST_COUNTED: u64 = 1 << 60;

        let options = PolicyOptions::new().risk(self.risk).seed(self.seed);
        let mut policy =
            Policy::new(&self.case, &self.inflows, &options).map_err(|error| error.to_string())?;
        if self.stages.len() != policy.cuts.len() {
            return Err(format!(
                "the policy has cuts for {} stages, but inflows for {}",
                self.stages.len(),
                policy.cuts.len()
            ));
        }
        for (time, stage) in self.stages.into_iter().enumerate() {
            stage
                .restore(&mut policy, time)
                .map_err(|fault| format!("stage {time} of the policy {fault}"))?;
        }
        let is_counted = |own: &Checkpoint| {
            own.iterations > 0 && own.solves.max(own.iterations as u64) < MOST_COUNTED
        };
        if !self.history.iter().all(is_counted)
            || !self
                .history
                .is_sorted_by(|a, b| a.iterations < b.iterations)
        {
            return Err("the iterations of the policy's history do not count up".into());
        }
        policy.history = self.history.into_owned();
        policy.before_short_round = self.before_short_round.map(Cow::into_owned);
        match &policy.before_short_round {
            Some(counts) if counts.len() != policy.cuts.len() || policy.history.is_empty() => {
                Err("the policy's before_short_round does not fit its stages and history".into())
            }
            _ => Ok(policy),
        }
    }
}

impl StoredStage {
    fn restore(self, policy: &mut Policy, time: usize) -> Result<(), &'static str> {
        let (Units { energy, price }, width) = (policy.model.units, policy.model.cut_width());
        let next_openings = policy.inflows().opening_count(time + 1);
        let mut all = self
            .cuts
            .iter()
            .chain(self.feasibility_cuts.iter().map(|cut| &cut.numbers));
        if !all.all(|cut| {
            next_openings > 0 && cut.len() == width && cut.iter().all(|number| number.is_finite())
        }) {
            return Err("has a cut that does not fit its reservoirs, lags and stages");
        } else if self.last_used.len() != self.cuts.len() {
            return Err("does not say of each cut when it was last used");
        } else if self
            .feasibility_cuts
            .iter()
            .any(|cut| cut.opening >= next_openings)
        {
            return Err("has a feasibility cut for an opening that the next stage does not have");
        } else if self.risk_weights.len() != policy.risk_weights[time].len() {
            return Err("does not have a risk weight for each opening");
        }
        let cuts = &mut policy.cuts[time];
        for (cut, iteration) in self.cuts.iter().zip(self.last_used) {
            cuts.push(&rescaled(cut, 1.0 / energy, 1.0 / price), iteration);
        }
        cuts.feasibility = self
            .feasibility_cuts
            .iter()
            .map(|cut| rescaled_feasibility(cut, 1.0 / energy))
            .collect();
        policy.risk_weights[time] = self.risk_weights;
        Ok(())
    }
}
