//! The iterations: which variable leaves, the long-step ratio test, and the pivot.

use super::{Basic, Outcome, Place, Problem, Ray, Simplex, Slot, chunks, subtract_multiple};
use crate::lanes::{Lanes, WIDTH};

/// A basic variable may be this far outside its piece.
const PRIMAL_TOLERANCE: f64 = 1e-11;

/// A variable that cannot come nearer to its range than this is taken to have reached it. That is
/// more than any variable of the stage before was allowed to be off.
const FEASIBILITY_TOLERANCE: f64 = 1e-9;

/// A worth may be this far beyond a slope. The ratio test spends it on a larger pivot (Harris, 1973).
const DUAL_TOLERANCE: f64 = 1e-12;

/// An entry of the dictionary below this is rounding.
const ZERO_ENTRY: f64 = 1e-11;

/// A pivot below this is believed only if it is still there after refactoring.
const DOUBTFUL_PIVOT: f64 = 1e-7;

/// The ratio of a variable that cannot enter. It is finite, so that it can carry a slot's number.
const NEVER: f64 = 1e300;

/// How an iteration ended.
enum Step {
    Done,
    /// No variable could enter, or none that can be trusted.
    Stuck(Ray),
}

impl Simplex {
    /// Iterates until the basis is optimal.
    #[inline(always)]
    pub(crate) fn optimise<const CHUNKS: usize>(&mut self, problem: &Problem) -> Outcome {
        loop {
            let Some(row) = self.leaving_row() else {
                if self.has_far && self.move_far_variables(problem) {
                    continue;
                }
                return Outcome::Optimal;
            };
            self.pivots += 1;
            if self.pivots.is_multiple_of(64) && !self.break_stall(problem) {
                return Outcome::Lost;
            }
            let was_fresh = self.wear == 0.0;
            let must_refactor = match self.iterate::<CHUNKS>(problem, row) {
                Step::Done => self.is_careful,
                Step::Stuck(_) if !was_fresh => true,
                Step::Stuck(ray) if ray.excess > FEASIBILITY_TOLERANCE => {
                    return Outcome::Infeasible(ray);
                }
                Step::Stuck(_) => {
                    let basic = &mut self.basics[row];
                    basic.low -= FEASIBILITY_TOLERANCE;
                    basic.high += FEASIBILITY_TOLERANCE;
                    false
                }
            };
            if must_refactor && !self.refactor(problem) {
                return Outcome::Lost;
            }
        }
    }

    /// The row whose variable is furthest outside its piece.
    #[inline(always)]
    fn leaving_row(&self) -> Option<usize> {
        let (mut worst, mut chosen) = (PRIMAL_TOLERANCE, usize::MAX);
        for (row, basic) in self.basics.iter().enumerate() {
            let (under, over) = (basic.low - basic.value, basic.value - basic.high);
            let excess = if under > over { under } else { over };
            chosen = std::hint::select_unpredictable(excess > worst, row, chosen);
            worst = if excess > worst { excess } else { worst };
        }
        (chosen != usize::MAX).then_some(chosen)
    }

    /// Moves the dual until the variable in `row` is at the end of its piece, or in a later piece.
    ///
    /// That variable's slope changes by `sign` for each unit of the step, and every worth in
    /// proportion. A variable whose worth reaches a slope moves on to its next breakpoint, for as long as
    /// that does not take all of the excess; the first that would is the one to enter.
    #[inline(always)]
    fn iterate<const CHUNKS: usize>(&mut self, problem: &Problem, row: usize) -> Step {
        let (width, points) = (chunks::<CHUNKS>(problem), &problem.breakpoints[..]);
        let basic = self.basics[row];
        let is_high = basic.value > basic.high;
        let sign = if is_high { 1.0 } else { -1.0 };
        let mut end = if is_high { basic.above } else { basic.below };
        let mut excess = sign * (basic.value - points[end].at);
        let slope_beyond = |end: usize| match is_high {
            true => points[end].slope_after,
            false => points[end].slope_before,
        };
        let mut own_ratio = sign * (slope_beyond(end) - basic.slope);
        let mask = (width * WIDTH).next_power_of_two() as u64 - 1;
        self.write_ratios(width, row, sign, mask);

        let mut step = 0.0;
        let has_reached = loop {
            let least = least_of(&self.scratch[..width]);
            if own_ratio < least {
                step = own_ratio.max(step);
                let next = if is_high { end + 1 } else { end - 1 };
                let length = sign * (points[next].at - points[end].at);
                if length >= excess {
                    let ends = if is_high { [end, next] } else { [next, end] };
                    self.stay(problem, width, row, ends, sign * step);
                    if basic.variable >= problem.first_slack() {
                        self.drop_cut::<CHUNKS>(problem, row);
                    }
                    break true;
                }
                (end, excess) = (next, excess - length);
                own_ratio = sign * (slope_beyond(end) - basic.slope);
                continue;
            }
            let slot = (least.to_bits() & mask) as usize;
            let (chunk, lane) = (slot / WIDTH, slot % WIDTH);
            let rate = -sign * self.table[row * width + chunk].0[lane];
            if least > 0.5 * NEVER || (rate.abs() < DOUBTFUL_PIVOT && self.wear > 0.0) {
                self.stay(problem, width, row, [end, end], sign * step);
                break false;
            }
            let margins = &self.margins[chunk];
            let from = self.slots[slot];
            let (slope, to) = match rate > 0.0 {
                true => (margins.slope_after.0[lane], from.breakpoint + 1),
                false => (margins.slope_before.0[lane], from.breakpoint - 1),
            };
            let (worth, inverse) = (margins.worth.0[lane], 1.0 / rate);
            let ratio = (slope - worth) * inverse;
            step = if ratio > step { ratio } else { step };
            let change = points[to].at - from.value;
            if change * rate >= excess - PRIMAL_TOLERANCE {
                self.shift_duals(width, row, sign * step);
                let ends = [to.min(from.breakpoint), to.max(from.breakpoint)];
                let slope = worth + step * rate;
                let entering = Basic::new(problem, from.variable, ends, slope, from.value);
                let leaving = Slot {
                    value: points[end].at,
                    variable: basic.variable,
                    breakpoint: end,
                };
                let worth = basic.slope + sign * step;
                let change = excess * inverse;
                self.pivot::<CHUNKS>(problem, (row, entering), (slot, leaving), change, worth);
                break true;
            }
            excess -= change * rate;
            self.follow::<CHUNKS>(problem, slot, change);
            (self.slots[slot].value, self.slots[slot].breakpoint) = (points[to].at, to);
            self.set_slopes(problem, slot, to);
            let next = if rate > 0.0 {
                points[to].slope_after
            } else {
                points[to].slope_before
            };
            let ratio =
                ((next - worth) * inverse).clamp(0.0, NEVER) + DUAL_TOLERANCE * inverse.abs();
            self.scratch[chunk].0[lane] = tagged(ratio, mask, slot);
        };
        match has_reached {
            true => Step::Done,
            false => Step::Stuck(Ray { row, sign, excess }),
        }
    }

    /// Fills `scratch` with the step at which each worth reaches a slope, tagged with its slot.
    #[inline(always)]
    fn write_ratios(&mut self, width: usize, row: usize, sign: f64, mask: u64) {
        let entries = &self.table[row * width..][..width];
        let parts = entries.iter().zip(&self.margins[..width]);
        for (chunk, (ratios, (&entries, own))) in self.scratch.iter_mut().zip(parts).enumerate() {
            let (rates, sizes) = (entries * -sign, entries.abs());
            let rooms = rates.choose_above(
                0.0,
                own.slope_after - own.worth,
                own.worth - own.slope_before,
            );
            let steps =
                ((rooms.max(Lanes::ZERO) + DUAL_TOLERANCE) / sizes).min(Lanes::splat(NEVER));
            let steps = sizes.choose_above(ZERO_ENTRY, steps, Lanes::splat(NEVER));
            *ratios = steps.tagged(mask, chunk * WIDTH);
        }
    }

    /// Changes every worth as it must if the slope of the variable in `row` rises by `change`.
    #[inline(always)]
    fn shift_duals(&mut self, width: usize, row: usize, change: f64) {
        let entries = &self.table[row * width..][..width];
        for (own, &entries) in self.margins.iter_mut().zip(entries) {
            own.worth -= entries * change;
            crate::lanes::keep_loop();
        }
    }

    /// Leaves the variable in `row` basic, in the piece between `ends`.
    #[inline(always)]
    fn stay(&mut self, problem: &Problem, width: usize, row: usize, ends: [usize; 2], rise: f64) {
        self.shift_duals(width, row, rise);
        let own = &mut self.basics[row];
        *own = Basic::new(problem, own.variable, ends, own.slope + rise, own.value);
    }

    /// Swaps two variables. The entering one moves by `change`, and the leaving one has `worth`.
    #[inline(always)]
    fn pivot<const CHUNKS: usize>(
        &mut self,
        problem: &Problem,
        (row, entering): (usize, Basic),
        (slot, leaving): (usize, Slot),
        change: f64,
        worth: f64,
    ) {
        let (width, chunk, lane) = (chunks::<CHUNKS>(problem), slot / WIDTH, slot % WIDTH);
        self.margins[chunk].worth.0[lane] = worth;
        self.set_slopes(problem, slot, leaving.breakpoint);
        self.slots[slot] = leaving;
        self.places[leaving.variable] = Place::Slot(slot as u32);
        self.places[entering.variable] = Place::Row(row as u32);

        let pivot = self.table[row * width + chunk].0[lane];
        let inverse = 1.0 / pivot;
        self.wear += pivot.abs() + inverse.abs();
        // With this one entry changed, the same subtraction also gives each row its new entry.
        let unit = Lanes::from_fn(|own| if own == lane { 1.0 } else { 0.0 });
        let mut fixed = [Lanes::ZERO; CHUNKS];
        let scaled = if CHUNKS == 0 {
            &mut self.scratch[..width]
        } else {
            &mut fixed[..]
        };
        for (index, (scaled, &entries)) in scaled
            .iter_mut()
            .zip(&self.table[row * width..])
            .enumerate()
        {
            *scaled = if index == chunk {
                entries - unit
            } else {
                entries
            } * inverse;
        }
        let rows = self.table.chunks_exact_mut(width);
        for (basic, entries) in self.basics.iter_mut().zip(rows) {
            let factor = entries[chunk].0[lane];
            // In a wide dictionary most rows are spared. In a narrow one, asking costs more.
            if CHUNKS == 0 {
                if factor != 0.0 {
                    basic.value += factor * change;
                    subtract_multiple(entries, scaled, factor);
                }
            } else {
                basic.value += factor * change;
                for (own, &other) in entries.iter_mut().zip(&*scaled) {
                    *own -= other * factor;
                }
            }
        }
        for (index, (own, &scaled)) in self.table[row * width..]
            .iter_mut()
            .zip(&*scaled)
            .enumerate()
        {
            *own = if index == chunk {
                unit - scaled
            } else {
                -scaled
            };
        }
        self.basics[row] = Basic {
            value: entering.value + change,
            ..entering
        };
        if entering.variable >= problem.first_slack() {
            self.drop_cut::<CHUNKS>(problem, row);
        }
    }
}

#[inline(always)]
fn tagged(ratio: f64, mask: u64, slot: usize) -> f64 {
    f64::from_bits((ratio.to_bits() & !mask) | slot as u64)
}

#[inline(always)]
fn least_of(ratios: &[Lanes]) -> f64 {
    let mut least = ratios[0];
    for &own in &ratios[1..] {
        least = least.min(own);
    }
    least.least()
}
