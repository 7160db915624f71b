//! One block's share of a Newton step.
//!
//! With A the node's matrix, T the entries of its parent's storage, and R the columns' responses,
//! the step dy of the node's duals solves
//!
//! ```text
//! (A R A') dy = g - T (step of the parent's storage)
//! ```
//!
//! For storage, R is the inverse of a dense matrix: the barrier's Hessian plus each child's
//! T' (A R A')^-1 T. So matrices and right-hand sides travel up the tree, and steps travel down.
//! Only the way down visits the columns, and it leaves them summed up for the next way up.
//!
//! Everything here is inlined into the sweeps, which are compiled for each instruction set.

use super::block::Block;
use super::column::{Step, StepLength, StepRatio};
use super::dense::{position, subtract_multiple, triangle};
use super::measures::Measures;
use super::template::{Bundle, Template};
use crate::lanes::Lanes;

/// The proximal terms rho and delta. They keep the systems definite, and do not move the optimum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Regularisation {
    pub(super) primal: f64,
    pub(super) dual: f64,
}

/// Room for the work on one block, which stays in the cache from block to block.
#[derive(Debug)]
pub(super) struct Scratch {
    pub(super) steps: Vec<Step>,
    dual_changes: Vec<Lanes>,
    by_row: Vec<Lanes>,
    by_storage: Vec<Lanes>,
}

impl Scratch {
    pub(super) fn new(templates: &[Template]) -> Self {
        let most = |size: fn(&Template) -> usize| templates.iter().map(size).max().unwrap_or(0);
        Self {
            steps: vec![Step::default(); most(|template| template.columns.len())],
            dual_changes: vec![Lanes::ZERO; most(|template| template.rows)],
            by_row: vec![Lanes::ZERO; most(|template| template.rows)],
            by_storage: vec![Lanes::ZERO; most(Template::storages).pow(2)],
        }
    }
}

/// How many numbers a node sends to a parent that has `storages`: the gradient in each, then what
/// each is worth, then the triangle of the Hessian.
pub(super) const fn upward_size(storages: usize) -> usize {
    2 * storages + triangle(storages)
}

/// What a unit of the bundle earns at these row duals.
#[inline(always)]
fn worth(bundle: &Bundle, duals: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for entry in &bundle.entries {
        sum += duals[entry.row] * entry.coefficient;
    }
    sum
}

impl Block {
    /// The way up: eliminates the node, given the sum of its children's messages, and writes its
    /// own. Returns the part of the measures that needs the children's duals.
    #[inline(always)]
    pub(super) fn eliminate(
        &mut self,
        template: &Template,
        rho: f64,
        inbox: &[Lanes],
        message: &mut [Lanes],
        scratch: &mut Scratch,
    ) -> Measures {
        let count = template.storages();
        let mut measures = Measures::default();
        self.hessian
            .entries
            .copy_from_slice(&inbox[2 * count..upward_size(count)]);
        for (index, &row) in template.storage_rows.iter().enumerate() {
            let (point, cost) = (&self.points[index], template.columns[index].cost);
            let profit = self.duals[row] + inbox[count + index] - cost;
            measures.add_dual_residual(point, cost, profit);
            let inverse = Lanes::ONE / (point.value * point.room);
            self.gradients[index] =
                inbox[index] + profit + (point.room - point.value) * inverse * self.target_mu;
            self.hessian.entries[position(index, index)] += point.scaled_hessian(rho) * inverse;
        }
        self.hessian.factor();
        self.add_storage_response(template, &mut scratch.by_storage);
        self.normal.factor();

        subtract_multiple(&mut self.reduced, &self.centring, self.target_mu);
        let affine = &mut scratch.by_storage[..count];
        affine.copy_from_slice(&self.gradients);
        self.hessian.solve(affine);
        for (&row, &entry) in template.storage_rows.iter().zip(affine.iter()) {
            self.reduced[row] -= entry;
        }
        self.normal.forward(&mut self.reduced);
        self.write_message(template, message);
        measures.weighed(self)
    }

    /// Adds the inverse of the storage's Hessian to its rows.
    #[inline(always)]
    fn add_storage_response(&mut self, template: &Template, units: &mut [Lanes]) {
        let count = template.storages();
        for (index, &row) in template.storage_rows.iter().enumerate() {
            let (earlier, rest) = units.split_at_mut(index * count);
            let unit = &mut rest[index..count];
            self.hessian.forward_unit(unit);
            self.normal.entries[position(row, row)] += self.hessian.inner(unit, unit);
            for (other, &other_row) in template.storage_rows[..index].iter().enumerate() {
                self.normal.entries[position(row.max(other_row), row.min(other_row))] +=
                    self.hessian.inner(unit, &earlier[other * count + index..]);
            }
        }
    }

    #[inline(always)]
    fn write_message(&mut self, template: &Template, message: &mut [Lanes]) {
        let (count, length) = (template.parent_storages, template.carry_rows);
        let (gradients, rest) = message.split_at_mut(count);
        let (worths, hessians) = rest.split_at_mut(count);
        worths.fill(Lanes::ZERO);
        self.coupling.fill(Lanes::ZERO);
        for carry in &template.carries {
            let row = carry.entry.row + length - template.rows;
            self.coupling[carry.reservoir * length + row] = Lanes::splat(carry.entry.coefficient);
            worths[carry.reservoir] += self.duals[carry.entry.row] * carry.entry.coefficient;
        }
        for (index, gradient) in gradients.iter_mut().enumerate() {
            self.normal
                .forward(&mut self.coupling[index * length..][..length]);
            let column = &self.coupling[index * length..][..length];
            *gradient = self
                .normal
                .inner(column, &self.reduced[template.rows - length..]);
            for other in 0..=index {
                hessians[position(index, other)] =
                    self.normal.inner(column, &self.coupling[other * length..]);
            }
        }
    }

    /// The way down: puts the node's full step in `scratch`, given that of its parent's storage,
    /// and that of its own storage in `changes`.
    #[inline(always)]
    pub(super) fn find_step(
        &self,
        template: &Template,
        rho: f64,
        parent_changes: &[Lanes],
        changes: &mut [Lanes],
        scratch: &mut Scratch,
    ) -> StepRatio {
        let dual_changes = &mut scratch.dual_changes[..template.rows];
        dual_changes.copy_from_slice(&self.reduced);
        let length = template.carry_rows;
        for (index, &change) in parent_changes.iter().enumerate() {
            let tail = &mut dual_changes[template.rows - length..];
            subtract_multiple(tail, &self.coupling[index * length..], change);
        }
        self.normal.backward(dual_changes);

        let mut ratio = StepRatio::default();
        for (index, &row) in template.storage_rows.iter().enumerate() {
            changes[index] = self.gradients[index] + dual_changes[row];
        }
        self.hessian.solve(changes);
        for (index, &change) in changes.iter().enumerate() {
            scratch.steps[index] = self.points[index].step(change, self.target_mu, &mut ratio);
        }
        for bundle in template.local_bundles() {
            let (now, gain) = (worth(bundle, &self.duals), worth(bundle, dual_changes));
            let range = bundle.columns.clone();
            let columns = self.points[range.clone()]
                .iter()
                .zip(&template.columns[range.clone()]);
            for (step, (point, column)) in scratch.steps[range].iter_mut().zip(columns) {
                // The small profit of a marginal column first, or the gain would be rounded away.
                let profit = (now - column.cost) + gain;
                *step = point.step_at_profit(profit, self.target_mu, rho, &mut ratio);
            }
        }
        ratio
    }

    /// Takes `alpha` of the step in `scratch`, measures the new point, and sums up its columns for
    /// the next way up. `opening` is the parent's new storage.
    #[inline(always)]
    pub(super) fn take_step(
        &mut self,
        template: &Template,
        regularisation: Regularisation,
        alpha: StepLength,
        opening: &[Lanes],
        scratch: &mut Scratch,
    ) -> Measures {
        let mut measures = Measures::default();
        let residuals = &mut scratch.by_row[..template.rows];
        residuals.copy_from_slice(&self.right_sides);
        for carry in &template.carries {
            residuals[carry.entry.row] -= opening[carry.reservoir] * carry.entry.coefficient;
        }
        let (mut largest_side, mut largest_dual) = (Lanes::ZERO, Lanes::ZERO);
        for (index, dual) in self.duals.iter_mut().enumerate() {
            *dual += scratch.dual_changes[index] * alpha.dual;
            largest_dual = largest_dual.max(dual.abs());
            largest_side = largest_side.max(residuals[index].abs());
        }
        self.price_scale = largest_dual.max(Lanes::ONE);
        self.normal.entries.fill(Lanes::ZERO);
        self.reduced.fill(Lanes::ZERO);
        self.centring.fill(Lanes::ZERO);

        for (index, &row) in template.storage_rows.iter().enumerate() {
            let point = &mut self.points[index];
            *point = point.moved(&scratch.steps[index], alpha);
            measures.add_column(point, template.columns[index].cost);
            residuals[row] -= point.value;
        }
        for bundle in template.local_bundles() {
            let now = worth(bundle, &self.duals);
            let [mut total, mut response, mut affine, mut centring] = [Lanes::ZERO; 4];
            let range = bundle.columns.clone();
            let columns = scratch.steps[range.clone()]
                .iter()
                .zip(&template.columns[range.clone()]);
            for (point, (step, column)) in self.points[range].iter_mut().zip(columns) {
                *point = point.moved(step, alpha);
                let (profit, own) = (now - column.cost, point.response(regularisation.primal));
                measures.add_column(point, column.cost);
                measures.add_dual_residual(point, column.cost, profit);
                total += point.value;
                response += own.to_profit;
                affine += own.to_profit * profit;
                centring += own.to_target;
            }
            for (index, entry) in bundle.entries.iter().enumerate() {
                residuals[entry.row] -= total * entry.coefficient;
                self.reduced[entry.row] -= affine * entry.coefficient;
                self.centring[entry.row] += centring * entry.coefficient;
                for other in &bundle.entries[..=index] {
                    self.normal.entries[position(entry.row, other.row)] +=
                        response * (entry.coefficient * other.coefficient);
                }
            }
        }
        for (index, &residual) in residuals.iter().enumerate() {
            self.reduced[index] += residual;
            self.normal.entries[position(index, index)] += Lanes::splat(regularisation.dual);
            measures.add_primal_residual(residual, self.duals[index]);
        }
        measures.cost += Lanes::splat(template.fixed_cost);
        measures.products = Lanes::splat((2 * template.columns.len()).max(1) as f64);
        measures.mu = measures.complementarity / measures.products;
        // Sums of a huge stock of water cannot be more exact than their rounding.
        measures.primal_residual = measures.primal_residual / (largest_side * 1e-3).max(Lanes::ONE);
        self.mu = measures.mu;
        self.residual = measures.primal_residual;
        self.error = measures.error / measures.products;
        measures.weighed(self)
    }
}
