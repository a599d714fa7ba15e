//! Sweeps, optimising and calibrating that are stopped, resumed or divided.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::sleep;
use std::time::Duration;

use fettler::RunOptions;
use fettler::jobs::{
    Calibrate, Observer, Optimise, Outcome, Progress, Sensitivity, Sweep, Uncertainty,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::background::{Background, wait_until};
use crate::support::{CASE_STUDY, Desk, STARTER, assert_says, parse};

const CHECKPOINT: &str = "out/study-checkpoint.json";
pub(crate) const SWEEP: &str =
    "sweep line.toml --vary teams.day.base_km=0..40:10 --vary teams.standby.count=1,2";

/// The replications in the checkpoint, or 0 if there is none.
fn saved(desk: &Desk) -> u64 {
    let text = std::fs::read_to_string(desk.path(CHECKPOINT)).unwrap_or("null".into());
    let checkpoint: serde_json::Value = serde_json::from_str(&text).unwrap();
    checkpoint["contents"]["run"]["replications_run"]
        .as_u64()
        .unwrap_or(0)
}

/// Cancels a job once it has done some more replications than it resumed.
struct Impatient {
    patience: u64,
    fresh: AtomicU64,
}

impl Observer for Impatient {
    fn progress(&self, progress: &Progress) {
        self.fresh.store(progress.done - progress.resumed, Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.fresh.load(Relaxed) >= self.patience
    }
}

/// `job` resumes in the folder that it is given.
#[track_caller]
fn assert_resumes<T>(
    file: &str,
    patience: u64,
    job: impl Fn(std::path::PathBuf, &dyn Observer) -> Result<Outcome<T>, fettler::Error>,
) {
    let desk = Desk::new();
    let unbroken = job(desk.path("unbroken"), &()).unwrap();
    let mut sittings = 1;
    let resumed = loop {
        let before = saved(&desk);
        match job(
            desk.path("out"),
            &Impatient {
                patience,
                fresh: 0.into(),
            },
        ) {
            Ok(outcome) => break outcome,
            Err(error) => assert!(error.is_cancelled() && saved(&desk) > before, "{error}"),
        }
        sittings += 1;
    };
    assert!(sittings > 3, "{sittings}");
    assert_eq!(
        (resumed.to_string(), resumed.warnings()),
        (unbroken.to_string(), unbroken.warnings())
    );
    assert!(desk.read(&format!("out/{file}")) == desk.read(&format!("unbroken/{file}")));
    assert_eq!(desk.list("out"), desk.list("unbroken"));
}

#[test]
fn each_study_that_is_cancelled_again_and_again_ends_as_an_unbroken_one() {
    let scenario = parse(STARTER, &[]);
    let options = || RunOptions::new().replications(200);
    let base = "teams.day.base_km=0..40:10";
    assert_resumes("sweep.csv", 250, |out, observer| {
        Sweep::new(&scenario)
            .vary(base)
            .options(options())
            .out(out)
            .resume()
            .run(observer)
    });
    assert_resumes("sweep.csv", 100, |out, observer| {
        Sweep::new(&scenario)
            .vary(base)
            .precision_pct(0.3)
            .out(out)
            .resume()
            .run(observer)
    });
    assert_resumes("sensitivity.csv", 100, |out, observer| {
        Sensitivity::new(&scenario)
            .vary(base)
            .options(options())
            .out(out)
            .resume()
            .run(observer)
    });
    assert_resumes("samples.csv", 250, |out, observer| {
        Uncertainty::new(&scenario, 5)
            .vary("teams.day.base_km=0..40")
            .options(options())
            .out(out)
            .resume()
            .run(observer)
    });
    assert_resumes("optimum.csv", 40, |out, observer| {
        let job = Optimise::new(&scenario)
            .vary(base)
            .vary("teams.standby.count=0,1")
            .choose("longer_shifts");
        job.options(options()).out(out).resume().run(observer)
    });
    assert_resumes("calibration.csv", 100, |out, observer| {
        let job = Calibrate::new(&scenario)
            .adjust("elements.switch.corrective_repair.mean")
            .observed("unavailability_pct", 0.6);
        job.options(options()).out(out).resume().run(observer)
    });
}

#[test]
#[ignore = "slow"]
fn a_sweep_killed_twenty_times_gives_the_bytes_of_an_unbroken_one() {
    let desk = Desk::with(CASE_STUDY);
    let sweep = "sweep line.toml --only surveillance_system --vary teams.day.base_km=380..476:4 --replications 300";
    let mut random = SplitMix64::seed_from_u64(1);
    for kill in 0..20 {
        let before = saved(&desk);
        let job = Background::start(&desk, &format!("{sweep} --threads 1 --resume --out out"));
        // Every other kill comes after a new checkpoint, however slow the machine.
        wait_until(|| kill % 2 == 0 || saved(&desk) > before);
        sleep(Duration::from_millis(random.random_range(0..300)));
        job.kill();
        assert!(saved(&desk) >= before);
    }
    assert_says(
        &desk.succeeds(&format!("{sweep} --resume --out out")).err,
        &["Resuming after"],
    );
    desk.succeeds(&format!("{sweep} --out unbroken"));
    for file in ["sweep.csv", "report.html"] {
        assert!(
            desk.read(&format!("out/{file}")) == desk.read(&format!("unbroken/{file}")),
            "{file}"
        );
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_study_is_resumed_only_as_itself_and_never_lost() {
    let desk = Desk::with(STARTER);
    let endless = format!("{SWEEP} --out out --replications 1000000000");
    let job = Background::start(&desk, &endless);
    wait_until(|| saved(&desk) > 0);
    assert_says(&job.signal("INT", 130).err, &["Interrupted", "--resume"]);
    assert_eq!(desk.list("out"), ["study-checkpoint.json"]);

    let other = format!("{SWEEP} --out out --replications 2 --set teams.day.pace=2");
    let said = desk.fails(2, &format!("{other} --resume"));
    assert_says(
        &said,
        &[
            "another study",
            "teams.day.pace",
            "number of replications",
            "--force",
        ],
    );
    assert_says(
        &desk.succeeds(&other).err,
        &["unfinished `sweep`", "previous/"],
    );
    assert_eq!(desk.list("out/previous"), ["study-checkpoint.json"]);

    desk.write(CHECKPOINT, "{}");
    assert_says(&desk.fails(2, &format!("{other} --resume")), &["damaged"]);
    desk.succeeds(&format!("{other} --resume --force"));
}

#[test]
fn at_a_time_limit_a_sweep_gives_its_finished_points_and_a_search_keeps_its_place() {
    let desk = Desk::with(STARTER);
    let sweep =
        "sweep line.toml --vary simulation.replications=2,1000000000 --time-limit 3s --out out";
    assert_says(
        &desk.succeeds(sweep).err,
        &["partial", "after 1 of the 2 points"],
    );
    assert_eq!(desk.json("out/run.json")["partial"], true);
    assert!(
        desk.read("out/sweep.csv")
            .lines()
            .skip(1)
            .all(|row| row.starts_with("2,"))
    );
    assert!(saved(&desk) > 4);
    let search = "optimise line.toml --vary teams.day.count=1,2 --replications 1000000000 --time-limit 2s --out best";
    assert_says(
        &desk.succeeds(search).err,
        &["Stopped at the time limit", "--resume"],
    );
    assert_eq!(desk.list("best"), ["study-checkpoint.json"]);
}

#[test]
fn the_shards_of_a_sweep_merge_to_the_bytes_of_an_unbroken_one() {
    let desk = Desk::with(STARTER);
    let sweep = format!("{SWEEP} --precision 0.4% --seed 3");
    desk.succeeds(&format!("{sweep} --out whole"));
    for shard in 1..=3 {
        desk.succeeds(&format!("{sweep} --shard {shard}/3 --out {shard}"));
    }
    desk.succeeds(&format!("{SWEEP} --replications 2 --shard 3/3 --out other"));
    assert_says(
        &desk
            .succeeds(&format!("{sweep} --shard 2/3 --out 2 --resume"))
            .err,
        &["Resuming"],
    );
    std::fs::remove_file(desk.path("line.toml")).unwrap();
    desk.succeeds("merge 3 1 2 --out merged");
    for file in ["sweep.csv", "report.html"] {
        assert!(
            desk.read(&format!("merged/{file}")) == desk.read(&format!("whole/{file}")),
            "{file}"
        );
    }
    assert_says(
        &desk.fails(2, "merge 1 2 --out gap"),
        &["shard 3/3 is missing", "sweep --shard"],
    );
    assert_says(
        &desk.fails(2, "merge 1 2 2 3 --out twice"),
        &["given twice"],
    );
    assert_says(
        &desk.fails(2, "merge 1 2 other --out mixed"),
        &["not shards of one sweep", "the seed"],
    );
    assert_says(
        &desk.succeeds("merge 1 2 --partial --out part").err,
        &["7 of the 10 points"],
    );
}
