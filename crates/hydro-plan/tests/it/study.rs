//! Studies: their statistics, and that splitting or resuming one changes nothing.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use hydro_plan::scenario_tree::{Scenarios, TreeOptions, build_tree};
use hydro_plan::{Case, Error, PlanOptions, Record, Region, Study, StudyOptions, plan, study};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::checks::assert_close;
use crate::known::{alone, valley};

fn case() -> Case {
    alone(valley()).discount(0.9).build().unwrap()
}

fn scenarios() -> Scenarios {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let inflow = |index: usize| {
        if index.is_multiple_of(5) {
            30.0
        } else {
            rng.random_range(0.0..70.0)
        }
    };
    Scenarios::new(["valley"], 5, (0..1500).map(inflow).collect::<Vec<_>>()).unwrap()
}

fn options_for(shapes: &[&str]) -> StudyOptions {
    StudyOptions::new(shapes.iter().map(|shape| shape.parse().unwrap()))
        .repeats(5)
        .seed(7)
}

fn options() -> StudyOptions {
    options_for(&["1-6", "1-3-12"])
}

fn run(options: &StudyOptions) -> Result<Study, Error> {
    study(&case(), &scenarios(), options)
}

#[test]
fn each_record_is_the_plan_of_its_own_tree() {
    let whole = run(&options()).unwrap();
    assert!(whole.is_complete());
    assert_eq!((whole.total(), whole.discounts()), (20, &[0.9, 1.0][..]));
    for record in whole.records() {
        let built = build_tree(
            &scenarios(),
            &record.shape,
            &TreeOptions::new().seed(record.seed),
        )
        .unwrap();
        let case = case()
            .to_builder()
            .discount(record.discount)
            .build()
            .unwrap();
        let plan = plan(&case, built.tree(), &PlanOptions::new()).unwrap();
        assert_eq!(
            (plan.cost(), plan.prices()),
            (record.cost, &record.prices[..])
        );
    }
}

#[test]
fn summaries_and_comparisons_describe_the_records() {
    let whole = run(&options()).unwrap();
    let (summaries, comparisons) = (whole.summaries(), whole.comparisons());
    assert_eq!((summaries.len(), comparisons.len()), (4, 2));

    let prices: Vec<f64> = whole
        .records()
        .take(5)
        .map(|record| record.prices[0])
        .collect();
    let mean = prices.iter().sum::<f64>() / 5.0;
    let variance = prices
        .iter()
        .map(|price| (price - mean).powi(2))
        .sum::<f64>()
        / 4.0;
    assert!(variance > 1e-4, "the seeds must give different trees");
    assert_close(summaries[0].mean, mean, 1e-12);
    assert_close(summaries[0].sd.unwrap(), variance.sqrt(), 1e-12);
    assert!(
        prices
            .iter()
            .all(|price| (summaries[0].min..=summaries[0].max).contains(price))
    );
    assert!(summaries[0].normality.is_some());

    let error = ((variance + summaries[1].sd.unwrap().powi(2)) / 5.0).sqrt();
    assert_close(
        comparisons[0].welch.unwrap().t,
        (mean - summaries[1].mean) / error,
        1e-9,
    );
}

#[test]
fn shards_threads_and_other_shapes_change_no_record() {
    let whole = run(&options()).unwrap();
    let shards = [0, 1, 2].map(|index| run(&options().shard(index, 3)).unwrap());
    assert!(!shards[0].is_complete());
    let records: Vec<Record> = shards.iter().flat_map(Study::records).cloned().collect();
    assert_eq!(records.len(), whole.total());
    assert_eq!(
        Study::from_records(&case(), &options(), records).unwrap(),
        whole
    );

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(5)
        .build()
        .unwrap();
    assert_eq!(pool.install(|| run(&options())).unwrap(), whole);
    let second_alone = run(&options_for(&["1-3-12"])).unwrap();
    assert!(
        second_alone
            .records()
            .all(|record| whole.records().any(|other| other == record))
    );
}

#[test]
fn a_cancelled_study_resumes_with_nothing_lost_or_repeated() {
    let saved = Arc::new(Mutex::new(Vec::new()));
    let saving_up_to = |most: usize| {
        let saved = Arc::clone(&saved);
        options().on_record(move |record| {
            let mut saved = saved.lock().unwrap();
            saved.push(record.clone());
            if saved.len() < most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })
    };
    assert!(matches!(run(&saving_up_to(3)), Err(Error::Cancelled)));

    let first_part = saved.lock().unwrap().clone();
    let reports = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&reports);
    let resuming = saving_up_to(usize::MAX)
        .resume(first_part.clone())
        .progress(move |progress| {
            assert_eq!(progress.total(), Some(20));
            sink.lock().unwrap().push(progress.done());
            ControlFlow::Continue(())
        });
    assert_eq!(run(&resuming).unwrap(), run(&options()).unwrap());
    assert_eq!(saved.lock().unwrap().len(), 20);
    assert!(
        reports
            .lock()
            .unwrap()
            .iter()
            .copied()
            .eq(first_part.len() as u64..=20)
    );
}

#[test]
fn a_case_without_discount_is_solved_once() {
    let case = alone(valley()).build().unwrap();
    assert_eq!(study(&case, &scenarios(), &options()).unwrap().total(), 10);
}

#[test]
fn bad_options_and_foreign_records_are_refused() {
    let records = || {
        run(&options_for(&["1-6"]))
            .unwrap()
            .records()
            .cloned()
            .collect::<Vec<_>>()
    };
    let mut contradicting = records();
    contradicting[0].cost += 1.0;
    for (options, message) in [
        (options_for(&[]), "at least one"),
        (options_for(&["1-4", "1-4"]), "1-4 is given twice"),
        (options_for(&["1-2-2-2-2-2"]), "stages"),
        (options().repeats(0), "repeats"),
        (options().repeats(usize::MAX), "too many solves"),
        (options().shard(3, 3), "no part 3 of 3"),
        (options().seed(8).resume(records()), "another seed"),
        (
            options().repeats(2).resume(records()),
            "not part of this study",
        ),
        (
            options().resume(records().into_iter().chain(contradicting)),
            "different results",
        ),
    ] {
        let error = run(&options).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn exact_counts_beyond_the_scenarios_are_refused_before_any_work() {
    let options = options_for(&["1-2", "1-5000"]);
    assert!(options.check(&case(), &scenarios()).is_ok());
    let exact = options.tree_options(TreeOptions::new().exact_counts(true));
    let error = exact.check(&case(), &scenarios()).unwrap_err().to_string();
    assert!(error.contains("cannot have exactly 5000 nodes"), "{error}");
}

#[test]
fn an_infeasible_solve_is_named() {
    let case = alone(Region::new("valley").demand(40.0).hydro_max(50.0))
        .build()
        .unwrap();
    let error = study(&case, &scenarios(), &options()).unwrap_err();
    assert!(error.is_infeasible());
    assert!(
        error
            .to_string()
            .starts_with("shape 1-6, repeat 0, discount 1: the case is infeasible"),
        "{error}"
    );
}

#[test]
fn an_extended_study_solves_only_what_is_new() {
    let first = run(&options_for(&["1-3-12", "1-2"]).repeats(3)).unwrap();
    let solved = Mutex::new(Vec::new());
    let shapes = ["1-6", "1-3-12"].map(|shape| shape.parse().unwrap());
    let watched = StudyOptions::new(shapes).repeats(5).seed(7);
    let watched = watched.on_record(|record| {
        solved.lock().unwrap().push(record.clone());
        ControlFlow::Continue(())
    });
    let extended = first.extended(&case(), &scenarios(), &watched).unwrap();
    assert_eq!(extended, run(&options()).unwrap());
    let fewer = extended.extended(&case(), &scenarios(), &watched.clone().repeats(2));
    assert_eq!(fewer.unwrap(), run(&options().repeats(2)).unwrap());
    let solved = solved.lock().unwrap();
    assert_eq!(solved.len(), 20 - 6);
    assert!(!solved.iter().any(|record| first.asks_for(record)));

    let refusal = |case: &Case, options| {
        let error = first.extended(case, &scenarios(), &options).unwrap_err();
        error.to_string()
    };
    assert!(refusal(&case(), options().seed(8)).contains("has the seed 7"));
    assert!(refusal(&alone(valley()).build().unwrap(), options()).contains("discount"));
}

/// A study without discount whose three shapes have these prices, by repeat.
fn with_prices<const N: usize>(prices: [[f64; N]; 3]) -> Study {
    let case = alone(valley()).build().unwrap();
    let options = options_for(&["1-2", "1-3", "1-4"]).repeats(N);
    let solved = study(&case, &scenarios(), &options).unwrap();
    let mut records: Vec<Record> = solved.records().cloned().collect();
    for (record, &price) in records.iter_mut().zip(prices.as_flattened()) {
        record.prices = vec![price];
    }
    Study::from_records(&case, &options, records).unwrap()
}

#[test]
fn a_finding_corrects_for_the_number_of_tests() {
    // With equal variances t is 3 / sqrt(2/3) on 4 degrees of freedom, so p is 0.0213 alone.
    let close = with_prices([[10.0, 11.0, 12.0], [13.0, 14.0, 15.0], [8.0, 12.0, 16.0]]);
    let finding = close.finding().unwrap();
    assert_eq!(
        (
            finding.tests,
            finding.significant_alone,
            finding.significant
        ),
        (3, 1, 0)
    );
    let gap = &finding.widest_gaps[0];
    assert_eq!((gap.low, gap.high, gap.share), (11.0, 14.0, 3.0 / 14.0));
    assert_eq!(
        [&gap.low_shape, &gap.high_shape].map(|shape| shape.leaves()),
        [2, 3]
    );
    assert_close(gap.corrected_p_value.unwrap(), 3.0 * 0.02131, 1e-4);
    let scatters = [finding.most_scatter, finding.least_scatter].map(Option::unwrap);
    assert_eq!(
        scatters.map(|scatter| (scatter.shape.leaves(), scatter.sd)),
        [(4, 4.0), (2, 1.0)]
    );

    let apart = with_prices([[30.0, 31.0, 32.0], [13.0, 14.0, 15.0], [8.0, 12.0, 16.0]]);
    assert_eq!(apart.finding().unwrap().significant, 2);
}

#[test]
fn a_finding_claims_nothing_from_rounding_one_tree_or_part_of_a_study() {
    let same = with_prices([[5.0, 5.0 + 1e-9], [5.0, 5.0], [5.0 - 1e-9, 5.0]]);
    let same = same.finding().unwrap();
    assert!(same.widest_gaps.is_empty() && same.most_scatter.is_none());
    assert_eq!((same.tests, same.constant_differences), (0, 0));

    let single = with_prices([[5.0], [6.0], [7.0]]).finding().unwrap();
    assert_eq!(single.widest_gaps[0].corrected_p_value, None);
    assert_eq!((single.tests, single.constant_differences), (0, 0));
    assert_eq!(run(&options().shard(0, 2)).unwrap().finding(), None);
}
