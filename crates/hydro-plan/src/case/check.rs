//! The checks that every case passes.

use super::by_stage::ByStage;
use super::parts::{Link, LinkEnds, Region, Thermal};
use crate::error::Error;
use crate::limits::{MAX_MAGNITUDE, MAX_REGIONS, MAX_STAGES};

/// The values that a key accepts. None of them includes NaN.
#[derive(Clone, Copy)]
enum Range {
    Finite,
    NotNegative,
    Capacity,
    Share,
}

impl Range {
    fn contains(self, value: f64) -> bool {
        match self {
            Self::Finite => value.abs() <= MAX_MAGNITUDE,
            Self::NotNegative => (0.0..=MAX_MAGNITUDE).contains(&value),
            Self::Capacity => value == f64::INFINITY || Self::NotNegative.contains(value),
            Self::Share => (0.0..=1.0).contains(&value),
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Finite => "a finite number, at most 1e100 in size",
            Self::NotNegative => "0 or more, and at most 1e100",
            Self::Capacity => "0 or more, and at most 1e100 or infinite",
            Self::Share => "a share from 0 to 1",
        }
    }
}

/// The part of the case under check, as messages name it.
struct Place(String);

impl Place {
    fn fault(&self, key: impl Into<String>, value: f64, allowed: impl Into<String>) -> Error {
        Error::BadValue {
            place: self.0.clone(),
            key: key.into(),
            value,
            allowed: allowed.into(),
        }
    }

    fn check(&self, key: &str, numbers: &ByStage, range: Range) -> Result<(), Error> {
        let values = numbers.values();
        if values.is_empty() {
            return Err(Error::EmptyList {
                place: self.0.clone(),
                key: key.to_owned(),
            });
        }
        Error::check_limit("numbers in a list", values.len(), MAX_STAGES)?;
        match values.iter().position(|&value| !range.contains(value)) {
            None => Ok(()),
            Some(stage) => Err(self.fault(
                key_at(key, stage, values.len()),
                values[stage],
                range.description(),
            )),
        }
    }

    /// The keys are `prefix` followed by `min` and `max`.
    fn check_bounds(&self, prefix: &str, min: &ByStage, max: &ByStage) -> Result<(), Error> {
        let (min_key, max_key) = (format!("{prefix}min"), format!("{prefix}max"));
        self.check(&min_key, min, Range::NotNegative)?;
        self.check(&max_key, max, Range::Capacity)?;
        let stages = joint_period(min, max);
        match (0..stages).find(|&stage| min.get(stage) > max.get(stage)) {
            None => Ok(()),
            Some(stage) => Err(self.fault(
                key_at(&min_key, stage, stages),
                min.get(stage),
                format!("at most {max_key}, which is {}", max.get(stage)),
            )),
        }
    }
}

fn key_at(key: &str, stage: usize, stages: usize) -> String {
    match stages {
        1 => key.to_owned(),
        _ => format!("{key} at stage {stage}"),
    }
}

/// How many stages pass before two repeating lists are in step again.
fn joint_period(first: &ByStage, second: &ByStage) -> usize {
    let (first, second) = (first.values().len(), second.values().len());
    (first..MAX_STAGES)
        .step_by(first)
        .find(|stages| stages % second == 0)
        .unwrap_or(MAX_STAGES)
}

pub(super) fn discount(factor: f64) -> Result<(), Error> {
    if factor > 0.0 && factor <= 1.0 {
        return Ok(());
    }
    let allowed = "above 0 and at most 1 (a rate of 12% a stage is 1/1.12 = 0.893)";
    Err(Place("the case".into()).fault("discount", factor, allowed))
}

pub(super) fn regions(regions: &[Region]) -> Result<(), Error> {
    if regions.is_empty() {
        return Err(Error::NoRegions);
    }
    Error::check_limit("regions", regions.len(), MAX_REGIONS)?;
    for (index, region) in regions.iter().enumerate() {
        if region.name.trim().is_empty() {
            return Err(Error::UnnamedRegion { number: index + 1 });
        }
        if regions[..index]
            .iter()
            .any(|other| other.name == region.name)
        {
            let region = region.name.clone();
            return Err(Error::RepeatedRegion { region });
        }
        check_region(region)?;
    }
    Ok(())
}

fn check_region(region: &Region) -> Result<(), Error> {
    let place = Place(format!("region {:?}", region.name));
    for (key, numbers, range) in [
        ("demand", &region.demand, Range::NotNegative),
        ("storage_max", &region.storage_max, Range::Capacity),
        (
            "storage_initial",
            &region.storage_initial.into(),
            Range::NotNegative,
        ),
        ("hydro_max", &region.hydro_max, Range::Capacity),
        ("outflow_min", &region.outflow_min, Range::NotNegative),
        ("spill_cost", &region.spill_cost, Range::NotNegative),
        ("controllable", &region.controllable, Range::Share),
        ("head_factor", &region.head_factor, Range::NotNegative),
        ("evaporation", &region.evaporation, Range::Share),
        (
            "terminal_value",
            &region.terminal_value.into(),
            Range::Finite,
        ),
    ] {
        place.check(key, numbers, range)?;
    }
    place.check_bounds("storage_", &region.storage_min, &region.storage_max)?;
    if let Some(cost) = &region.storage_min_cost {
        place.check("storage_min_cost", cost, Range::NotNegative)?;
    }
    let capacity = region.storage_max.largest();
    if region.storage_initial > capacity {
        let allowed = format!("at most storage_max, which is {capacity}");
        return Err(place.fault("storage_initial", region.storage_initial, allowed));
    }
    for (number, plant) in (1..).zip(&region.thermal) {
        let name = match &plant.name {
            Some(name) if name.trim().is_empty() => {
                let region = region.name.clone();
                return Err(Error::BlankPlantName { region, number });
            }
            Some(name) => format!(" ({name:?})"),
            None => String::new(),
        };
        let place = Place(format!("{}, thermal plant {number}{name}", place.0));
        check_plant(&place, plant)?;
    }
    for (number, tier) in (1..).zip(&region.deficit) {
        let place = Place(format!("{}, deficit tier {number}", place.0));
        place.check("depth", &tier.depth, Range::Share)?;
        place.check("cost", &tier.cost, Range::NotNegative)?;
    }
    Ok(())
}

fn check_plant(place: &Place, plant: &Thermal) -> Result<(), Error> {
    place.check_bounds("", &plant.min, &plant.max)?;
    place.check("cost", &plant.cost, Range::Finite)?;
    let stages = joint_period(&plant.max, &plant.cost);
    let unbounded =
        |&stage: &usize| plant.max.get(stage).is_infinite() && plant.cost.get(stage) < 0.0;
    match (0..stages).find(unbounded) {
        None => Ok(()),
        Some(stage) => Err(place.fault(
            key_at("cost", stage, stages),
            plant.cost.get(stage),
            "0 or more, since the plant has no max",
        )),
    }
}

pub(super) fn links(links: &[Link], regions: &[Region]) -> Result<Vec<LinkEnds>, Error> {
    let check_link = |(number, link): (usize, &Link)| {
        let index_of = |name: &String| {
            let index = regions.iter().position(|region| region.name == *name);
            index.ok_or_else(|| Error::UnknownRegion {
                link: number,
                region: name.clone(),
                known: regions.iter().map(|region| region.name.clone()).collect(),
            })
        };
        let (from, to) = (index_of(&link.from)?, index_of(&link.to)?);
        if from == to {
            return Err(Error::LinkToItself {
                link: number,
                region: link.from.clone(),
            });
        }
        let place = Place(format!("link {number} ({:?} to {:?})", link.from, link.to));
        place.check_bounds("", &link.min, &link.max)?;
        place.check("cost", &link.cost, Range::NotNegative)?;
        Ok(LinkEnds { from, to })
    };
    (1..).zip(links).map(check_link).collect()
}
