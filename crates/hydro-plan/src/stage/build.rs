//! The model's equations: the rows and columns of one stage.

use super::parts::{Carry, Entry, Piece, Role, Row, RowKind, Stage, Variable};
use crate::case::{Case, FinalStage, Region};
use crate::violation::Requirement;

/// What becomes of a `storage_min` that has no cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum HardMinimums {
    Kept,
    /// Each may be broken, at its [`penalty`](Requirement::penalty) times this price.
    Breakable(f64),
}

/// A region that has an inflow series, with what is known of its water at the current stage.
struct Reservoir<'a> {
    index: usize,
    region: &'a Region,
    largest_inflows: &'a [f64],
    /// No plan has more water than this to store, generate or spill.
    most_water: f64,
}

/// The first `count` stages of `case`.
///
/// `largest_inflows` has, for each region with an inflow, the largest size that it takes at each
/// stage. That sets each variable's `reach`, and nothing else.
pub(crate) fn build_stages(
    case: &Case,
    count: usize,
    largest_inflows: &[Option<Vec<f64>>],
    minimums: HardMinimums,
) -> Vec<Stage> {
    let mut reservoirs: Vec<Reservoir<'_>> = (case.regions().iter().enumerate())
        .filter_map(|(index, region)| {
            Some(Reservoir {
                index,
                region,
                largest_inflows: largest_inflows[index].as_deref()?,
                most_water: region.storage_initial,
            })
        })
        .collect();

    let build_stage = |time: usize| {
        for reservoir in &mut reservoirs {
            let region = reservoir.region;
            if let Some(before) = time.checked_sub(1) {
                reservoir.most_water = reservoir.most_water.min(region.storage_max.get(before));
            }
            reservoir.most_water += storable_share(region, time) * reservoir.largest_inflows[time];
        }
        let mut builder = StageBuilder {
            case,
            reservoirs: &reservoirs,
            time,
            is_last: time + 1 == count,
            minimums,
            stage: Stage::default(),
        };
        builder.add_rows();
        builder.add_water_variables();
        builder.add_energy_variables();
        builder.stage
    };
    (0..count).map(build_stage).collect()
}

fn storable_share(region: &Region, time: usize) -> f64 {
    region.controllable.get(time) * region.head_factor.get(time)
}

fn piece_up_to(upper: f64, cost: f64) -> Vec<Piece> {
    vec![Piece {
        lower: 0.0,
        upper,
        cost,
    }]
}

struct StageBuilder<'a> {
    case: &'a Case,
    reservoirs: &'a [Reservoir<'a>],
    time: usize,
    is_last: bool,
    minimums: HardMinimums,
    stage: Stage,
}

impl StageBuilder<'_> {
    fn add_rows(&mut self) {
        let time = self.time;
        for reservoir in self.reservoirs {
            let least = reservoir.region.outflow_min.get(time);
            if least > 0.0 {
                self.add_row(RowKind::Outflow, reservoir.index, least, 0.0);
            }
        }
        for (index, region) in self.case.regions().iter().enumerate() {
            let run_of_river = 1.0 - region.controllable.get(time);
            self.add_row(
                RowKind::Demand,
                index,
                region.demand.get(time),
                -run_of_river,
            );
        }
        for reservoir in self.reservoirs {
            if self.shortfall(reservoir.region).is_some() {
                let least = reservoir.region.storage_min.get(time);
                self.add_row(RowKind::MinimumStorage, reservoir.index, least, 0.0);
            }
        }
        if self.is_last && self.case.final_stage() == FinalStage::StorageOnly {
            for (position, reservoir) in self.reservoirs.iter().enumerate() {
                self.add_row(RowKind::FinalStorage, reservoir.index, 0.0, 0.0);
                self.supply_last_row_from_storage(position, 1.0);
            }
        }
        for (position, reservoir) in self.reservoirs.iter().enumerate() {
            let region = reservoir.region;
            let set_aside = (self.shortfall(region)).map_or(0.0, |_| region.storage_min.get(time));
            self.add_row(
                RowKind::Water,
                reservoir.index,
                0.0 - set_aside,
                storable_share(region, time),
            );
            self.supply_last_row_from_storage(position, 1.0 - region.evaporation.get(time));
        }
    }

    /// The role and cost of storage below the region's minimum, if there can be any.
    fn shortfall(&self, region: &Region) -> Option<(Role, f64)> {
        if region.storage_min.get(self.time) == 0.0 {
            return None;
        }
        match (&region.storage_min_cost, self.minimums) {
            (Some(cost), _) => Some((Role::Shortfall, cost.get(self.time))),
            (None, HardMinimums::Kept) => None,
            (None, HardMinimums::Breakable(price)) => {
                let broken = Requirement::MinimumStorage;
                Some((Role::Violation(broken), price * broken.penalty()))
            }
        }
    }

    fn add_row(&mut self, kind: RowKind, region: usize, constant: f64, per_inflow: f64) {
        self.stage.rows.push(Row {
            kind,
            region,
            constant,
            per_inflow,
        });
    }

    /// Puts `share` of the opening storage on the right-hand side of the row just added.
    fn supply_last_row_from_storage(&mut self, reservoir: usize, share: f64) {
        let row = self.stage.rows.len() - 1;
        if share > 0.0 {
            let entry = Entry {
                row,
                coefficient: -share,
            };
            self.stage.carries.push(Carry { reservoir, entry });
        }
    }

    /// The entries `coefficient` in those of a region's rows of `kinds` that this stage has.
    fn entries(&self, region: usize, kinds: &[RowKind], coefficient: f64) -> Vec<Entry> {
        let rows = kinds
            .iter()
            .filter_map(|&kind| self.stage.row(kind, region));
        rows.map(|row| Entry { row, coefficient }).collect()
    }

    fn add(
        &mut self,
        role: Role,
        owner: usize,
        entries: Vec<Entry>,
        pieces: Vec<Piece>,
        reach: f64,
    ) {
        if !entries.is_empty() && !pieces.is_empty() {
            self.stage.variables.push(Variable {
                role,
                owner,
                entries,
                pieces,
                reach,
            });
        }
    }

    fn add_water_variables(&mut self) {
        use RowKind::{Demand, FinalStorage, MinimumStorage, Outflow, Water};

        let time = self.time;
        for reservoir in self.reservoirs {
            let region = reservoir.region;
            let worth = if self.is_last {
                region.terminal_value
            } else {
                0.0
            };
            let mut pieces = piece_up_to(region.storage_max.get(time), -worth);
            let row = if self.shortfall(region).is_some() {
                MinimumStorage
            } else {
                pieces[0].lower = region.storage_min.get(time);
                Water
            };
            let entries = self.entries(reservoir.index, &[row], 1.0);
            self.add(
                Role::Stored,
                reservoir.index,
                entries,
                pieces,
                reservoir.most_water,
            );
        }
        for reservoir in self.reservoirs {
            let (index, region) = (reservoir.index, reservoir.region);
            let hydro = piece_up_to(region.hydro_max.get(time), 0.0);
            let spill = piece_up_to(f64::INFINITY, region.spill_cost.get(time));
            let slack = piece_up_to(f64::INFINITY, 0.0);
            for (role, rows, sign, pieces) in [
                (
                    Role::Hydro,
                    &[Outflow, Demand, FinalStorage, Water][..],
                    1.0,
                    hydro,
                ),
                (Role::Spill, &[Outflow, Water], 1.0, spill),
                (Role::ExtraOutflow, &[Outflow], -1.0, slack.clone()),
                (Role::UnusedStorage, &[FinalStorage], 1.0, slack),
            ] {
                let entries = self.entries(index, rows, sign);
                self.add(role, index, entries, pieces, reservoir.most_water);
            }
            if let Some((role, cost)) = self.shortfall(region) {
                let least = region.storage_min.get(time);
                let room = region.storage_max.get(time) - least;
                for (role, sign, pieces, reach) in [
                    (role, 1.0, piece_up_to(least, cost), least),
                    (
                        Role::ExtraStorage,
                        -1.0,
                        piece_up_to(room, 0.0),
                        reservoir.most_water,
                    ),
                ] {
                    let mut entries = self.entries(index, &[MinimumStorage], sign);
                    entries.extend(self.entries(index, &[Water], -sign));
                    self.add(role, index, entries, pieces, reach);
                }
            }
        }
    }

    fn add_energy_variables(&mut self) {
        let (case, time, reach) = (self.case, self.time, self.most_energy());
        for (index, region) in case.regions().iter().enumerate() {
            let plants = region.thermal.iter().map(|plant| Piece {
                lower: plant.min.get(time),
                upper: plant.max.get(time),
                cost: plant.cost.get(time),
            });
            let tiers = region.deficit.iter().map(|tier| Piece {
                lower: 0.0,
                upper: tier.depth.get(time) * region.demand.get(time),
                cost: tier.cost.get(time),
            });
            let supply = self.entries(index, &[RowKind::Demand], 1.0);
            self.add(
                Role::Thermal,
                index,
                supply.clone(),
                plants.collect(),
                reach,
            );
            self.add(Role::Deficit, index, supply, tiers.collect(), reach);
            if case.surplus() {
                let entries = self.entries(index, &[RowKind::Demand], -1.0);
                self.add(
                    Role::Surplus,
                    index,
                    entries,
                    piece_up_to(f64::INFINITY, 0.0),
                    reach,
                );
            }
        }
        for (index, (link, ends)) in case.links().iter().zip(case.link_ends()).enumerate() {
            let mut entries = self.entries(ends.from, &[RowKind::Demand], -1.0);
            entries.extend(self.entries(ends.to, &[RowKind::Demand], 1.0));
            let piece = Piece {
                lower: link.min.get(time),
                upper: link.max.get(time),
                cost: link.cost.get(time),
            };
            self.add(Role::Flow, index, entries, vec![piece], reach);
        }
    }

    /// The most energy that an optimal plan has a reason to generate or move at one node: all
    /// that is demanded, all that is forced, and all that it could pay to get rid of.
    fn most_energy(&self) -> f64 {
        let time = self.time;
        let mut total: f64 = self
            .case
            .links()
            .iter()
            .map(|link| link.min.get(time))
            .sum();
        for region in self.case.regions() {
            total += region.demand.get(time);
            for plant in &region.thermal {
                let is_paid_to_run = plant.cost.get(time) < 0.0;
                total += if is_paid_to_run {
                    &plant.max
                } else {
                    &plant.min
                }
                .get(time);
            }
        }
        for reservoir in self.reservoirs {
            total +=
                (1.0 - reservoir.region.controllable.get(time)) * reservoir.largest_inflows[time];
            total += reservoir
                .most_water
                .min(reservoir.region.hydro_max.get(time));
        }
        total
    }
}
