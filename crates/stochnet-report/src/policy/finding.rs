//! The sentences that the page of a policy opens with.

use hydro_plan::policy::{Decision, Policy, TrainStatus};
use hydro_plan::{Case, DeficitRisk};

use super::convergence::ending;
use super::run::Run;
use crate::format::{amount, number, percent, ratio};
use crate::hydro::{Timeline, year_name};

/// A paragraph each on the prices, the cost, the risk of a deficit and the state of training.
pub(super) fn sentences(
    policy: &Policy,
    status: TrainStatus,
    now: &Decision,
    runs: &[Run<'_>],
    timeline: Timeline,
) -> Vec<String> {
    let mut paragraphs = vec![prices(policy.case(), now, timeline), cost(policy, runs)];
    paragraphs.extend((runs.first()).and_then(|&run| deficit(policy.case(), run, timeline)));
    paragraphs.push(ending(policy, status));
    paragraphs
}

/// Regions without demand are left out, unless all are.
fn prices(case: &Case, now: &Decision, timeline: Timeline) -> String {
    let has_demand = now.regions().iter().any(|at| at.demand > 0.0);
    let mut prices: Vec<(&str, f64)> = (case.regions().iter().zip(now.regions()))
        .filter(|(_, at)| at.demand > 0.0 || !has_demand)
        .map(|(region, at)| (region.name(), at.price))
        .collect();
    prices.sort_by(|a, b| a.1.total_cmp(&b.1));
    let [(cheapest, low), (dearest, high)] =
        [prices[0], prices[prices.len() - 1]].map(|(name, price)| (name, number(price)));
    let when = timeline.name(0);
    match prices.len() {
        1 => format!("The price in {when} is {low}."),
        _ if low == high => format!("The price in {when} is {low} in every region with demand."),
        _ => format!("Prices in {when} run from {low} in {cheapest} to {high} in {dearest}."),
    }
}

fn cost(policy: &Policy, runs: &[Run<'_>]) -> String {
    let mut sentences = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let subject = if index == 0 { "the policy" } else { "it" };
        let (paths, mean) = (run.phrase(), amount(run.simulation.mean()));
        let mut sentence = format!("On {paths}, {subject} costs {mean} on average");
        if let Some(interval) = run.simulation.interval() {
            let [low, high] = [*interval.start(), *interval.end()].map(amount);
            if low != high {
                sentence += &format!(" (95% interval: {low} to {high})");
            }
        }
        if let [(year, cost), .., (_, least)] = run.years_by_cost()[..]
            && cost > least
        {
            sentence += &format!(
                ", and {} on the worst, which starts in {year}",
                amount(cost)
            );
        }
        sentences.push(sentence + ".");
    }
    let bound = match policy.lower_bound().map(amount) {
        None => "Training has found no lower bound on the cost yet.".to_owned(),
        Some(bound) if !policy.risk().is_neutral() => format!(
            "Its risk-adjusted cost, which gives droughts extra weight, is at least {bound}."
        ),
        Some(bound) => {
            let gap = runs.first().and_then(|run| run.gap(policy));
            let gap = (gap.filter(|&gap| gap > 1e-9))
                .map(|gap| format!("; this one's mean is {} above that", ratio(gap)));
            format!(
                "No policy can expect to cost less than {bound} on the model's inflows{}.",
                gap.unwrap_or_default()
            )
        }
    };
    // The bound belongs beside the fresh paths, which come from the same model.
    let has_fresh = runs
        .first()
        .is_some_and(|run| run.paths == super::Paths::Fresh);
    sentences.insert(if has_fresh { 1 } else { sentences.len() }, bound);
    if runs.is_empty() {
        sentences.push(
            "The policy was not simulated, so this page has neither its own cost nor its risks."
                .to_owned(),
        );
    }
    sentences.join(" ")
}

/// `None` if the case allows no deficit.
fn deficit(case: &Case, run: Run<'_>, timeline: Timeline) -> Option<String> {
    (case.regions().iter()).find(|region| !region.get_deficit().is_empty())?;
    let likelier = |a: &&DeficitRisk, b: &&DeficitRisk| b.probability.total_cmp(&a.probability);
    let worst = run.simulation.deficit_risk().iter().min_by(likelier)?;
    Some(match worst.probability > 0.0 {
        true => format!(
            "The risk of a deficit is highest in {}, at {} in {}.",
            worst.region,
            percent(worst.probability),
            year_name(timeline, worst)
        ),
        false => format!("No deficit occurs on the {}.", run.phrase()),
    })
}
