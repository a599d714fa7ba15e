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
    /// Each with its path. The first is the scenario.
    files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($name:literal, $about:literal $(, $data:literal)*) => {
        Example {
            name: $name,
            about: $about,
            files: &[
                (concat!($name, ".toml"), include_str!(concat!("../../scenarios/", $name, ".toml"))),
                $(($data, include_str!(concat!("../../scenarios/", $data)))),*
            ],
        }
    };
}

const EXAMPLES: [Example; 12] = [
    example!("starter", "ten lines to build on"),
    example!(
        "high-speed-line",
        "a published case study, commented as a tutorial"
    ),
    example!(
        "high-speed-trains",
        "the same with a timetable, ranked by the minutes that trains lose"
    ),
    example!(
        "regional-network",
        "junctions, two depots, a GTFS feed and an incident log",
        "regional/incidents.csv",
        "regional/tracks.csv",
        "regional/gtfs/agency.txt",
        "regional/gtfs/calendar.txt",
        "regional/gtfs/frequencies.txt",
        "regional/gtfs/routes.txt",
        "regional/gtfs/stop_times.txt",
        "regional/gtfs/stops.txt",
        "regional/gtfs/trips.txt"
    ),
    example!(
        "depot-plan",
        "one depot's shifts, skills, track access and servicing, with costs"
    ),
    example!(
        "urban-line",
        "level crossings, redundancy, night work and a testing coach"
    ),
    example!(
        "criticality",
        "a small Petri net, and the criticality of its failure events"
    ),
    example!(
        "block-sections",
        "a net of modules: double track, overhead lines and their supply"
    ),
    example!("ertms", "the availability of ERTMS level 2, as a net"),
    example!(
        "train-control",
        "the safety of CTCS-3, as a coloured, timed net"
    ),
    example!(
        "train-control-untimed",
        "the same without time, for `analyse`"
    ),
    example!(
        "rail-power",
        "a railway's vulnerability to cascades in its power grid",
        "gb29/README.md",
        "gb29/buses.csv",
        "gb29/branches.csv",
        "gb29/generators.csv",
        "gb29/stations.csv",
        "gb29/tracks.csv"
    ),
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
    // A data file that is there already, and unchanged, is no obstacle.
    let (file, text) = example.files[0];
    let missing = example.files.iter().filter(|&&(path, text)| {
        path == file
            || std::fs::read(path)
                .ok()
                .is_none_or(|bytes| bytes != text.as_bytes())
    });
    let missing: Vec<_> = missing
        .map(|(path, text)| (Path::new(path), text))
        .collect();
    missing
        .iter()
        .try_for_each(|(path, _)| Draft::refuse_existing(path))?;
    for (path, text) in missing {
        path.parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .map_err(|cause| Error::cannot_write(path, &cause))?;
        Draft::create(path, text)?;
    }
    let command = if text.contains("\nuntimed = true") {
        "analyse"
    } else {
        "run"
    };
    console::print(&format!(
        "Wrote {file}. Run it with: fettler {command} {file}\n"
    ))
}
