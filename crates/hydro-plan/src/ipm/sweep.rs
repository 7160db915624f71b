//! The passes over one part of the tree: the trunk, or a group of subtrees.

use multiversion::multiversion;

use super::block::Block;
use super::column::{Strain, Stride};
use super::lanes::Lanes;
use super::mail::{Mail, Parents, Slot};
use super::measures::Measures;
use super::newton::{Regularisation, Scratch, upward_size};
use super::policy::{self, Overshoot};
use super::template::Template;

/// A trunk node as a group sees it: a slot in the group's mail that stands for one in the trunk's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ghost {
    pub(super) slot: Slot,
    pub(super) in_trunk: Slot,
}

#[derive(Debug)]
pub(super) struct Part {
    /// Parents before children. A block's index is that of its box in the mail.
    pub(super) blocks: Vec<Block>,
    pub(super) parents: Vec<Parents>,
    pub(super) ghosts: Vec<Ghost>,
    /// A message is the node's centre, then what [`upward_size`] lists.
    pub(super) upward: Mail,
    /// A message is the node's centre, then the full step of each storage, then its new level.
    pub(super) downward: Mail,
    pub(super) message: Vec<Lanes>,
    pub(super) scratch: Scratch,
}

/// Whether all nodes take one stride, or each its own.
#[derive(Clone, Copy)]
pub(super) enum Pace {
    Common(Stride),
    Own(Overshoot),
}

/// What every pass needs to know.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) templates: &'a [Template],
    pub(super) regularisation: Regularisation,
}

/// Factors the Newton system, from the leaves up. No node aims below `centre`.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(super) fn eliminate(part: &mut Part, context: Context<'_>, centre: f64) -> Measures {
    let mut total = Measures::default();
    for (index, block) in part.blocks.iter_mut().enumerate().rev() {
        let template = &context.templates[block.stage];
        let message = &mut part.message[..1 + upward_size(template.parent_storages)];
        let inbox = part.upward.own(index);
        block.centre = block
            .centre
            .max(inbox[0] * policy::FROM_CHILDREN)
            .max(Lanes::splat(centre));
        message[0] = block.centre;
        let stiffness = context.regularisation.primal;
        let measures = block.eliminate(
            template,
            stiffness,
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

/// Finds the strain of the whole step, and moves nothing.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(super) fn probe(part: &mut Part, context: Context<'_>) -> Strain {
    let mut strain = Strain::default();
    for (index, block) in part.blocks.iter().enumerate() {
        let template = &context.templates[block.stage];
        let message = &mut part.message[..1 + template.parent_storages];
        part.downward.fetch(&part.parents[index], message);
        let changes = &mut part.downward.own(index)[1..][..template.storages()];
        let stiffness = context.regularisation.primal;
        strain = strain.max(block.find_step(
            template,
            stiffness,
            &message[1..],
            changes,
            &mut part.scratch,
        ));
    }
    strain
}

/// Steps, from the root down.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(super) fn advance(part: &mut Part, context: Context<'_>, pace: Pace) -> Measures {
    let mut total = Measures::default();
    for (index, block) in part.blocks.iter_mut().enumerate() {
        let template = &context.templates[block.stage];
        block.warm();
        let message = &mut part.message[..1 + 2 * template.parent_storages];
        part.downward.fetch(&part.parents[index], message);
        let (parent_changes, opening) = message[1..].split_at(template.parent_storages);
        let parent_centre = if block.stage > 0 {
            message[0]
        } else {
            Lanes::ZERO
        };
        let (own_centre, outbox) = part.downward.own(index).split_at_mut(1);
        let (changes, levels) = outbox.split_at_mut(template.storages());

        let regularisation = context.regularisation;
        let strain = block.find_step(
            template,
            regularisation.primal,
            parent_changes,
            changes,
            &mut part.scratch,
        );
        let stride = match pace {
            Pace::Common(stride) => stride,
            Pace::Own(overshoot) => policy::bold_stride(strain, overshoot),
        };
        total = total.merged(block.take_step(
            template,
            regularisation,
            stride,
            opening,
            &mut part.scratch,
        ));
        block.centre = match pace {
            Pace::Common(_) => Lanes::ZERO,
            Pace::Own(_) => policy::own_centre(block, strain, parent_centre),
        };
        own_centre[0] = block.centre;
        for (level, point) in levels.iter_mut().zip(&block.points[..template.storages()]) {
            *level = point.value;
        }
    }
    total
}
