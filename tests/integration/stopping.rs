//! `--precision` and `--time-limit`.

use crate::background::ENDLESS;
use crate::support::{Desk, STARTER, URBAN_LINE, assert_says, plain};

/// The widest relative half-width in the ranking, in percent.
fn precision(desk: &Desk, folder: &str) -> f64 {
    let half_width = |row: &str| {
        let cells: Vec<f64> = row
            .split(',')
            .skip(3)
            .take(3)
            .map(|cell| cell.parse().unwrap())
            .collect();
        50.0 * (cells[2] - cells[1]) / cells[0]
    };
    desk.read(&format!("{folder}/ranking.csv"))
        .lines()
        .skip(1)
        .map(half_width)
        .fold(0.0, f64::max)
}

#[test]
fn a_run_stops_soon_after_every_strategy_is_precise_enough() {
    let desk = Desk::with(&plain(&format!(
        "{STARTER}strategies.few.sectors.north.switch = 1"
    )));
    assert_eq!(
        desk.succeeds("run line.toml --out out --precision 0.5% --threads 1")
            .err,
        ""
    );
    assert!((0.48..=0.5).contains(&precision(&desk, "out")));

    desk.succeeds("run line.toml --out threads --precision 0.5% --threads 7");
    assert_eq!(desk.tables("threads"), desk.tables("out"));
    for options in [
        "--replications 100",
        "--precision 2%",
        "--precision 0.5%",
        "",
    ] {
        desk.succeeds(&format!("run line.toml --out steps --resume {options}"));
    }
    assert_eq!(desk.tables("steps"), desk.tables("out"));
}

#[test]
fn a_precision_that_is_not_reached_gets_a_warning() {
    let desk = Desk::with(STARTER);
    assert_says(
        &desk
            .succeeds("run line.toml --precision 0.1% --replications 100")
            .err,
        &["was not reached", "--replications"],
    );
    assert_eq!(desk.json("output/line/run.json")["replications"], 100);
    let never_down = "run line.toml --precision 1% --set elements.switch.tolerated_faults=50";
    assert_says(
        &desk.succeeds(never_down).err,
        &["was not reached", "still at zero"],
    );
}

#[test]
#[ignore = "slow"]
fn the_time_limit_ends_an_endless_run_which_logs_its_progress() {
    let desk = Desk::with(URBAN_LINE);
    let printed = desk.succeeds(&format!("{ENDLESS} --time-limit 7s"));
    assert_says(&printed.out, &["partial", "time limit"]);
    assert_says(&printed.err, &["replications, ± ", " left\n"]);
    assert_eq!(desk.json("out/run.json")["status"], "time-limit");
}

#[test]
fn the_time_limit_does_not_wait_for_a_long_replication() {
    let desk = Desk::with(STARTER);
    let long = "--set simulation.horizon=5000years --set inspections.coach.every=10s";
    assert_says(
        &desk.fails(1, &format!("{ENDLESS} --time-limit 0.2s {long}")),
        &["no replication finished"],
    );
    assert!(desk.list("out").is_empty());
}

#[test]
fn the_time_limit_cuts_a_long_trace_short() {
    let desk = Desk::with(STARTER);
    let long = "--set simulation.horizon=5000years --set inspections.coach.every=10s";
    assert_says(
        &desk.fails(1, &format!("{ENDLESS} --time-limit 0.2s --trace 1 {long}")),
        &["the trace would take"],
    );
}

#[test]
fn doubtful_limits_are_refused() {
    let desk = Desk::with(STARTER);
    for (options, words) in [
        ("--precision 0.5", "as in 0.5%"),
        ("--precision 0%", "above 0"),
        ("--time-limit 8", "has no unit"),
        ("--time-limit 0h", "above zero"),
        ("--precision 1% --shard 1/2", "cannot be used with"),
        ("--shard 0/2", "from 1 to N"),
        ("--shard 3/2", "from 1 to N"),
        ("--shard 1/9 --replications 5", "cannot be divided"),
        ("--trace 1001", "from 1 to 1000"),
    ] {
        assert_says(
            &desk.fails(2, &format!("run line.toml {options}")),
            &[words],
        );
    }
}
