//! `fettler example`.

use std::path::Path;

use clap::Args;

use super::console;
use crate::error::{Error, Result};
use crate::input::did_you_mean;
use crate::report::terminal;
use crate::store::Draft;
use crate::study::model::Listing;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler example starter")]
pub(super) struct Arguments {
    /// The scenario to write, as NAME.toml
    name: Option<String>,
}

struct Example {
    name: &'static str,
    about: &'static str,
    text: &'static str,
}

const EXAMPLES: [Example; 8] = [
    Example {
        name: "starter",
        about: "ten lines to build on",
        text: include_str!("../../scenarios/starter.toml"),
    },
    Example {
        name: "high-speed-line",
        about: "a published case study, commented as a tutorial",
        text: include_str!("../../scenarios/high-speed-line.toml"),
    },
    Example {
        name: "urban-line",
        about: "level crossings, redundancy, night work and a testing coach",
        text: include_str!("../../scenarios/urban-line.toml"),
    },
    Example {
        name: "criticality",
        about: "a small Petri net, and the criticality of its failure events",
        text: include_str!("../../scenarios/criticality.toml"),
    },
    Example {
        name: "block-sections",
        about: "a net of modules: double track, overhead lines and their supply",
        text: include_str!("../../scenarios/block-sections.toml"),
    },
    Example {
        name: "ertms",
        about: "the availability of ERTMS level 2, as a net",
        text: include_str!("../../scenarios/ertms.toml"),
    },
    Example {
        name: "train-control",
        about: "the safety of CTCS-3, as a coloured, timed net",
        text: include_str!("../../scenarios/train-control.toml"),
    },
    Example {
        name: "train-control-untimed",
        about: "the same without time, for `analyse`",
        text: include_str!("../../scenarios/train-control-untimed.toml"),
    },
];

pub(super) fn example(arguments: &Arguments) -> Result<()> {
    let Some(name) = &arguments.name else {
        let rows = EXAMPLES
            .iter()
            .map(|example| (example.name, example.about.into()));
        let listing = Listing::of_keys(
            "`fettler example NAME` writes one of these into the current folder:",
            rows,
        );
        return console::print(&terminal::listings(&[listing]));
    };
    let name = name.strip_suffix(".toml").unwrap_or(name);
    let example = EXAMPLES
        .iter()
        .find(|example| example.name == name)
        .ok_or_else(|| {
            Error::input(format!("unknown example `{name}`"))
                .remedy(did_you_mean(name, EXAMPLES.map(|example| example.name)))
        })?;
    let file = format!("{name}.toml");
    Draft::create(Path::new(&file), example.text)?;
    let command = if example.text.contains("\nuntimed = true") {
        "analyse"
    } else {
        "run"
    };
    console::print(&format!(
        "Wrote {file}. Run it with: fettler {command} {file}\n"
    ))
}
