//! Small symmetric positive definite systems, eight at a time.

use crate::lanes::{Lanes, keep_loop};

/// Relative to the diagonal entry. A pivot below this is rounding error. Raising it damps the
/// step in a direction that the arithmetic cannot resolve.
const SMALLEST_PIVOT: f64 = 1e-14;

/// How many entries a lower triangle of `size` rows has; also where row `size` starts.
#[inline(always)]
pub(super) const fn triangle(size: usize) -> usize {
    size * (size + 1) / 2
}

/// Where the entry at (`first`, `second`) of a symmetric matrix is stored.
#[inline(always)]
pub(super) fn position(first: usize, second: usize) -> usize {
    triangle(first.max(second)) + first.min(second)
}

/// A symmetric matrix as its lower triangle by rows. After [`factor`](Self::factor) it holds L
/// and the inverse of D, where the matrix is L D L'.
#[derive(Debug, Clone)]
pub(super) struct Symmetric {
    size: usize,
    pub(super) entries: Box<[Lanes]>,
}

impl Symmetric {
    pub(super) fn zeros(size: usize) -> Self {
        Self {
            size,
            entries: vec![Lanes::ZERO; triangle(size)].into(),
        }
    }

    #[inline(always)]
    pub(super) fn inverse_pivot(&self, row: usize) -> Lanes {
        self.entries[triangle(row) + row]
    }

    #[inline(always)]
    pub(super) fn factor(&mut self) {
        for row in 0..self.size {
            let (above, rest) = self.entries.split_at_mut(triangle(row));
            let (left, diagonal) = rest.split_at_mut(row);
            for column in 1..row {
                let product = dot(&left[..column], &above[triangle(column)..]);
                left[column] -= product;
            }
            let mut pivot = diagonal[0];
            for (column, entry) in left.iter_mut().enumerate() {
                let multiplier = *entry * above[triangle(column) + column];
                pivot -= multiplier * *entry;
                *entry = multiplier;
            }
            diagonal[0] = Lanes::ONE / pivot.abs().max(diagonal[0] * SMALLEST_PIVOT);
        }
    }

    /// Applies the inverse of L to a vector that is zero above its last entries, `tail`.
    #[inline(always)]
    pub(super) fn forward(&self, tail: &mut [Lanes]) {
        let first = self.size - tail.len();
        for index in 1..tail.len() {
            let product = dot(
                &tail[..index],
                &self.entries[triangle(first + index) + first..],
            );
            tail[index] -= product;
        }
    }

    /// Sets `tail` to the inverse of L times the unit vector of its first row.
    #[inline(always)]
    pub(super) fn forward_unit(&self, tail: &mut [Lanes]) {
        let first = self.size - tail.len();
        tail[0] = Lanes::ONE;
        for index in 1..tail.len() {
            tail[index] = -dot(
                &tail[..index],
                &self.entries[triangle(first + index) + first..],
            );
        }
    }

    /// Applies the inverse of D L'.
    #[inline(always)]
    pub(super) fn backward(&self, vector: &mut [Lanes]) {
        for (row, entry) in vector.iter_mut().enumerate() {
            *entry = *entry * self.inverse_pivot(row);
            keep_loop();
        }
        for row in (1..self.size).rev() {
            let solved = vector[row];
            subtract_multiple(&mut vector[..row], &self.entries[triangle(row)..], solved);
        }
    }

    #[inline(always)]
    pub(super) fn solve(&self, vector: &mut [Lanes]) {
        self.forward(vector);
        self.backward(vector);
    }

    /// The product `first' D^-1 second`, for vectors that [`forward`](Self::forward) has been
    /// applied to, given by tails of one length.
    #[inline(always)]
    pub(super) fn inner(&self, first: &[Lanes], second: &[Lanes]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (row, (&a, &b)) in (self.size - first.len()..).zip(first.iter().zip(second)) {
            sum += a * b * self.inverse_pivot(row);
        }
        sum
    }
}

/// Takes `factor` times `source` from `target`.
#[inline(always)]
pub(super) fn subtract_multiple(target: &mut [Lanes], source: &[Lanes], factor: Lanes) {
    for (entry, &other) in target.iter_mut().zip(source) {
        *entry -= other * factor;
        keep_loop();
    }
}

#[inline(always)]
fn dot(first: &[Lanes], second: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (&a, &b) in first.iter().zip(second) {
        sum += a * b;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_a_different_system_in_each_lane() {
        let entry = |row: usize, column: usize| {
            let diagonal = if row == column { 4.0 } else { 0.0 };
            Lanes::from_fn(|lane| diagonal + 1.0 / (1 + row + column + lane) as f64)
        };
        let mut matrix = Symmetric::zeros(5);
        let mut vector = [Lanes::ZERO; 5];
        for (row, sum) in vector.iter_mut().enumerate() {
            for column in 0..5 {
                matrix.entries[position(row, column)] = entry(row, column);
                *sum += entry(row, column) * column as f64;
            }
        }
        matrix.factor();
        matrix.solve(&mut vector);
        for (index, solved) in vector.into_iter().enumerate() {
            assert!((solved - index as f64).abs().largest() < 1e-14);
        }
    }
}
