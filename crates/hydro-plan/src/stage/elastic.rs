//! Columns that break a stage's requirements, so that it always has a solution.

use super::parts::{Entry, Piece, Role, Row, RowKind, Stage, Variable};
use crate::violation::Requirement;

impl Requirement {
    /// What breaking it by one unit costs, relative to the others.
    pub(crate) fn penalty(self) -> f64 {
        match self {
            Self::Demand | Self::NoSurplus | Self::MinimumOutflow => 1.0,
            // A reservoir is drawn below its minimum before load is shed that has no deficit tier.
            Self::MinimumStorage => 0.5,
            // Water from nowhere could mend all the others, so it costs more than they do together.
            Self::WaterBalance => 4.0,
        }
    }
}

impl Stage {
    /// Lets each row break its requirements, at their
    /// [`penalty`](Requirement::penalty) times `price`. `reach` gives a row's largest breakage.
    pub(crate) fn add_breakers(&mut self, price: f64, reach: impl Fn(&Row) -> f64) {
        let has_surplus = self.variables.iter().any(|own| own.role == Role::Surplus);
        for (index, row) in self.rows.iter().enumerate() {
            for &requirement in requirements(row, has_surplus) {
                let coefficient = match requirement {
                    Requirement::NoSurplus | Requirement::WaterBalance => -1.0,
                    _ => 1.0,
                };
                self.variables.push(Variable {
                    role: Role::Violation(requirement),
                    owner: row.region,
                    entries: vec![Entry {
                        row: index,
                        coefficient,
                    }],
                    pieces: vec![Piece {
                        lower: 0.0,
                        upper: f64::INFINITY,
                        cost: price * requirement.penalty(),
                    }],
                    reach: reach(row),
                });
            }
        }
    }
}

fn requirements(row: &Row, has_surplus: bool) -> &'static [Requirement] {
    match row.kind {
        RowKind::Demand if has_surplus => &[Requirement::Demand],
        RowKind::Demand => &[Requirement::Demand, Requirement::NoSurplus],
        RowKind::Outflow => &[Requirement::MinimumOutflow],
        RowKind::Water => &[Requirement::WaterBalance],
        RowKind::MinimumStorage | RowKind::FinalStorage => &[],
    }
}
