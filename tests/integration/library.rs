//! What holds of every job of the library.

use fettler::jobs::{Fit, Merge, Observer, Outage, Report, Run, Slurm, Sweep};
use fettler::{RunOptions, Scenario};

use crate::support::{Desk, STARTER, project};

struct Cancelled;

impl Observer for Cancelled {
    fn is_cancelled(&self) -> bool {
        true
    }
}

#[test]
fn a_cancelled_job_says_so_and_writes_no_results() {
    let desk = Desk::with(STARTER);
    desk.succeeds("run line.toml --replications 2 --shard 1/1 --out shard");
    let line = Scenario::load(desk.path("line.toml")).unwrap();
    let grid = Scenario::load(project().join("scenarios/rail-power.toml")).unwrap();
    let out = desk.path("out");
    let run = Run::new(&line)
        .options(RunOptions::new().replications(2))
        .out(&out);
    let records = project().join("tests/samples/motors.csv");
    let errors = [
        Report::new(desk.path("shard"))
            .out(&out)
            .run(&Cancelled)
            .err(),
        Merge::new([desk.path("shard")])
            .out(&out)
            .run(&Cancelled)
            .err(),
        Fit::new(records).out(&out).run(&Cancelled).err(),
        Sweep::new(&line)
            .vary("teams.day.count=1,2")
            .out(&out)
            .run(&Cancelled)
            .err(),
        Outage::new(&grid).out(&out).rank(1, &Cancelled).err(),
        Slurm::new(run, 2, "fettler").submit(&Cancelled).err(),
    ];
    for (job, error) in errors.into_iter().enumerate() {
        assert!(error.is_some_and(|error| error.is_cancelled()), "job {job}");
    }
    assert!(!out.join("run.json").exists() && !out.join("slurm").exists());
}
