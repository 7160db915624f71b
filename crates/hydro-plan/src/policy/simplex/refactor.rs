//! What keeps the simplex right: checks of the basis, refactoring, and the way out of a stall.

use stochnet_core::seed;

use super::{FAR, Place, Problem, Simplex};
use crate::lanes::{Lanes, WIDTH};

/// Relative to its terms. The most that a row or a worth may be off before the basis is refactored.
const RESIDUAL: f64 = 1e-11;

/// The wear from one check of the residuals to the next.
const WEAR_PER_CHECK: f64 = 2e3;

/// Relative to its terms. A difference below this is 0, and a worth that is so far beyond a slope
/// is not.
const CANCELLED: f64 = 1e-13;
const LOST_DUAL: f64 = 1e-7;

/// About how far a stall moves the slopes apart.
const PERTURBATION: f64 = 1e-10;

impl Simplex {
    /// Whether the pivots since the last check may have done harm.
    #[inline(always)]
    pub(crate) fn is_due_for_check(&self) -> bool {
        self.wear - self.checked_wear > WEAR_PER_CHECK
    }

    /// Whether nothing has been pivoted since the dictionary was last built from the problem.
    pub(crate) fn is_fresh(&self) -> bool {
        self.wear == 0.0 && self.checked_wear == 0.0
    }

    /// Calls `visit` with the row, the variable and the coefficient of every term, the cuts' too.
    #[inline(always)]
    fn for_each_term(&self, problem: &Problem, mut visit: impl FnMut(usize, usize, f64)) {
        for own in &problem.coefficients {
            visit(own.row, own.variable, own.value);
        }
        for &place in self.cut_places() {
            let terms = &self.cut_coefficients[place * problem.cut_terms..][..problem.cut_terms];
            for (variable, &term) in terms.iter().enumerate() {
                visit(problem.rows + place, variable, term);
            }
        }
    }

    /// Whether the values meet the rows, and the worths agree with the duals. `sums` is room to work in.
    pub(crate) fn is_accurate(&mut self, problem: &Problem, sums: &mut Vec<Residual>) -> bool {
        self.checked_wear = self.wear;
        sums.clear();
        sums.extend((0..self.places.len()).map(|variable| {
            let (value, worth) = (self.value(variable), self.worth(variable));
            let sum = match (
                variable.checked_sub(problem.structurals),
                self.places[variable],
            ) {
                (_, Place::Unused) => 0.0,
                (Some(row), _) => self.right_sides[row] - value,
                (None, _) => worth,
            };
            Residual {
                value,
                worth,
                sum,
                size: 1.0 + sum.abs(),
            }
        }));
        self.for_each_term(problem, |row, variable, coefficient| {
            let logical = problem.structurals + row;
            let (primal, dual) = (
                coefficient * sums[variable].value,
                coefficient * sums[logical].worth,
            );
            sums[logical].subtract(primal);
            sums[variable].subtract(dual);
        });
        sums.iter().all(|own| own.sum.abs() <= RESIDUAL * own.size)
    }

    /// Builds the dictionary, the values and the worths anew from the problem, for the same basis.
    /// Returns false if that basis is singular or no longer dual feasible.
    ///
    /// The latter happens when a long step meets an entry that was taken for rounding. A careful solve
    /// mends it, by moving the variable to the breakpoint that its worth calls for.
    #[cold]
    pub(crate) fn refactor(&mut self, problem: &Problem) -> bool {
        (self.wear, self.checked_wear) = (0.0, 0.0);
        let Some(dense) = Dense::of(self, problem).and_then(|dense| dense.pivoted_to(self)) else {
            return false;
        };
        let (width, length) = (problem.chunks(), problem.structurals + 1);
        self.table[..self.basics.len() * width].fill(Lanes::ZERO);
        let slot_of = |variable: &usize| match self.places[*variable] {
            Place::Slot(slot) => slot as usize,
            _ => unreachable!("the pivots end with the nonbasic variables in the columns"),
        };
        let slots: Vec<usize> = dense.columns.iter().map(slot_of).collect();
        let mut worths = vec![Residual::default(); slots.len()];
        for (&variable, entries) in dense.rows.iter().zip(dense.numbers.chunks_exact(length)) {
            let Place::Row(row) = self.places[variable] else {
                return false;
            };
            let basic = &mut self.basics[row as usize];
            basic.value = entries[length - 1];
            for (&slot, &entry) in slots.iter().zip(entries) {
                self.table[row as usize * width + slot / WIDTH].0[slot % WIDTH] = entry;
                basic.value += entry * self.slots[slot].value;
                worths[slot].subtract(entry * basic.slope);
            }
        }
        for (slot, worth) in worths.iter().enumerate() {
            if !worth.sum.is_finite() {
                return false;
            }
            self.margins[slot / WIDTH].worth.0[slot % WIDTH] = worth.sum;
            while let Some(way) = self.way_to_worth(slot, worth) {
                if !self.is_careful {
                    return false;
                }
                self.move_slot(
                    problem,
                    slot,
                    self.slots[slot].breakpoint.wrapping_add_signed(way),
                );
            }
        }
        true
    }

    /// Towards which side of its breakpoint, 1 or -1, a variable's `worth` asks it to move.
    fn way_to_worth(&self, slot: usize, worth: &Residual) -> Option<isize> {
        let (own, lane) = (&self.margins[slot / WIDTH], slot % WIDTH);
        let allowed = LOST_DUAL * (1.0 + worth.size);
        let is_below = worth.sum < own.slope_before.0[lane] - allowed;
        (is_below || worth.sum > own.slope_after.0[lane] + allowed).then_some(if is_below {
            -1
        } else {
            1
        })
    }

    fn move_slot(&mut self, problem: &Problem, slot: usize, breakpoint: usize) {
        let (from, at) = (self.slots[slot].value, problem.breakpoints[breakpoint].at);
        let value = if at.is_finite() {
            at
        } else {
            from + FAR.copysign(at)
        };
        self.has_far |= at.is_infinite();
        self.follow::<0>(problem, slot, value - from);
        (self.slots[slot].value, self.slots[slot].breakpoint) = (value, breakpoint);
        self.set_slopes(problem, slot, breakpoint);
    }

    /// Takes each variable that stands in for an end without limit further out. Returns whether
    /// there was one.
    #[cold]
    pub(super) fn move_far_variables(&mut self, problem: &Problem) -> bool {
        /// Beyond this, the program is unbounded, which only one without its cuts can be.
        const FARTHEST: f64 = 1e200;

        self.has_far = false;
        for slot in 0..self.slots.len() {
            let own = self.slots[slot];
            if problem.breakpoints[own.breakpoint].at.is_infinite() && own.value.abs() < FARTHEST {
                self.follow::<0>(problem, slot, 15.0 * own.value);
                self.slots[slot].value *= 16.0;
                self.has_far = true;
            }
        }
        self.has_far
    }

    /// Called every so many pivots. Once they are far more than a solve should take, ties in the
    /// ratio test may be leading in a circle, so this moves the slopes apart by small, unequal
    /// amounts. Returns false once that has not helped either.
    #[cold]
    pub(super) fn break_stall(&mut self, problem: &Problem) -> bool {
        let usual = 64 + 8 * problem.first_slack();
        if self.pivots > usual {
            for slot in 0..self.slots.len() {
                let bits = seed::child(self.pivots as u64, slot as u64) >> 11;
                let amount = PERTURBATION * (1.0 + bits as f64 / (1_u64 << 53) as f64);
                let (own, lane) = (&mut self.margins[slot / WIDTH], slot % WIDTH);
                let worth = own.worth.0[lane];
                let amount = amount * worth.abs().max(1.0);
                own.slope_before.0[lane] = own.slope_before.0[lane].min(worth - amount);
                own.slope_after.0[lane] = own.slope_after.0[lane].max(worth + amount);
            }
        }
        self.pivots < 200 * usual
    }
}

/// A variable's value and worth, with a sum of terms that should cancel and the sum of their sizes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Residual {
    value: f64,
    worth: f64,
    sum: f64,
    size: f64,
}

impl Residual {
    #[inline(always)]
    fn subtract(&mut self, term: f64) {
        self.sum -= term;
        self.size += term.abs();
    }
}

/// A plain dictionary, in which each row ends with its constant.
struct Dense {
    /// The variable of each row, and of each column.
    rows: Vec<usize>,
    columns: Vec<usize>,
    numbers: Vec<f64>,
}

impl Dense {
    /// The rows and the cuts as they were given.
    fn of(simplex: &Simplex, problem: &Problem) -> Option<Self> {
        let cuts = simplex
            .cut_places()
            .iter()
            .map(|place| problem.rows + place);
        let given: Vec<usize> = (0..problem.rows).chain(cuts).collect();
        let length = problem.structurals + 1;
        let mut numbers = vec![0.0; given.len() * length];
        let mut positions = vec![0; simplex.right_sides.len()];
        for (position, &row) in given.iter().enumerate() {
            positions[row] = position;
            numbers[position * length + length - 1] = simplex.right_sides[row];
        }
        simplex.for_each_term(problem, |row, variable, coefficient| {
            numbers[positions[row] * length + variable] = -coefficient;
        });
        (given.len() == simplex.basics.len()).then(|| Self {
            rows: given.iter().map(|row| problem.structurals + row).collect(),
            columns: (0..problem.structurals).collect(),
            numbers,
        })
    }

    /// Gauss-Jordan elimination, until the rows hold the basic variables of `simplex`. The problem's
    /// own rows go first: their entries are mostly 1, so they lose nothing.
    fn pivoted_to(mut self, simplex: &Simplex) -> Option<Self> {
        let length = self.columns.len() + 1;
        let is_basic = |variable: usize| matches!(simplex.places[variable], Place::Row(_));
        for row in 0..self.rows.len() {
            if is_basic(self.rows[row]) {
                continue;
            }
            let entries = self.numbers[row * length..][..length].to_vec();
            let column = (0..length - 1)
                .filter(|&column| is_basic(self.columns[column]) && entries[column] != 0.0)
                .max_by(|&a, &b| entries[a].abs().total_cmp(&entries[b].abs()))?;
            let inverse = 1.0 / entries[column];
            for (index, own) in self.numbers.chunks_exact_mut(length).enumerate() {
                let factor = own[column] * inverse;
                if index == row {
                    own.iter_mut().for_each(|entry| *entry *= -inverse);
                    own[column] = inverse;
                } else if factor != 0.0 {
                    for (entry, &other) in own.iter_mut().zip(&entries) {
                        let left = *entry - factor * other;
                        *entry = if left.abs() <= CANCELLED * entry.abs() {
                            0.0
                        } else {
                            left
                        };
                    }
                    own[column] = factor;
                }
            }
            std::mem::swap(&mut self.rows[row], &mut self.columns[column]);
        }
        Some(self)
    }
}
