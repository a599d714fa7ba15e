//! Strategies, sweeps, checkpoints, shards and traces serve nets as they do lines.

use super::HEADER;
use crate::support::{Desk, assert_says};

const UNIT: &str = "
simulation = { horizon = '2000 h', replications = 60 }
analysis.maximise = 'available'
constants.mttr = '10 h'
places = { up = 1, down = 0 }
transitions.fail = { from = 'up', to = 'down', delay = { law = 'weibull', shape = 2, scale = '100 h' } }
transitions.mend = { from = 'down', to = 'up', rate = '1 / mttr' }
measures.available = 'up == 1'
strategies.quicker.constants.mttr = '9.5 h'
strategies.slower.constants.mttr = '10.5 h'
";

fn desk() -> Desk {
    Desk::with(&format!("{HEADER}{UNIT}"))
}

#[test]
fn strategies_are_ranked_on_common_random_numbers() {
    let desk = desk();
    assert_says(
        &desk
            .succeeds("run line.toml --out out --per-replication")
            .out,
        &[
            "Gain %",
            "Best: quicker, which raises measure/available/mean",
        ],
    );
    let ranking = desk.read("out/ranking.csv");
    let rows: Vec<Vec<&str>> = ranking
        .lines()
        .map(|row| row.split(',').collect())
        .collect();
    assert_eq!(rows[0][13..], ["ranked_by", "value", "low", "high"]);
    assert_eq!(
        Vec::from_iter(rows[1..].iter().map(|row| [row[1], row[11]])),
        [["quicker", "yes"], ["current", "yes"], ["slower", ""]]
    );
    // The two are told apart although their own intervals overlap.
    assert!(rows[1][15].parse::<f64>().unwrap() < rows[2][16].parse().unwrap());
    assert!(
        desk.read("out/replications.csv")
            .starts_with("replication,strategy,measure/available/mean\n1,current,0.")
    );
}

#[test]
fn threads_shards_and_resuming_give_the_same_bytes() {
    let desk = desk();
    for arguments in [
        "--out whole --threads 1",
        "--out threads --threads 5",
        "--out resumed --replications 25",
        "--out resumed --resume --replications 60",
        "--out a --shard 1/2",
        "--out b --shard 2/2",
    ] {
        desk.succeeds(&format!("run line.toml {arguments}"));
    }
    desk.succeeds("merge b a --out merged");
    for folder in ["threads", "resumed", "merged"] {
        assert_eq!(desk.tables(folder), desk.tables("whole"), "{folder}");
    }
}

#[test]
fn a_constant_can_be_swept_and_calibrated() {
    let desk = desk();
    assert_says(
        &desk
            .succeeds("sweep line.toml --vary constants.mttr=5h,20h --out grid")
            .out,
        &["measure/available/mean now", "Best strategy"],
    );
    assert_says(
        &desk.read("grid/sweep.csv"),
        &["\n20h,current,measure,available,mean,0.8"],
    );
    assert_says(
        &desk
            .succeeds("sweep line.toml --one-at-a-time --vary constants.mttr=50%..150%")
            .out,
        &["Effects on measure/available/mean"],
    );
    desk.succeeds(
        "sweep line.toml --uncertain 4 --vary transitions.fail.delay.shape=1..3 --out ranks",
    );
    assert_says(&desk.read("ranks/ranks.csv"), &["quicker,1,1,"]);
    desk.succeeds(
        "calibrate line.toml --adjust constants.mttr --observed measure/available/mean=0.8",
    );
}

#[test]
fn a_trace_lists_each_firing_and_what_it_changed() {
    let desk = desk();
    desk.succeeds(
        "run line.toml --trace 1 --only current --set transitions.fail.delay=3h --out out",
    );
    assert!(
        desk.read("out/trace.csv").starts_with(
            "strategy,time_h,firing,changed_places\ncurrent,3,fail,up = 0; down = 1\n"
        )
    );
}

#[test]
fn what_a_run_lacks_is_named() {
    let unranked = Desk::with(&format!(
        "{HEADER}{}",
        UNIT.replace("analysis.maximise = 'available'", "")
    ));
    assert_says(
        &unranked.fails(2, "run line.toml"),
        &["nothing to rank them by", "maximise ="],
    );
    let desk = desk();
    for (overrides, said) in [
        ("analysis.maximise=availble", "did you mean `available`?"),
        ("constants.mtr=3", "did you mean `mttr`?"),
        ("places.upp=3", "did you mean `up`?"),
        ("transitions.mnd.rate=3", "did you mean `mend`?"),
        ("untimed=true", "fettler analyse"),
        (
            "strategies.slower.analysis.maximise=down",
            "changes what the strategies are ranked by",
        ),
    ] {
        assert_says(
            &desk.fails(2, &format!("run line.toml --set {overrides}")),
            &[said],
        );
    }
    assert_says(
        &Desk::with(crate::support::STARTER).fails(2, "analyse line.toml"),
        &["Petri nets alone", "fettler run"],
    );
}
