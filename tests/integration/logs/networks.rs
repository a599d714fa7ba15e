//! `fettler new` with registers, tracks, feeds and crews.

use fettler::{RunOptions, Scenario};

use super::{LOG, cells, desk_with, number};
use crate::support::{Desk, assert_agrees, assert_says};

fn current(desk: &Desk) -> fettler::Results {
    let options = RunOptions::new().only("current").replications(100);
    Scenario::load(desk.path("made/scenario.toml"))
        .unwrap()
        .run(&options)
        .unwrap()
}

#[test]
fn a_register_shares_a_rate_among_its_elements_though_they_are_often_down() {
    let desk = desk_with(&LOG.replace("2024-03-10 09:30", "2024-03-15 09:30"));
    desk.write(
        "assets.csv",
        "sector,type,count\neast,Signal,2\nwest,Signal,1\nwest,Lift,4\n",
    );
    let warnings = desk
        .succeeds("new --log log.csv --assets assets.csv --out made")
        .err;
    assert_says(
        &warnings,
        &[
            "the register has none of `broken_rail`",
            "no incident of `lift`",
        ],
    );
    assert_agrees(
        &current(&desk),
        "element/signal/failures_per_year",
        3.0 * 36.525,
    );
}

#[test]
fn incidents_where_the_register_has_no_such_element_say_nothing_of_the_sectors() {
    let desk = desk_with(LOG);
    desk.write(
        "assets.csv",
        "sector,type\nwest,Signal\nnorth,Signal\neast,Broken rail\n",
    );
    let warnings = desk
        .succeeds("new --log log.csv --assets assets.csv --out made")
        .err;
    assert_says(
        &warnings,
        &["4 of the incidents are in a sector where the register has no element"],
    );
    assert_eq!(
        cells(&desk.read("made/sectors.csv"), "west"),
        ["1", "0", "1"]
    );
}

#[test]
fn a_register_or_a_feed_alone_gives_a_scenario_of_assumed_values() {
    let desk = Desk::new();
    desk.write(
        "wide.csv",
        "Sector;km;Switch;Level crossing\nA;0;6;4\nB;5,5;10;\n",
    );
    desk.write("aged.csv", "PK,Laid\n1+200,1990\n1+900,2010\n14+000,2010\n");
    desk.write(
        "placed.csv",
        "sector,type,lat,lon\nA,pump,50,4\nB,pump,50.1,4\nC,pump,50.3,4\n",
    );
    desk.succeeds("example regional-network");
    for (options, words) in [
        ("--assets wide.csv --base A", "Sectors: 2, with 20 elements"),
        (
            "--assets aged.csv --asset-column km=PK --asset-column installed=Laid --asset-type rail --sector-km \
             10 --as-of 2020-07-02",
            "2 aged 10 years to 30 years",
        ),
        ("--assets placed.csv --base B", "2, 33.4 km in all"),
        (
            "--gtfs regional/gtfs --tracks regional/tracks.csv --base Brack --base Garth",
            "Team on_call_garth",
        ),
    ] {
        desk.succeeds(&format!("new {options} --out made --force"));
        assert_says(&desk.succeeds("check made/scenario.toml").out, &[words]);
        assert!(!desk.read("made/scenario.toml").contains("# measured"));
    }
}

#[test]
fn places_that_match_no_station_are_listed_until_they_have_aliases() {
    let desk = desk_with(&LOG.replace("east", "Corran Jn").replace("west", "brack"));
    desk.succeeds("example regional-network");
    let new = "new --log log.csv --gtfs regional/gtfs --out made --force";
    assert_says(
        &desk.succeeds(new).err,
        &["`Corran Jn` (nearest: `Corran Junction`)", "75.0 %"],
    );
    assert_eq!(
        cells(&desk.read("made/unmatched.csv"), "Corran Jn"),
        ["", "3", "Corran Junction"]
    );

    desk.write(
        "made/unmatched.csv",
        desk.read("made/unmatched.csv")
            .replace("Jn,,", "Jn,Corran Junction,"),
    );
    assert!(
        !desk
            .succeeds(&format!("{new} --aliases made/unmatched.csv"))
            .err
            .contains("match no sector")
    );
    // The scenario remembers them, and needs neither its feed nor its log where they were.
    std::fs::remove_dir_all(desk.path("regional")).unwrap();
    desk.succeeds("backtest made/scenario.toml --log log.csv --replications 20 --out out");
    assert_eq!(
        number(
            &desk.read("out/backtest.csv"),
            "sector,Corran Junction,failures",
            0
        ),
        3.0
    );

    desk.write("wrong.csv", "from,to\nCorran Jn,Coran Junction\n");
    assert_says(
        &desk.fails(
            2,
            "backtest made/scenario.toml --log log.csv --aliases wrong.csv",
        ),
        &["wrong.csv:2", "`Corran Junction`"],
    );
}

#[test]
fn a_line_and_a_km_place_an_incident_in_the_registers_sector() {
    let rows = ["A,0+100", "A,10+000", "A,19.9", "B,3", "B,400", "C,1"]
        .map(|place| format!("2024-03-01,1 h,Signal,{place}\n"));
    let desk = desk_with(&format!("start,duration,type,Route,PK\n{}", rows.concat()));
    desk.write(
        "assets.csv",
        "line,km,type\nA,4,signal\nA,12,signal\nB,8,signal\n",
    );
    let log = "--log log.csv --column line=Route --column km=PK";
    let warnings = desk
        .succeeds(&format!(
            "new {log} --assets assets.csv --sector-km 10 --out made"
        ))
        .err;
    assert_says(&warnings, &["2 of the incidents", "left out"]);
    desk.succeeds(&format!(
        "backtest made/scenario.toml {log} --replications 20 --out out"
    ));
    let table = desk.read("out/backtest.csv");
    let counts = ["0-10 (A)", "10-20", "0-10 (B)"]
        .map(|sector| number(&table, &format!("sector,{sector},failures"), 0));
    assert_eq!(counts, [1.0, 2.0, 1.0]);
}

#[test]
fn crews_keep_the_logged_failure_times_or_say_that_they_cannot() {
    let desk = desk_with(LOG);
    desk.write("tracks.csv", "from,to,km\neast,west,30\n");
    assert_eq!(
        desk.succeeds("new --log log.csv --tracks tracks.csv --base west --out made")
            .err,
        ""
    );
    let results = current(&desk);
    for (kind, logged) in [("signal", 2.0), ("broken_rail", 6.0)] {
        let mft = results
            .metric("current", "element", kind, "mft_h")
            .unwrap()
            .value;
        assert!((mft / logged - 1.0).abs() < 0.01, "{mft}");
    }
    desk.write("tracks.csv", "from,to,km\neast,west,300\n");
    let warnings = desk
        .succeeds("new --log log.csv --tracks tracks.csv --base west --out far")
        .err;
    assert_says(&warnings, &["drives alone take longer", "`signal`"]);
    assert_says(
        &desk.fails(
            2,
            "new --log log.csv --tracks tracks.csv --base wets --out none",
        ),
        &["did you mean `west`"],
    );
}

#[test]
fn logged_delays_are_set_beside_the_modelled_ones() {
    let log = LOG
        .replace("type\n", "type,Minutes\n")
        .replace("Signal\n", "Signal,40\n")
        .replace("rail\n", "rail,\n");
    let desk = desk_with(&log.replace("east", "Eller").replace("west", "Brack"));
    desk.succeeds("example regional-network");
    let log = "--log log.csv --column delay=Minutes";
    let printed = desk.succeeds(&format!("new {log} --gtfs regional/gtfs --out made"));
    assert_says(
        &printed.out,
        &["logged_min_per_year", "modelled_min_per_year"],
    );
    assert_says(&printed.err, &["log.csv:4, there is no delay"]);
    let lost = desk.read("made/lost-minutes.csv");
    assert_eq!(number(&lost, "signal", 0), 120.0 * 36.525);

    desk.succeeds(&format!(
        "backtest made/scenario.toml {log} --replications 2000 --out out"
    ));
    let table = desk.read("out/backtest.csv");
    let [observed, predicted, low, high] =
        [0, 1, 2, 3].map(|place| number(&table, "element,signal,lost_min", place));
    assert!(
        observed == 120.0 && low < predicted && predicted < high,
        "{table}"
    );
    assert!(
        (predicted * 36.525 / number(&lost, "signal", 1) - 1.0).abs() < 0.1,
        "{table}"
    );
}
