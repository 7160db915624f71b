//! Tables of scenarios and of trees, and their pages.

use scenario_tree::{NodeId, ScenarioTree, Scenarios, TreeBuilder, TreeOptions, build_tree};
use stochnet_io::{
    Error, Input, ScenarioTable, TableOptions, read_scenarios, read_tree, write_scenario_leaves,
    write_scenarios, write_tree, write_tree_report,
};

fn scenario_table(text: &str) -> Result<ScenarioTable, Error> {
    Ok(read_scenarios(&Input::bytes("s.csv", text), &TableOptions::new())?.value)
}

fn tree(text: &str) -> Result<ScenarioTree, Error> {
    Ok(read_tree(&Input::bytes("t.csv", text), &TableOptions::new())?.value)
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn with_rows_reversed(text: &str) -> String {
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    lines[1..].reverse();
    lines.concat()
}

/// Values of every size, under names that need quoting and guarding.
fn awkward(count: usize) -> Scenarios {
    let values: Vec<f64> = (0..count * 8)
        .map(|index| (index as f64).sin() * 10_f64.powi(index as i32 % 8 * 5 - 20))
        .collect();
    Scenarios::new(["=1+1", "<b>São, \"X\""], 4, values).unwrap()
}

#[test]
fn scenarios_read_back_unchanged_in_any_order_of_rows() {
    // Several blocks long.
    let scenarios = awkward(12_000);
    let text = written(|out| write_scenarios(&scenarios, out));
    for text in [with_rows_reversed(&text), text] {
        assert!(scenario_table(&text).unwrap().scenarios() == &scenarios);
    }
}

#[test]
fn scenarios_keep_their_labels() {
    let text = "x;Step;Path;probability;Remarks\n1,5;0;s10;0,5;wet year\n1,5;0;s9;0,5\n8;1;s10;0,5\n2;1;s9;0,5\n";
    let table = scenario_table(text).unwrap();
    assert_eq!(table.scenarios().values(), [1.5, 2.0, 1.5, 8.0]);
    assert_eq!(
        (table.label(1).as_deref(), table.label(2)),
        (Some("s10"), None)
    );
    let built = build_tree(
        table.scenarios(),
        &"1-2".parse().unwrap(),
        &TreeOptions::new(),
    )
    .unwrap();
    assert_eq!(
        written(|out| write_scenario_leaves(&table, &built, out)),
        "scenario,leaf\ns9,1\ns10,2\n"
    );
}

#[test]
fn ragged_scenarios_are_refused_by_name_and_line() {
    for (rows, message) in [
        (
            "a,0,1\nb,0,1\nb,1,1\nc,0,1\nc,1,1\n",
            "line 2: scenario `a` ends at stage 0, but others end at stage 1",
        ),
        (
            "a,0,1\nb,0,1\nc,0,1\n\nc,1,1\n",
            "line 6: scenario `c` ends at stage 1, but others end at stage 0",
        ),
        (
            "a,0,1\na,2,1\n",
            "line 3: scenario `a` has stage 2 but no stage 1",
        ),
        (
            "a,0,1\na,1,1\na,1,1\n",
            "line 4: scenario `a` has stage 1 twice; it is also on line 3",
        ),
        (
            "a,1,1\n",
            "line 2: scenario `a` starts at stage 1, but stages count from 0",
        ),
        ("a,99999999999,1\n", "is not a stage"),
        ("a,0,NA\n", "line 2: in column `x`"),
        (",0,1\n", "line 2: in column `scenario`, the cell is empty"),
        ("", "has no scenarios"),
    ] {
        let error = scenario_table(&format!("scenario,stage,x\n{rows}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
    let error = scenario_table("scenario,stage,probability,x\na,0,0.2,1\nb,0,0.8,1\n").unwrap_err();
    assert!(error.line() == Some(3) && error.cause().contains("equally likely"));
}

#[test]
fn trees_read_back_unchanged() {
    let built = build_tree(
        &awkward(333),
        &"1-3-20".parse().unwrap(),
        &TreeOptions::new(),
    )
    .unwrap();
    let text = written(|out| write_tree(built.tree(), out));
    assert_eq!(&tree(&text).unwrap(), built.tree());
    assert_eq!(&tree(&with_rows_reversed(&text)).unwrap(), built.tree());

    let mut builder = TreeBuilder::new(["x"], &[0.0]);
    for _ in 0..3 {
        builder.add_child(NodeId::ROOT, 0.333333, &[1.0]);
    }
    builder.labels(["none", "007", "-1", "@a,b"]);
    let labelled = builder.build().unwrap();
    assert_eq!(
        tree(&written(|out| write_tree(&labelled, out))).unwrap(),
        labelled
    );
}

#[test]
fn other_tools_ways_of_writing_a_tree_are_read() {
    let clean = tree("node,parent,probability,x\n0,,1,5\n1,0,0.5,2\n2,0,0.5,8\n").unwrap();
    for text in [
        ",node,parent,probability,x\n0,0,,1.0,5\n1,1,0.0,0.5,2\n2,2,0.0,0.5,8\n",
        "node,parent,remark,probability,x\n0,,today,1,5\n1,0,,0.5,2\n2,0,wet,0.5,8\n",
        "ID;Parent ID;Prob;Stage;x\n0;NA;1;0;5\n1;0;0,5;1;2\n2;0;0,5;1;8\n",
        "x\tprobability\tparent\tnode\n8\t.5\t0\t2\n5\t1\t-1\t0\n2\t.5\t0\t1\n",
    ] {
        assert_eq!(tree(text).unwrap(), clean);
    }
}

#[test]
fn faulty_trees_are_refused_by_node_and_line() {
    for (rows, message) in [
        (
            "r,,1,0\na,r,0.5,0\nb,r,0.4,0\n",
            "line 2: node r has probability 1, but those of its children add up to 0.9",
        ),
        (
            "r,,1,0\na,r,0.5,0\nb,r,0.5,0\nc,a,1,0\nd,b,1,0\n",
            "they look conditional",
        ),
        (
            "r,,1,0\na,r,0.5,0\nb,r,0.5,0\nc,a,0.5,0\n",
            "line 4: node b at stage 1 has no children",
        ),
        (
            "r,,1,0\na,r,1,0\nb,r,0,0\n",
            "line 4: node b has probability 0",
        ),
        (
            "r,,1,0\na,q,1,0\n",
            "line 3: node `a` has the parent `q`, which is not a node",
        ),
        (
            "r,,1,0\nr,r,1,0\n",
            "line 3: node `r` is repeated; it is also on line 2",
        ),
        (
            "r,,1,0\ns,,1,0\n",
            "line 3: node `s` has no parent, but the root is on line 2",
        ),
        (
            "r,,1,0\na,b,1,0\nb,a,1,0\n",
            "line 3: node `a` is its own ancestor",
        ),
        ("r,r,1,0\n", "line 2: node `r` is its own ancestor"),
        ("r,,0.5,0\n", "its probability must be 1, not 0.5"),
        ("", "has no nodes"),
    ] {
        let error = tree(&format!("node,parent,probability,x\n{rows}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
    let error = tree("node,parent,probability,stage\nr,,1,0\na,r,1,2\n").unwrap_err();
    assert!(error.cause().starts_with("node `a` has stage 2"));
}

#[test]
fn a_series_that_would_not_read_back_is_not_written() {
    let scenarios = Scenarios::new(["Stage (m)"], 1, [1.0]).unwrap();
    assert!(
        write_scenarios(&scenarios, Vec::new())
            .unwrap_err()
            .to_string()
            .contains("`Stage (m)`")
    );
    assert!(write_tree(&ScenarioTree::fan(&scenarios).unwrap(), Vec::new()).is_err());
}

#[test]
fn the_page_of_a_large_tree_stays_small_and_names_stay_text() {
    let scenarios = awkward(6000);
    let built = build_tree(&scenarios, &"1-6000".parse().unwrap(), &TreeOptions::new()).unwrap();
    let page = written(|out| write_tree_report(&scenarios, &built, out));
    assert!(page.contains("most likely branches are drawn") && page.len() < 2 << 20);
    assert!(page.contains("&lt;b&gt;São") && !page.contains("<b>") && !page.contains("NaN"));
}
