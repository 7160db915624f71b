//! A stage as the interior-point method wants it.
//!
//! Quantities and costs are divided by the program's typical units. Every column starts at 0,
//! fixed columns are gone, and every column has a finite upper bound: where the model has none,
//! or a needlessly large one, it gets one that some optimal plan stays strictly below, which
//! changes neither the cost nor the prices.

use std::ops::Range;

use crate::stage::{Carry, Entry, Role, Stage, Units, Variable};
use crate::tree::program::Program;

#[derive(Debug, Clone, Copy)]
pub(super) struct Column {
    pub(super) upper: f64,
    pub(super) cost: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    /// The piece's index in its variable.
    pub(super) piece: usize,
    /// Whether the column's upper bound is the piece's own.
    pub(super) has_own_upper: bool,
}

/// The columns of one variable. They share their entries, so a merit order of any length adds to
/// the node's matrix only once.
#[derive(Debug, Clone)]
pub(super) struct Bundle {
    pub(super) variable: usize,
    pub(super) entries: Vec<Entry>,
    pub(super) columns: Range<usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Template {
    pub(super) rows: usize,
    pub(super) columns: Vec<Column>,
    /// By column: the piece that it stands for.
    pub(super) origins: Vec<Origin>,
    pub(super) bundles: Vec<Bundle>,
    /// The one row of each storage that the children use. These are the first columns and the
    /// first bundles.
    pub(super) storage_rows: Vec<usize>,
    /// Here `reservoir` counts among the parent's `storage_rows`.
    pub(super) carries: Vec<Carry>,
    pub(super) parent_storages: usize,
    /// The last this many rows hold all the carries.
    pub(super) carry_rows: usize,
    /// By row: what the columns' lower bounds supply.
    pub(super) supplied: Vec<f64>,
    /// What the lower bounds cost.
    pub(super) fixed_cost: f64,
}

impl Template {
    pub(super) fn for_each_stage(program: &Program<'_>) -> Vec<Self> {
        let mut templates: Vec<Self> = Vec::with_capacity(program.stages.len());
        for (time, stage) in program.stages.iter().enumerate() {
            let has_children = time + 1 < program.stages.len();
            let mut template = Self::new(stage, program.units, has_children);
            if let Some(parent) = templates.last() {
                template.connect(stage, parent);
                template.carry_minimums(stage, &program.stages[time - 1], program.units);
            }
            templates.push(template);
        }
        templates
    }

    fn new(stage: &Stage, units: Units, has_children: bool) -> Self {
        let mut template = Self {
            rows: stage.rows.len(),
            columns: Vec::new(),
            origins: Vec::new(),
            bundles: Vec::new(),
            storage_rows: Vec::new(),
            carries: Vec::new(),
            parent_storages: 0,
            carry_rows: 0,
            supplied: vec![0.0; stage.rows.len()],
            fixed_cost: 0.0,
        };
        for (index, variable) in stage.variables.iter().enumerate() {
            let columns = template.add_columns(variable, units);
            if columns.is_empty() {
                continue;
            }
            if has_children && variable.role == Role::Stored {
                template.storage_rows.push(variable.entries[0].row);
            }
            template.bundles.push(Bundle {
                variable: index,
                entries: variable.entries.clone(),
                columns,
            });
        }
        template
    }

    fn add_columns(&mut self, variable: &Variable, units: Units) -> Range<usize> {
        /// Relative to the typical quantity. A column with less range than this is fixed.
        const NARROWEST: f64 = 1e-14;

        let first = self.columns.len();
        let never_reached = 1.25 * variable.reach / units.energy + 0.25;
        for (index, piece) in variable.pieces.iter().enumerate() {
            let (lower, cost) = (piece.lower / units.energy, piece.cost / units.price);
            self.fixed_cost += lower * cost;
            for entry in &variable.entries {
                self.supplied[entry.row] += entry.coefficient * lower;
            }
            let upper = ((piece.upper - piece.lower) / units.energy).min(never_reached);
            if upper > NARROWEST {
                self.columns.push(Column { upper, cost });
                self.origins.push(Origin {
                    piece: index,
                    has_own_upper: upper < never_reached,
                });
            }
        }
        first..self.columns.len()
    }

    fn connect(&mut self, stage: &Stage, parent: &Self) {
        self.parent_storages = parent.storages();
        let storages = &parent.bundles[..parent.storages()];
        for carry in &stage.carries {
            let is_carried = |bundle: &Bundle| bundle.variable == carry.reservoir;
            if let Some(reservoir) = storages.iter().position(is_carried) {
                self.carries.push(Carry {
                    reservoir,
                    ..*carry
                });
                self.carry_rows = self.carry_rows.max(self.rows - carry.entry.row);
            }
        }
    }

    /// A storage column starts at the hard minimum, which is then carried over whatever happens.
    fn carry_minimums(&mut self, stage: &Stage, before: &Stage, units: Units) {
        for Carry { reservoir, entry } in &stage.carries {
            let least = before.variables[*reservoir].pieces[0].lower;
            self.supplied[entry.row] += entry.coefficient * least / units.energy;
        }
    }

    #[inline(always)]
    pub(super) fn storages(&self) -> usize {
        self.storage_rows.len()
    }

    /// The bundles that no other node sees.
    #[inline(always)]
    pub(super) fn local_bundles(&self) -> &[Bundle] {
        &self.bundles[self.storages()..]
    }
}
