//! Job arrays. `.ci/with-slurm` provides the cluster for the ignored tests.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::background::{killed_run, saved, wait_until};
use crate::long_studies::SWEEP;
use crate::support::{CASE_STUDY, Desk, Printed, STARTER, URBAN_LINE, assert_says};

const AWKWARD: &str = r#"--out "it's $(touch owned) `here`" --set "name=a'b; touch owned" --seed 5 --per-replication"#;
const AWKWARD_OUT: &str = "it's $(touch owned) `here`";

fn slurm(command: &str) -> String {
    Printed::expecting(
        0,
        Command::new("sh").args(["-c", command]).output().unwrap(),
    )
    .out
}

/// The ids of the array and of the merge job.
fn jobs(printed: &Printed) -> Vec<String> {
    let ids = printed
        .out
        .lines()
        .filter_map(|line| line.split_once("as job "));
    ids.map(|(_, id)| id.trim_end_matches('.').to_owned())
        .collect()
}

fn wait_for(job: &str) {
    wait_until(|| slurm(&format!("squeue --noheader --jobs={job}")).is_empty());
}

pub(crate) fn install(desk: &Desk, program: &str, script: &str) {
    let file = format!("bin/{program}");
    desk.write(&file, script);
    fs::set_permissions(desk.path(&file), fs::Permissions::from_mode(0o755)).unwrap();
}

/// A stand-in for `sbatch` that notes its arguments, and runs the script once for each of three tasks.
fn install_stand_in(desk: &Desk) {
    let stand_in = "#!/bin/sh\nprintf '<%s>' \"$@\" >>given\ncat >job\n\
        if grep -q -- --array job; then tasks='1 2 3'; else tasks=none; fi\n\
        for task in $tasks; do SLURM_ARRAY_TASK_ID=$task sh job >&2; done\necho '77;cluster'\n";
    install(desk, "sbatch", stand_in);
}

#[test]
fn the_jobs_read_copies_of_the_data_files_too() {
    let desk = Desk::new();
    desk.succeeds("example rail-power");
    desk.write(
        "study/line.toml",
        desk.read("rail-power.toml")
            .replace("\"gb29/", "\"../gb29/"),
    );
    install_stand_in(&desk);
    let path = format!(
        "{}:{}",
        desk.path("bin").display(),
        std::env::var("PATH").unwrap()
    );
    Printed::expecting(
        0,
        desk.command("run study/line.toml --replications 3 --slurm 3 --out out")
            .env("PATH", path)
            .output()
            .unwrap(),
    );
    desk.succeeds("run study/line.toml --replications 3 --out whole");
    assert!(desk.tables("out") == desk.tables("whole"));
    assert_eq!(desk.list("out/slurm").len(), 1);
}

fn run_with_stand_in(desk: &Desk, script: &str) {
    install_stand_in(desk);
    let mut shell = Command::new("sh");
    shell
        .current_dir(desk.path("."))
        .args(["-c", &format!("PATH=bin:$PATH\n{script}")]);
    Printed::expecting(0, shell.output().unwrap());
}

#[test]
fn the_printed_script_runs_the_study_and_keeps_users_text_as_text() {
    let desk = Desk::with(STARTER);
    let script = desk
        .succeeds(&format!(
            "run line.toml --slurm 3 --dry-run {AWKWARD} -- --time=10 '--comment=a $b'"
        ))
        .out;
    assert_eq!(desk.list("."), ["line.toml"]);
    assert_says(
        &script,
        &["#SBATCH --array=1-3", "#SBATCH --requeue", "--resume"],
    );

    run_with_stand_in(&desk, &script);

    assert_says(
        &desk.read("given"),
        &["<--time=10><--comment=a $b><--dependency=afterany:77>"],
    );
    desk.succeeds("run line.toml --seed 5 --out whole");
    assert_eq!(desk.tables(AWKWARD_OUT), desk.tables("whole"));
    assert!(!desk.path("owned").exists());
}

#[test]
fn what_would_fail_in_the_night_is_refused_at_once() {
    let desk = Desk::with(URBAN_LINE);
    killed_run(&desk, "--shard 2/2");
    fs::create_dir(desk.path("night")).unwrap();
    fs::rename(desk.path("out"), desk.path("night/shard-2-of-2")).unwrap();
    for (options, words) in [
        ("--out night", "unfinished"),
        ("--out night --resume --seed 2", "the seed is 1"),
        ("--set teams.dya.count=2", "did you mean"),
        ("--set 'name=two\nlines'", "on one line"),
        ("-- --array=1-9", "--slurm sets the array"),
    ] {
        assert_says(
            &desk.fails(2, &format!("run line.toml --slurm 2 --dry-run {options}")),
            &[words],
        );
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_real_array_gives_the_bytes_of_one_run() {
    let desk = Desk::with(CASE_STUDY);
    desk.succeeds("run line.toml --replications 100 --seed 5 --per-replication --out whole");
    let jobs = jobs(&desk.succeeds(&format!(
        "run line.toml --replications 100 --slurm 3 {AWKWARD} -- --time=7"
    )));
    desk.write("line.toml", "edited after submission");
    assert_says(
        &slurm(&format!("scontrol show job {}", jobs[0])),
        &["TimeLimit=00:07:00"],
    );
    wait_for(&jobs[1]);
    assert_eq!(desk.tables(AWKWARD_OUT), desk.tables("whole"));
    assert_eq!(
        desk.read(&format!("{AWKWARD_OUT}/replications.csv")),
        desk.read("whole/replications.csv")
    );

    desk.write("line.toml", STARTER);
    assert_says(
        &desk.fails(1, "run line.toml --slurm 2 -- --partition=absent"),
        &["invalid partition", "--dry-run"],
    );
}

#[test]
#[ignore = "needs Slurm"]
fn a_requeued_task_resumes() {
    let desk = Desk::with(CASE_STUDY);
    let run = "run line.toml --replications 1600";
    let jobs = jobs(&desk.succeeds(&format!("{run} --out out --slurm 2")));
    wait_until(|| saved(&desk, "out/shard-1-of-2") > 0);
    slurm(&format!("scontrol requeue {}_1", jobs[0]));
    wait_for(&jobs[1]);
    assert_says(
        &desk.read("out/slurm/shard-1.log"),
        &["interrupted", "Resuming after"],
    );
    desk.succeeds(&format!("{run} --out whole"));
    assert_eq!(desk.tables("out"), desk.tables("whole"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_real_second_submission_replaces_one_that_is_still_queued() {
    let desk = Desk::with(STARTER);
    let submit = "run line.toml --out out --slurm 2 -- --hold";
    let first = jobs(&desk.succeeds(submit));
    desk.write("line.toml", STARTER.replace("north", "east"));
    let second = jobs(&desk.succeeds(submit));
    for jobs in [first, second] {
        slurm(&format!("scontrol release {}", jobs.join(",")));
        wait_for(&jobs[1]);
    }
    desk.succeeds("run line.toml --out whole");
    assert_eq!(desk.tables("out"), desk.tables("whole"));
    assert_says(
        &desk.read("out/slurm/merge.log"),
        &["not of the latest submission"],
    );
}

/// The cluster's `MaxArraySize` is 5.
#[test]
#[ignore = "needs Slurm"]
fn real_arrays_are_divided_and_throttled_and_may_be_asked_to_be_quiet() {
    let desk = Desk::with(STARTER);
    let mut submit = desk.command("run line.toml --out out --slurm 6 -- -HQ --array=%2");
    let jobs = jobs(&Printed::expecting(
        0,
        submit.env("SBATCH_ARRAY_INX", "0-1").output().unwrap(),
    ));
    let show = |job: usize| slurm(&format!("scontrol show job {}", jobs[job]));
    assert_says(&show(0), &["ArrayTaskId=1-4%2"]);
    assert_says(
        &show(1),
        &["ArrayTaskId=1-2%2", &format!("afterany:{}_*", jobs[0])],
    );
    assert!(!show(2).contains("ArrayTaskId"));
    slurm(&format!("scontrol release {}", jobs.join(",")));
    wait_for(&jobs[2]);
    desk.succeeds("run line.toml --out whole");
    assert_eq!(desk.tables("out"), desk.tables("whole"));
}

#[test]
fn the_printed_script_runs_a_sweep() {
    let desk = Desk::with(STARTER);
    let sweep = format!(
        "{SWEEP} --replications 40 --seed 5 --only longer_shifts --vary \"name=it's,$(touch owned)\""
    );
    let script = desk
        .succeeds(&format!("{sweep} --slurm 3 --dry-run --out out"))
        .out;
    run_with_stand_in(&desk, &script);
    desk.succeeds(&format!("{sweep} --out whole"));
    assert!(desk.read("out/sweep.csv") == desk.read("whole/sweep.csv"));
    assert!(!desk.path("owned").exists());
    assert_says(
        &desk.fails(2, &format!("{SWEEP} --slurm 11 --dry-run")),
        &["10 points cannot be divided"],
    );
}

#[test]
#[ignore = "needs Slurm"]
fn a_sweep_as_a_real_array_gives_the_bytes_of_an_unbroken_one() {
    let desk = Desk::with(STARTER);
    let sweep = format!("{SWEEP} --precision 0.2%");
    wait_for(&jobs(&desk.succeeds(&format!("{sweep} --slurm 4 --out out")))[1]);
    desk.succeeds(&format!("{sweep} --out whole"));
    assert!(desk.read("out/sweep.csv") == desk.read("whole/sweep.csv"));
}
