//! The sentences that the page of a policy opens with.

use hydro_plan::policy::{Decision, Policy, TrainStatus};
use hydro_plan::{Case, DeficitRisk};

use super::convergence::ending;
use super::run::{Paths, Run};
use crate::format::{amount, number, percent, ratio};
use crate::hydro::{Timeline, year_name};

/// Relative to the region's demand. A smaller deficit is the solver's rounding.
const LEAST_DEFICIT: f64 = 1e-6;

/// Paragraphs on the prices, the costs, the risk of a deficit and the state of training.
pub(super) fn sentences(
    policy: &Policy,
    status: TrainStatus,
    now: &Decision,
    runs: &[Run<'_>],
    timeline: Timeline,
) -> Vec<String> {
    let (fresh, given): (Vec<Run<'_>>, Vec<Run<'_>>) =
        runs.iter().partition(|run| run.paths == Paths::Fresh);
    // The bound belongs beside the fresh paths alone, which come from the same model.
    let mut on_model: Vec<String> = fresh.iter().copied().map(mean_cost).collect();
    on_model.push(bound(policy, fresh.first().copied()));
    let on_given: Vec<String> = given.into_iter().map(mean_cost).collect();

    let mut first = prices(policy.case(), now, timeline);
    let short = (now.regions().iter()).filter(|at| at.deficit > LEAST_DEFICIT * at.demand);
    if let Some(energy) = short.map(|at| at.deficit).reduce(|a, b| a + b) {
        first += &format!(
            " The policy already leaves {} of demand unserved.",
            amount(energy)
        );
    }
    let mut paragraphs = vec![first, on_model.join(" ")];
    if runs.is_empty() {
        paragraphs.push(
            "The policy was not simulated, so this page has neither its own cost nor its risks."
                .to_owned(),
        );
    } else if !on_given.is_empty() {
        paragraphs.push(on_given.join(" "));
    }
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

fn mean_cost(run: Run<'_>) -> String {
    let (paths, mean) = (run.phrase(), amount(run.simulation.mean()));
    let mut sentence = format!("On {paths}, the policy costs {mean} on average");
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
    sentence + "."
}

fn bound(policy: &Policy, fresh: Option<Run<'_>>) -> String {
    let Some(bound) = policy.lower_bound().map(amount) else {
        return "Training has found no lower bound on the cost yet.".to_owned();
    };
    if !policy.risk().is_neutral() {
        return format!(
            "The risk-adjusted cost, which gives dear outcomes extra weight, is at least {bound}."
        );
    }
    let comparison = match fresh.and_then(|run| run.simulation.gap()) {
        Some(gap) if gap > 0.0 => format!("; this one's mean is {} above that", ratio(gap)),
        _ if fresh.is_some_and(|run| run.simulation.is_too_hopeful()) => {
            ", so the fresh paths most likely missed rare, costly inflows, and their cost and risks are too low".to_owned()
        }
        Some(..0.0) => "; this one's mean is lower only by the luck of the paths".to_owned(),
        _ => String::new(),
    };
    format!("No policy can expect to cost less than {bound} on the model's inflows{comparison}.")
}

/// `None` if the case allows no deficit.
fn deficit(case: &Case, run: Run<'_>, timeline: Timeline) -> Option<String> {
    (case.regions().iter()).find(|region| !region.get_deficit().is_empty())?;
    let likelier = |a: &&DeficitRisk, b: &&DeficitRisk| b.probability.total_cmp(&a.probability);
    let worst = run.simulation.deficit_risk().iter().min_by(likelier)?;
    Some(match worst.probability > 0.0 {
        true => format!(
            "The risk of a deficit is highest in {} for {}: {}, on the {}.",
            worst.region,
            year_name(timeline, worst),
            percent(worst.probability),
            run.phrase()
        ),
        false => format!("No deficit occurs on the {}.", run.phrase()),
    })
}
