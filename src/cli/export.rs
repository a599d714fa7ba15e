//! `fettler export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{ScenarioArguments, console};
use crate::error::{Error, Result};
use crate::petri::exchange;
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
    to: Format,
    /// The file to write, which must not exist yet [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the net as this strategy has it
    #[arg(long, value_name = "STRATEGY")]
    only: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A place/transition net, for other tools
    Pnml,
    /// A drawing, for Graphviz
    Dot,
    /// A scenario, to go on from an imported net
    Toml,
}

pub(super) fn export(arguments: &Arguments) -> Result<()> {
    let nets = arguments.scenario.load()?.nets(&[arguments
        .only
        .clone()
        .unwrap_or(crate::study::CURRENT.into())])?;
    for warning in &nets.origin.warnings {
        console::warn(warning);
    }
    let (net, name) = (
        &nets.strategies[nets.strategies.len() - 1].model,
        &nets.origin.name,
    );
    let text = match arguments.to {
        Format::Dot => exchange::dot(net, name),
        Format::Pnml => {
            let (text, warning) = exchange::pnml(net, name)?;
            warning.iter().for_each(|warning| console::warn(warning));
            text
        }
        Format::Toml if arguments.only.is_some() => {
            return Err(Error::input(
                "--to toml writes the whole scenario, with all its strategies",
            )
            .remedy("leave out --only"));
        }
        Format::Toml => scenario_text(&nets.origin.scenario)?,
    };
    match &arguments.out {
        Some(path) => Draft::create(path, &text),
        None => console::print(&text),
    }
}

/// Each place and each transition takes one line.
fn scenario_text(scenario: &serde_json::Value) -> Result<String> {
    let document = toml::Table::try_from(scenario).map_err(|cause| {
        Error::input(format!("the scenario cannot be written as TOML: {cause}"))
            .remedy("check the size of its numbers")
    })?;
    let line = |(key, value): (&String, &toml::Value)| {
        let one =
            toml::Value::Table(toml::Table::from_iter([(key.clone(), value.clone())])).to_string();
        format!(
            "{}\n",
            one.trim_start_matches('{')
                .strip_suffix('}')
                .unwrap_or_default()
                .trim()
        )
    };
    let mut text: String = document
        .iter()
        .filter(|(_, value)| !value.is_table())
        .map(line)
        .collect();
    for (key, table) in document
        .iter()
        .filter_map(|(key, value)| Some((key, value.as_table().filter(|table| !table.is_empty())?)))
    {
        text += &format!("\n[{key}]\n{}", table.iter().map(line).collect::<String>());
    }
    Ok(text)
}
