//! How far training got, and why it stopped.

use hydro_plan::policy::{Policy, TrainStatus};

use super::run::Run;
use crate::format::{counted, number, ratio};
use crate::html::{Page, Pen, Plot};

/// Why training stopped, and whether the policy had converged by then.
pub(super) fn ending(policy: &Policy, status: TrainStatus) -> String {
    let iterations = counted(policy.iterations(), "iteration");
    let stop = match status {
        _ if policy.inflows().stage_count() == 1 => {
            return "With one stage there is no future to learn, so the decision is exact."
                .to_owned();
        }
        TrainStatus::Converged => return format!("Training converged after {iterations}."),
        TrainStatus::IterationLimit => format!("stopped at its limit of {iterations}"),
        TrainStatus::TimeLimit => format!("ran out of time after {iterations}"),
        _ => format!("was interrupted after {iterations}"),
    };
    match policy.is_converged() {
        true => format!("Training {stop}, and had converged by then."),
        false => format!(
            "Training {stop}, before it met the rule for convergence. More training may change \
             these figures."
        ),
    }
}

/// Adds nothing if there is one stage.
pub(super) fn add_section(
    page: &mut Page,
    policy: &Policy,
    status: TrainStatus,
    fresh: Option<Run<'_>>,
) {
    if policy.inflows().stage_count() == 1 {
        return;
    }
    let (is_neutral, bound) = (policy.risk().is_neutral(), policy.lower_bound());
    let label = match is_neutral {
        true => "Lower bound",
        false => "Risk-adjusted bound",
    };
    let mut facts = vec![(label, bound.map_or("none yet".to_owned(), number))];
    let fresh = fresh.filter(|_| is_neutral);
    let gap = fresh.and_then(|run| run.simulation.gap());
    facts.extend(fresh.map(|run| ("Simulated mean", number(run.simulation.mean()))));
    facts.extend(gap.map(|gap| ("Gap", ratio(gap))));
    facts.push(("Iterations", number(policy.iterations() as f64)));
    facts.push(("Stopped by", cause(status)));
    page.heading("Convergence").facts(facts);

    let mut text = match is_neutral {
        true => "Training raises a lower bound on the expected cost of any policy.",
        false => {
            "Training raises a lower bound on the risk-adjusted cost. That is no expected cost: a \
             simulated mean bounds nothing here, and its distance from the bound says nothing of \
             convergence."
        }
    }
    .to_owned();
    text += match (fresh, gap) {
        (Some(run), _) if !run.simulation.breaches().is_empty() => {
            " The simulated mean leaves out the requirements that were breached, so it cannot be \
             compared with the bound."
        }
        (_, Some(..0.0)) => " The simulated mean is below it only by the luck of the paths drawn.",
        (_, Some(_)) => {
            " The best possible cost lies between the bound and this policy's own, which the \
             simulated mean estimates."
        }
        _ => "",
    };
    if let Some((rise, bound)) = policy.recent_rise().zip(bound).filter(|own| own.1 != 0.0) {
        text += &format!(
            " In the latest iterations, training raised the future cost along a path by {} of the \
             bound. That estimates, from above, how far the policy is from the best.",
            ratio(rise / bound.abs())
        );
    }
    page.text(&text);
    if bound.is_some() {
        page.plot(&plot(policy, label, fresh));
    }
}

fn cause(status: TrainStatus) -> String {
    match status {
        TrainStatus::Converged => "convergence".to_owned(),
        TrainStatus::Interrupted => "interruption".to_owned(),
        limit => limit.to_string(),
    }
}

fn plot(policy: &Policy, label: &str, fresh: Option<Run<'_>>) -> Plot {
    let mut plot = Plot::new("", "iterations", "money");
    if let Some(Run { simulation, .. }) = fresh {
        let ends = [0.0, policy.iterations() as f64];
        if let Some(interval) = simulation.interval() {
            let band = ends.map(|x| [x, *interval.start(), *interval.end()]);
            plot.band(Pen::color(1).label("95% interval"), band);
        }
        let pen = Pen::color(1).label("simulated mean of the final policy");
        plot.line(pen, ends.map(|x| [x, simulation.mean()]));
    }
    let bounds = (policy.history().iter()).map(|round| {
        [
            round.iterations as f64,
            round.lower_bound.unwrap_or(f64::NAN),
        ]
    });
    plot.line(Pen::color(0).label(label.to_lowercase()), bounds)
        .whole_x();
    plot
}
