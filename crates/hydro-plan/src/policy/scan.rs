//! Finding the highest of many cuts at a point, in vector code.

use crate::lanes::{Lanes, WIDTH, keep_loop};

/// Cuts in double precision, eight side by side. There are at most [`Self::CAPACITY`].
#[derive(Debug, Clone, Default)]
pub(super) struct ExactList {
    width: usize,
    count: usize,
    /// By group of cuts, then number.
    numbers: Vec<Lanes>,
}

impl ExactList {
    const CAPACITY: usize = 256;

    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.numbers.clear();
    }

    /// Empties the list, for cuts of `width` numbers.
    pub(super) fn reset(&mut self, width: usize) {
        self.width = width;
        self.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, cut: &[f64]) {
        debug_assert!(self.count < Self::CAPACITY);
        if self.count.is_multiple_of(WIDTH) {
            self.numbers.push(Lanes::splat(f64::MIN));
            self.numbers
                .resize(self.numbers.len() + self.width - 1, Lanes::ZERO);
        }
        self.count += 1;
        self.replace(self.count - 1, cut);
    }

    #[inline(always)]
    pub(super) fn replace(&mut self, index: usize, cut: &[f64]) {
        for (own, &number) in self.numbers[index / WIDTH * self.width..]
            .iter_mut()
            .zip(cut)
        {
            own.0[index % WIDTH] = number;
        }
    }

    /// The position of the highest cut and, but for its last digits, its height.
    #[inline(always)]
    pub(super) fn highest(&self, point: &[f64]) -> Option<(usize, f64)> {
        const MASK: u64 = ExactList::CAPACITY as u64 - 1;

        let mut highest = Lanes::splat(f64::MIN);
        let mut rest = &self.numbers[..];
        let mut first = 0;
        while let Some((group, later)) = rest.split_at_checked(point.len()) {
            let mut heights = group[0];
            for (&slopes, &at) in group[1..].iter().zip(&point[1..]) {
                heights += slopes * at;
                keep_loop();
            }
            highest = highest.max(heights.tagged(MASK, first));
            (rest, first) = (later, first + WIDTH);
        }
        let highest = highest.greatest();
        let index = (highest.to_bits() & MASK) as usize;
        (index < self.count).then_some((index, highest))
    }
}

/// Cuts side by side in a [`CoarseList`].
pub(super) const COARSE_WIDTH: usize = 32;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Singles([f32; COARSE_WIDTH]);

/// Cuts in single precision, which are compared four times as fast for half the memory.
#[derive(Debug, Clone, Default)]
pub(super) struct CoarseList {
    width: usize,
    count: usize,
    numbers: Vec<Singles>,
}

/// The highest cut of each lane of a [`CoarseList`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Leaders {
    heights: [f32; COARSE_WIDTH],
    groups: [u32; COARSE_WIDTH],
}

impl Leaders {
    /// Each one's position and height.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        let leader = |lane: usize| {
            (
                self.groups[lane] as usize * COARSE_WIDTH + lane,
                f64::from(self.heights[lane]),
            )
        };
        (0..COARSE_WIDTH).map(leader)
    }
}

impl CoarseList {
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.numbers.clear();
    }

    pub(super) fn push(&mut self, cut: &[f64]) {
        if self.count.is_multiple_of(COARSE_WIDTH) {
            self.numbers.push(Singles([f32::MIN; COARSE_WIDTH]));
            self.numbers.resize(
                self.numbers.len() + self.width - 1,
                Singles([0.0; COARSE_WIDTH]),
            );
        }
        let first = self.numbers.len() - self.width;
        for (own, &number) in self.numbers[first..].iter_mut().zip(cut) {
            own.0[self.count % COARSE_WIDTH] = number as f32;
        }
        self.count += 1;
    }

    /// The list must fill every lane at least once.
    #[inline(always)]
    pub(super) fn leaders(&self, point: &[f32]) -> Leaders {
        let mut leaders = Leaders {
            heights: [f32::MIN; COARSE_WIDTH],
            groups: [0; COARSE_WIDTH],
        };
        for (index, group) in (0_u32..).zip(self.numbers.chunks_exact(point.len())) {
            let mut heights = group[0].0;
            for (slopes, &at) in group[1..].iter().zip(&point[1..]) {
                for (height, slope) in heights.iter_mut().zip(slopes.0) {
                    *height += slope * at;
                }
                keep_loop();
            }
            for (lane, height) in heights.into_iter().enumerate() {
                let is_higher = height > leaders.heights[lane];
                leaders.groups[lane] = if is_higher {
                    index
                } else {
                    leaders.groups[lane]
                };
                leaders.heights[lane] = if is_higher {
                    height
                } else {
                    leaders.heights[lane]
                };
            }
        }
        leaders
    }
}
