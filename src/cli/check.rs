//! `fettler check`.

use clap::Args;

use super::{ScenarioArguments, console};
use crate::error::{Result, printable};
use crate::report::{counted, terminal};

use crate::study::RunOptions;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler check line.toml --set teams.day.count=2")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
}

pub(super) fn check(arguments: &Arguments) -> Result<()> {
    let study = arguments.scenario.load()?.understand(&RunOptions::new())?;
    console::warn_of_data(&study);
    console::print(&format!(
        "{}\n{} of each strategy, seed {}\n\n{}\n{} is valid.\n",
        printable(&study.origin.name),
        counted(study.replications, "replication"),
        study.origin.seed,
        terminal::listings(&study.listings()),
        printable(&study.origin.file),
    ))
}
