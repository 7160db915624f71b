//! Seeded random systems with inflow models small enough to write out as a tree.

use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions, Risk, TrainOptions};
use hydro_plan::scenario_tree::{NodeId, ScenarioTree, Scenarios, TreeBuilder};

use crate::system::{Dice, System, Units};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Lags {
    None,
    Positive,
    /// They can make an inflow negative.
    AnySign,
}

/// A system whose tree has every path of its inflow model.
pub(crate) struct Setup {
    pub(crate) system: System,
    seed: u64,
    lags: Lags,
}

impl Setup {
    pub(crate) fn random(seed: u64, lags: Lags) -> Self {
        let system = match seed % 3 {
            0 => System::random(seed),
            1 => System::random(seed).with_minimums(seed),
            _ => System::feasible(seed, 4).with_minimums(seed),
        };
        let mut setup = Self { system, seed, lags };
        let (model, probabilities) = setup.model(1.0);
        setup.system = setup.system.on(&whole_tree(&model, &probabilities));
        setup
    }

    /// Quantities and costs each from 0.01 to 10,000 times the plain ones.
    pub(crate) fn units(&self) -> Units {
        let factor = |digit: u64| 10_f64.powi((digit % 7) as i32 - 2);
        Units {
            energy: factor(self.seed),
            price: factor(self.seed / 7),
        }
    }

    pub(crate) fn risk(&self) -> Risk {
        let mut dice = Dice::new(self.seed ^ (1 << 42), false);
        Risk::cvar(dice.number(1.0, 0.0), dice.number(0.8, 0.0)).unwrap()
    }

    pub(crate) fn policy(&self, units: Units, risk: Risk) -> Policy {
        let options = PolicyOptions::new().risk(risk).seed(self.seed);
        Policy::new(
            &self.system.case(units),
            &self.model(units.energy).0,
            &options,
        )
        .unwrap()
    }

    /// The model, and the probabilities of each later stage's openings.
    fn model(&self, energy: f64) -> (InflowModel, Vec<Vec<f64>>) {
        let mut dice = Dice::new(self.seed ^ (1 << 41), false);
        let series = self.system.tree(Units::PLAIN).series().to_vec();
        let (count, order) = (
            series.len(),
            if self.lags == Lags::None {
                0
            } else {
                dice.count(3)
            },
        );
        let most_negative = if self.lags == Lags::Positive {
            0.0
        } else {
            10.0
        };
        let inflows = |dice: &mut Dice| -> Vec<f64> {
            (0..count)
                .map(|_| energy * (dice.number(120.0, 0.15) - dice.number(most_negative, 0.99)))
                .collect()
        };
        let mut model = InflowModel::builder(series, &inflows(&mut dice));
        for _ in 1..order {
            model = model.earlier(&inflows(&mut dice));
        }
        let mut probabilities = Vec::new();
        for _ in 1..dice.count(5) {
            let mut openings = Openings::new();
            for _ in 0..order * count {
                let sign = if self.lags == Lags::AnySign && dice.chance(0.4) {
                    -1.0
                } else {
                    1.0
                };
                let [series, on] = [(); 2].map(|()| dice.count(count) - 1);
                openings =
                    openings.lag(series, on, dice.count(order), sign * dice.number(0.6, 0.0));
            }
            let mut weights: Vec<f64> = (0..dice.count(3)).map(|_| dice.number(1.0, 0.0)).collect();
            weights[0] *= if dice.chance(0.05) { 1e-4 } else { 1.0 };
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
            for &probability in &weights {
                let scales: Vec<f64> = (0..count).map(|_| dice.number(1.5, 0.1)).collect();
                openings = openings.scaled_opening(probability, &inflows(&mut dice), &scales);
            }
            model = model.stage(openings);
            probabilities.push(weights);
        }
        (model.build().unwrap(), probabilities)
    }
}

fn whole_tree(model: &InflowModel, probabilities: &[Vec<f64>]) -> ScenarioTree {
    let mut tree = TreeBuilder::new(model.series(), model.first());
    let mut level = vec![(NodeId::ROOT, Vec::new())];
    for stage in probabilities {
        for (parent, way) in std::mem::take(&mut level) {
            for (opening, &probability) in stage.iter().enumerate() {
                let way = [&way[..], &[opening]].concat();
                let inflows = &model.path(&way).unwrap()[way.len() * model.series().len()..];
                level.push((tree.add_branch(parent, probability, inflows), way));
            }
        }
    }
    tree.build().unwrap()
}

/// One path for each leaf, with its probability.
pub(crate) fn all_paths(tree: &ScenarioTree) -> Scenarios {
    let nodes = tree.leaves().flat_map(|leaf| leaf.path());
    let values: Vec<f64> = nodes.flat_map(|node| node.values()).copied().collect();
    let weights: Vec<f64> = tree.leaves().map(|leaf| leaf.probability()).collect();
    Scenarios::new(tree.series(), tree.stage_count(), values)
        .unwrap()
        .with_weights(weights)
        .unwrap()
}

pub(crate) fn trained(mut policy: Policy, iterations: usize) -> Policy {
    policy
        .train(&TrainOptions::new().iterations(iterations))
        .unwrap();
    policy
}
