//! The result files, and what happens to those of earlier runs.

use crate::support::{Desk, STARTER, assert_says};

#[test]
fn the_files_have_their_promised_columns_and_agree_with_each_other() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --seed 7 --replications 30 --set simulation.horizon=5years");
    let [ranking, metrics] = desk.tables("output/line");
    let rows: Vec<Vec<&str>> = ranking
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(
        rows[0].join(","),
        "rank,strategy,label,unavailability_pct,unavailability_low_pct,unavailability_high_pct,\
         reduction_pct,reduction_low_pct,reduction_high_pct,mtbf_h,mft_h,beats_next,replications"
    );
    assert_eq!(
        [&rows[1][..2], &rows[1][11..]].concat(),
        ["1", "longer_shifts", "yes", "30"]
    );
    assert_eq!(
        [&rows[2][..2], &rows[2][11..]].concat(),
        ["2", "current", "", "30"]
    );
    assert!(metrics.starts_with("strategy,scope,item,metric,value,low,high\n"));
    for (name, cells) in [
        ("unavailability_pct", 3..6),
        ("reduction_pct", 6..9),
        ("mtbf_h", 9..10),
        ("mft_h", 10..11),
    ] {
        assert_says(
            &metrics,
            &[&format!(
                "\nlonger_shifts,line,,{name},{}",
                rows[1][cells].join(",")
            )],
        );
    }

    let record = desk.json("output/line/run.json");
    assert_eq!(
        [&record["format"], &record["seed"], &record["replications"]],
        [1, 7, 30]
    );
    assert_eq!(record["overrides"][0], "simulation.horizon=5years");
    assert_eq!(record["scenario"]["simulation"]["horizon"], "5years");
    assert!(record["events"].as_u64().unwrap() > 0 && record["elapsed_s"].as_f64().unwrap() > 0.0);
}

#[test]
fn the_hash_follows_the_model_and_not_comments_or_the_seed() {
    let desk = Desk::with(STARTER);
    let hash = |options: &str| {
        desk.succeeds(&format!("run line.toml --replications 2 {options}"));
        desk.json("output/line/run.json")["scenario_hash"].clone()
    };
    let first = hash("");
    desk.write("line.toml", format!("# A comment\n{STARTER}"));
    assert_eq!(first, hash("--set simulation.seed=5"));
    assert_ne!(first, hash("--set teams.day.count=2"));
}

#[test]
fn earlier_results_are_kept_and_other_files_left_alone() {
    let desk = Desk::with(STARTER);
    desk.write("out/notes.csv", "mine");
    desk.write("out/previous/notes.txt", "mine too");
    let tables = [1, 2, 3, 4].map(|seed| {
        desk.succeeds(&format!("run line.toml --out out --seed {seed}"));
        desk.tables("out")
    });
    assert_eq!(
        ["out/previous/1", "out/previous/2", "out/previous", "out"]
            .map(|folder| desk.tables(folder)),
        tables
    );
    assert_eq!(desk.json("out/previous/run.json")["seed"], 3);
    assert_eq!(
        [
            desk.read("out/notes.csv"),
            desk.read("out/previous/notes.txt")
        ],
        ["mine", "mine too"]
    );
    assert!(desk.list("out").iter().all(|name| !name.starts_with('.')));

    desk.fails(2, "run line.toml --out out --set teams.day.count=-1");
    assert_eq!(desk.tables("out"), tables[3]);
}

#[test]
fn a_folder_that_cannot_be_written_is_reported_before_the_run() {
    let desk = Desk::with(STARTER);
    let endless = "run line.toml --replications 1000000000000";
    assert_says(
        &desk.fails(1, &format!("{endless} --out line.toml/out")),
        &["cannot write line.toml/out"],
    );
    desk.write("out/previous", "a file");
    assert_says(
        &desk.fails(1, &format!("{endless} --out out")),
        &["is in the way"],
    );
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let label = "strategies.longer_shifts.label = '@SUM(1), \"x\"'";
    let desk = Desk::with(&format!("{}{label}", STARTER.replace("north", "'=1+1'")));
    desk.succeeds("run line.toml --out out");
    let [ranking, metrics] = desk.tables("out");
    assert_says(&ranking, &[",\"'@SUM(1), \"\"x\"\"\","]);
    assert_says(&metrics, &["current,sector,'=1+1,mtbf_h,"]);
}

/// The C compiler that links the build also makes an `flock` that gives each answer.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_file_system_without_locks_is_used_with_a_warning() {
    use std::process::Command;

    use crate::support::Printed;

    let desk = Desk::with(STARTER);
    assert_eq!(desk.succeeds("run line.toml --out locked --quiet").err, "");
    desk.write(
        "flock.c",
        "#include <errno.h>\nint flock(int file, int how) { errno = ANSWER; return -1; }",
    );
    for (answer, code, said) in [
        ("ENOLCK", 0, "cannot be locked"),
        ("ENOSYS", 0, "cannot be locked"),
        ("EOPNOTSUPP", 0, "cannot be locked"),
        ("EWOULDBLOCK", 1, "another run is writing"),
    ] {
        let mut compiler = Command::new("cc");
        compiler.args([
            "-shared",
            "-fPIC",
            "flock.c",
            "-o",
            "flock.so",
            &format!("-DANSWER={answer}"),
        ]);
        Printed::expecting(0, compiler.current_dir(desk.path(".")).output().unwrap());
        let mut run = desk.command(&format!("run line.toml --out {answer}"));
        let printed = Printed::expecting(
            code,
            run.env("LD_PRELOAD", desk.path("flock.so"))
                .output()
                .unwrap(),
        );
        assert_says(&printed.err, &[said]);
        assert!(code != 0 || desk.tables(answer) == desk.tables("locked"));
    }
}
