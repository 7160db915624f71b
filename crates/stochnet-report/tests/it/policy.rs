//! The page of a policy, and of a plan that ends in one.

use hydro_plan::policy::{
    InflowModel, Openings, Policy, PolicyOptions, Risk, SimulateOptions, Simulation, TrainOptions,
    TrainStatus,
};
use hydro_plan::{Case, Deficit, PlanOptions, Region, Thermal};
use scenario_tree::{ScenarioTree, Scenarios, Time};
use stochnet_report::{PlanReport, PolicyReport, Provenance};

/// Over three stages of [`rain`] it costs 2250, and keeps 50 at stage 0.
fn valley() -> Region {
    Region::new("valley")
        .demand(100.0)
        .storage_max(200.0)
        .storage_initial(100.0)
        .hydro_max(100.0)
        .thermal(Thermal::at_cost(10.0).max(50.0))
        .deficit(Deficit::at_cost(100.0).depth(1.0))
}

fn model(month: &Openings, first: f64, stages: usize) -> InflowModel {
    let model = InflowModel::builder(["valley"], &[first]).start(Time::new(2030, 12), 12);
    let model = (1..stages).fold(model, |model, _| model.stage(month.clone()));
    model.build().unwrap()
}

/// None in Dec 2030, and then none or 100 with equal chance.
fn rain(stages: usize) -> InflowModel {
    let month = Openings::new().opening(0.5, &[0.0]).opening(0.5, &[100.0]);
    model(&month, 0.0, stages)
}

fn trained(region: Region, inflows: &InflowModel, risk: Risk) -> Policy {
    let case = Case::builder().region(region).build().unwrap();
    let mut policy = Policy::new(&case, inflows, &PolicyOptions::new().risk(risk).seed(7)).unwrap();
    policy.train(&TrainOptions::new().iterations(40)).unwrap();
    policy
}

fn fresh(policy: &Policy) -> Simulation {
    policy.simulate(200, &SimulateOptions::new()).unwrap()
}

/// Along paths of three stages.
fn along(policy: &Policy, paths: &[[f64; 3]]) -> Simulation {
    let scenarios = Scenarios::new(["valley"], 3, paths.as_flattened().to_vec()).unwrap();
    policy
        .evaluate(&scenarios, &SimulateOptions::new())
        .unwrap()
}

fn report(policy: &Policy) -> PolicyReport<'_> {
    PolicyReport::new(policy, TrainStatus::IterationLimit)
}

fn html(report: PolicyReport<'_>) -> String {
    let mut page = Vec::new();
    report.write(&mut page).unwrap();
    String::from_utf8(page).unwrap()
}

#[track_caller]
fn assert_says(page: &str, said: &[&str], unsaid: &[&str]) {
    for words in said {
        assert!(page.contains(words), "the page lacks {words:?}");
    }
    for words in unsaid.iter().chain(&["NaN", "could not be drawn"]) {
        assert!(!page.contains(words), "the page has {words:?}");
    }
}

#[test]
fn a_page_has_the_finding_the_source_and_each_kind_of_path() {
    let policy = trained(valley(), &rain(3), Risk::NEUTRAL);
    let simulated = fresh(&policy);
    let historical = along(&policy, &[[0.0, 100.0, 100.0], [0.0; 3]]);
    let starts = [1952, 1953].map(|year| Time::new(year, 12));
    let evaluated = along(&policy, &[[0.0, 100.0, 100.0]]);
    let report = report(&policy)
        .provenance(Provenance::new().case("a <b> case").seed(1))
        .simulated(&simulated)
        .historical(&historical, &starts)
        .evaluated(&evaluated);
    let said = [
        "Operating policy, Dec 2030 to Feb 2031",
        "No policy can expect to cost less than 2250",
        "On 2 historical paths, the policy costs 3500 on average, and 6500 on the worst, which starts in 1953.",
        "On 1 given scenario, the policy costs 500 on average.",
        "The risk of a deficit is highest in valley",
        "<dd>a &lt;b&gt; case</dd>",
        "independent from stage to stage",
        "minimises the mean cost",
        "<dt>Seed</dt><dd>7</dd>",
        "<dt>Gap</dt>",
        "simulated mean of the final policy",
        "<td>1953</td><td class=\"number\">6500.00</td>",
        "percentiles of 200 fresh paths",
        "end of Jan 2031",
        "spans only the storage that the 200 fresh paths reached",
    ];
    let unsaid = ["Breaches", "Missing water", "below its minimum", "<script"];
    assert_says(&html(report), &said, &unsaid);
}

#[test]
fn a_risk_averse_policy_has_no_gap() {
    let policy = trained(valley(), &rain(3), Risk::cvar(0.5, 0.25).unwrap());
    let page = html(report(&policy).simulated(&fresh(&policy)));
    let said = [
        "the mean of the worst 25%",
        "a simulated mean bounds nothing",
    ];
    let unsaid = [
        "Gap",
        "above that",
        "No policy can",
        "mean of the final policy",
    ];
    assert_says(&page, &said, &unsaid);
}

#[test]
fn a_page_says_why_training_stopped() {
    let mut policy = trained(valley(), &rain(3), Risk::NEUTRAL);
    for (status, words) in [
        (
            TrainStatus::IterationLimit,
            "limit of 40 iterations, before",
        ),
        (TrainStatus::TimeLimit, "ran out of time after 40"),
        (TrainStatus::Interrupted, "was interrupted after 40"),
    ] {
        let page = html(PolicyReport::new(&policy, status));
        assert_says(&page, &[words, "More training may change"], &[]);
    }
    let status = policy.train(&TrainOptions::new()).unwrap();
    let page = html(PolicyReport::new(&policy, status));
    assert_says(&page, &["Training converged"], &["More training"]);
    assert_says(&html(report(&policy)), &["had converged by then"], &[]);
}

#[test]
fn a_page_leaves_out_what_it_has_no_paths_or_stages_for() {
    let policy = trained(valley(), &rain(3), Risk::NEUTRAL);
    let said = ["was not simulated", "Now: Dec 2030", "Lower bound"];
    assert_says(&html(report(&policy)), &said, &["Gap", "Risk of a deficit"]);

    let page = html(report(&policy).evaluated(&along(&policy, &[[0.0; 3]])));
    assert_says(&page, &["percentiles of 1 given scenario"], &["Gap"]);

    let policy = trained(valley(), &rain(1), Risk::NEUTRAL);
    let page = html(report(&policy).simulated(&fresh(&policy)));
    let said = ["Operating policy, Dec 2030<", "No deficit occurs"];
    assert_says(&page, &said, &["<figure", "Convergence", "More training"]);
}

#[test]
fn a_long_policy_has_curves_of_water_value_in_its_second_year() {
    let policy = trained(valley(), &rain(120), Risk::NEUTRAL);
    let page = html(report(&policy).simulated(&fresh(&policy)));
    let said = [
        "to Nov 2040",
        "end of Jan 2032",
        "end of Oct 2032",
        "<td>2039</td>",
    ];
    assert_says(&page, &said, &[]);
}

#[test]
fn forty_regions_are_folded_and_have_a_row_of_risk_each() {
    let towns = (1..40).map(|index| {
        let town = Region::new(format!("town {index}")).demand(1.0);
        town.deficit(Deficit::at_cost(f64::from(index)).depth(1.0))
    });
    let case = towns.fold(Case::builder().region(valley()), |case, town| {
        case.region(town)
    });
    let mut policy = Policy::new(&case.build().unwrap(), &rain(3), &PolicyOptions::new()).unwrap();
    policy.train(&TrainOptions::new().iterations(5)).unwrap();
    let said = [
        "run from 1 in town 1 to",
        "already leaves 39 of demand unserved",
        "<summary>town 39</summary>",
        "<td>town 39</td><td class=\"number\">100.0% (1)</td><td class=\"number\">100.0% (2)</td>",
    ];
    let page = html(report(&policy).simulated(&fresh(&policy)));
    assert_says(&page, &said, &["Only the first"]);
}

#[test]
fn seasons_that_are_not_months_are_counted_as_stages() {
    let weeks = rain(3).to_builder().start(Time::new(2030, 40), 52);
    let policy = trained(valley(), &weeks.build().unwrap(), Risk::NEUTRAL);
    let dated = report(&policy).provenance(Provenance::new().start(Time::new(2030, 40)));
    let page = html(dated.simulated(&fresh(&policy)));
    assert_says(&page, &["Operating policy, stages 0 to 2"], &["month"]);
}

#[test]
fn breaches_are_shown_beside_the_finding_and_in_a_table() {
    let wet = model(&Openings::new().opening(1.0, &[100.0]), 0.0, 3);
    let policy = trained(valley().outflow_min(80.0), &wet, Risk::NEUTRAL);
    let evaluated = along(&policy, &[[0.0, 100.0, 100.0], [0.0; 3]]);
    let said = [
        "Breaches: 50.0% of the 2 given scenarios cannot meet some requirement",
        "No cost on this page includes them",
        "<td>minimum outflow</td><td>Jan 2031 to Feb 2031</td>",
    ];
    let simulated = fresh(&policy);
    let page = html(report(&policy).simulated(&simulated).evaluated(&evaluated));
    assert_says(&page, &said, &["Missing water"]);
}

#[test]
fn missing_water_is_shown_with_its_penalty() {
    // The second inflow is -150, and only 100 are in store.
    let month = Openings::new().lag(0, 0, 1, 0.5).opening(1.0, &[-150.0]);
    let policy = trained(valley(), &model(&month, 0.0, 2), Risk::NEUTRAL);
    let said = [
        "the reservoirs draw a mean of 50 that is not there",
        "Its penalty makes up 10\u{202f}000 of the mean cost",
        "at a penalty of 200 a unit",
        "<td>Missing water, a penalty</td>",
    ];
    let page = html(report(&policy).simulated(&fresh(&policy)));
    assert_says(&page, &said, &["Breaches"]);
}

#[test]
fn a_minimum_storage_is_drawn_and_its_cost_is_a_part() {
    let region = valley().storage_min(150.0).storage_min_cost(1.0);
    let policy = trained(region, &rain(3), Risk::NEUTRAL);
    let page = html(report(&policy).simulated(&fresh(&policy)));
    assert_says(
        &page,
        &["minimum, at a cost", "<td>Storage below its minimum</td>"],
        &[],
    );
}

#[test]
fn a_page_refuses_what_does_not_fit() {
    let policy = trained(valley(), &rain(3), Risk::NEUTRAL);
    let untrained = Policy::new(policy.case(), &rain(3), &PolicyOptions::new()).unwrap();
    let (own, other) = (
        fresh(&policy),
        fresh(&trained(valley(), &rain(2), Risk::NEUTRAL)),
    );
    for (report, cause) in [
        (report(&untrained), "has not been trained"),
        (report(&policy).evaluated(&other), "not of this policy"),
        (report(&policy).historical(&own, &[]), "one start each"),
    ] {
        let error = report.write(Vec::new()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_plan_that_ends_in_a_policy_shows_the_later_stages() {
    let policy = trained(valley(), &rain(3), Risk::NEUTRAL);
    let tree = ScenarioTree::path(["valley"], &[[0.0]]).unwrap();
    let plan = policy.plan(&tree, &PlanOptions::new()).unwrap();
    let mut page = Vec::new();
    (PlanReport::new(policy.case(), &tree, &plan).write(&mut page)).unwrap();
    let said = [
        "<dt>Of that, after stage 0</dt><dd>1750</dd>",
        "Stages after the tree, by the policy</td><td class=\"number\">1750.00<",
        "Total</td><td class=\"number\">2250.00<",
    ];
    let unsaid = ["no value on water", "Worth of the water left"];
    assert_says(&String::from_utf8(page).unwrap(), &said, &unsaid);
}
