//! The rows and columns that a stage is made of.

use crate::violation::Requirement;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// hydro + spill - extra outflow = minimum outflow
    Outflow,
    /// supply - exports - surplus = demand - run of river
    Demand,
    /// stored + shortfall - extra storage = minimum storage, where that may be broken. The water
    /// row then has the minimum, the shortfall and the extra storage in place of what is stored, so
    /// that storage is always one column with one entry.
    MinimumStorage,
    /// hydro + unused storage - storage before = 0
    FinalStorage,
    /// stored + hydro + spill - what is kept of the storage before = controllable inflow
    Water,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) kind: RowKind,
    pub(crate) region: usize,
    pub(crate) constant: f64,
    /// The right-hand side is `constant` plus this times the region's inflow.
    pub(crate) per_inflow: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Stored,
    Hydro,
    Spill,
    Thermal,
    Deficit,
    Surplus,
    Flow,
    ExtraOutflow,
    UnusedStorage,
    Shortfall,
    ExtraStorage,
    /// Water that is not there. Only a policy has any.
    MissingWater,
    /// By how much a requirement is broken. The case's own program has none of these.
    Violation(Requirement),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) coefficient: f64,
}

/// One column of the program.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) cost: f64,
}

/// Columns that have the same entries, such as a region's thermal plants. Its value is their sum.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) role: Role,
    /// The region, or for a flow the link.
    pub(crate) owner: usize,
    pub(crate) entries: Vec<Entry>,
    pub(crate) pieces: Vec<Piece>,
    /// Some optimal plan keeps every piece within this of its lower bound.
    pub(crate) reach: f64,
}

/// An entry of the previous stage's storage in one of this stage's rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Carry {
    /// The storage's index among the previous stage's variables.
    pub(crate) reservoir: usize,
    pub(crate) entry: Entry,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Stage {
    /// In the order of [`RowKind`], so that the rows that hold a [`Carry`] come last.
    pub(crate) rows: Vec<Row>,
    /// Storage comes first, in the same order at every stage.
    pub(crate) variables: Vec<Variable>,
    pub(crate) carries: Vec<Carry>,
}

impl Stage {
    /// Makes this the first stage, whose opening storage is known for each region.
    pub(crate) fn open_with(&mut self, storage: impl Fn(usize) -> f64) {
        for Carry { entry, .. } in self.carries.drain(..) {
            let row = &mut self.rows[entry.row];
            row.constant -= entry.coefficient * storage(row.region);
        }
    }

    pub(crate) fn row(&self, kind: RowKind, region: usize) -> Option<usize> {
        let is_wanted = |row: &Row| row.kind == kind && row.region == region;
        self.rows.iter().position(is_wanted)
    }

    /// Every region has a demand row, and they are in the regions' order.
    pub(crate) fn demand_row(&self, region: usize) -> usize {
        self.rows
            .partition_point(|row| row.kind == RowKind::Outflow)
            + region
    }
}
