//! PSPLIB, Patterson, TNTP and DIMACS files.

use prob_dist::Dist;
use stochnet_io::{ErrorKind, Input, NetworkOptions, read_network};

use crate::network_support::{assert_refused, best, read, try_read};

const SM: &str = "\
************************************************************************
jobs (incl. supersource/sink ):  4
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------------------------------------------------------------------
  1      1     0       0
  2      1     5       4
  3      1    17       1
  4      1     0       0
*";

const RCP: &str = "4 1\n9\n0 0 2 2\n 3\n5 4 1 4\n17 1 1 4\n0 0 0";

/// Nodes 1 to 3 are zones. The way through zone 2 would be the shortest.
pub(crate) const TNTP: &str = "\
<NUMBER OF NODES> 4
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 4
<END OF METADATA>

~ from to capacity length time ;
\t1\t2\t90\t8\t1\t;
\t2\t3\t90\t8\t1\t;
\t1\t4\t90\t8\t2.5\t;
\t4\t3\t90\t8\t13;";

const GR: &str = "c a comment\np sp 3 3\na 1 2 4\na 2 3 5\na 2 3 2";

#[test]
fn each_format_is_known_by_its_extension_or_its_content() {
    for (name, text, path) in [
        ("p.sm", SM, "1-3-4 = 17"),
        ("p.RCP", RCP, "1-3-4 = 17"),
        ("r.tntp", TNTP, "3-4 = 15.5"),
        ("r.gr", GR, "1-3 = 6"),
    ] {
        assert_eq!(best(&read(name, text)), path);
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("\u{feff}{}{line_end}", text.replace('\n', line_end));
            assert_eq!(best(&read("data.txt", &text)), path);
        }
    }
}

#[test]
fn a_comment_may_hold_any_bytes() {
    let input = Input::bytes("r.gr", [b"c \xc3\xa9 \xe9\n", GR.as_bytes()].concat());
    assert_eq!(
        best(&read_network(&input, &NetworkOptions::new()).unwrap().value),
        "1-3 = 6"
    );
}

#[test]
fn a_path_may_start_or_end_at_a_zone() {
    let between =
        |from: &str, to: &str| try_read("r.tntp", TNTP, &NetworkOptions::new().from(from).to(to));
    assert_eq!(best(&between("2", "3").unwrap().value), "2 = 1");
    assert_eq!(between("3", "2").unwrap_err().kind(), ErrorKind::NoSolution);
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    for (name, text) in [("p.sm", SM), ("p.rcp", RCP), ("r.tntp", TNTP), ("r.gr", GR)] {
        for length in 0..text.len() {
            let outcome = try_read(name, &text[..length], &NetworkOptions::new());
            assert!(outcome.is_err(), "{:?} was read", &text[..length]);
        }
    }
}

#[test]
fn a_cost_that_may_be_cut_short_is_noted() {
    let notes = |text: &str| {
        try_read("r.gr", text, &NetworkOptions::new())
            .unwrap()
            .notes
    };
    assert!(notes(GR)[0].to_string().contains("line 5 has no line end"));
    for end in ["\n", "\r", " ", "\nc 1"] {
        assert!(notes(&format!("{GR}{end}")).is_empty());
    }
}

#[test]
fn faults_are_located() {
    let options = NetworkOptions::new();
    assert_refused(
        "p.sm",
        &options,
        &[
            [
                &SM.replace("2   3", "2   9"),
                "line 6: the successor is 9, which is unknown",
            ],
            [&SM.replace("2   3", "2   3  4"), "line 6: `4` follows"],
            [&SM.replace("1          0", "1   1   2"), "form a cycle"],
            [
                &SM.replace("   2        1", "   2        3"),
                "line 7: job 2 has 3 modes",
            ],
            [&SM.replace("17", "NaN"), "line 16: the duration is `NaN`"],
        ],
    );
    assert_refused(
        "p.rcp",
        &options,
        &[
            [&RCP.replace("1 1 4", "1 1 5"), "line 6: the successor is 5"],
            [&format!("{RCP}\n7"), "line 8: `7` follows the last job"],
        ],
    );
    assert_refused(
        "r.tntp",
        &options,
        &[
            [
                &TNTP.replace("2.5", "nan"),
                "line 9: the free-flow time is `nan`",
            ],
            [
                &TNTP.replace("LINKS> 4", "LINKS> 5"),
                "line 3: the header promises 5 links, but the file has 4",
            ],
            [
                "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\n",
                "a TNTP table of trips",
            ],
        ],
    );
    assert_refused(
        "r.gr",
        &options,
        &[
            [
                &GR.replace("a 1 2", "a 1 4"),
                "line 3: the end node is 4, which is unknown",
            ],
            [&GR.replace("p sp", "p max"), "line 2: the problem is `max`"],
            ["a 1 2 3\n", "line 1: a link comes before"],
        ],
    );
}

#[test]
fn a_header_that_claims_billions_is_refused() {
    for (name, text) in [
        ("r.gr", "p sp 9000000000 9000000000\n"),
        ("r.tntp", "<NUMBER OF LINKS> 9000000000\n"),
        ("p.rcp", "9000000000 4\n"),
        ("p.sm", "jobs (incl. supersource/sink ): 9000000000\n"),
    ] {
        let error = try_read(name, text, &NetworkOptions::new()).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Limit, Some(1)));
    }
    // Nodes cost nothing until a link touches them.
    assert_eq!(
        best(&read("r.gr", "p sp 9000000000 1\na 1 9000000000 2\n")),
        "1 = 2"
    );
}

fn data(name: &str) -> std::path::PathBuf {
    std::path::Path::new(&std::env::var("STOCHNET_DATA").unwrap()).join(name)
}

fn best_total(path: &std::path::Path, options: &NetworkOptions) -> f64 {
    let file = read_network(&Input::file(path), options).unwrap().value;
    sp_graph::best_path(file.network(), Dist::mean)
        .unwrap()
        .total()
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn real_projects_have_their_stated_lengths() {
    let options = NetworkOptions::new();
    assert_eq!(best_total(&data("projects/RG300_1.rcp"), &options), 44.0);
    let paths = std::fs::read_dir(data("projects"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "sm"))
        .collect();
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let (_, after) = text.split_once("MPM-Time").unwrap();
        let stated: f64 = after.split_whitespace().nth(5).unwrap().parse().unwrap();
        assert_eq!(best_total(&path, &options), stated, "{path:?}");
    }
}

#[test]
#[ignore = "needs STOCHNET_DATA"]
fn real_roads_have_their_known_distances() {
    for (name, to, distance) in [
        ("SiouxFalls_net.tntp", "20", 22.0),
        ("Anaheim_net.tntp", "38", 12.9438),
        ("ChicagoSketch_net.tntp", "387", 54.72),
        ("rome99.gr", "3353", 30305.0),
    ] {
        let total = best_total(
            &data("roads").join(name),
            &NetworkOptions::new().from("1").to(to),
        );
        assert!((total - distance).abs() < 5e-5, "{name}: {total}");
    }
}
