//! A dense dual simplex for small programs that are solved again and again.
//!
//! Every variable has a convex, piecewise-linear cost, so a whole merit order is one variable. A
//! nonbasic variable sits at a breakpoint, and a basic one belongs to one linear piece (Fourer, 1985,
//! [doi:10.1007/BF01582246](https://doi.org/10.1007/BF01582246)). With all duals at 0 and every
//! variable where it costs least, the start is dual feasible, so there is no phase one.
//!
//! The dictionary is kept whole: one row for each basic variable, and one slot in it for each
//! nonbasic one. Its width never changes. A cut is a row only while it binds.
//!
//! All tolerances are absolute, for a program whose quantities and costs are of the order of 1.

mod curve;
mod pivot;
mod problem;
mod refactor;
#[cfg(test)]
mod tests;

pub(crate) use curve::{Curve, Segment};
pub(crate) use problem::{Coefficient, Problem};
pub(crate) use refactor::Residual;

use crate::lanes::{Lanes, WIDTH};

/// A variable whose cost falls without end starts this far out, and moves on if that binds.
const FAR: f64 = 1e3;

/// Why the simplex stopped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    Optimal,
    /// No values meet the rows.
    Infeasible(Ray),
    /// Rounding has spoiled the basis.
    Lost,
}

/// The proof that a program is infeasible: a basic variable that cannot reach its range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ray {
    row: usize,
    /// 1 if the variable is too high, and -1 if too low.
    sign: f64,
    /// By how much it misses.
    pub(crate) excess: f64,
}

/// A basic variable, with the linear piece that its value should lie in.
#[derive(Debug, Clone, Copy, Default)]
struct Basic {
    value: f64,
    low: f64,
    high: f64,
    slope: f64,
    variable: usize,
    /// The breakpoints at the piece's ends. They are one and the same if the piece has no width,
    /// and then its slope is anything between those to the two sides.
    below: usize,
    above: usize,
}

/// A nonbasic variable.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    value: f64,
    variable: usize,
    breakpoint: usize,
}

/// The numbers of the ratio test, for eight slots. The dual is feasible if each worth lies between
/// the slopes to its two sides.
#[derive(Debug, Clone, Copy, Default)]
struct Margins {
    /// What one more unit of the variable saves the others.
    worth: Lanes,
    slope_before: Lanes,
    slope_after: Lanes,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Slot(u32),
    Row(u32),
    /// The slack of a place that holds no cut.
    Unused,
}

/// A basis of a [`Problem`], which every method must be given again.
///
/// Methods with the parameter `CHUNKS` take the problem's [`chunks`](Problem::chunks) there, so that
/// their loops unroll, or 0 for any number.
#[derive(Debug, Clone, Default)]
pub(crate) struct Simplex {
    /// By row, then slot: how the basic variable changes with the nonbasic one.
    table: Vec<Lanes>,
    basics: Vec<Basic>,
    slots: Vec<Slot>,
    margins: Vec<Margins>,
    /// By variable.
    places: Vec<Place>,
    /// By row, and then by place for a cut.
    right_sides: Vec<f64>,
    /// By place, then term.
    cut_coefficients: Vec<f64>,
    /// The places that hold a cut, and then the others.
    cut_order: Vec<usize>,
    cut_count: usize,
    /// Room for one row.
    scratch: Vec<Lanes>,
    /// Grows with every pivot, and more with a small or a large one. Zero after refactoring.
    wear: f64,
    /// How much of that was there when the basis was last found accurate.
    checked_wear: f64,
    /// Whether a nonbasic variable may be at an end of its range that has no limit.
    has_far: bool,
    /// Refactors after every pivot.
    is_careful: bool,
    /// Pivots since the start, or since a right-hand side changed.
    pivots: usize,
}

#[inline(always)]
fn chunks<const CHUNKS: usize>(problem: &Problem) -> usize {
    if CHUNKS == 0 {
        problem.chunks()
    } else {
        CHUNKS
    }
}

impl Simplex {
    /// Forgets everything. All right-hand sides are then 0, and there are no cuts.
    pub(crate) fn reset(&mut self, problem: &Problem, is_careful: bool) {
        let (width, places) = (problem.chunks(), problem.cut_places());
        self.table
            .resize((problem.rows + places) * width, Lanes::ZERO);
        problem.write_rows(&mut self.table);
        self.scratch.resize(width, Lanes::ZERO);
        self.cut_coefficients
            .resize(places * problem.cut_terms, 0.0);
        refill(
            &mut self.right_sides,
            (0..problem.rows + places).map(|_| 0.0),
        );
        refill(&mut self.margins, (0..width).map(|_| Margins::default()));
        refill(&mut self.cut_order, 0..places);
        self.cut_count = 0;
        (self.has_far, self.is_careful, self.pivots) = (false, is_careful, 0);
        // The first values may be huge, so the first optimum is always checked.
        (self.wear, self.checked_wear) = (0.0, f64::NEG_INFINITY);

        self.places.clear();
        self.slots.clear();
        for variable in 0..problem.structurals {
            let breakpoint = problem.cheapest[variable];
            let point = problem.breakpoints[breakpoint];
            self.has_far |= point.at.is_infinite();
            self.places.push(Place::Slot(variable as u32));
            self.slots.push(Slot {
                value: if point.at.is_finite() {
                    point.at
                } else {
                    FAR.copysign(point.at)
                },
                variable,
                breakpoint,
            });
            self.set_slopes(problem, variable, breakpoint);
        }
        self.basics.clear();
        for (row, variable) in (problem.structurals..problem.first_slack()).enumerate() {
            self.places.push(Place::Row(row as u32));
            let at = problem.cheapest[variable];
            self.basics
                .push(Basic::new(problem, variable, [at, at], 0.0, 0.0));
        }
        self.places
            .resize(problem.first_slack() + places, Place::Unused);
        for own in &problem.coefficients {
            self.basics[own.row].value -= own.value * self.slots[own.variable].value;
        }
    }

    #[inline(always)]
    fn set_slopes(&mut self, problem: &Problem, slot: usize, breakpoint: usize) {
        let (point, margins) = (
            &problem.breakpoints[breakpoint],
            &mut self.margins[slot / WIDTH],
        );
        margins.slope_before.0[slot % WIDTH] = point.slope_before;
        margins.slope_after.0[slot % WIDTH] = point.slope_after;
    }

    /// Gives the basic variables what follows from a `change` of the variable in `slot`.
    #[inline(always)]
    fn follow<const CHUNKS: usize>(&mut self, problem: &Problem, slot: usize, change: f64) {
        let rows = self.table.chunks_exact(chunks::<CHUNKS>(problem));
        for (basic, row) in self.basics.iter_mut().zip(rows) {
            basic.value += row[slot / WIDTH].0[slot % WIDTH] * change;
        }
    }

    /// Sets the right-hand side of a row, or of the [row of a cut](Self::cut_row).
    #[inline(always)]
    pub(crate) fn set_right_side<const CHUNKS: usize>(
        &mut self,
        problem: &Problem,
        row: usize,
        value: f64,
    ) {
        let change = value - std::mem::replace(&mut self.right_sides[row], value);
        self.pivots = 0;
        match self.places[problem.structurals + row] {
            Place::Row(row) => self.basics[row as usize].value += change,
            Place::Slot(slot) => self.follow::<CHUNKS>(problem, slot as usize, -change),
            Place::Unused => {}
        }
    }

    /// Requires that the first variables, each times its `term`, sum to at most `limit`. Returns the cut's
    /// place, which is its own for as long as that is among [`cut_places`](Self::cut_places); or
    /// `None` if rounding has let more cuts bind than can.
    #[inline(always)]
    pub(crate) fn add_cut<const CHUNKS: usize>(
        &mut self,
        problem: &Problem,
        term: impl Fn(usize) -> f64,
        limit: f64,
    ) -> Option<usize> {
        let (width, place) = (
            chunks::<CHUNKS>(problem),
            *self.cut_order.get(self.cut_count)?,
        );
        self.cut_count += 1;
        let index = self.basics.len();
        let (rows, rest) = self.table.split_at_mut(index * width);
        let new = &mut rest[..width];
        new.fill(Lanes::ZERO);
        let mut value = limit;
        let stored = &mut self.cut_coefficients[place * problem.cut_terms..][..problem.cut_terms];
        for (variable, (stored, &at)) in stored.iter_mut().zip(&self.places).enumerate() {
            let term = term(variable);
            *stored = term;
            if let Place::Row(row) = at {
                value -= term * self.basics[row as usize].value;
                subtract_multiple(new, &rows[row as usize * width..][..width], term);
            }
        }
        for (&term, &at) in stored.iter().zip(&self.places) {
            if let Place::Slot(slot) = at {
                let slot = slot as usize;
                value -= term * self.slots[slot].value;
                new[slot / WIDTH].0[slot % WIDTH] -= term;
            }
        }
        let variable = problem.first_slack() + place;
        let ends = [problem.slack_zero, problem.slack_zero + 1];
        self.basics
            .push(Basic::new(problem, variable, ends, 0.0, value));
        self.places[variable] = Place::Row(index as u32);
        self.right_sides[problem.rows + place] = limit;
        Some(place)
    }

    /// Drops the cut whose slack is basic in `row`.
    #[inline(always)]
    fn drop_cut<const CHUNKS: usize>(&mut self, problem: &Problem, row: usize) {
        let width = chunks::<CHUNKS>(problem);
        let variable = self.basics.swap_remove(row).variable;
        self.places[variable] = Place::Unused;
        if let Some(moved) = self.basics.get(row) {
            self.places[moved.variable] = Place::Row(row as u32);
            let last = self.basics.len() * width;
            self.table.copy_within(last..last + width, row * width);
        }
        let place = variable - problem.first_slack();
        if let Some(position) = self.cut_order.iter().position(|&own| own == place) {
            self.cut_count -= 1;
            self.cut_order.swap(position, self.cut_count);
        }
    }

    /// The places of the cuts that bind.
    #[inline(always)]
    pub(crate) fn cut_places(&self) -> &[usize] {
        &self.cut_order[..self.cut_count]
    }

    /// The number by which the cut at `place` counts among the rows.
    #[inline(always)]
    pub(crate) fn cut_row(problem: &Problem, place: usize) -> usize {
        problem.rows + place
    }

    #[inline(always)]
    pub(crate) fn value(&self, variable: usize) -> f64 {
        match self.places[variable] {
            Place::Row(row) => self.basics[row as usize].value,
            Place::Slot(slot) => self.slots[slot as usize].value,
            Place::Unused => 0.0,
        }
    }

    #[inline(always)]
    fn worth(&self, variable: usize) -> f64 {
        match self.places[variable] {
            Place::Row(row) => self.basics[row as usize].slope,
            Place::Slot(slot) => self.margins[slot as usize / WIDTH].worth.0[slot as usize % WIDTH],
            Place::Unused => 0.0,
        }
    }

    /// What one more unit on the right-hand side of `row` adds to the objective.
    #[inline(always)]
    pub(crate) fn dual(&self, problem: &Problem, row: usize) -> f64 {
        self.worth(problem.structurals + row)
    }

    /// What one more unit on the right-hand side of `row` adds to the excess of `ray`.
    pub(crate) fn ray_dual(&self, problem: &Problem, ray: Ray, row: usize) -> f64 {
        match self.places[problem.structurals + row] {
            Place::Row(own) if own as usize == ray.row => ray.sign,
            Place::Slot(slot) => -ray.sign * self.entry(problem, ray.row, slot as usize),
            _ => 0.0,
        }
    }

    fn entry(&self, problem: &Problem, row: usize, slot: usize) -> f64 {
        self.table[row * problem.chunks() + slot / WIDTH].0[slot % WIDTH]
    }

    /// The sum of the variables' costs. At any basis, that is a lower bound on the optimum.
    #[inline(always)]
    pub(crate) fn objective(&self, problem: &Problem) -> f64 {
        let (mut fixed, mut moving) = (0.0, 0.0);
        for slot in &self.slots {
            fixed += problem.breakpoints[slot.breakpoint].cost;
        }
        for basic in &self.basics {
            // The nearer end is finite, and leaves the least to cancel.
            let is_nearer_low = basic.value - basic.low <= basic.high - basic.value;
            let end = &problem.breakpoints[if is_nearer_low {
                basic.below
            } else {
                basic.above
            }];
            moving += end.cost + basic.slope * (basic.value - end.at);
        }
        fixed + moving
    }
}

impl Basic {
    #[inline(always)]
    fn new(problem: &Problem, variable: usize, ends: [usize; 2], slope: f64, value: f64) -> Self {
        Self {
            value,
            low: problem.breakpoints[ends[0]].at,
            high: problem.breakpoints[ends[1]].at,
            slope,
            variable,
            below: ends[0],
            above: ends[1],
        }
    }
}

fn refill<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) {
    list.clear();
    list.extend(items);
}

#[inline(always)]
fn subtract_multiple(row: &mut [Lanes], other: &[Lanes], factor: f64) {
    for (own, &other) in row.iter_mut().zip(other) {
        *own -= other * factor;
        crate::lanes::keep_loop();
    }
}
