//! A run that is stopped in any way loses nothing, and is never mixed with another.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::background::{Background, ENDLESS, killed_run, saved, wait_until};
use crate::support::{CASE_STUDY, Desk, STARTER, URBAN_LINE, assert_says};

/// Resumes `out` to a little beyond its checkpoint, and compares it with a run that was never stopped.
#[track_caller]
fn assert_resumes_like_an_unbroken_run(desk: &Desk, options: &str) {
    let run = format!(
        "run line.toml --replications {} {options}",
        saved(desk, "out") + 25
    );
    assert_says(
        &desk.succeeds(&format!("{run} --out out --resume")).err,
        &["Resuming after"],
    );
    desk.succeeds(&format!("{run} --out unbroken"));
    assert_eq!(desk.tables("out"), desk.tables("unbroken"));
    assert_eq!(
        desk.json("out/run.json")["events"],
        desk.json("unbroken/run.json")["events"]
    );
    assert_eq!(desk.json("out/run.json")["partial"], false);
}

#[test]
#[ignore = "slow"]
fn a_run_killed_twenty_times_gives_the_bytes_of_an_unbroken_one() {
    let desk = Desk::with(CASE_STUDY);
    let mut random = SplitMix64::seed_from_u64(1);
    for kill in 0..20 {
        let before = saved(&desk, "out");
        let threads = format!("--threads {}", 1 + kill % 3);
        let run = Background::start(
            &desk,
            &format!(
                "{} --resume --per-replication",
                ENDLESS.replace("--threads 1", &threads)
            ),
        );
        // Every other kill comes after a new checkpoint, however slow the machine.
        wait_until(|| kill % 2 == 0 || saved(&desk, "out") > before);
        sleep(Duration::from_millis(random.random_range(0..300)));
        run.kill();
        assert!(saved(&desk, "out") >= before);
    }
    assert_resumes_like_an_unbroken_run(&desk, "--per-replication");
    assert_eq!(
        desk.read("out/replications.csv"),
        desk.read("unbroken/replications.csv")
    );
}

#[test]
#[cfg(unix)]
fn an_interrupted_run_writes_its_results_marked_partial() {
    for signal in ["INT", "TERM"] {
        let desk = Desk::with(URBAN_LINE);
        let run = Background::start(&desk, ENDLESS);
        wait_until(|| saved(&desk, "out") > 1);
        assert_says(
            &run.signal(signal, 130).out,
            &["partial", "interrupted", "--resume"],
        );
        let record = desk.json("out/run.json");
        assert_eq!(
            (&record["partial"], &record["status"]),
            (&true.into(), &"interrupted".into())
        );
        assert_eq!(record["replications"], saved(&desk, "out"));

        desk.succeeds(&format!(
            "run line.toml --out same --replications {}",
            record["replications"]
        ));
        assert_eq!(desk.tables("out"), desk.tables("same"));
        assert_resumes_like_an_unbroken_run(&desk, "");
    }
}

#[test]
fn resume_starts_afresh_extends_and_keeps_its_goal() {
    let desk = Desk::with(STARTER);
    assert_says(
        &desk
            .succeeds("run line.toml --out out --resume --replications 40")
            .err,
        &["starts afresh"],
    );
    desk.write("line.toml", format!("# Comments may change.\n{STARTER}"));
    assert_resumes_like_an_unbroken_run(&desk, "");
    for (options, replications) in [
        ("", 65),
        ("--replications 10", 65),
        ("--set simulation.replications=70", 70),
    ] {
        desk.succeeds(&format!("run line.toml --out out --resume {options}"));
        assert_eq!(
            desk.json("out/run.json")["replications"],
            replications,
            "{options}"
        );
    }
}

#[test]
fn a_checkpoint_of_another_run_is_refused_with_what_differs() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --out out");
    let checkpoint = desk.read("out/checkpoint.json");
    for (options, words) in [
        (
            "--seed 2",
            "the seed is 1 in the checkpoint, but 2 in this run",
        ),
        (
            "--set teams.day.base_km=5",
            "`teams.day.base_km` is 20 in the checkpoint, but 5 in this run",
        ),
        ("--only current", "the choice of strategies"),
        ("--shard 1/2", "shard 1/2"),
        ("--per-replication", "without --per-replication"),
    ] {
        assert_says(
            &desk.fails(2, &format!("run line.toml --out out --resume {options}")),
            &[words, "--force"],
        );
    }
    let lines: Vec<&str> = STARTER.lines().collect();
    desk.write(
        "line.toml",
        [&lines[..3], &[lines[4], lines[3]], &lines[5..]]
            .concat()
            .join("\n"),
    );
    assert_says(
        &desk.fails(2, "run line.toml --out out --resume"),
        &["order"],
    );
    assert_eq!(desk.read("out/checkpoint.json"), checkpoint);
}

/// Copies a checkpoint as another release might have written it.
fn forge(desk: &Desk, from: &str, to: &str, change: impl Fn(&mut Value)) {
    let mut checkpoint = desk.json(&format!("{from}/checkpoint.json"));
    change(&mut checkpoint["contents"]["run"]);
    let digest = Sha256::digest(checkpoint["contents"].to_string());
    checkpoint["sha256"] =
        String::from_iter(digest.iter().map(|byte| format!("{byte:02x}"))).into();
    desk.write(&format!("{to}/checkpoint.json"), checkpoint.to_string());
}

/// Calls `change` on each strategy's series and on their sums, at each place where this metric stands.
fn at_each(run: &mut Value, metric: &str, change: impl Fn(&mut Vec<Value>, usize)) {
    for strategy in 0..run["outline"].as_array().unwrap().len() {
        let series = run["outline"][strategy]["series"]
            .as_array()
            .unwrap()
            .clone();
        for place in (0..series.len())
            .rev()
            .filter(|&place| series[place]["name"] == metric)
        {
            change(
                run["outline"][strategy]["series"].as_array_mut().unwrap(),
                place,
            );
            change(
                run["tally"]["series"][strategy].as_array_mut().unwrap(),
                place,
            );
        }
    }
}

#[test]
fn a_run_goes_on_without_the_metrics_that_were_added_since() {
    let desk = Desk::with(STARTER);
    let run = "run line.toml --replications 40";
    desk.succeeds(&format!("{run} --out whole"));
    desk.succeeds("run line.toml --replications 10 --out begun");
    for shard in 1..=2 {
        desk.succeeds(&format!("{run} --shard {shard}/2 --out {shard}"));
    }
    for metric in [
        "mtbf_h",
        "mft_h",
        "mft_call_h",
        "failure_share_pct",
        "failures_per_year",
    ] {
        let forget = |run: &mut Value| at_each(run, metric, |all, place| drop(all.remove(place)));
        forge(&desk, "begun", "resumed", forget);
        forge(&desk, "2", "old", forget);
        let whole = desk.read("whole/metrics.csv");
        let rest = Vec::from_iter(
            whole
                .lines()
                .filter(|row| !row.contains(&format!(",{metric},"))),
        );
        for (command, out) in [
            (format!("{run} --resume"), "resumed"),
            ("merge 1 old".into(), "merged"),
        ] {
            let printed = desk.succeeds(&format!("{command} --out {out}"));
            assert_says(&printed.err, &[&format!("lack `{metric}`")]);
            assert_eq!(
                Vec::from_iter(desk.read(&format!("{out}/metrics.csv")).lines()),
                rest
            );
        }
    }
}

#[test]
fn a_metric_of_a_later_release_is_not_lost_by_resuming() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --replications 10 --out begun");
    forge(&desk, "begun", "later", |run| {
        at_each(run, "mtbo_h", |all, place| {
            let mut novelty = all[place].clone();
            if let Some(name) = novelty.get_mut("name") {
                *name = "novelty".into();
            }
            all.push(novelty);
        });
    });
    assert_says(
        &desk.fails(2, "run line.toml --out later --resume"),
        &["the checkpoint has `novelty`"],
    );
}

#[test]
fn a_checkpoint_of_another_engine_is_not_resumed_but_is_reported() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --out out");
    forge(&desk, "out", "old", |run| run["engine"] = 0.into());

    assert_says(
        &desk.fails(2, "run line.toml --out old --resume"),
        &["the engine version is 0", "fettler report old"],
    );
    fs::remove_file(desk.path("line.toml")).unwrap();
    desk.succeeds("report old");
    assert_eq!(desk.tables("old"), desk.tables("out"));
}

#[test]
fn a_damaged_checkpoint_is_refused_until_forced() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --out out --per-replication");
    let whole = desk.read("out/checkpoint.json");
    let rows = desk.read("out/checkpoint.rows");
    desk.write("out/checkpoint.rows", rows.replace("current", "currant"));
    assert_says(
        &desk.fails(2, "run line.toml --out out --resume"),
        &["checkpoint.rows is damaged"],
    );
    assert_says(&desk.succeeds("report out --out kept").err, &["left out"]);

    for (broken, words) in [
        (
            whole.replacen("\"format\":1", "\"format\":2", 1),
            "upgrade fettler",
        ),
        (String::new(), "is damaged"),
        (whole[..whole.len() / 2].to_owned(), "is damaged"),
        (
            whole.replace(
                "\"replications\":1000,\"events\"",
                "\"replications\":1001,\"events\"",
            ),
            "checksum",
        ),
    ] {
        desk.write("out/checkpoint.json", &broken);
        for command in [
            "run line.toml --out out --resume",
            "run line.toml --out out",
            "report out",
        ] {
            assert_says(&desk.fails(2, command), &[words]);
        }
        desk.succeeds("run line.toml --out out --resume --force");
        assert_eq!(desk.read("out/previous/checkpoint.json"), broken);
        assert_eq!(desk.tables("out"), desk.tables("kept"));
    }
}

#[test]
fn an_unfinished_checkpoint_is_reported_and_not_discarded_without_force() {
    let desk = Desk::with(URBAN_LINE);
    let done = killed_run(&desk, "");
    assert_says(
        &desk.fails(2, "run line.toml --out out --replications 5"),
        &["unfinished", "--resume", "--force"],
    );
    assert_says(&desk.succeeds("report out").out, &["partial"]);
    assert_eq!(desk.json("out/run.json")["replications"], done);
    desk.succeeds("run line.toml --out out --replications 5 --force");
    assert_eq!(
        [saved(&desk, "out"), saved(&desk, "out/previous")],
        [5, done]
    );
}

#[test]
fn two_runs_cannot_share_a_folder_but_one_can_be_looked_at() {
    let desk = Desk::with(URBAN_LINE);
    let run = Background::start(&desk, ENDLESS);
    wait_until(|| saved(&desk, "out") > 0);
    for options in ["", "--resume", "--force"] {
        assert_says(
            &desk.fails(1, &format!("run line.toml --out out {options}")),
            &["another run is writing to out"],
        );
    }
    desk.succeeds("report out --out so-far");
    desk.succeeds("run line.toml --out other --replications 2");
    assert_says(
        &desk.fails(2, "report out --out other"),
        &["other holds another run"],
    );
    run.kill();
    assert_resumes_like_an_unbroken_run(&desk, "");
}

#[test]
#[cfg(unix)]
fn a_disk_that_takes_no_more_leaves_the_last_checkpoint_whole() {
    for (options, files) in [
        ("", &["checkpoint.json"][..]),
        ("--per-replication", &["checkpoint.json", "checkpoint.rows"]),
    ] {
        let desk = Desk::with(URBAN_LINE);
        killed_run(&desk, options);
        let checkpoint = desk.read("out/checkpoint.json");
        let limited = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {ENDLESS} --resume");
        let mut shell = std::process::Command::new("sh");
        shell
            .current_dir(desk.path("."))
            .args(["-c", &limited, env!("CARGO_BIN_EXE_fettler")]);
        let printed = crate::support::Printed::expecting(1, shell.output().unwrap());
        assert_says(
            &printed.err,
            &["trying again", "cannot write out/checkpoint."],
        );
        assert_says(&printed.out, &["partial", "Unavailability"]);
        assert_eq!(desk.list("out"), files);
        assert_eq!(desk.read("out/checkpoint.json"), checkpoint);
        assert_resumes_like_an_unbroken_run(&desk, options);
    }
}
