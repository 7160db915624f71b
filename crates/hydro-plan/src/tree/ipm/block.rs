//! Up to eight nodes of one stage, side by side in vector lanes: their state and their answer.

use scenario_tree::{Node, NodeId};

use super::column::Point;
use super::dense::Symmetric;
use super::template::Template;
use crate::lanes::{Lanes, WIDTH, keep_loop};
use crate::tree::program::Program;
use crate::tree::solution::NodeSolution;

/// Lanes without a node repeat the first, with no weight.
#[derive(Debug)]
pub(super) struct Block {
    pub(super) stage: usize,
    pub(super) nodes: Vec<NodeId>,
    /// Each node's weight in the objective.
    pub(super) weight: Lanes,
    /// Each node's weight over its parent's.
    pub(super) share: Lanes,
    pub(super) points: Box<[Point]>,
    pub(super) right_sides: Box<[Lanes]>,
    /// The row duals, over the node's weight.
    pub(super) duals: Box<[Lanes]>,
    /// The right-hand side of the normal equations, and then the forward half of their solve.
    pub(super) reduced: Box<[Lanes]>,
    /// What each unit of `target_mu` takes from that right-hand side.
    pub(super) centring: Box<[Lanes]>,
    /// The right-hand side of each storage's own Newton equation.
    pub(super) gradients: Box<[Lanes]>,
    /// The normal equations of the node's rows.
    pub(super) normal: Symmetric,
    /// The Hessian of the cost of the whole subtree in the node's storage.
    pub(super) hessian: Symmetric,
    /// For each of the parent's storages, its column after the forward half of a normal solve.
    pub(super) coupling: Box<[Lanes]>,
    /// The mean complementarity product x z at each node.
    pub(super) mu: Lanes,
    /// What the residuals at each node are worth, for each of those products.
    pub(super) error: Lanes,
    /// The largest error in a balance at each node.
    pub(super) residual: Lanes,
    /// What the next step aims those products at: sigma times mu.
    pub(super) target_mu: Lanes,
    /// The largest row dual, and at least 1.
    pub(super) price_scale: Lanes,
}

fn zeros(count: usize) -> Box<[Lanes]> {
    vec![Lanes::ZERO; count].into()
}

impl Block {
    pub(super) fn new(
        program: &Program<'_>,
        template: &Template,
        nodes: &[Node<'_>],
        start: &[Point],
    ) -> Self {
        let node = |lane: usize| *nodes.get(lane).unwrap_or(&nodes[0]);
        let if_used = |value: &dyn Fn(Node<'_>) -> f64| {
            Lanes::from_fn(|lane| nodes.get(lane).map_or(0.0, |&node| value(node)))
        };
        let stage = nodes[0].stage();
        let rows = program.stages[stage].rows.iter().zip(&template.supplied);
        let right_sides = rows.map(|(row, &supplied)| {
            Lanes::from_fn(|lane| program.right_side(node(lane), row)) / program.units.energy
                - supplied
        });
        Self {
            stage,
            nodes: nodes.iter().map(|node| node.id()).collect(),
            weight: if_used(&|node| program.weight(node)),
            share: if_used(&|node| node.conditional_probability() * program.discount),
            points: start.into(),
            right_sides: right_sides.collect(),
            duals: zeros(template.rows),
            reduced: zeros(template.rows),
            centring: zeros(template.rows),
            gradients: zeros(template.storages()),
            normal: Symmetric::zeros(template.rows),
            hessian: Symmetric::zeros(template.storages()),
            coupling: zeros(template.parent_storages * template.carry_rows),
            target_mu: Lanes::ZERO,
            price_scale: Lanes::ONE,
            mu: Lanes::ZERO,
            error: Lanes::ZERO,
            residual: Lanes::ZERO,
        }
    }

    /// Reads the block's small arrays into the cache. In one plain loop the loads overlap, whereas
    /// the dependent steps of a solve would wait for each in turn.
    #[inline(always)]
    pub(super) fn warm(&self) {
        let arrays = [
            &self.right_sides,
            &self.duals,
            &self.reduced,
            &self.centring,
            &self.gradients,
            &self.normal.entries,
            &self.hessian.entries,
            &self.coupling,
        ];
        let mut bits = 0;
        for array in arrays {
            for numbers in array {
                bits ^= numbers.0[0].to_bits();
                keep_loop();
            }
        }
        std::hint::black_box(bits);
    }

    /// Writes each node's answer, in the case's units, at its id in `solutions`.
    pub(super) fn extract(
        &self,
        program: &Program<'_>,
        template: &Template,
        at_bound: f64,
        solutions: &mut [NodeSolution],
    ) {
        let units = program.units;
        let variables = &program.stages[self.stage].variables;
        let lower_bounds: Vec<f64> = (variables.iter())
            .map(|variable| variable.pieces.iter().map(|piece| piece.lower).sum())
            .collect();
        for (lane, id) in (0..WIDTH).zip(&self.nodes) {
            let mut values = lower_bounds.clone();
            let mut cost = template.fixed_cost;
            for bundle in &template.bundles {
                for index in bundle.columns.clone() {
                    let column = template.columns[index];
                    let value = settled(&self.points[index], lane, column.upper, at_bound);
                    values[bundle.variable] += value * units.energy;
                    cost += value * column.cost;
                }
            }
            solutions[id.index()] = NodeSolution {
                values,
                duals: self
                    .duals
                    .iter()
                    .map(|dual| dual.0[lane] * units.price)
                    .collect(),
                cost: cost * units.energy * units.price,
            };
        }
    }
}

/// A column that ends within `at_bound` of a bound, and is pressed against it, is put there.
fn settled(point: &Point, lane: usize, upper: f64, at_bound: f64) -> f64 {
    let (value, room) = (point.value.0[lane], point.room.0[lane]);
    if value < at_bound.min(point.lower_dual.0[lane]).min(room) {
        0.0
    } else if room < at_bound.min(point.upper_dual.0[lane]) {
        upper
    } else {
        value
    }
}
