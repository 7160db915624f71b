//! How long a policy is trained, and what the terminal shows meanwhile.

use std::ops::ControlFlow;
use std::time::Duration;

use hydro_plan::policy::{Checkpoint, Policy, Risk, TrainOptions, TrainStatus};

use crate::commands::case_args::{explain, figure};
use crate::context::Context;
use crate::failure::Failure;
use crate::interrupt::Interrupt;
use crate::progress::with_bar;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Training", about = None, long_about = None)]
pub(super) struct TrainArgs {
    /// Give this weight to the worst share of each stage's openings: 0.5,0.2 is half the mean, and half the worst 20%
    #[arg(long, value_name = "WEIGHT,TAIL", value_parser = parse_risk, allow_hyphen_values = true)]
    cvar: Option<Risk>,

    /// Train to exactly N iterations, a saved policy's included [default: until converged, or 10000]
    #[arg(long, value_name = "N", value_parser = parse_iterations, allow_negative_numbers = true)]
    iterations: Option<usize>,

    /// Train for this many seconds; the result then depends on the machine
    #[arg(long, value_name = "S", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

fn parse_risk(text: &str) -> Result<Risk, String> {
    let numbers = text
        .split_once(',')
        .and_then(|(weight, tail)| Some((weight.trim().parse().ok()?, tail.trim().parse().ok()?)));
    let (weight, tail) = numbers.ok_or("expected WEIGHT,TAIL, such as 0.5,0.2")?;
    Risk::cvar(weight, tail).map_err(|error| match error {
        hydro_plan::Error::BadOption { reason, .. } => reason,
        other => other.to_string(),
    })
}

fn parse_iterations(text: &str) -> Result<usize, &'static str> {
    let count = text.parse().ok().filter(|&count| count > 0);
    count.ok_or("expected a whole number, 1 or more")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or("expected seconds above 0, such as 600")
}

impl TrainArgs {
    pub(super) fn risk(&self) -> Risk {
        self.cvar.unwrap_or_default()
    }

    /// Trains until a limit is reached, the policy has converged, or the user interrupts.
    pub(super) fn train(
        &self,
        policy: &mut Policy,
        interrupt: &Interrupt,
        context: &Context,
    ) -> Result<TrainStatus, Failure> {
        let mut options = TrainOptions::new();
        if let Some(total) = self.iterations {
            options = options.iterations(total);
            if policy.iterations() > total {
                context.note(format_args!(
                    "--iterations {total} is the total, and the saved policy has more; it is used as it stands"
                ));
            }
        }
        if let Some(limit) = self.time_limit {
            options = options.time_limit(limit);
        }
        let total = self.iterations.map(|total| total as u64);
        let trained = with_bar("Training", |bar| {
            policy.train(&options.progress(|at| {
                bar.show(at.iterations as u64, total, || Some(standing(at)));
                match interrupt.is_requested() {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            }))
        });
        trained.map_err(|error| explain(error, context))
    }
}

fn standing(at: &Checkpoint) -> String {
    match at.lower_bound {
        Some(bound) => format!("Training: bound {}", figure(bound, 6)),
        None => "Training".to_owned(),
    }
}
