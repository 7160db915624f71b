//! How a stored policy differs from what is asked of it, in words.

use hydro_plan::Case;
use hydro_plan::policy::{InflowModel, Policy};
use serde_json::{Value, json};
use stochnet_table::{quoted, quoted_list};

/// The changed keys of a case that are named.
const MOST_NAMED: usize = 3;

/// A clause for each input of `saved` that `given` does not share.
pub(super) fn of_policies(saved: &Policy, given: &Policy) -> Vec<String> {
    let (inflows, new_inflows) = (saved.inflows(), given.inflows());
    let risk = change("the risk measure", saved.risk(), given.risk());
    let all = [
        of_cases(saved.case(), given.case()),
        (!inflows.is_like(new_inflows)).then(|| of_inflows(inflows, new_inflows)),
        risk,
        change("the seed", saved.seed(), given.seed()),
    ];
    all.into_iter().flatten().collect()
}

fn change<T: PartialEq + std::fmt::Display>(what: &str, saved: T, given: T) -> Option<String> {
    (saved != given).then(|| format!("{what} was {saved}, and is now {given}"))
}

fn of_inflows(saved: &InflowModel, given: &InflowModel) -> String {
    let start = |own: &InflowModel| (own.start()).map_or("undated".into(), |at| at.to_string());
    let series = |own: &InflowModel| quoted_list(own.series());
    let changes = [
        change(
            "the number of stages",
            saved.stage_count(),
            given.stage_count(),
        ),
        change("stage 0", start(saved), start(given)),
        change("the longest lag", saved.order(), given.order()),
        change("the list of series", series(saved), series(given)),
    ];
    let changes: Vec<String> = changes.into_iter().flatten().collect();
    match changes.is_empty() {
        true => "the inflows have other numbers, from another history, fit or table".into(),
        false => changes.join("; "),
    }
}

/// Names the first keys whose values differ; `None` if the cases are the same.
pub(super) fn of_cases(saved: &Case, given: &Case) -> Option<String> {
    if saved == given {
        return None;
    }
    let mut places = Vec::new();
    add_changes(&json!(saved), &json!(given), "", &mut places);
    let more = match places.len().saturating_sub(MOST_NAMED) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    places.truncate(MOST_NAMED);
    Some(format!("the case differs in {}{more}", places.join(", ")))
}

/// `place` is the way to both values, such as "region `SE` thermal 2".
fn add_changes(saved: &Value, given: &Value, place: &str, places: &mut Vec<String>) {
    match (saved, given) {
        _ if saved == given => {}
        (Value::Object(old), Value::Object(new)) => {
            for key in old
                .keys()
                .chain(new.keys().filter(|&key| !old.contains_key(key)))
            {
                let place = format!("{place} {key}");
                add_changes(&saved[key], &given[key], place.trim_start(), places);
            }
        }
        (Value::Array(old), Value::Array(new))
            if old.len() == new.len() && old.iter().all(Value::is_object) =>
        {
            for (number, (old, new)) in (1_usize..).zip(old.iter().zip(new)) {
                let name = old["name"].as_str().map_or(number.to_string(), quoted);
                add_changes(old, new, &format!("{place} {name}"), places);
            }
        }
        _ => places.push(place.to_owned()),
    }
}
