//! Tables of openings.

use stochnet_io::hydro_plan::policy::{InflowModel, Openings};
use stochnet_io::{Error, ErrorKind, Input, Loaded, TableOptions, read_openings};

fn read(text: &str) -> Result<Loaded<InflowModel>, Error> {
    read_openings(&Input::bytes("openings.csv", text), &TableOptions::new())
}

#[test]
fn rows_come_in_any_order_and_labels_are_no_series() {
    let text = "Opening;Stage;Prob;a;b\n1;2;1;7;8\n1;1;0,25;3,5;4\n1;0;1;1;2\n2;1;0,75;5;6\n";
    let expected = InflowModel::builder(["a", "b"], &[1.0, 2.0])
        .stage((Openings::new().opening(0.25, &[3.5, 4.0])).opening(0.75, &[5.0, 6.0]))
        .stage(Openings::new().opening(1.0, &[7.0, 8.0]));
    let loaded = read(text).unwrap();
    assert_eq!(loaded.value, expected.build().unwrap());
    assert!(loaded.notes[0].to_string().contains("not used: `Opening`"));
}

#[test]
fn rounded_probabilities_are_the_equal_ones() {
    let equal = read("stage,a\n0,1\n1,2\n1,3\n1,4\n").unwrap().value;
    for third in ["0.333333", "0.3333"] {
        let text = format!("stage,probability,a\n0,1,1\n1,{third},2\n1,{third},3\n1,{third},4\n");
        assert!(read(&text).unwrap().value.is_like(&equal));
    }
}

#[test]
fn each_fault_has_its_line_and_cause() {
    for (text, line, cause) in [
        ("stage,a\n", None, "has no openings"),
        (
            "stage,probability\n0,1\n",
            Some(1),
            "no column holds a series",
        ),
        ("stage,a\n1,5\n", Some(2), "stages count from 0"),
        (
            "stage,a\n0,5\n1,5\n0,6\n",
            Some(4),
            "stage 0 is also on line 2",
        ),
        ("stage,a\n0,5\n2,5\n", Some(3), "a stage 2, but no stage 1"),
        ("stage,a\n0,5\n-1,5\n", Some(3), "-1 is not a stage"),
        ("stage,a\n0,5\n1,\n", Some(3), "the cell is empty"),
        ("stage,prob,a\n0,1,5\n1,0,5\n", Some(3), "0 is not above 0"),
        ("stage,prob,a\n0,1,5\n1,50,5\n", Some(3), "50 is above 1"),
        ("stage,prob,a\n0,0.5,5\n", Some(2), "stage 0 sum to 0.5"),
        (
            "stage,prob,a\n0,1,5\n1,0.33,5\n1,0.66,6\n",
            Some(3),
            "stage 1 sum to 0.99,",
        ),
        ("scenario,stage,a\n1,0,5\n", Some(1), "a table of scenarios"),
        ("node,parent,stage,a\n0,,0,5\n", Some(1), "a table of nodes"),
    ] {
        let error = read(text).unwrap_err();
        assert!(
            error.line() == line && error.cause().contains(cause),
            "{error}"
        );
    }
    assert_eq!(
        read("stage,a\n0,5\n10000,5\n").unwrap_err().kind(),
        ErrorKind::Limit
    );
}
