//! The whole tree as a trunk and groups of subtrees, and passes over it on several threads.

use std::collections::HashMap;

use rayon::prelude::*;
use scenario_tree::{Node, NodeId};

use super::block::Block;
use super::column::Point;
use super::messages::{MessageBuffer, Parents, Slot};
use super::newton::{Scratch, upward_size};
use super::partition::partition;
use super::sweep::{Ghost, Part};
use super::template::{Column, Template};
use crate::lanes::{Lanes, WIDTH};
use crate::tree::program::Program;
use crate::tree::solution::NodeSolution;

pub(super) struct Forest {
    trunk: Part,
    groups: Vec<Part>,
}

impl Forest {
    /// Starts with every product x z at `mu`.
    pub(super) fn new(program: &Program<'_>, templates: &[Template], mu: f64) -> Self {
        let centred = |column: &Column| Point::on_central_path(column.upper, column.cost, mu);
        let start: Vec<Vec<Point>> = (templates.iter())
            .map(|template| template.columns.iter().map(centred).collect())
            .collect();
        let nodes = partition(program.tree);
        let in_trunk = slots(&nodes.trunk);
        let part = |nodes: &Vec<Node<'_>>| new_part(program, templates, &start, nodes, &in_trunk);
        Self {
            trunk: part(&nodes.trunk),
            groups: nodes.groups.par_iter().map(part).collect(),
        }
    }

    /// Runs `pass` from the leaves to the root, and gives each part's result.
    pub(super) fn upward<T: Send>(&mut self, pass: impl Fn(&mut Part) -> T + Sync) -> Vec<T> {
        let mut results = self.in_groups(&pass);
        self.collect_from_groups();
        results.push(pass(&mut self.trunk));
        results
    }

    /// Runs `pass` from the root to the leaves, and gives each part's result.
    pub(super) fn downward<T: Send>(&mut self, pass: impl Fn(&mut Part) -> T + Sync) -> Vec<T> {
        let of_trunk = pass(&mut self.trunk);
        self.send_to_groups();
        let mut results = self.in_groups(&pass);
        results.push(of_trunk);
        results
    }

    /// Runs `down` to the leaves and `up` back, handing each part's result from one to the other.
    pub(super) fn down_and_up<T: Send>(
        &mut self,
        down: impl Fn(&mut Part) -> T + Sync,
        up: impl Fn(&mut Part, T) -> T + Sync,
    ) -> Vec<T> {
        let of_trunk = down(&mut self.trunk);
        self.send_to_groups();
        let mut results = self.in_groups(|group| {
            let result = down(group);
            up(group, result)
        });
        self.collect_from_groups();
        results.push(up(&mut self.trunk, of_trunk));
        results
    }

    /// The results are in the groups' order, whichever thread took which.
    fn in_groups<T: Send>(&mut self, pass: impl Fn(&mut Part) -> T + Sync) -> Vec<T> {
        self.groups
            .par_iter_mut()
            .with_max_len(1)
            .map(&pass)
            .collect()
    }

    fn send_to_groups(&mut self) {
        for group in &mut self.groups {
            for ghost in &group.ghosts {
                group
                    .downward
                    .copy(ghost.slot, &mut self.trunk.downward, ghost.in_trunk);
            }
        }
    }

    fn collect_from_groups(&mut self) {
        for group in &mut self.groups {
            for ghost in &group.ghosts {
                self.trunk
                    .upward
                    .collect(ghost.in_trunk, &mut group.upward, ghost.slot);
            }
        }
    }

    /// Each node's answer, by id.
    pub(super) fn extract(
        &self,
        program: &Program<'_>,
        templates: &[Template],
        at_bound: f64,
    ) -> Vec<NodeSolution> {
        let mut solutions = vec![NodeSolution::default(); program.tree.node_count()];
        for part in self.groups.iter().chain([&self.trunk]) {
            for block in &part.blocks {
                block.extract(program, &templates[block.stage], at_bound, &mut solutions);
            }
        }
        solutions
    }
}

/// The nodes of each block.
fn blocks<'a, 't>(nodes: &'a [Node<'t>]) -> impl Iterator<Item = &'a [Node<'t>]> {
    let stages = nodes.chunk_by(|a, b| a.stage() == b.stage());
    stages.flat_map(|stage| stage.chunks(WIDTH))
}

fn slots(nodes: &[Node<'_>]) -> HashMap<NodeId, Slot> {
    let numbered = blocks(nodes).enumerate();
    numbered
        .flat_map(|(index, block)| block.iter().map(|node| node.id()).zip(index * WIDTH..))
        .collect()
}

fn new_part(
    program: &Program<'_>,
    templates: &[Template],
    start: &[Vec<Point>],
    nodes: &[Node<'_>],
    in_trunk: &HashMap<NodeId, Slot>,
) -> Part {
    let mut slot_of = slots(nodes);
    let first_ghost = blocks(nodes).count() * WIDTH;
    let mut ghosts = Vec::new();
    let mut parent_slot = |node: Node<'_>| {
        // The root sends nothing, and uses nothing that it fetches.
        let Some(parent) = node.parent() else {
            return 0;
        };
        *slot_of.entry(parent.id()).or_insert_with(|| {
            let slot = first_ghost + ghosts.len();
            let in_trunk = in_trunk[&parent.id()];
            ghosts.push(Ghost { slot, in_trunk });
            slot
        })
    };
    let parents = blocks(nodes)
        .map(|block| std::array::from_fn(|lane| parent_slot(*block.get(lane).unwrap_or(&block[0]))))
        .map(Parents::new)
        .collect();

    let boxes = (first_ghost + ghosts.len()).div_ceil(WIDTH);
    let storages = templates.iter().map(Template::storages).max().unwrap_or(0);
    let new_block = |nodes: &[Node<'_>]| {
        let stage = nodes[0].stage();
        Block::new(program, &templates[stage], nodes, &start[stage])
    };
    Part {
        blocks: blocks(nodes).map(new_block).collect(),
        parents,
        ghosts,
        upward: MessageBuffer::new(boxes, 1 + upward_size(storages)),
        downward: MessageBuffer::new(boxes, 1 + 2 * storages),
        message: vec![Lanes::ZERO; 1 + upward_size(storages)],
        scratch: Scratch::new(templates),
    }
}
