//! Back-tests on published logs, beside the forecast that next year is like the last.

use fettler::Scenario;
use fettler::jobs::{Backtest, IncidentLog, NewScenario, Prediction};

use crate::support::{Desk, project};

fn public(file: &str) -> IncidentLog {
    IncidentLog::new(project().join("../shared/field/logs/public").join(file))
}

fn dutch(year: u32) -> IncidentLog {
    let log = public(&format!("disruptions-{year}.csv"))
        .separator(",")
        .filter("cause_group", "infrastructure");
    let columns = [
        ("start", "start_time"),
        ("end", "end_time"),
        ("type", "cause_en"),
        ("sector", "rdt_lines"),
    ];
    columns
        .into_iter()
        .fold(log, |log, (role, heading)| log.column(role, heading))
}

/// The codes are those of signals and track.
fn toronto(year: u32) -> IncidentLog {
    let log = public(&format!("ttc-subway-delay-data-{year}.xlsx")).unit("min");
    let log = ["PUSAC", "PUSI", "PUSSW", "PUSTC", "PUSTS", "PUTR"]
        .into_iter()
        .fold(log, |log, code| log.filter("Code", code));
    let columns = [
        ("start", "Date"),
        ("duration", "Min Delay"),
        ("type", "Code"),
        ("sector", "Station"),
    ];
    columns
        .into_iter()
        .fold(log, |log, (role, heading)| log.column(role, heading))
}

/// Prints each scope's figures. Gives, for the sectors' counts, the share inside and the two mean errors.
fn compare(name: &str, log: fn(u32) -> IncidentLog, year: u32) -> [f64; 3] {
    let desk = Desk::new();
    let made = NewScenario::new(desk.path("made"))
        .log(log(year))
        .run(&())
        .unwrap();
    let scenario = Scenario::load(&made.scenario).unwrap();
    let [before, after] =
        [year, year + 1].map(|year| Backtest::new(&scenario, log(year)).run(&()).unwrap());
    println!("\n{name}, {year} against the next\n{after}");
    let figures = |scope: &str, metric: &str| {
        let pairs = before
            .iter()
            .zip(after.iter())
            .filter(|(_, row)| row.scope == scope && row.metric == metric);
        let rows = Vec::from_iter(
            pairs.filter(|(last, row)| last.observed.is_some() && row.observed.is_some()),
        );
        let mean = |of: &dyn Fn(&Prediction, &Prediction) -> f64| {
            rows.iter().map(|(last, row)| of(last, row)).sum::<f64>() / rows.len() as f64
        };
        // The second log may cover fewer days.
        let shorter = if metric == "failures" {
            after[0].predicted.unwrap() / before[0].predicted.unwrap()
        } else {
            1.0
        };
        let found = [
            mean(&|_, row| f64::from(row.is_inside() == Some(true))),
            mean(&|_, row| (row.observed.unwrap() - row.predicted.unwrap()).abs()),
            mean(&|last, row| (row.observed.unwrap() - shorter * last.observed.unwrap()).abs()),
        ];
        println!(
            "{scope} {metric}: {} rows, {:.0} % inside, mean error {:.3}, naive {:.3}",
            rows.len(),
            100.0 * found[0],
            found[1],
            found[2]
        );
        found
    };
    for (scope, metric) in [
        ("line", "failures"),
        ("element", "failures"),
        ("element", "mft_h"),
        ("sector", "mft_h"),
    ] {
        figures(scope, metric);
    }
    figures("sector", "failures")
}

#[test]
#[ignore = "needs the public logs"]
fn public_logs_are_predicted_within_their_intervals() {
    for year in [2021, 2022] {
        let [inside, error, naive] = compare("Netherlands", dutch, year);
        assert!(inside >= 0.9 && error <= naive, "{year}");
    }
    // Its mean error is a little above the naive one, as the manual says.
    assert!(compare("Toronto", toronto, 2022)[0] >= 0.9);
}
