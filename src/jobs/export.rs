//! Writes a Petri net for other tools.

use super::Outcome;
use crate::error::{Error, Result};
use crate::petri::exchange;
use crate::scenario::Scenario;
use crate::study::CURRENT;

/// What a net can be written as.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
#[non_exhaustive]
pub enum NetFormat {
    /// A place/transition net, for other tools
    Pnml,
    /// A drawing, for Graphviz
    Dot,
    /// A scenario, to go on from an imported net
    Toml,
}

/// Gives a net's text in another format, as `current` or another `strategy` has it: `fettler export`.
///
/// ```
/// use fettler::{Scenario, jobs::{self, NetFormat}};
///
/// let scenario = Scenario::load("scenarios/criticality.toml")?;
/// assert!(jobs::export(&scenario, NetFormat::Dot, None)?.starts_with("digraph"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export(
    scenario: &Scenario,
    format: NetFormat,
    strategy: Option<&str>,
) -> Result<Outcome<String>> {
    let nets = scenario.nets(&[strategy.unwrap_or(CURRENT).into()])?;
    let net = &nets.strategies[nets.strategies.len() - 1].model;
    let name = &nets.origin.name;
    let mut warnings = nets.origin.warnings.clone();
    let text = match format {
        NetFormat::Dot => exchange::dot(net, name),
        NetFormat::Pnml => {
            let (text, warning) = exchange::pnml(net, name)?;
            warnings.extend(warning);
            text
        }
        NetFormat::Toml if strategy.is_some() => {
            return Err(Error::input(
                "--to toml writes the whole scenario, with all its strategies",
            )
            .remedy("leave out --only"));
        }
        NetFormat::Toml => scenario_text(&nets.origin.scenario)?,
    };
    Ok(Outcome::new(text.clone(), text, warnings))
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
