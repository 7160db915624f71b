//! A stage's linear program, as the simplex takes it.
//!
//! Columns with the same entries, or the opposite ones, become one variable: a region's plants,
//! deficit tiers and surplus, or the two directions of a link. A variable with a single entry is its
//! row's logical one. That leaves storage, hydro generation, the links and the future cost.

use std::collections::BTreeMap;

use super::simplex::{Coefficient, Curve, Problem, Segment};
use crate::stage::{Role, Stage, Units};

/// The price of breaking a feasibility cut, relative to that of breaking a requirement now.
const PUTTING_OFF: f64 = 0.25;

/// A row's right-hand side, in scaled units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    pub(super) constant: f64,
    /// The series that it depends on, with the factor, which may be 0.
    pub(super) inflow: (usize, f64),
    /// The same for the reservoir whose opening storage it depends on.
    pub(super) storage: (usize, f64),
}

/// Where a segment of a curve came from.
#[derive(Debug, Clone, Copy)]
struct Origin {
    variable: usize,
    /// 1, or -1 if the segment is the column's negative.
    sign: f64,
    cost: f64,
}

#[derive(Debug, Default)]
struct Merged {
    segments: Vec<Segment>,
    origins: Vec<Origin>,
}

/// The structural variables start with each reservoir's storage, then the future cost, and then, if
/// the program is elastic, the amount by which feasibility cuts are broken.
#[derive(Debug, Clone)]
pub(super) struct StageLp {
    pub(super) stage: Stage,
    pub(super) problem: Problem,
    pub(super) sides: Vec<Side>,
    /// The rows that depend on an inflow.
    pub(super) wet_rows: Vec<usize>,
    /// Those, and the ones that depend on the opening storage.
    pub(super) state_rows: Vec<usize>,
    pub(super) reservoirs: usize,
    pub(super) is_elastic: bool,
    /// Whether the future cost has a lower bound without any cut.
    pub(super) has_floor: bool,
    /// By variable of the problem.
    curves: Vec<(Curve, Vec<Origin>)>,
}

/// What a stage's program needs beyond the stage, in the case's units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) units: Units,
    pub(super) series_of_region: &'a [Option<usize>],
    /// The least that the later stages can cost, which may be minus infinity.
    pub(super) floor: f64,
    /// In an elastic program, the price of breaking a requirement.
    pub(super) penalty: Option<f64>,
}

impl StageLp {
    pub(super) fn new(stage: Stage, setting: Setting<'_>) -> Self {
        let units = setting.units;
        let reservoirs = stage
            .variables
            .iter()
            .take_while(|own| own.role == Role::Stored)
            .count();
        let mut structurals: Vec<Merged> = (0..reservoirs).map(|_| Merged::default()).collect();
        structurals.extend(future_variables(setting));
        let cut_terms = structurals.len();
        let mut logicals: Vec<Merged> = stage.rows.iter().map(|_| Merged::default()).collect();

        let mut coefficients = Vec::new();
        let mut by_entries: BTreeMap<Vec<(usize, u64)>, usize> = BTreeMap::new();
        for (index, variable) in stage.variables.iter().enumerate() {
            let mut entries = variable.entries.clone();
            entries.sort_by_key(|entry| entry.row);
            let sign = if index < reservoirs {
                1.0
            } else {
                entries[0].coefficient.signum()
            };
            let mut add_entries = |variable: usize| {
                coefficients.extend(entries.iter().map(|entry| Coefficient {
                    row: entry.row,
                    variable,
                    value: sign * entry.coefficient,
                }));
                variable
            };
            let merged = match entries[..] {
                _ if index < reservoirs => &mut structurals[add_entries(index)],
                [only] if only.coefficient == sign => &mut logicals[only.row],
                _ => {
                    let key = entries
                        .iter()
                        .map(|own| (own.row, (sign * own.coefficient).to_bits()));
                    let position = *by_entries.entry(key.collect()).or_insert_with(|| {
                        structurals.push(Merged::default());
                        add_entries(structurals.len() - 1)
                    });
                    &mut structurals[position]
                }
            };
            for piece in &variable.pieces {
                let ends = [piece.lower, piece.upper].map(|end| sign * end / units.energy);
                merged.segments.push(Segment {
                    low: ends[0].min(ends[1]),
                    high: ends[0].max(ends[1]),
                    slope: sign * piece.cost / units.price,
                });
                merged.origins.push(Origin {
                    variable: index,
                    sign,
                    cost: piece.cost,
                });
            }
        }
        let (curves, origins): (Vec<Curve>, Vec<Vec<Origin>>) =
            (structurals.into_iter().chain(logicals))
                .map(|merged| (Curve::new(merged.segments), merged.origins))
                .unzip();
        let sides = sides(&stage, setting);
        Self {
            problem: Problem::new(&curves, stage.rows.len(), cut_terms, coefficients),
            wet_rows: (0..sides.len())
                .filter(|&row| sides[row].inflow.1 != 0.0)
                .collect(),
            state_rows: (0..sides.len())
                .filter(|&row| (sides[row].inflow.1, sides[row].storage.1) != (0.0, 0.0))
                .collect(),
            sides,
            reservoirs,
            is_elastic: setting.penalty.is_some(),
            has_floor: setting.floor.is_finite(),
            curves: curves.into_iter().zip(origins).collect(),
            stage,
        }
    }

    /// The value of each of the stage's variables and what it costs, in the case's units, given
    /// the value of each of the problem's.
    pub(super) fn unmerge(&self, units: Units, value_of: impl Fn(usize) -> f64) -> [Vec<f64>; 2] {
        let mut values = vec![0.0; self.stage.variables.len()];
        let mut costs = values.clone();
        for (index, (curve, origins)) in self
            .curves
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.1.is_empty())
        {
            for (segment, part) in curve.split(value_of(index)) {
                let origin = origins[segment];
                let energy = origin.sign * part * units.energy;
                values[origin.variable] += energy;
                costs[origin.variable] += energy * origin.cost;
            }
        }
        [values, costs]
    }
}

fn future_variables(setting: Setting<'_>) -> impl Iterator<Item = Merged> {
    let Units { energy, price } = setting.units;
    let from = |low: f64, slope: f64| Merged {
        segments: vec![
            Segment {
                low: low.min(0.0),
                high: 0.0,
                slope,
            },
            Segment {
                low: low.max(0.0),
                high: f64::INFINITY,
                slope,
            },
        ],
        origins: Vec::new(),
    };
    let breakage = setting
        .penalty
        .map(|penalty| from(0.0, PUTTING_OFF * penalty / price));
    [from(setting.floor / energy / price, 1.0)]
        .into_iter()
        .chain(breakage)
}

fn sides(stage: &Stage, setting: Setting<'_>) -> Vec<Side> {
    let mut sides: Vec<Side> = (stage.rows.iter())
        .map(|row| Side {
            constant: row.constant / setting.units.energy,
            inflow: setting.series_of_region[row.region]
                .map_or((0, 0.0), |series| (series, row.per_inflow + 0.0)),
            storage: (0, 0.0),
        })
        .collect();
    for carry in &stage.carries {
        sides[carry.entry.row].storage = (carry.reservoir, -carry.entry.coefficient);
    }
    sides
}
