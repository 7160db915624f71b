//! The `stochnet` command. It parses arguments, calls the library crates and shows their answers.

mod commands;
mod context;
mod failure;
mod progress;
mod table_args;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use context::Context;
use failure::Failure;

/// Decisions under uncertainty: most likely paths, weak edges, scenario trees and hydrothermal plans
#[derive(Debug, Parser)]
#[command(
    name = "stochnet",
    version,
    after_help = "Exit status: 0 answered, 2 bad input or usage, 3 no solution, 1 anything else.\n\
                  `stochnet help COMMAND` shows a command's options and an example."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    context: Context,
}

fn main() -> ExitCode {
    let Cli { command, context } = Cli::parse();
    match context.start_threads().and_then(|()| command.run(&context)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => Failure::report(failure),
    }
}
