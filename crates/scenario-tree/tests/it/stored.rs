//! The `serde` feature.

use scenario_tree::{History, ScenarioTree, Scenarios, Shape, TreeOptions, build_tree};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::support::{history, shape, walks};

/// Checks that `value` comes back unchanged, and returns the error after one field is replaced.
fn spoilt<T>(value: &T, field: &str, replacement: Value) -> String
where
    T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), value);
    let mut stored: Value = serde_json::from_str(&text).unwrap();
    *stored.pointer_mut(field).unwrap() = replacement;
    serde_json::from_value::<T>(stored).unwrap_err().to_string()
}

#[test]
fn data_comes_back_unchanged_and_is_validated() {
    let scenarios: Scenarios = walks(70, 3, 1);
    let tree: ScenarioTree = build_tree(&scenarios, &shape("1-3-9"), &TreeOptions::new())
        .unwrap()
        .into_tree();
    let history: History = history(2, [Some(1.0), None, Some(3.0)]);
    assert!(spoilt(&tree, "/nodes/1/probability", json!(0.001)).contains("add up to"));
    assert!(spoilt(&tree, "/nodes/1/parent", json!(99)).contains("parent of node 1"));
    assert!(spoilt(&tree, "/nodes/0/parent", json!(0)).contains("root"));
    assert!(spoilt(&scenarios, "/stages", json!(4)).contains("needs 8"));
    assert!(spoilt(&history, "/start/season", json!(3)).contains("seasons run from 1 to 2"));
    assert!(spoilt(&history, "/values", json!([])).contains("needs 1"));
    assert!(spoilt::<Shape>(&shape("1-4"), "", json!("1-4-2")).contains("shrinks"));
}

/// These forms are released, so they are written out in full.
#[test]
fn stored_forms_keep_opening() {
    let tree = json!({"series": ["x"], "nodes": [
        {"label": "root", "parent": null, "probability": 1.0, "values": [2.0]},
        {"label": "wet", "parent": 0, "probability": 1.0, "values": [3.0]},
    ]});
    let tree: ScenarioTree = serde_json::from_value(tree).unwrap();
    let leaf = tree.nodes().last().unwrap();
    assert_eq!((&*leaf.label(), leaf.values()), ("wet", &[3.0][..]));

    let scenarios = json!({"series": ["x"], "stages": 2, "values": [1.0, 2.0, 1.0, 4.0]});
    let scenarios: Scenarios = serde_json::from_value(scenarios).unwrap();
    assert_eq!(scenarios.values(), [1.0, 2.0, 1.0, 4.0]);

    let start = json!({"year": 1982, "season": 12});
    let history = json!({"period": 12, "start": start, "series": ["x"], "values": [[5.0, null]]});
    let history: History = serde_json::from_value(history).unwrap();
    assert_eq!((history.time(1).year(), history.values(0)[1]), (1983, None));
}
