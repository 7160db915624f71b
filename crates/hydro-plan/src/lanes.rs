//! Eight numbers side by side: one for each of eight nodes, columns or cuts.
//!
//! The operations are plain loops that the compiler turns into the widest vector instructions
//! the calling function allows. None is fused or reordered, so every CPU gives the same bits.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub(crate) const WIDTH: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(super) [f64; WIDTH]);

/// Spelled out, so that a build with little optimisation has no loop or call per lane.
macro_rules! each_lane {
    (|$lane:ident| $value:expr) => {
        each_lane!(|$lane| $value; 0 1 2 3 4 5 6 7)
    };
    (|$lane:ident| $value:expr; $($index:literal)*) => {
        Lanes([$({ let $lane: usize = $index; $value }),*])
    };
}

/// Keeps the compiler from vectorising the calling loop across its iterations. That takes
/// gathers, and is several times slower than one vector instruction for each [`Lanes`].
#[inline(always)]
pub(crate) fn keep_loop() {
    std::hint::black_box(());
}

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);
    pub(crate) const ONE: Self = Self::splat(1.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub(crate) fn from_fn(value_of: impl Fn(usize) -> f64) -> Self {
        each_lane!(|lane| value_of(lane))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        each_lane!(|i| if a[i] > b[i] { a[i] } else { b[i] })
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        each_lane!(|i| if a[i] < b[i] { a[i] } else { b[i] })
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        each_lane!(|i| self.0[i].abs())
    }

    /// `then` in the lanes where this is above `bar`, and `otherwise` in the rest.
    #[inline(always)]
    pub(crate) fn choose_above(self, bar: f64, then: Self, otherwise: Self) -> Self {
        let (own, then, otherwise) = (self.0, then.0, otherwise.0);
        each_lane!(|i| if own[i] > bar { then[i] } else { otherwise[i] })
    }

    /// Puts `first` plus the lane's number in the bits of `mask`, the last of a finite number. The
    /// least or greatest of such numbers then says where it came from.
    #[inline(always)]
    pub(crate) fn tagged(self, mask: u64, first: usize) -> Self {
        each_lane!(|i| f64::from_bits((self.0[i].to_bits() & !mask) | (first + i) as u64))
    }

    /// The least lane, by halves. No lane may be NaN.
    #[inline(always)]
    pub(crate) fn least(self) -> f64 {
        self.by_halves(|a, b| if a < b { a } else { b })
    }

    /// The same for the greatest.
    #[inline(always)]
    pub(crate) fn greatest(self) -> f64 {
        self.by_halves(|a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn by_halves(self, pick: impl Fn(f64, f64) -> f64) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        let [a, b, c, d] = [pick(a, e), pick(b, f), pick(c, g), pick(d, h)];
        pick(pick(a, c), pick(b, d))
    }

    pub(crate) fn sum(self) -> f64 {
        self.0.iter().sum()
    }

    pub(crate) fn largest(self) -> f64 {
        self.0.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!(|i| self.0[i] $operator other.0[i])
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                each_lane!(|i| self.0[i] $operator other)
            }
        }
    )*};
}

arithmetic!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        each_lane!(|i| -self.0[i])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
