//! The numbers that nodes pass to their parents and children.

use crate::lanes::{Lanes, WIDTH, keep_loop};

/// Where a node's message is: lane `slot % WIDTH` of box `slot / WIDTH`.
pub(super) type Slot = usize;

/// The slots of the parents of a block's nodes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Parents {
    slots: [Slot; WIDTH],
    /// Each lane's parent is the same lane of one box, as along the chains that end most trees.
    aligned: bool,
}

impl Parents {
    pub(super) fn new(slots: [Slot; WIDTH]) -> Self {
        let first = slots[0] - slots[0] % WIDTH;
        let aligned = slots.iter().copied().eq(first..first + WIDTH);
        Self { slots, aligned }
    }
}

/// Boxes of `size` numbers for each of eight nodes.
#[derive(Debug)]
pub(super) struct MessageBuffer {
    size: usize,
    numbers: Vec<Lanes>,
}

impl MessageBuffer {
    pub(super) fn new(boxes: usize, size: usize) -> Self {
        let numbers = vec![Lanes::ZERO; boxes * size];
        Self { size, numbers }
    }

    #[inline(always)]
    pub(super) fn own(&mut self, index: usize) -> &mut [Lanes] {
        &mut self.numbers[index * self.size..][..self.size]
    }

    #[inline(always)]
    fn number(&mut self, slot: Slot, item: usize) -> &mut f64 {
        &mut self.numbers[slot / WIDTH * self.size + item].0[slot % WIDTH]
    }

    /// Fills `message` from the parents' boxes.
    #[inline(always)]
    pub(super) fn fetch(&mut self, parents: &Parents, message: &mut [Lanes]) {
        if parents.aligned {
            message.copy_from_slice(&self.own(parents.slots[0] / WIDTH)[..message.len()]);
            return;
        }
        for (lane, &slot) in parents.slots.iter().enumerate() {
            for (item, numbers) in message.iter_mut().enumerate() {
                numbers.0[lane] = *self.number(slot, item);
            }
        }
    }

    /// Adds `message`, times `shares`, to the parents' boxes.
    #[inline(always)]
    pub(super) fn deliver(&mut self, parents: &Parents, shares: Lanes, message: &[Lanes]) {
        if parents.aligned {
            for (total, &numbers) in self.own(parents.slots[0] / WIDTH).iter_mut().zip(message) {
                *total += numbers * shares;
                keep_loop();
            }
            return;
        }
        for (lane, &slot) in parents.slots.iter().enumerate() {
            for (item, numbers) in message.iter().enumerate() {
                *self.number(slot, item) += numbers.0[lane] * shares.0[lane];
            }
        }
    }

    /// Adds the message at `from` in `other` to that at `to`, and clears it there.
    pub(super) fn collect(&mut self, to: Slot, other: &mut Self, from: Slot) {
        for item in 0..self.size {
            *self.number(to, item) += std::mem::take(other.number(from, item));
        }
    }

    /// Replaces the message at `to` by that at `from` in `other`.
    pub(super) fn copy(&mut self, to: Slot, other: &mut Self, from: Slot) {
        for item in 0..self.size {
            *self.number(to, item) = *other.number(from, item);
        }
    }
}
