//! `fettler check`.

use clap::Args;

use super::{ScenarioArguments, console};
use crate::error::{Result, printable};
use crate::report::{counted, terminal};
use crate::study::model::Listing;
use crate::study::{RunOptions, Strategy};

#[derive(Args)]
#[command(after_help = "Example:\n  fettler check line.toml --set teams.day.count=2")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
}

pub(super) fn check(arguments: &Arguments) -> Result<()> {
    let study = arguments.scenario.load()?.understand(&RunOptions::new())?;
    console::warn_of_data(&study);
    let mut listings = study.strategies[0].model.describe();
    listings.extend(study.strategies[1..].iter().map(changes));
    console::print(&format!(
        "{}\n{} of each strategy, seed {}\n\n{}\n{} is valid.\n",
        printable(&study.origin.name),
        counted(study.replications, "replication"),
        study.origin.seed,
        terminal::listings(&listings),
        printable(&study.origin.file),
    ))
}

fn changes(strategy: &Strategy) -> Listing {
    let mut title = format!("Strategy {}", strategy.name);
    if strategy.label != strategy.name {
        title += &format!(": {}", strategy.label);
    }
    if strategy.changes.is_empty() {
        title += " (the same as current)";
    }
    let changes = strategy.changes.iter();
    Listing::of_keys(
        title,
        changes.map(|change| {
            (
                change.key.as_str(),
                format!("{} (was {})", change.after, change.before),
            )
        }),
    )
}
