//! Cascades in a power grid, on one thread: beside pandapower, and on a grid ten times the size.

use std::path::Path;

use crate::python::Python;
use crate::tiling::{TABLES, tile};
use crate::timing::{median, ratio, take_turns_over};
use crate::{Outcome, command};

const FRACTION: f64 = 0.1;

struct Trials {
    milliseconds_each: f64,
    accessibility_loss: f64,
    failed_share: f64,
}

pub(crate) fn report() -> Outcome<()> {
    let python = Python::install()?;
    let small = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios/gb29");
    let large = tempfile::tempdir()?;
    tile(&small, large.path(), 10)?;
    let pandapower = |seed| {
        let report = python.run(&format!(
            "pandapower_cascade.py --trials 60 --fraction {FRACTION} --seed {seed}"
        ))?;
        let trials = report.number("trials")?;
        Ok(Trials {
            milliseconds_each: 1e3 * report.number("seconds")? / trials,
            accessibility_loss: report.number("accessibility_loss")?,
            failed_share: report.number("failed")? / trials,
        })
    };
    let turns = take_turns_over(
        5,
        [&|seed| ours(&small, 4000, seed), &pandapower, &|seed| {
            ours(large.path(), 40, seed)
        }],
    )?;
    println!(
        "| 10 % of the grid removed | ms a trial | times fettler's | accessibility loss | failed |\n|---|---|---|---|---|"
    );
    for (name, own) in [
        "fettler, 29 buses",
        "pandapower, 29 buses",
        "fettler, 290 buses",
    ]
    .into_iter()
    .zip(&turns)
    {
        let cost = |turn: &Trials| turn.milliseconds_each;
        let mean = |of: fn(&Trials) -> f64| own.iter().map(of).sum::<f64>() / own.len() as f64;
        println!(
            "| {name} | {:.2} | {:.0} | {:.3} | {:.1} % |",
            median(own.iter().map(cost)),
            ratio(own, &turns[0], cost),
            mean(|turn| turn.accessibility_loss),
            100.0 * mean(|turn| turn.failed_share)
        );
    }
    Ok(())
}

fn ours(folder: &Path, trials: u32, seed: u64) -> Outcome<Trials> {
    let [buses, branches, generators, stations, tracks] = TABLES.map(|table| {
        format!(
            "{table} = '{}'",
            folder.join(format!("{table}.csv")).display()
        )
    });
    let scenario = format!(
        "format = 1\nkind = 'vulnerability'\ngrid = {{ {buses}, {branches}, {generators}, generation_scale = 0.69541008 }}
        railway = {{ {stations}, {tracks} }}\nexperiments.random.power_fractions = [{FRACTION}]"
    );
    let done = command::fettler(
        &scenario,
        &format!("run --threads 1 --replications {trials} --seed {seed}"),
    )?;
    let metric = |name| done.metric(&format!("random,power={FRACTION} threshold=1,{name}"));
    Ok(Trials {
        milliseconds_each: 1e3 * done.seconds / f64::from(trials),
        accessibility_loss: metric("accessibility_loss")?,
        failed_share: metric("failed_dispatches")?,
    })
}
