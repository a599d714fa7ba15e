//! `fettler backtest` on scenarios that were written by hand.

use super::{LOG, cells, desk_with, number};
use crate::support::{HEADER, assert_says};

/// In the log's ten days, `east` expects 30 failures and `west` 10.
const SCENARIO: &str = "
    simulation.horizon = '1 year'
    sectors = { east.signal = 3000, west.signal = 1000, north.signal = 0 }
    elements.signal = { shock_failure = { law = 'exponential', mean = '1000 days' }, failure_time = '2 h' }
";

fn backtest(log: &str, options: &str) -> (String, String) {
    let desk = desk_with(log);
    desk.write("line.toml", format!("{HEADER}{SCENARIO}"));
    let printed = desk.succeeds(&format!(
        "backtest line.toml --log log.csv --out out {options}"
    ));
    assert_says(
        &desk.read("out/report.html"),
        &["Observed against predicted"],
    );
    (desk.read("out/backtest.csv"), printed.out + &printed.err)
}

#[test]
fn a_rate_written_by_hand_has_the_poisson_interval_without_drift() {
    let (table, said) = backtest(LOG, "--drift 0");
    assert!(
        table
            .starts_with("scope,item,metric,observed,predicted,low,high,inside\nline,,failures,4,")
    );
    assert_eq!(
        cells(&table, "sector,west,failures")[2..],
        ["4", "17", "no"]
    );
    assert!(
        (number(&table, "sector,west,failures", 1) - 10.0).abs() < 4.0 * (10.0_f64 / 4000.0).sqrt()
    );
    assert_eq!(
        cells(&table, "sector,east,mft_h"),
        ["2", "2", "2", "2", "yes"]
    );
    assert_eq!(
        cells(&table, "sector,north,failures"),
        ["0", "0", "0", "0", "yes"]
    );
    assert_eq!(cells(&table, "sector,north,mft_h"), [""; 5]);
    assert_says(
        &said,
        &[
            "Furthest outside",
            "lacks these types of the log: `broken_rail`",
            "If a cause was renamed",
        ],
    );
    assert!(!table.contains("broken_rail"));
}

#[test]
fn drift_and_few_failures_widen_an_interval_alike() {
    let bounds =
        |options: &str| cells(&backtest(LOG, options).0, "element,signal,failures")[2..4].join(" ");
    let drifting = bounds("--drift 0.5 --replications 200");
    assert_eq!(
        drifting,
        bounds(
            "--drift 0 --replications 200 --set elements.signal.shock_failure.uncertainty.failures=4"
        )
    );
    assert_ne!(drifting, bounds("--drift 0 --replications 200"));
}

#[test]
fn an_incident_in_several_sectors_counts_a_share_for_each() {
    let log = LOG.replace("west,Broken rail", "east / west / south / west,Signal");
    let (table, said) = backtest(&log, "--separator / --replications 20");
    let observed = |start| number(&table, start, 0);
    assert_eq!(
        [
            "line,,failures",
            "sector,east,failures",
            "sector,west,failures"
        ]
        .map(observed),
        [4.0, 3.25, 0.5]
    );
    assert!((observed("sector,east,mft_h") - 7.5 / 3.25).abs() < 1e-9);
    assert_says(&said, &["match no sector: `south`"]);
}

#[test]
fn what_cannot_be_tested_is_refused() {
    let desk = desk_with(LOG);
    desk.write("line.toml", format!("{HEADER}{SCENARIO}"));
    desk.succeeds("example criticality");
    assert_says(&desk.fails(2, "backtest line.toml"), &["--log"]);
    assert_says(
        &desk.fails(2, "backtest line.toml --log log.csv --drift 30"),
        &["0.3"],
    );
    assert_says(
        &desk.fails(2, "backtest criticality.toml --log log.csv"),
        &["no line or network"],
    );
}
