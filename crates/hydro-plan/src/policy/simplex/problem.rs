//! A linear program in the form that the simplex takes.

use super::curve::{Breakpoint, Curve};
use crate::lanes::{Lanes, WIDTH};

/// A structural variable's coefficient in a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Coefficient {
    pub(crate) row: usize,
    pub(crate) variable: usize,
    pub(crate) value: f64,
}

/// Minimise the sum of the variables' costs, where each row's logical variable is the row's
/// right-hand side less its terms in the structural ones.
///
/// Variables are numbered with the structural ones first, then each row's logical one, and then
/// the slacks of the places for cuts.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub(super) structurals: usize,
    pub(super) rows: usize,
    /// A cut has terms in this many of the first variables. No more cuts than that bind together.
    pub(super) cut_terms: usize,
    pub(super) coefficients: Vec<Coefficient>,
    /// Those of all variables, one after another.
    pub(super) breakpoints: Vec<Breakpoint>,
    /// By variable: the breakpoint at which it costs least.
    pub(super) cheapest: Vec<usize>,
    /// The breakpoint at which a cut's slack is 0. The next is its other end.
    pub(super) slack_zero: usize,
}

impl Problem {
    /// `curves` has the structural variables' costs, then the logical ones'. A logical variable's
    /// cost must have a least value.
    pub(crate) fn new(
        curves: &[Curve],
        rows: usize,
        cut_terms: usize,
        coefficients: Vec<Coefficient>,
    ) -> Self {
        let (mut breakpoints, mut cheapest) = (Vec::new(), Vec::new());
        for curve in curves {
            let first = breakpoints.len();
            curve.append_breakpoints(&mut breakpoints);
            let falls_on = |own: &Breakpoint| {
                own.slope_after < 0.0 || (own.slope_after == 0.0 && own.at.is_infinite())
            };
            cheapest.push(first + breakpoints[first..].partition_point(falls_on));
        }
        let slack_zero = breakpoints.len();
        for (at, slope_before, slope_after) in [
            (0.0, f64::NEG_INFINITY, 0.0),
            (f64::INFINITY, 0.0, f64::INFINITY),
        ] {
            breakpoints.push(Breakpoint {
                at,
                cost: 0.0,
                slope_before,
                slope_after,
            });
        }
        Self {
            structurals: curves.len() - rows,
            rows,
            cut_terms,
            coefficients,
            breakpoints,
            cheapest,
            slack_zero,
        }
    }

    /// How many [`Lanes`] a row of the dictionary takes.
    #[inline(always)]
    pub(crate) fn chunks(&self) -> usize {
        self.structurals.div_ceil(WIDTH)
    }

    /// More than can bind: one is about to displace another, and one may be missed by a hair.
    #[inline(always)]
    pub(crate) fn cut_places(&self) -> usize {
        self.cut_terms + 2
    }

    #[inline(always)]
    pub(super) fn first_slack(&self) -> usize {
        self.structurals + self.rows
    }

    /// Writes each logical variable in terms of the structural ones.
    pub(super) fn write_rows(&self, table: &mut [Lanes]) {
        table[..self.rows * self.chunks()].fill(Lanes::ZERO);
        for own in &self.coefficients {
            table[own.row * self.chunks() + own.variable / WIDTH].0[own.variable % WIDTH] =
                -own.value;
        }
    }
}
