//! `fettler export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{ScenarioArguments, console};
use crate::error::Result;
use crate::jobs::{self, NetFormat, Outcome};
use crate::store::Draft;

#[derive(Args)]
#[command(after_help = "Examples:
  fettler export regional-network.toml --to tracks --out tracks.csv
  fettler export criticality.toml --to dot | dot -Tsvg > net.svg
  fettler export kanban.pnpro --to toml --out kanban.toml")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The format to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// The file to write, which must not exist yet [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write it as this strategy has it
    #[arg(long, value_name = "STRATEGY")]
    only: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A network's tracks as CSV, to edit and name with `tracks`
    Tracks,
    /// Each pass of each train of the week, as CSV
    Passes,
    /// A place/transition net, for other tools
    Pnml,
    /// A net's drawing, for Graphviz
    Dot,
    /// A scenario, to go on from an imported net
    Toml,
}

pub(super) fn export(arguments: &Arguments) -> Result<()> {
    let scenario = arguments.scenario.load()?;
    let strategy = arguments.only.as_deref();
    let net = |format| write(&jobs::export(&scenario, format, strategy)?, arguments);
    match arguments.to {
        Format::Tracks => write(&jobs::tracks(&scenario, strategy)?, arguments),
        Format::Passes => write(&jobs::passes(&scenario, strategy)?, arguments),
        Format::Pnml => net(NetFormat::Pnml),
        Format::Dot => net(NetFormat::Dot),
        Format::Toml => net(NetFormat::Toml),
    }
}

fn write<T>(text: &Outcome<T>, arguments: &Arguments) -> Result<()> {
    let Some(path) = &arguments.out else {
        return console::print_outcome(text);
    };
    text.warnings()
        .iter()
        .for_each(|warning| console::warn(warning));
    Draft::create(path, &text.to_string())
}
