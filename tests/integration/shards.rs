//! Shards add up to the whole run, and to nothing else.

use crate::background::killed_run;
use crate::support::{CASE_STUDY, Desk, STARTER, URBAN_LINE, assert_says};

#[test]
fn three_or_seven_shards_in_any_order_give_the_bytes_of_one_run() {
    let desk = Desk::with(CASE_STUDY);
    let run = "run line.toml --replications 52 --per-replication";
    desk.succeeds(&format!("{run} --out whole"));
    for orders in [&["123", "321", "231"], &["1234567", "7654321", "4172635"]] {
        let count = orders[0].len();
        (1..=count)
            .for_each(|index| drop(desk.succeeds(&format!("{run} --shard {index}/{count}"))));
        for order in orders {
            let shards: Vec<String> = order
                .chars()
                .map(|index| format!("output/line/shard-{index}-of-{count}"))
                .collect();
            desk.succeeds(&format!("merge {} --out output/line", shards.join(" ")));
            assert_eq!(desk.tables("output/line"), desk.tables("whole"));
            assert_eq!(
                desk.read("output/line/replications.csv"),
                desk.read("whole/replications.csv")
            );
        }
    }
}

#[test]
fn shards_and_their_merge_can_both_be_extended() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --replications 90 --per-replication --out whole");
    for replications in [31, 60] {
        for (shard, out) in [("1/2", "a"), ("2/2", "b")] {
            desk.succeeds(&format!("run line.toml --replications {replications} --per-replication --shard {shard} --out {out} --resume"));
        }
    }
    let fewer = "run line.toml --replications 10 --shard 1/2 --out a --resume";
    assert_says(&desk.fails(2, fewer), &["more than its share"]);
    desk.succeeds("merge a b --out out");
    desk.succeeds("run line.toml --replications 90 --out out --resume");
    assert_eq!(desk.tables("out"), desk.tables("whole"));
    assert_eq!(
        desk.read("out/replications.csv"),
        desk.read("whole/replications.csv")
    );
}

#[test]
fn gaps_duplicates_and_mismatches_are_refused_by_name() {
    let desk = Desk::with(STARTER);
    for (out, options) in [
        ("a", "--shard 1/3"),
        ("b", "--shard 2/3"),
        ("c", "--shard 3/3"),
        ("again", "--shard 2/3"),
        ("seed", "--shard 3/3 --seed 2"),
        ("model", "--shard 3/3 --set teams.day.count=2"),
        ("fewer", "--shard 3/3 --replications 30"),
        ("quarter", "--shard 3/4"),
        ("whole", ""),
    ] {
        desk.succeeds(&format!("run line.toml --out {out} {options}"));
    }
    for (shards, words) in [
        ("a c", "shard 2/3 is missing"),
        ("b", "`1/3`, `3/3` are missing"),
        ("a b c again", "shard 2/3 is given twice: in b and in again"),
        ("a b seed", "the seed is 1 in a, but 2 in seed"),
        (
            "a b model",
            "`teams.day.count` is absent in a, but 2 in model",
        ),
        ("a b fewer", "replications is 1000 in a, but 30 in fewer"),
        ("a b quarter", "shards is 3 in a, but 4 in quarter"),
        ("a b whole", "whole holds a whole run"),
        ("a b nowhere", "nowhere has no checkpoint.json"),
    ] {
        assert_says(
            &desk.fails(2, &format!("merge {shards} --out out")),
            &[words],
        );
    }
    assert!(!desk.path("out").exists());
    assert_says(
        &desk.fails(2, "merge a b c --out ./a"),
        &["both a shard and the output folder"],
    );
}

#[test]
fn an_unfinished_shard_is_merged_only_as_partial() {
    let desk = Desk::with(URBAN_LINE);
    let done = killed_run(&desk, "--shard 1/1");
    assert_says(
        &desk.fails(2, "merge out --out merged"),
        &["shard 1/1 in out has done", "--partial"],
    );
    assert_says(
        &desk.succeeds("merge out --out merged --partial").out,
        &["partial", "Resume the shards"],
    );
    let record = desk.json("merged/run.json");
    assert_eq!(
        (&record["partial"], &record["replications"]),
        (&true.into(), &done.into())
    );
}
