//! Solving one stage, with its cuts.
//!
//! Cuts stay outside the simplex until one is violated. A stage with few has all of them compared
//! after every optimum. Of many, only a shortlist is, and a scan of all fills that.

use pulp::{Arch, Simd, WithSimd};

use super::cuts::{Cuts, FEASIBILITY_CUT_TOLERANCE, FEW, height};
use super::model::State;
use super::scan::ExactList;
use super::simplex::{Outcome, Ray, Residual, Simplex};
use super::stage_lp::StageLp;
use crate::error::Error;

/// An optimality cut is violated if it exceeds the future cost by this much, and this share of it.
const CUT_TOLERANCE: f64 = 3e-11;

const SHORTLIST: usize = 64;

/// Above this many cuts, a warm solve scans them all at most so many times. The cuts that it then
/// misses add next to nothing, and without them its answer is still a lower bound.
const CROWD: usize = 1024;
const MOST_WARM_SCANS: usize = 2;

/// One stage at one state, in scaled units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) time: usize,
    pub(super) lp: &'a StageLp,
    pub(super) cuts: &'a Cuts,
    /// By reservoir, at the start of the stage.
    pub(super) storage: &'a [f64],
    /// The stage's own inflows, and then the earlier ones.
    pub(super) recent: &'a [f64],
}

impl<'a> Task<'a> {
    pub(super) fn new(time: usize, lp: &'a StageLp, cuts: &'a Cuts, state: &'a State) -> Self {
        Self {
            time,
            lp,
            cuts,
            storage: &state.storage,
            recent: &state.recent,
        }
    }
}

/// Where a solve starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// From nothing, so that the answer does not depend on earlier solves.
    Cold,
    /// From the last solve, which differed only in the stage's own inflows.
    Warm,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Solved {
    Optimal,
    Infeasible(Ray),
}

/// Which cut a place of the simplex holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum CutId {
    Optimality(usize),
    Feasibility(usize),
}

impl CutId {
    #[inline(always)]
    fn numbers(self, cuts: &Cuts) -> &[f64] {
        match self {
            Self::Optimality(index) => cuts.get(index),
            Self::Feasibility(index) => &cuts.feasibility[index].numbers,
        }
    }
}

/// Room for solving any stage, with the answer of the last solve. Those of different threads lie
/// side by side, and must share no cache line.
#[derive(Debug)]
#[repr(align(128))]
pub(super) struct Solver {
    arch: Arch,
    simplex: Simplex,
    /// By place in the simplex.
    held: Vec<CutId>,
    point: Vec<f64>,
    coarse_point: Vec<f32>,
    shortlist: ExactList,
    shortlisted: Vec<u32>,
    /// The position on a full shortlist that is replaced next.
    oldest: usize,
    /// Of all cuts, in this solve.
    scans_left: usize,
    residuals: Vec<Residual>,
}

struct Kernel<'a, 'b> {
    solver: &'a mut Solver,
    task: &'a Task<'b>,
    start: Start,
}

impl WithSimd for Kernel<'_, '_> {
    type Output = Outcome;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Outcome {
        match self.task.lp.problem.chunks() {
            1 => self.solver.run::<1>(self.task, self.start),
            2 => self.solver.run::<2>(self.task, self.start),
            _ => self.solver.run::<0>(self.task, self.start),
        }
    }
}

impl Solver {
    pub(super) fn new() -> Self {
        Self {
            arch: Arch::new(),
            simplex: Simplex::default(),
            held: Vec::new(),
            point: Vec::new(),
            coarse_point: Vec::new(),
            shortlist: ExactList::default(),
            shortlisted: Vec::new(),
            oldest: 0,
            scans_left: 0,
            residuals: Vec::new(),
        }
    }

    /// A solve that rounding spoils is done again from nothing, and then with every care.
    #[inline]
    pub(super) fn solve(&mut self, task: &Task<'_>, mut start: Start) -> Result<Solved, Error> {
        let mut is_careful = false;
        loop {
            if start == Start::Cold {
                self.reset(task, is_careful);
            }
            match self.arch.dispatch(Kernel {
                solver: self,
                task,
                start,
            }) {
                Outcome::Optimal => return Ok(Solved::Optimal),
                Outcome::Infeasible(ray) => return Ok(Solved::Infeasible(ray)),
                Outcome::Lost if is_careful => {
                    return Err(Error::StageNotSolved { stage: task.time });
                }
                Outcome::Lost => (is_careful, start) = (start == Start::Cold, Start::Cold),
            }
        }
    }

    fn reset(&mut self, task: &Task<'_>, is_careful: bool) {
        let width = task.cuts.width();
        self.simplex.reset(&task.lp.problem, is_careful);
        self.held
            .resize(task.lp.problem.cut_places(), CutId::Optimality(0));
        self.point.resize(width, 1.0);
        self.coarse_point.resize(width, 1.0);
        self.shortlist.reset(width);
        self.shortlisted.clear();
        self.oldest = 0;
    }

    #[inline(always)]
    fn run<const CHUNKS: usize>(&mut self, task: &Task<'_>, start: Start) -> Outcome {
        let (lp, problem) = (task.lp, &task.lp.problem);
        self.set_right_sides::<CHUNKS>(task, start);
        let is_hurried = start == Start::Warm && task.cuts.count() > CROWD;
        self.scans_left = if is_hurried {
            MOST_WARM_SCANS
        } else {
            usize::MAX
        };
        // Without a floor, the future cost is unbounded until there is a cut.
        let mut violated = (start == Start::Cold && !lp.has_floor && task.cuts.count() > 0)
            .then_some(CutId::Optimality(0));
        loop {
            if let Some(id) = violated
                && !self.hold::<CHUNKS>(task, id)
            {
                return Outcome::Lost;
            }
            let outcome = self.simplex.optimise::<CHUNKS>(problem);
            if outcome != Outcome::Optimal {
                return outcome;
            }
            violated = self.find_violated(task);
            let is_spoiled = match violated {
                Some(id) if !self.held_cuts().any(|(_, own)| own == id) => continue,
                Some(_) => !self.simplex.is_fresh(),
                None => {
                    self.simplex.is_due_for_check()
                        && !self.simplex.is_accurate(problem, &mut self.residuals)
                }
            };
            if !is_spoiled {
                return Outcome::Optimal;
            }
            violated = None;
            if !self.simplex.refactor(problem) {
                return Outcome::Lost;
            }
        }
    }

    #[inline(always)]
    fn set_right_sides<const CHUNKS: usize>(&mut self, task: &Task<'_>, start: Start) {
        let (lp, problem) = (task.lp, &task.lp.problem);
        let right_side = |row: usize| {
            let side = &lp.sides[row];
            let term = |numbers: &[f64], (index, factor): (usize, f64)| {
                numbers.get(index).map_or(0.0, |own| own * factor)
            };
            side.constant + term(task.recent, side.inflow) + term(task.storage, side.storage)
        };
        if start == Start::Cold {
            for row in 0..lp.sides.len() {
                self.simplex
                    .set_right_side::<CHUNKS>(problem, row, right_side(row));
            }
        } else {
            for &row in &lp.wet_rows {
                self.simplex
                    .set_right_side::<CHUNKS>(problem, row, right_side(row));
            }
        }
        let lags = &mut self.point[1 + lp.reservoirs..];
        if !lags.is_empty() {
            lags.iter_mut()
                .zip(task.recent)
                .for_each(|(own, &inflow)| *own = inflow);
            for index in 0..self.simplex.cut_places().len() {
                let place = self.simplex.cut_places()[index];
                let limit = self.limit(lp, self.held[place].numbers(task.cuts));
                self.simplex.set_right_side::<CHUNKS>(
                    problem,
                    Simplex::cut_row(problem, place),
                    limit,
                );
            }
        }
    }

    /// The right-hand side of `cut`: minus what it is with no storage.
    #[inline(always)]
    fn limit(&self, lp: &StageLp, cut: &[f64]) -> f64 {
        -cut[0] - height(&cut[1 + lp.reservoirs..], &self.point[1 + lp.reservoirs..])
    }

    #[inline(always)]
    fn hold<const CHUNKS: usize>(&mut self, task: &Task<'_>, id: CutId) -> bool {
        let (lp, cut) = (task.lp, id.numbers(task.cuts));
        let future = match id {
            CutId::Optimality(_) => [-1.0, 0.0],
            CutId::Feasibility(_) => [0.0, -1.0],
        };
        let slopes = &cut[1..=lp.reservoirs];
        let term = |index: usize| {
            slopes
                .get(index)
                .copied()
                .unwrap_or_else(|| future[index - slopes.len()])
        };
        let place = self
            .simplex
            .add_cut::<CHUNKS>(&lp.problem, term, self.limit(lp, cut));
        place.map(|place| self.held[place] = id).is_some()
    }

    /// Each cut that binds, with its place.
    #[inline(always)]
    pub(super) fn held_cuts(&self) -> impl Iterator<Item = (usize, CutId)> {
        self.simplex
            .cut_places()
            .iter()
            .map(|&place| (place, self.held[place]))
    }

    #[inline(always)]
    fn find_violated(&mut self, task: &Task<'_>) -> Option<CutId> {
        let (lp, cuts) = (task.lp, task.cuts);
        for (reservoir, at) in self.point[1..=lp.reservoirs].iter_mut().enumerate() {
            *at = self.simplex.value(reservoir);
        }
        if !cuts.feasibility.is_empty()
            && let Some(id) = self.most_violated_feasibility_cut(task)
        {
            return Some(id);
        }
        let future = self.future_cost(lp);
        let bar = future + CUT_TOLERANCE * (1.0 + future.abs());
        if cuts.count() <= FEW {
            let (index, highest) = cuts.few.highest(&self.point)?;
            return (highest > bar).then_some(CutId::Optimality(index));
        }
        if let Some((position, highest)) = self.shortlist.highest(&self.point)
            && highest > bar
        {
            return Some(CutId::Optimality(self.shortlisted[position] as usize));
        }
        self.scans_left = self.scans_left.checked_sub(1)?;
        self.scan_all(cuts, bar).map(CutId::Optimality)
    }

    fn most_violated_feasibility_cut(&self, task: &Task<'_>) -> Option<CutId> {
        let allowed = if task.lp.is_elastic {
            self.simplex.value(task.lp.reservoirs + 1)
        } else {
            0.0
        };
        let (mut worst, mut found) = (allowed + FEASIBILITY_CUT_TOLERANCE, None);
        for (index, cut) in task.cuts.feasibility.iter().enumerate() {
            let (height, id) = (height(&cut.numbers, &self.point), CutId::Feasibility(index));
            if height > worst && !self.held_cuts().any(|(_, own)| own == id) {
                (worst, found) = (height, Some(id));
            }
        }
        found
    }

    /// Puts cuts that are above `bar` on the shortlist, and returns the highest.
    #[inline(always)]
    fn scan_all(&mut self, cuts: &Cuts, bar: f64) -> Option<usize> {
        /// Relative. Single precision may put a cut this much too low.
        const COARSE: f64 = 1e-6;

        for (coarse, &at) in self.coarse_point.iter_mut().zip(&self.point) {
            *coarse = at as f32;
        }
        let leaders = cuts.many.leaders(&self.coarse_point);
        let (coarse_bar, mut highest, mut found) = (bar - COARSE * bar.abs(), bar, None);
        for (index, _) in leaders.iter().filter(|&(_, height)| height > coarse_bar) {
            let cut = cuts.get(index);
            let height = height(cut, &self.point);
            if height <= bar {
                continue;
            }
            if self.shortlisted.len() < SHORTLIST {
                self.shortlist.push(cut);
                self.shortlisted.push(index as u32);
            } else {
                self.shortlist.replace(self.oldest, cut);
                self.shortlisted[self.oldest] = index as u32;
                self.oldest = (self.oldest + 1) % SHORTLIST;
            }
            if height > highest {
                (highest, found) = (height, Some(index));
            }
        }
        found
    }

    #[inline(always)]
    pub(super) fn future_cost(&self, lp: &StageLp) -> f64 {
        self.simplex.value(lp.reservoirs)
    }

    /// The future cost, or minus infinity while nothing bounds it.
    pub(super) fn bounded_future_cost(&self, lp: &StageLp) -> f64 {
        match lp.has_floor || self.objective(lp).is_finite() {
            true => self.future_cost(lp),
            false => f64::NEG_INFINITY,
        }
    }

    /// The cost of the stage and its future; minus infinity while nothing bounds the future's.
    #[inline(always)]
    pub(super) fn objective(&self, lp: &StageLp) -> f64 {
        self.simplex.objective(&lp.problem)
    }

    #[inline(always)]
    pub(super) fn value(&self, variable: usize) -> f64 {
        self.simplex.value(variable)
    }

    /// The slope in the right-hand side of `row`: of the objective, or else of the infeasibility.
    #[inline(always)]
    pub(super) fn dual(&self, lp: &StageLp, solved: Solved, row: usize) -> f64 {
        match solved {
            Solved::Optimal => self.simplex.dual(&lp.problem, row),
            Solved::Infeasible(ray) => self.simplex.ray_dual(&lp.problem, ray, row),
        }
    }

    /// Sets the slopes of the same in the opening storage, and then in the recent inflows.
    #[inline(always)]
    pub(super) fn write_slopes(&self, task: &Task<'_>, solved: Solved, slopes: &mut [f64]) {
        let lp = task.lp;
        slopes.fill(0.0);
        let (by_storage, by_inflow) = slopes.split_at_mut(lp.reservoirs);
        for &row in &lp.state_rows {
            let (side, dual) = (&lp.sides[row], self.dual(lp, solved, row));
            by_storage[side.storage.0] += dual * side.storage.1;
            by_inflow[side.inflow.0] += dual * side.inflow.1;
        }
        if task.cuts.width() > 1 + lp.reservoirs {
            for (place, id) in self.held_cuts() {
                let dual = self.dual(lp, solved, Simplex::cut_row(&lp.problem, place));
                for (own, slope) in by_inflow
                    .iter_mut()
                    .zip(&id.numbers(task.cuts)[1 + lp.reservoirs..])
                {
                    *own -= dual * slope;
                }
            }
        }
    }
}
