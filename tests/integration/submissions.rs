//! What may happen between a submission and its jobs, in a stand-in queue whose jobs the test starts.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::slurm::install;
use crate::support::{Desk, Printed, STARTER, assert_says, project};

/// Keeps each job's script and options under its id, which it prints unless asked to be quiet.
const SBATCH: &str = r#"#!/bin/sh
case " $* " in *" --partition=absent "*) exit 1 ;; esac
mkdir -p queue
job=$(($(ls queue | wc -l) / 2 + 1))
cat >"queue/$job"
echo "$* ${SBATCH_ARRAY_INX:-}" >"queue/$job.options"
case " $* " in *" -Q "* | *" --quiet "*) ;; *) printf 'Welcome to the cluster\n%s;cluster\n' "$job" ;; esac
"#;
const SUBMIT: &str = "run line.toml --out out --slurm 2";

struct Cluster(Desk);

impl Cluster {
    fn new() -> Self {
        let desk = Desk::with(STARTER);
        install(&desk, "sbatch", SBATCH);
        install(
            &desk,
            "scontrol",
            "#!/bin/sh\necho 'MaxArraySize            = 4'",
        );
        Self(desk)
    }

    #[track_caller]
    fn call(&self, code: i32, command: &mut Command) -> Printed {
        let path = format!(
            "{}:{}",
            self.0.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        command.current_dir(self.0.path(".")).env("PATH", path);
        Printed::expecting(code, command.output().unwrap())
    }

    #[track_caller]
    fn submit(&self, arguments: &str) -> Printed {
        self.call(0, &mut self.0.command(arguments))
    }

    /// Runs each task of a job, expecting this code of all. Gives what they said on standard error.
    #[track_caller]
    fn start(&self, job: u32, code: i32) -> String {
        let file = format!("queue/{job}");
        let script = self.0.read(&file);
        let array = script
            .lines()
            .find_map(|line| line.strip_prefix("#SBATCH --array=1-"));
        let tasks: u32 = array.map_or(1, |array| array.split('%').next().unwrap().parse().unwrap());
        let mut said = String::new();
        for task in 1..=tasks {
            let mut shell = Command::new("sh");
            shell
                .arg(&file)
                .env("SLURM_ARRAY_TASK_ID", task.to_string());
            said += &self.call(code, &mut shell).err;
        }
        said
    }

    fn edit(&self) {
        self.0.write("line.toml", STARTER.replace("north", "east"));
    }

    /// That the folder holds what one whole run with these options now gives.
    #[track_caller]
    fn assert_holds(&self, options: &str) {
        self.0
            .succeeds(&format!("run line.toml --out whole {options}"));
        assert_eq!(self.0.tables("out"), self.0.tables("whole"));
    }
}

#[test]
fn the_latest_submission_gets_the_folder_in_whatever_order_the_jobs_start() {
    // Jobs 1 and 2 are the first submission's array and merge, and 3 and 4 the second's.
    for order in [
        [1, 2, 3, 4],
        [1, 3, 2, 4],
        [1, 3, 4, 2],
        [3, 1, 2, 4],
        [3, 1, 4, 2],
        [3, 4, 1, 2],
    ] {
        let cluster = Cluster::new();
        cluster.submit(SUBMIT);
        cluster.edit();
        assert_says(
            &cluster.submit(SUBMIT).out,
            &["replaces an earlier submission"],
        );
        for job in order {
            let said = cluster.start(job, if job < 3 { 2 } else { 0 });
            assert_eq!(said.contains("not of the latest submission"), job < 3);
        }
        cluster.assert_holds("");
    }
}

#[test]
fn a_merge_refuses_the_shards_of_another_run() {
    for other in [
        "--set teams.day.count=2",
        "--seed 2",
        "--replications 8",
        "--only current",
    ] {
        let cluster = Cluster::new();
        cluster.submit(&format!("{SUBMIT} --time-limit 1h"));
        for shard in 1..=2 {
            let out = format!("out/shard-{shard}-of-2");
            cluster.0.succeeds(&format!(
                "run line.toml --shard {shard}/2 --out {out} {other}"
            ));
        }
        assert_says(
            &cluster.start(2, 2),
            &["shard-1-of-2 holds a shard of the run", "this merge is for"],
        );
        assert!(!cluster.0.path("out/ranking.csv").exists());
    }
}

#[test]
fn a_task_refuses_files_that_have_changed_and_were_not_copied() {
    let cluster = Cluster::new();
    let script = cluster.submit(&format!("{SUBMIT} --dry-run")).out;
    cluster.call(0, Command::new("sh").args(["-c", &script]));
    cluster.edit();
    assert_says(
        &cluster.start(1, 2),
        &["has changed since the job was made"],
    );

    let desk = &cluster.0;
    desk.succeeds("example rail-power");
    let tracks = desk.path("gb29/tracks.csv");
    cluster.submit(&format!(
        "run rail-power.toml --slurm 2 --set 'railway.tracks={}'",
        tracks.display()
    ));
    desk.write(
        "gb29/tracks.csv",
        desk.read("gb29/tracks.csv") + "London,Newcastle\n",
    );
    assert_says(
        &cluster.start(3, 2),
        &["has changed since the job was made"],
    );
}

#[test]
fn the_copy_of_a_workbook_gives_the_run_that_was_submitted() {
    let cluster = Cluster::new();
    let sample = project().join("tests/samples/format-1/inventory");
    fs::copy(sample.join("scenario.toml"), cluster.0.path("line.toml")).unwrap();
    fs::copy(sample.join("assets.xlsx"), cluster.0.path("assets.xlsx")).unwrap();
    cluster.submit(SUBMIT);
    cluster.start(1, 0);
    cluster.start(2, 0);
    cluster.assert_holds("");
}

#[test]
fn a_submission_that_fails_leaves_the_folder_to_the_one_before() {
    let cluster = Cluster::new();
    cluster.submit(SUBMIT);
    let refused = format!("{SUBMIT} --seed 2 -- --partition=absent");
    cluster.call(1, &mut cluster.0.command(&refused));
    install(&cluster.0, "sbatch", "#!/bin/sh\ncat >/dev/null");
    let unheard = cluster.call(1, &mut cluster.0.command(&format!("{SUBMIT} --seed 3")));
    assert_says(&unheard.err, &["sbatch printed no job id"]);
    cluster.start(1, 0);
    cluster.start(2, 0);
    cluster.assert_holds("");
}

#[test]
fn shards_beyond_one_array_go_into_others_and_share_a_throttle() {
    for (options, throttle) in [("--quiet", ""), ("-Q --array=1-7%2", "%2")] {
        let cluster = Cluster::new();
        let desk = &cluster.0;
        let mut submit = desk.command(&format!("run line.toml --out out --slurm 7 -- {options}"));
        let printed = cluster.call(0, submit.env("SBATCH_ARRAY_INX", "0-99"));
        assert_says(
            &printed.out,
            &["shards 4 to 6 as job 2.", "merge as job 4."],
        );
        assert_says(
            &desk.read("queue/2"),
            &[&format!("--array=1-3{throttle}\n")],
        );
        assert_eq!(
            desk.read("queue/3.options").contains("afterany:2"),
            !throttle.is_empty()
        );
        assert_says(
            &desk.read("queue/4.options"),
            &["--dependency=afterany:1:2:3 \n"],
        );
        for job in 1..=4 {
            cluster.start(job, 0);
        }
        cluster.assert_holds("");
    }
}

#[test]
fn a_run_without_slurm_takes_the_folder_from_queued_jobs() {
    let cluster = Cluster::new();
    cluster.submit(SUBMIT);
    let printed = cluster.0.succeeds("run line.toml --out out --seed 2");
    assert_says(&(printed.out + &printed.err), &["replaces a submission"]);
    for job in [1, 2] {
        assert_says(&cluster.start(job, 2), &["not of the latest submission"]);
    }
    cluster.assert_holds("--seed 2");
}
