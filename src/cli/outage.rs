//! `fettler outage`.

use std::path::PathBuf;

use clap::Args;

use super::{ScenarioArguments, console, default_out};
use crate::error::{Error, Result};
use crate::grid::Vulnerability;
use crate::grid::outages::Consequence;
use crate::report::html::Page;
use crate::report::{Cell, Sheet, counted, publish};
use crate::store::{CASCADE, Folder, OUTAGES};
use crate::study::{CURRENT, thread_pool};

const MOST_SHOWN: usize = 15;

#[derive(Args)]
#[command(after_help = "Examples:
  fettler outage rail-power.toml \"bus 9\" \"branch 11-17\"
  fettler outage rail-power.toml --rank 2")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// What to remove, and follow round by round: "bus 9", "branch 11-17", "station Leeds", "track Leeds-Sheffield"
    #[arg(value_name = "COMPONENT")]
    components: Vec<String>,
    /// Rank every outage of the grid, of one component or of up to two
    #[arg(long, value_name = "1|2", conflicts_with = "components", value_parser = clap::value_parser!(u8).range(1..=2))]
    rank: Option<u8>,
    /// The threshold of the stations without their own [default: the scenario's first]
    #[arg(long, value_name = "T", value_parser = share)]
    threshold: Option<f64>,
    /// Use the networks as this strategy has them
    #[arg(long, value_name = "STRATEGY", default_value = CURRENT)]
    only: String,
    /// The folder for the results [default: output/<file stem>/outage]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

fn share(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("write a share from 0 to 1, as in 0.5")
}

/// A result file, its text for the terminal, what it comes to, and how many cascades could not be worked out.
struct Found {
    file: &'static str,
    sheet: Sheet,
    text: String,
    answer: String,
    failures: usize,
}

pub(super) fn outage(arguments: &Arguments) -> Result<()> {
    let (origin, study) = arguments.scenario.load()?.networks(&arguments.only)?;
    study
        .data
        .warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    let out = arguments
        .out
        .clone()
        .unwrap_or_else(|| default_out(&arguments.scenario.file).join("outage"));
    let (folder, threshold) = (
        Folder::open_without_run(&out)?,
        study.threshold(arguments.threshold),
    );
    let Found {
        file,
        sheet,
        text,
        answer,
        failures,
    } = match arguments.rank {
        Some(size) => {
            let _spinner = console::spinner("{spinner} ranking, {elapsed}", arguments.quiet);
            thread_pool(arguments.threads)?.install(|| ranking(&study, size == 2, threshold))?
        }
        None => story(&study, &arguments.components, threshold)?,
    };
    let particulars = serde_json::json!({ "command": "outage", "strategy": arguments.only, "components": arguments.components, "threshold": threshold, "failed_dispatches": failures });
    let mut page = Page::answering(answer.clone()).about(
        &origin.name,
        "A cascade has no chance in it, so these values have no intervals.".into(),
        &study.data.warnings,
    );
    page.table(
        if file == CASCADE {
            "Round by round"
        } else {
            "The outages, worst first"
        },
        &sheet,
    );
    let saving = folder
        .draft(file, |out| sheet.write_csv(out))
        .and_then(|draft| {
            publish(
                &origin,
                particulars,
                [draft].into_iter().chain(page.drafts(&folder)?).collect(),
                &folder,
            )
        });
    console::show(&format!("{text}\n{answer}"), &out, saving, arguments.quiet)?;
    match failures {
        0 => Ok(()),
        _ => Err(Error::system(format!("a dispatch did not converge in {}, whose outcome is unknown", counted(failures as u64, "cascade")))
            .remedy("look for a phase shift that overloads a loop by itself, or a reactance far from the rest")),
    }
}

fn story(study: &Vulnerability, components: &[String], threshold: Option<f64>) -> Result<Found> {
    let (story, consequence) = study.follow(components, threshold)?;
    let mut sheet = Sheet::new(["round", "event", "component", "why"]);
    for happening in story {
        sheet.push([
            Cell::of(happening.round as f64),
            Cell::text(happening.event),
            Cell::Text(happening.component),
            Cell::Text(happening.why),
        ]);
    }
    let end = consequence.map_or(String::new(), |end| {
        format!(
            "In the end {} tripped, {:.1} % of the demand is not supplied, and the railway has lost {} and {:.1} % of its accessibility.\n",
            if end.branches_tripped == 1 { "1 branch has".into() } else { format!("{} branches have", end.branches_tripped) },
            100.0 * end.fdns,
            counted(end.stations_lost as u64, "station"),
            100.0 * end.accessibility_loss
        )
    });
    Ok(Found {
        file: CASCADE,
        text: sheet.to_text(),
        answer: end,
        sheet,
        failures: consequence.is_none().into(),
    })
}

fn ranking(study: &Vulnerability, pairs: bool, threshold: Option<f64>) -> Result<Found> {
    let ranked = study.rank(pairs, threshold)?;
    let mut sheet = Sheet::new([
        "rank",
        "first",
        "second",
        "accessibility_loss",
        "stations_lost",
        "fdns",
        "branches_tripped",
    ]);
    let mut text = String::new();
    for (place, (names, found)) in ranked.iter().enumerate() {
        let values = found.map_or(
            [None; 4],
            |Consequence {
                 accessibility_loss,
                 stations_lost,
                 fdns,
                 branches_tripped,
             }| {
                [
                    accessibility_loss,
                    stations_lost as f64,
                    fdns,
                    branches_tripped as f64,
                ]
                .map(Some)
            },
        );
        let names = [0, 1].map(|which| Cell::Text(names.get(which).cloned().unwrap_or_default()));
        sheet.push(
            [Cell::of(place as f64 + 1.0)]
                .into_iter()
                .chain(names)
                .chain(values.map(Cell::Number)),
        );
        if place < MOST_SHOWN {
            text = sheet.to_text();
        }
    }
    let harmful = ranked
        .iter()
        .filter(|(_, found)| found.is_some_and(|found| found.stations_lost > 0))
        .count();
    let answer = format!(
        "Of {}, {harmful} cost the railway a station or more.\n",
        counted(ranked.len() as u64, "outage")
    );
    Ok(Found {
        file: OUTAGES,
        sheet,
        text,
        answer,
        failures: ranked.iter().filter(|(_, found)| found.is_none()).count(),
    })
}
