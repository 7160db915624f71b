//! The passes over one part of the tree: the trunk, or a group of subtrees.

use pulp::{Arch, Simd, WithSimd};

use super::block::Block;
use super::column::{StepLength, StepRatio};
use super::measures::Measures;
use super::messages::{MessageBuffer, Parents, Slot};
use super::newton::{Regularisation, Scratch, upward_size};
use super::step_rule::{self, Overshoot};
use super::template::Template;
use crate::lanes::Lanes;

/// A trunk node as a group sees it: a slot in the group's messages that stands for one in the trunk's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ghost {
    pub(super) slot: Slot,
    pub(super) in_trunk: Slot,
}

#[derive(Debug)]
pub(super) struct Part {
    /// Parents before children. A block's index is that of its box in the message buffers.
    pub(super) blocks: Vec<Block>,
    pub(super) parents: Vec<Parents>,
    pub(super) ghosts: Vec<Ghost>,
    /// A message is the node's target mu, then what [`upward_size`] lists.
    pub(super) upward: MessageBuffer,
    /// A message is the node's target mu, then the full step of each storage, then its new level.
    pub(super) downward: MessageBuffer,
    pub(super) message: Vec<Lanes>,
    pub(super) scratch: Scratch,
}

impl Part {
    /// Puts the full step of a block in `scratch`, once its parents' are known, and moves nothing.
    #[inline(always)]
    pub(super) fn find_step(&mut self, index: usize, context: Context<'_>) -> StepRatio {
        let block = &self.blocks[index];
        let template = &context.templates[block.stage];
        let message = &mut self.message[..1 + template.parent_storages];
        self.downward.fetch(&self.parents[index], message);
        let changes = &mut self.downward.own(index)[1..][..template.storages()];
        let rho = context.regularisation.primal;
        block.find_step(template, rho, &message[1..], changes, &mut self.scratch)
    }
}

/// Whether all nodes take one step length, or each its own.
#[derive(Clone, Copy)]
pub(super) enum Stepping {
    Common(StepLength),
    PerNode(Overshoot),
}

/// What every pass needs to know.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) templates: &'a [Template],
    pub(super) regularisation: Regularisation,
}

/// A pass over one part. `run` and all that it calls must be inlined, so that pulp compiles them
/// once for each instruction set.
pub(super) trait Pass: Copy {
    type Output;

    fn run(self, part: &mut Part, context: Context<'_>) -> Self::Output;

    /// Runs the pass with the widest vector instructions that the CPU has.
    fn on(self, part: &mut Part, context: Context<'_>) -> Self::Output {
        Arch::new().dispatch(Kernel {
            pass: self,
            part,
            context,
        })
    }
}

struct Kernel<'a, P> {
    pass: P,
    part: &'a mut Part,
    context: Context<'a>,
}

impl<P: Pass> WithSimd for Kernel<'_, P> {
    type Output = P::Output;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> P::Output {
        self.pass.run(self.part, self.context)
    }
}

/// Factors the Newton system, from the leaves up. No node aims below `target_mu`.
#[derive(Clone, Copy)]
pub(super) struct Eliminate {
    pub(super) target_mu: f64,
}

impl Pass for Eliminate {
    type Output = Measures;

    #[inline(always)]
    fn run(self, part: &mut Part, context: Context<'_>) -> Measures {
        let mut total = Measures::default();
        for (index, block) in part.blocks.iter_mut().enumerate().rev() {
            let template = &context.templates[block.stage];
            let message = &mut part.message[..1 + upward_size(template.parent_storages)];
            let inbox = part.upward.own(index);
            block.target_mu = block
                .target_mu
                .max(inbox[0] * step_rule::FROM_CHILDREN)
                .max(Lanes::splat(self.target_mu));
            message[0] = block.target_mu;
            let rho = context.regularisation.primal;
            let measures = block.eliminate(
                template,
                rho,
                &inbox[1..],
                &mut message[1..],
                &mut part.scratch,
            );
            total = total.merged(measures);
            inbox.fill(Lanes::ZERO);
            if block.stage > 0 {
                part.upward
                    .deliver(&part.parents[index], block.share, message);
            }
        }
        total
    }
}

/// The ratio test of the whole step, and moves nothing.
#[derive(Clone, Copy)]
pub(super) struct RatioTest;

impl Pass for RatioTest {
    type Output = StepRatio;

    #[inline(always)]
    fn run(self, part: &mut Part, context: Context<'_>) -> StepRatio {
        let mut ratio = StepRatio::default();
        for index in 0..part.blocks.len() {
            ratio = ratio.max(part.find_step(index, context));
        }
        ratio
    }
}

/// Steps, from the root down.
#[derive(Clone, Copy)]
pub(super) struct Advance(pub(super) Stepping);

impl Pass for Advance {
    type Output = Measures;

    #[inline(always)]
    fn run(self, part: &mut Part, context: Context<'_>) -> Measures {
        let mut total = Measures::default();
        for (index, block) in part.blocks.iter_mut().enumerate() {
            let template = &context.templates[block.stage];
            block.warm();
            let message = &mut part.message[..1 + 2 * template.parent_storages];
            part.downward.fetch(&part.parents[index], message);
            let (parent_changes, opening) = message[1..].split_at(template.parent_storages);
            let parent_target = if block.stage > 0 {
                message[0]
            } else {
                Lanes::ZERO
            };
            let (own_target, outbox) = part.downward.own(index).split_at_mut(1);
            let (changes, levels) = outbox.split_at_mut(template.storages());

            let regularisation = context.regularisation;
            let ratio = block.find_step(
                template,
                regularisation.primal,
                parent_changes,
                changes,
                &mut part.scratch,
            );
            let alpha = match self.0 {
                Stepping::Common(alpha) => alpha,
                Stepping::PerNode(overshoot) => step_rule::per_node_length(ratio, overshoot),
            };
            total = total.merged(block.take_step(
                template,
                regularisation,
                alpha,
                opening,
                &mut part.scratch,
            ));
            block.target_mu = match self.0 {
                Stepping::Common(_) => Lanes::ZERO,
                Stepping::PerNode(_) => step_rule::own_target(block, ratio, parent_target),
            };
            own_target[0] = block.target_mu;
            for (level, point) in levels.iter_mut().zip(&block.points[..template.storages()]) {
                *level = point.value;
            }
        }
        total
    }
}
