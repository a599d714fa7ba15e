//! `fettler export`.

use std::path::PathBuf;

use clap::Args;

use super::{ScenarioArguments, console};
use crate::error::Result;
use crate::jobs::{self, NetFormat};
use crate::store::Draft;

#[derive(Args)]
#[command(after_help = "Examples:
  fettler export criticality.toml --to dot | dot -Tsvg > net.svg
  fettler export kanban.pnpro --to toml --out kanban.toml")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: NetFormat,
    /// The file to write, which must not exist yet [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the net as this strategy has it
    #[arg(long, value_name = "STRATEGY")]
    only: Option<String>,
}

pub(super) fn export(arguments: &Arguments) -> Result<()> {
    let text = jobs::export(
        &arguments.scenario.load()?,
        arguments.to,
        arguments.only.as_deref(),
    )?;
    let Some(path) = &arguments.out else {
        return console::print_outcome(&text);
    };
    text.warnings()
        .iter()
        .for_each(|warning| console::warn(warning));
    Draft::create(path, &text)
}
