//! The strategy `current` of the case study on one thread, beside the two baselines.

use std::time::Instant;

use crate::python::Python;
use crate::timing::{Turn, median, ratio, take_turns};
use crate::{Outcome, command, plain};

pub(crate) fn report(case_study: &str) -> Outcome<()> {
    let python = Python::install()?;
    let line = plain::Line::parse(case_study)?;
    let [fettler, plain, simpy] = take_turns([
        &|seed| {
            command::run(
                case_study,
                seed,
                "--only current --threads 1 --replications 2000",
            )
        },
        &|seed| Ok(run_plain(&line, seed, 150)),
        &|seed| run_simpy(&python, seed, 2),
    ])?;
    println!(
        "| simulator | ms a replication | times fettler's | events a replication | ns an event | unavailability % |"
    );
    println!("|---|---|---|---|---|---|");
    for (name, turns) in [
        ("fettler", &fettler),
        ("plain compiled", &plain),
        ("SimPy", &simpy),
    ] {
        let seconds = median(turns.iter().map(Turn::seconds_each));
        let events = median(
            turns
                .iter()
                .map(|turn| turn.events as f64 / turn.replications as f64),
        );
        let per_event = if events > 0.0 {
            format!("{events:.0} | {:.0}", seconds * 1e9 / events)
        } else {
            "|".into()
        };
        println!(
            "| {name} | {:.3} | {:.1} | {per_event} | {:.3} |",
            seconds * 1e3,
            ratio(turns, &fettler, Turn::seconds_each),
            turns
                .iter()
                .map(|turn| turn.unavailability_pct)
                .sum::<f64>()
                / turns.len() as f64,
        );
    }
    Ok(())
}

fn run_simpy(python: &Python, seed: u64, replications: u64) -> Outcome<Turn> {
    let report = python.run(&format!("-m simpy_model ../scenarios/high-speed-line.toml --time --seed {seed} --replications {replications}"))?;
    Ok(Turn {
        seconds: report.number("seconds")?,
        replications,
        events: 0,
        unavailability_pct: report.number("unavailability_pct")?,
        peak_megabytes: None,
    })
}

fn run_plain(line: &plain::Line, seed: u64, replications: u64) -> Turn {
    let started = Instant::now();
    let outcomes: Vec<plain::Outcome> = (0..replications)
        .map(|index| line.replicate(seed * replications + index))
        .collect();
    Turn {
        seconds: started.elapsed().as_secs_f64(),
        replications,
        events: outcomes.iter().map(|outcome| outcome.events).sum(),
        unavailability_pct: outcomes
            .iter()
            .map(|outcome| outcome.unavailability_pct)
            .sum::<f64>()
            / replications as f64,
        peak_megabytes: None,
    }
}
