//! Seeded random power systems that use every key, as plain numbers that tests can read.

use hydro_plan::scenario_tree::{Node, NodeId, ScenarioTree, TreeBuilder};
use hydro_plan::{Case, Deficit, FinalStage, Link, Region, Thermal};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Numbers by stage, which repeat.
#[derive(Debug, Clone, Default)]
pub(crate) struct List(pub(crate) Vec<f64>);

impl List {
    pub(crate) fn at(&self, stage: usize) -> f64 {
        self.0[stage % self.0.len()]
    }

    fn times(&self, factor: f64) -> Vec<f64> {
        self.0.iter().map(|value| value * factor).collect()
    }
}

/// A thermal plant, or the bounds and cost of a link.
#[derive(Debug, Clone)]
pub(crate) struct Offer {
    pub(crate) min: List,
    pub(crate) max: List,
    pub(crate) cost: List,
}

#[derive(Debug, Clone)]
pub(crate) struct Tier {
    pub(crate) depth: List,
    pub(crate) cost: List,
}

#[derive(Debug, Clone)]
pub(crate) struct Area {
    pub(crate) demand: List,
    pub(crate) storage_max: List,
    pub(crate) storage_min: List,
    pub(crate) storage_min_cost: Option<List>,
    pub(crate) storage_initial: f64,
    pub(crate) hydro_max: List,
    pub(crate) outflow_min: List,
    pub(crate) spill_cost: List,
    pub(crate) controllable: List,
    pub(crate) head_factor: List,
    pub(crate) evaporation: List,
    pub(crate) terminal_value: f64,
    pub(crate) plants: Vec<Offer>,
    pub(crate) tiers: Vec<Tier>,
    /// By node, or empty for an area without an inflow series.
    pub(crate) inflows: Vec<f64>,
}

impl Area {
    pub(crate) fn inflow(&self, node: Node<'_>) -> f64 {
        self.inflows.get(node.id().index()).copied().unwrap_or(0.0)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) offer: Offer,
}

#[derive(Debug, Clone)]
struct Branch {
    parent: NodeId,
    chance: f64,
}

/// Quantities and costs are of the order of 100.
#[derive(Debug, Clone)]
pub(crate) struct System {
    pub(crate) areas: Vec<Area>,
    pub(crate) lines: Vec<Line>,
    pub(crate) discount: f64,
    pub(crate) surplus: bool,
    pub(crate) final_stage: FinalStage,
    branches: Vec<Branch>,
}

/// Factors on every quantity and on every cost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub(crate) energy: f64,
    pub(crate) price: f64,
}

impl Units {
    pub(crate) const PLAIN: Self = Self {
        energy: 1.0,
        price: 1.0,
    };
}

impl System {
    /// A small system. About a third are infeasible.
    pub(crate) fn random(seed: u64) -> Self {
        Dice::new(seed, false).system(4)
    }

    /// A feasible system, on a tree of about `leaves` leaves.
    pub(crate) fn feasible(seed: u64, leaves: usize) -> Self {
        Dice::new(seed, true).system(leaves)
    }

    /// Gives about half of the reservoirs a minimum, and half of those a cost for it.
    pub(crate) fn with_minimums(mut self, seed: u64) -> Self {
        let mut dice = Dice::new(seed ^ (1 << 40), false);
        for area in &mut self.areas {
            let smallest = area.storage_max.0.iter().copied().fold(f64::MAX, f64::min);
            area.storage_min = dice.list(smallest, 0.5);
            area.storage_min_cost = dice.chance(0.5).then(|| dice.list(1500.0, 0.05));
        }
        self
    }

    /// The systems of `seed` without minimums and with them.
    pub(crate) fn both_random(seed: u64) -> [Self; 2] {
        [Self::random(seed), Self::random(seed).with_minimums(seed)]
    }

    pub(crate) fn case(&self, units: Units) -> Case {
        let Units { energy, price } = units;
        let mut case = Case::builder()
            .discount(self.discount)
            .surplus(self.surplus)
            .final_stage(self.final_stage);
        for (index, area) in self.areas.iter().enumerate() {
            let mut region = Region::new(name(index))
                .demand(area.demand.times(energy))
                .storage_max(area.storage_max.times(energy))
                .storage_min(area.storage_min.times(energy))
                .storage_initial(area.storage_initial * energy)
                .hydro_max(area.hydro_max.times(energy))
                .outflow_min(area.outflow_min.times(energy))
                .spill_cost(area.spill_cost.times(price))
                .controllable(area.controllable.times(1.0))
                .head_factor(area.head_factor.times(1.0))
                .evaporation(area.evaporation.times(1.0))
                .terminal_value(area.terminal_value * price);
            if let Some(cost) = &area.storage_min_cost {
                region = region.storage_min_cost(cost.times(price));
            }
            for Offer { min, max, cost } in &area.plants {
                region = region.thermal(
                    Thermal::at_cost(cost.times(price))
                        .min(min.times(energy))
                        .max(max.times(energy)),
                );
            }
            for Tier { depth, cost } in &area.tiers {
                region =
                    region.deficit(Deficit::at_cost(cost.times(price)).depth(depth.times(1.0)));
            }
            case = case.region(region);
        }
        for Line { from, to, offer } in &self.lines {
            let link = Link::new(name(*from), name(*to)).cost(offer.cost.times(price));
            case = case.link(
                link.min(offer.min.times(energy))
                    .max(offer.max.times(energy)),
            );
        }
        case.build().unwrap()
    }

    /// The series are in the reverse of the areas' order.
    pub(crate) fn tree(&self, units: Units) -> ScenarioTree {
        let wet = || {
            self.areas
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, area)| !area.inflows.is_empty())
        };
        let values = |node: usize| {
            wet()
                .map(|(_, area)| area.inflows[node] * units.energy)
                .collect::<Vec<_>>()
        };
        let mut tree = TreeBuilder::new(wet().map(|(index, _)| name(index)), &values(0));
        for (node, branch) in (1..).zip(&self.branches) {
            tree.add_branch(branch.parent, branch.chance, &values(node));
        }
        tree.build().unwrap()
    }

    /// The same system on another tree, which has the series of its own.
    pub(crate) fn on(mut self, tree: &ScenarioTree) -> Self {
        let branch = |node: Node<'_>| {
            Some(Branch {
                parent: node.parent()?.id(),
                chance: node.conditional_probability(),
            })
        };
        self.branches = tree.nodes().filter_map(branch).collect();
        for (index, area) in self.areas.iter_mut().enumerate() {
            if let Some(series) = tree.series_index(&name(index)) {
                area.inflows = tree.nodes().map(|node| node.values()[series]).collect();
            }
        }
        self
    }

    pub(crate) fn weight(&self, node: Node<'_>) -> f64 {
        node.probability() * self.discount.powi(node.stage() as i32)
    }
}

fn name(area: usize) -> String {
    format!("area {area}")
}

pub(crate) struct Dice {
    rng: Xoshiro256PlusPlus,
    /// Round numbers make ties, and plans that sit exactly on a bound.
    is_round: bool,
    is_feasible: bool,
}

impl Dice {
    pub(crate) fn new(seed: u64, is_feasible: bool) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            rng,
            is_round: seed.is_multiple_of(2),
            is_feasible,
        }
    }

    /// From 1 to `most`.
    pub(crate) fn count(&mut self, most: usize) -> usize {
        self.rng.random_range(1..=most)
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// A number up to `most`, or 0 with the chance `zero`.
    pub(crate) fn number(&mut self, most: f64, zero: f64) -> f64 {
        match (self.chance(zero), self.is_round) {
            (true, _) => 0.0,
            (false, true) => most * f64::from(self.rng.random_range(1..=4)) / 4.0,
            (false, false) => most * self.rng.random_range(0.01..1.0),
        }
    }

    fn list(&mut self, most: f64, zero: f64) -> List {
        let length = if self.chance(0.7) {
            1
        } else {
            self.rng.random_range(2..=3)
        };
        let most = if self.chance(zero) { 0.0 } else { most };
        List((0..length).map(|_| self.number(most, 0.05)).collect())
    }

    fn offer(&mut self, min: List, cost: List) -> Offer {
        let floor = min.0.iter().copied().fold(0.0, f64::max);
        let max = match self.rng.random_range(0..10) {
            0 => min.clone(),
            1 => List(vec![f64::INFINITY]),
            2 => List(vec![1e9]),
            _ => List(
                self.list(80.0, 0.0)
                    .0
                    .iter()
                    .map(|range| floor + range)
                    .collect(),
            ),
        };
        Offer { min, max, cost }
    }

    fn branches(&mut self, leaves: usize) -> Vec<Branch> {
        let stages = if leaves > 4 {
            self.rng.random_range(4..=12)
        } else {
            self.rng.random_range(1..=6)
        };
        let widest = if leaves > 4 {
            8
        } else {
            self.rng.random_range(1..=3)
        };
        let (mut branches, mut level) = (Vec::new(), 0..1);
        let mut has_rare_branch = self.chance(0.7);
        for _ in 1..stages {
            for parent in level.clone() {
                let count = if level.len() < leaves {
                    self.rng.random_range(1 + widest / 4..=widest)
                } else {
                    1
                };
                let mut weights: Vec<f64> = (0..count).map(|_| self.number(1.0, 0.0)).collect();
                if count > 1 && !has_rare_branch && self.chance(0.5) {
                    weights[0] = 1e-6 * weights[1..].iter().sum::<f64>();
                    has_rare_branch = true;
                }
                let (parent, total) = (NodeId::new(parent), weights.iter().sum::<f64>());
                branches.extend(weights.iter().map(|weight| Branch {
                    parent,
                    chance: weight / total,
                }));
            }
            level = level.end..branches.len() + 1;
        }
        branches
    }

    fn area(&mut self, nodes: usize, has_water: bool) -> Area {
        let water = if has_water { 1.0 } else { 0.0 };
        let risk = if self.is_feasible { 0.0 } else { 1.0 };
        let storage_max = self.list(400.0 * water, 0.1);
        let fullness = [0.0, 1.0, self.number(1.0, 0.0)][self.rng.random_range(0..3)];
        let mut plants: Vec<Offer> = (0..self.rng.random_range(0..5))
            .map(|_| {
                let (min, cost) = (self.list(20.0, 0.7), self.list(200.0, 0.05));
                self.offer(min, cost)
            })
            .collect();
        if self.chance(0.05) {
            plants.push(Offer {
                min: List(vec![0.0]),
                max: self.list(30.0, 0.0),
                cost: List(vec![-20.0]),
            });
        }
        if self.is_feasible || self.chance(0.6) {
            let cost = if self.chance(0.1) { 1e6 } else { 1000.0 };
            plants.push(Offer {
                min: List(vec![0.0]),
                max: List(vec![f64::INFINITY]),
                cost: List(vec![cost]),
            });
        }
        let tiers = (0..self.rng.random_range(0..3))
            .map(|_| Tier {
                depth: self.list(0.5, 0.05),
                cost: self.list(2000.0, 0.0),
            })
            .collect();
        let inflow = |dice: &mut Self| dice.number(160.0, 0.15) - dice.number(10.0 * risk, 0.99);
        let spill_cost = if self.chance(0.5) { 0.001 } else { 20.0 };
        Area {
            demand: self.list(200.0, 0.15),
            storage_initial: fullness * storage_max.at(0),
            storage_max,
            storage_min: List(vec![0.0]),
            storage_min_cost: None,
            hydro_max: self.list(200.0 * water, 0.05),
            outflow_min: self.list(20.0 * water * risk, 0.7),
            spill_cost: self.list(spill_cost, 0.4),
            controllable: List(
                self.list(water, 0.6)
                    .0
                    .iter()
                    .map(|share| 1.0 - share)
                    .collect(),
            ),
            head_factor: List(
                self.list(0.4, 0.5)
                    .0
                    .iter()
                    .map(|loss| 1.1 - loss)
                    .collect(),
            ),
            evaporation: self.list(0.2, 0.5),
            terminal_value: self.number(150.0, 0.5),
            plants,
            tiers,
            inflows: (0..if has_water { nodes } else { 0 })
                .map(|_| inflow(self))
                .collect(),
        }
    }

    fn system(&mut self, leaves: usize) -> System {
        let branches = self.branches(leaves);
        let count = self.rng.random_range(1..=5);
        let mut areas = Vec::new();
        let mut lines = Vec::new();
        for from in 0..count {
            let has_water = from == 0 || self.chance(0.7);
            areas.push(self.area(branches.len() + 1, has_water));
            for to in (0..count).filter(|&to| to != from) {
                if self.chance(0.5) {
                    let most_cost = if self.chance(0.5) { 0.001 } else { 10.0 };
                    let (min, cost) = (self.list(10.0, 0.85), self.list(most_cost, 0.5));
                    lines.push(Line {
                        from,
                        to,
                        offer: self.offer(min, cost),
                    });
                }
            }
        }
        System {
            areas,
            lines,
            discount: 1.0 - self.number(0.2, 0.4),
            surplus: self.is_feasible || self.chance(0.7),
            final_stage: if self.chance(0.3) {
                FinalStage::StorageOnly
            } else {
                FinalStage::Balance
            },
            branches,
        }
    }
}
