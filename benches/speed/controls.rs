//! How much sooner the controlled estimator reaches a given half-width than the plain one.

use std::path::Path;
use std::time::Instant;

use fettler::{Interval, Results, RunOptions, Scenario};

use crate::Outcome;
use crate::timing::{median, ratio, take_turns_over};

/// Each with enough replications to take a second or two.
const SHIPPED: [(&str, u64); 6] = [
    ("high-speed-line", 300),
    ("high-speed-trains", 100),
    ("regional-network", 300),
    ("urban-line", 1000),
    ("depot-plan", 200),
    ("starter", 30_000),
];

type Figure = fn(&Results) -> Option<Interval>;

pub(crate) fn report() -> Outcome<()> {
    println!(
        "| scenario | figure | time of a replication, times plain | variance, times less | times sooner |"
    );
    println!("|---|---|---|---|---|");
    for (name, replications) in SHIPPED {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("scenarios/{name}.toml"));
        // The other strategies would only make it longer.
        let rival = if name == "high-speed-line" {
            "surveillance_system"
        } else {
            "current"
        };
        let run = |estimator: &str, seed| -> Outcome<(f64, Results)> {
            let mut scenario = Scenario::load(&path)?;
            scenario.set("simulation.estimator", estimator)?;
            let started = Instant::now();
            let results = scenario.run(
                &RunOptions::new()
                    .replications(replications)
                    .seed(seed)
                    .threads(1)
                    .only(rival),
            )?;
            Ok((started.elapsed().as_secs_f64(), results))
        };
        let [plain, controlled] = take_turns_over(
            5,
            [&|seed| run("plain", seed), &|seed| run("controlled", seed)],
        )?;
        let has_trains = plain[0]
            .1
            .metric("current", "line", "", "lost_min_per_year")
            .is_some();
        let figures: [(&str, bool, Figure); 4] = [
            ("unavailability", !has_trains, |results| {
                results.metric("current", "line", "", "unavailability_pct")
            }),
            ("lost minutes", has_trains, |results| {
                results.metric("current", "line", "", "lost_min_per_year")
            }),
            (
                "the surveillance system's reduction",
                rival != "current",
                |results| results.metric("surveillance_system", "line", "", "reduction_pct"),
            ),
            ("annual cost", rival != "current", |results| {
                results.metric("current", "line", "", "annual_cost")
            }),
        ];
        for (title, _, figure) in figures.into_iter().filter(|&(_, is_shown, _)| is_shown) {
            let variance = |(_, results): &(f64, Results)| {
                figure(results)
                    .and_then(|found| found.standard_error)
                    .unwrap_or(f64::NAN)
                    .powi(2)
            };
            let gains = plain.iter().zip(&controlled).map(|(plain, controlled)| {
                plain.0 * variance(plain) / (controlled.0 * variance(controlled))
            });
            println!(
                "| {name} | {title} | {:.2} | {:.1} | {:.1} |",
                ratio(&controlled, &plain, |turn| turn.0),
                ratio(&plain, &controlled, variance),
                median(gains),
            );
        }
    }
    Ok(())
}
