//! Networks written as tables, and read back.

use proptest::prelude::*;
use sp_graph::RandomSeriesParallel;
use stochnet_io::{
    Emphasis, NetworkFile, NetworkOptions, write_dot, write_edge_table, write_network,
};

use crate::network_formats::TNTP;
use crate::network_support::{best, costs, read, try_read};

fn without(file: &NetworkFile, ids: &[&str]) -> String {
    let mut bytes = Vec::new();
    write_network(file, |item| !ids.contains(&file.id(item)), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_generated_network_reads_back_to_the_bit() {
    let list = RandomSeriesParallel::new(50).generate().unwrap();
    let mut bytes = Vec::new();
    write_edge_table(&list, &mut bytes).unwrap();
    let file = read("g.csv", &String::from_utf8(bytes).unwrap());
    assert_eq!(file.source(), Some(list.source.to_string().as_str()));
    assert_eq!(file.item_count(), 50);
    for (edge, cost) in list.edges.iter().zip(file.network().costs()) {
        assert_eq!(cost.support(), edge.cost);
    }
}

#[test]
fn ids_and_spreads_are_kept_and_zones_stay_closed() {
    let options = NetworkOptions::new()
        .from("1")
        .to("3")
        .spread("uniform(1,2)".parse().unwrap());
    let file = try_read("r.tntp", TNTP, &options).unwrap().value;
    assert_eq!(
        without(&file, &["1"]),
        "id,from,to,cost\n3,1,4,\"uniform(2.5,5)\"\n4,4,3,\"uniform(13,26)\"\n"
    );
    assert_eq!(
        best(
            &try_read("p.csv", &without(&file, &[]), &options)
                .unwrap()
                .value
        ),
        best(&file)
    );
}

#[test]
fn default_terminals_stay_the_only_ones() {
    let file = read(
        "e.csv",
        "from,to,low,high\ns,t,1,2\ns,a,5,6\na,b,5,6\nb,t,5,6\n",
    );
    assert_eq!(without(&file, &["3"]), "id,from,to,low,high\n1,s,t,1,2\n");
}

#[test]
fn removing_a_task_frees_no_implied_link() {
    let text =
        "id,name,predecessors,duration\nA,=cmd(),,2\nB,,A,1\nC,,A B D,1\nD,,E-0.5,9\nE,,,1\n";
    assert_eq!(
        without(&read("t.csv", text), &["B"]),
        "id,name,predecessors,duration\nA,\"'=cmd()\",,2\nC,,D,1\nD,,E-0.5,9\nE,,,1\n"
    );
}

#[test]
fn text_stays_text_in_dot() {
    let file = read("e.csv", "id,from,to,cost\n\\N,\"a\"\"];b\",&lt;\\,1\n");
    let mut bytes = Vec::new();
    write_dot(&file, |_| Emphasis::Normal, &mut bytes).unwrap();
    let dot = String::from_utf8(bytes).unwrap();
    for line in [
        r#"n0 [label="a\"];b","#,
        r#"n1 [label="&amp;lt;\\","#,
        r#"n0 -> n1 [label="\\N","#,
    ] {
        assert!(dot.contains(line), "{dot}");
    }
}

fn cell(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The ids are made to look like lists, lags and link types. Tasks off the best path go at
    /// random, and the best total must stay.
    #[test]
    fn a_project_reads_back_whatever_its_ids(
        ids in prop::collection::btree_set("(A|1|NA|\")(A|1|SS|[-+,;\"]| 1){0,3}", 1..7),
        links in prop::collection::vec((0..7_usize, 0..7_usize, -2..3), 0..10),
        dropped in prop::collection::vec(any::<bool>(), 7),
    ) {
        let ids: Vec<_> = ids.into_iter().collect();
        let mut text = "id,predecessors,duration\n".to_owned();
        for (task, id) in ids.iter().enumerate() {
            let own = links.iter().filter(|link| link.0 < task && link.1 == task);
            let list: String = own.map(|link| format!("{}{:+} ; ", cell(&ids[link.0]), link.2)).collect();
            text += &format!("{},{},{}\n", cell(id), cell(&list), task % 4);
        }
        let file = read("t.csv", &text);
        let whole = without(&file, &[]);
        let again = read("t.csv", &whole);
        prop_assert_eq!(without(&again, &[]), whole);
        prop_assert_eq!((best(&again), costs(&again)), (best(&file), costs(&file)));

        let path_of = |file: &NetworkFile| sp_graph::best_path(file.network(), |cost| cost.mean()).unwrap();
        let path = path_of(&file);
        let gone = (0..ids.len()).filter(|task| dropped[*task] && !path.items().contains(task));
        let gone: Vec<_> = gone.map(|task| file.id(task)).collect();
        prop_assert_eq!(path_of(&read("t.csv", &without(&file, &gone))).total(), path.total());
    }
}
