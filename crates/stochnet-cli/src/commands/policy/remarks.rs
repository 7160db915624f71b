//! What a user must know before trusting a policy, in sentences.

use hydro_plan::policy::{Decision, Policy, Quantity, Simulation};
use stochnet_report::format::percent;

use super::trials::{Kind, Trial, find};
use crate::commands::case_args::figure;
use crate::context::printable;

/// A smaller relative rise would show as 0.0%.
const SLIGHT_RISE: f64 = 5e-4;

/// The history is much dearer than the model if it is by this share, and by this many of the
/// standard errors that the model gives to a mean of so few years.
const MUCH_DEARER: f64 = 0.2;
const STANDARD_ERRORS: f64 = 2.0;

/// Why the prices may still move; `None` once the policy has converged.
pub(crate) fn unconverged(policy: &Policy) -> Option<String> {
    let rise = match policy.relative_rise() {
        Some(rise) if rise <= SLIGHT_RISE => {
            ", which is too early to tell, though its cuts have all but stopped rising".to_owned()
        }
        Some(rise) if rise < 1.0 => format!(
            ", and its cuts still rise by {:.1}% of the cost that depends on water",
            100.0 * rise
        ),
        _ => String::new(),
    };
    (!policy.is_converged()).then(|| {
        format!(
            "the policy has not converged by iteration {}{rise}; more training may move its prices",
            policy.iterations()
        )
    })
}

/// A warning if the model promises much less than the history's own years cost.
pub(super) fn optimistic_model(policy: &Policy, trials: &[Trial]) -> Option<String> {
    let (model, real) = (
        find(trials, Kind::Simulated)?,
        find(trials, Kind::Historical)?,
    );
    let excess = real.mean() - model.mean();
    let noise = STANDARD_ERRORS * deviation(model)? / (real.costs().len() as f64).sqrt();
    let advice = match policy.inflows().order() {
        0 => "independent stages have no long droughts, so try --order 1",
        _ => "its droughts may be too mild, so try a higher --order, or --cvar",
    };
    (excess > noise.max(MUCH_DEARER * model.mean().abs())).then(|| {
        format!(
            "the history's years cost {} on average, far above the {} that the inflow model promises; {advice}",
            figure(real.mean(), 4),
            figure(model.mean(), 4)
        )
    })
}

/// A warning if the fresh paths cost surely less than any policy can expect to.
pub(super) fn hopeful_sample(trials: &[Trial]) -> Option<String> {
    find(trials, Kind::Simulated)?.is_too_hopeful().then(|| {
        "the simulated cost's whole interval is below the bound, so the paths most likely missed rare, \
         costly inflows; its cost and risks are too low, so give a larger --simulate".to_owned()
    })
}

/// A warning if the model's floods dwarf the history's, as they can for a river that runs dry.
pub(super) fn wild_model(policy: &Policy, trials: &[Trial]) -> Option<String> {
    const WILD: f64 = 20.0;

    let (model, real) = (
        find(trials, Kind::Simulated)?,
        find(trials, Kind::Historical)?,
    );
    policy.case().regions().iter().enumerate().find_map(|(index, region)| {
        let [model, real] = [model, real].map(|paths| {
            paths.bands(index, Quantity::Inflow).iter().map(|band| band.max).fold(0.0, f64::max)
        });
        (model > WILD * real).then(|| {
            format!(
                "the inflow model gives {} up to {} in a month, where the history's years have at most {}; \
                 it suits that river poorly, so compare with --order 0",
                printable(region.name()),
                figure(model, 4),
                figure(real, 4)
            )
        })
    })
}

/// Of one path's cost; `None` for a single path.
fn deviation(simulation: &Simulation) -> Option<f64> {
    let (costs, mean) = (simulation.costs(), simulation.mean());
    let squares: f64 = costs.iter().map(|cost| (cost - mean).powi(2)).sum();
    (costs.len() > 1).then(|| (squares / (costs.len() - 1) as f64).sqrt())
}

/// Every breach and all missing water, each as a heading and a sentence.
pub(super) fn unmet(
    policy: &Policy,
    now: &Decision,
    trials: &[Trial],
) -> Vec<(&'static str, String)> {
    const BREACHES: &str = "Breaches";
    const MISSING: &str = "Missing water";

    let mut lines = Vec::new();
    if !now.is_feasible() {
        let text = "the decision of stage 0 cannot meet every requirement, now or later, and its prices are capped";
        lines.push((BREACHES, text.to_owned()));
    }
    let missing_now: f64 = now.missing_water().iter().sum();
    if missing_now > 0.0 {
        let amount = figure(missing_now, 4);
        lines.push((
            MISSING,
            format!("the decision of stage 0 draws {amount} that is not there"),
        ));
    }
    for trial in trials {
        let (simulation, paths) = (&trial.simulation, trial.paths.phrase());
        if let Some(first) = simulation.breaches().first() {
            let text = format!(
                "{} of the {paths} cannot meet a requirement, first in {} at stage {} ({}); no cost includes that",
                percent(simulation.breach_probability()),
                policy.case().regions()[first.region].name(),
                first.stage,
                first.requirement
            );
            lines.push((BREACHES, text));
        }
        if simulation.missing_water() > 0.0 {
            let text = format!(
                "the {paths} draw a mean of {} that is not there, for a penalty of {} in their cost",
                figure(simulation.missing_water(), 4),
                figure(simulation.cost_parts().missing_water, 4)
            );
            lines.push((MISSING, text));
        }
    }
    lines
}
