//! What is known of the future after one stage.
//!
//! A cut is linear in the *point*: a 1, each reservoir's storage at the end of the stage, and then
//! the recent inflows that later stages depend on.

use super::scan::{CoarseList, ExactList};

/// Up to this many cuts are all compared in double precision at every step of a solve.
pub(super) const FEW: usize = 128;

/// A feasibility cut is violated above this.
pub(super) const FEASIBILITY_CUT_TOLERANCE: f64 = 1e-10;

/// Relative. A cut that raises the future cost at its own point by less is not kept.
const LEAST_RISE: f64 = 1e-10;

/// A cut that must not be above 0, or some opening of a later stage has no solution.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct FeasibilityCut {
    pub(super) numbers: Vec<f64>,
    /// The opening of the next stage that has none.
    pub(super) opening: usize,
}

/// How many cuts of each kind a stage has.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct CutCounts {
    pub(super) optimality: usize,
    pub(super) feasibility: usize,
}

/// The cuts of one stage. The future cost, in this stage's money, is at least every optimality cut.
#[derive(Debug, Clone)]
pub(super) struct Cuts {
    width: usize,
    /// The optimality cuts, one after another.
    numbers: Vec<f64>,
    /// For each, the iteration at which it last bound.
    last_used: Vec<usize>,
    pub(super) few: ExactList,
    pub(super) many: CoarseList,
    pub(super) feasibility: Vec<FeasibilityCut>,
}

/// A cut's value at `point`.
#[inline(always)]
pub(super) fn height(cut: &[f64], point: &[f64]) -> f64 {
    cut.iter().zip(point).map(|(number, at)| number * at).sum()
}

impl Cuts {
    /// For points of `width` numbers.
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            numbers: Vec::new(),
            last_used: Vec::new(),
            few: ExactList::new(width),
            many: CoarseList::new(width),
            feasibility: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.last_used.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &[f64] {
        &self.numbers[index * self.width..][..self.width]
    }

    /// Each optimality cut, with the iteration at which it last bound.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&[f64], usize)> {
        self.numbers
            .chunks_exact(self.width)
            .zip(self.last_used.iter().copied())
    }

    pub(super) fn push(&mut self, cut: &[f64], iteration: usize) {
        self.numbers.extend_from_slice(cut);
        self.last_used.push(iteration);
        match self.count() {
            ..=FEW => self.few.push(cut),
            count if count == FEW + 1 => self.rebuild_lists(),
            _ => self.many.push(cut),
        }
    }

    /// Keeps `cut` if it is above `known`, the future cost at `point` so far. Returns whether it is.
    pub(super) fn push_if_above(
        &mut self,
        cut: &[f64],
        point: &[f64],
        known: f64,
        iteration: usize,
    ) -> bool {
        let new = height(cut, point);
        let is_above = new - LEAST_RISE * new.abs().max(1.0) > known;
        if is_above {
            self.push(cut, iteration);
        }
        is_above
    }

    /// Keeps `cut` if `point` breaks it by more than any other. Returns whether it does.
    pub(super) fn push_if_stricter(&mut self, cut: FeasibilityCut, point: &[f64]) -> bool {
        let new = height(&cut.numbers, point) - FEASIBILITY_CUT_TOLERANCE;
        let is_stricter = self
            .feasibility
            .iter()
            .all(|other| height(&other.numbers, point) < new);
        if is_stricter {
            self.feasibility.push(cut);
        }
        is_stricter
    }

    pub(super) fn counts(&self) -> CutCounts {
        CutCounts {
            optimality: self.count(),
            feasibility: self.feasibility.len(),
        }
    }

    /// Keeps only the first cuts of each kind.
    pub(super) fn truncate(&mut self, counts: CutCounts) {
        self.feasibility.truncate(counts.feasibility);
        if counts.optimality < self.count() {
            self.last_used.truncate(counts.optimality);
            self.numbers.truncate(counts.optimality * self.width);
            self.rebuild_lists();
        }
    }

    pub(super) fn mark_used(&mut self, indices: &[u32], iteration: usize) {
        for &index in indices {
            self.last_used[index as usize] = iteration;
        }
    }

    /// Drops the optimality cuts that have not bound since `iteration`. That changes the indices.
    pub(super) fn drop_unused_since(&mut self, iteration: usize) {
        let Some(newest) = self.last_used.iter().max() else {
            return;
        };
        let (iteration, mut kept) = (iteration.min(*newest), 0);
        for index in 0..self.count() {
            if self.last_used[index] >= iteration {
                self.last_used[kept] = self.last_used[index];
                let from = index * self.width;
                self.numbers
                    .copy_within(from..from + self.width, kept * self.width);
                kept += 1;
            }
        }
        self.truncate(CutCounts {
            optimality: kept,
            ..self.counts()
        });
    }

    fn rebuild_lists(&mut self) {
        self.few.clear();
        self.many.clear();
        let is_few = self.count() <= FEW;
        for cut in self.numbers.chunks_exact(self.width) {
            match is_few {
                true => self.few.push(cut),
                false => self.many.push(cut),
            }
        }
    }
}
