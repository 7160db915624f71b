//! One module for each command.

mod completions;
mod inflow_args;
mod inflows;
mod network_args;
mod tree;

use clap::Subcommand;

use crate::context::Context;
use crate::failure::Failure;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Inflows(inflows::Args),
    Tree(tree::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<(), Failure> {
        match self {
            Self::Inflows(args) => inflows::run(&args, context),
            Self::Tree(args) => tree::run(&args, context),
            Self::Completions(args) => completions::run(&args, context),
        }
    }
}
