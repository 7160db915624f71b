//! The pages and sentences of plans and studies.

use hydro_plan::{
    Case, PlanOptions, Record, Region, Study, StudyOptions, Thermal, demand_sweep, plan, study,
};
use scenario_tree::{ScenarioTree, Scenarios, Time};
use stochnet_report::{PlanReport, Provenance, StudyReport, study_finding};

fn town() -> Case {
    let town = Region::new("town").demand(9.0).hydro_max(5.0);
    let case = Case::builder().region(town.thermal(Thermal::at_cost(2.0)));
    case.build().unwrap()
}

/// A study of the shapes 1-1, 1-2 and 1-3 that has these prices, by repeat.
fn with_prices(prices: [[f64; 3]; 3]) -> Study {
    let scenarios = Scenarios::new(["town"], 2, [1.0, 0.0, 1.0, 4.0, 1.0, 8.0]).unwrap();
    let shapes = ["1-1", "1-2", "1-3"].map(|shape| shape.parse().unwrap());
    let options = StudyOptions::new(shapes).repeats(3);
    let solved = study(&town(), &scenarios, &options).unwrap();
    let priced = (solved.records().zip(prices.as_flattened())).map(|(record, &price)| {
        let mut record: Record = record.clone();
        record.prices[0] = price;
        record
    });
    Study::from_records(&town(), &options, priced).unwrap()
}

#[test]
fn a_gap_that_only_an_uncorrected_test_finds_is_not_claimed() {
    let study = with_prices([[10.0, 11.0, 12.0], [13.0, 14.0, 15.0], [8.0, 12.0, 16.0]]);
    assert_eq!(
        study_finding(&study)[..3],
        [
            "Among 3 shapes, the mean root price differs most in town, by 21.4%: from 11.0 with \
             shape 1-1 to 14.0 with shape 1-2.",
            "That gap could be the luck of the seeds (p-value 0.064, corrected for 3 tests). Of the \
             3 tests between two shapes, 0 found a difference at the 5% level after Holm's \
             correction for making so many; without it, 1 would. That does not show that the shapes \
             agree: 3 trees of each may be too few to tell.",
            "From seed to seed, the price varies most with shape 1-3 in town: a standard deviation \
             of 4 around 12. It varies least with shape 1-1, by at most 1."
        ]
    );
}

#[test]
fn every_finding_ends_by_saying_that_stable_is_not_right() {
    let apart = [[30.0, 31.0, 32.0], [13.0, 14.0, 15.0], [20.0; 3]];
    for (prices, words) in [
        (apart, "is more than the luck of the seeds explains"),
        (apart, "With shape 1-3, no price varies."),
        ([[1.0; 3], [2.0; 3], [2.0; 3]], "the same for every seed"),
        ([[0.0; 3]; 3], "All 3 shapes give the same mean root prices"),
    ] {
        let finding = study_finding(&with_prices(prices));
        assert!(finding.concat().contains(words), "{finding:?}");
        assert!(finding.last().unwrap().contains("need not be a right one"));
    }
}

#[test]
fn a_page_refuses_what_does_not_fit_and_takes_any_year() {
    let (case, options) = (town(), PlanOptions::new());
    let tree = ScenarioTree::path(["town"], &[[1.0]; 30]).unwrap();
    let plan = plan(&case, &tree, &options).unwrap();
    let report = PlanReport::new(&case, &tree, &plan);
    let from = |year, month| Provenance::new().start(Time::new(year, month));
    for (year, month, is_month) in [
        (i64::MAX, 12, true),
        (i64::MIN, 1, true),
        (2020, 0, false),
        (2020, 13, false),
    ] {
        let written = (report.clone().provenance(from(year, month))).write(Vec::new());
        assert_eq!(written.is_ok(), is_month);
    }
    let study = with_prices([[0.0; 3]; 3]);
    let undated = StudyReport::new(&study).provenance(from(2020, 13));
    assert!(undated.write(Vec::new()).is_err());

    let other = case.to_builder().region(Region::new("hub")).build();
    let sweep = demand_sweep(&other.unwrap(), &tree, &[1.0], &options).unwrap();
    let error = report.demand_sweep(&sweep).write(Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "the sweep is not of this case");
}
