//! `fettler check`.

use clap::Args;

use super::{ScenarioArguments, console};
use crate::error::Result;
use crate::jobs;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler check line.toml --set teams.day.count=2")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
}

pub(super) fn check(arguments: &Arguments) -> Result<()> {
    console::print_outcome(&jobs::check(&arguments.scenario.load()?)?)
}
