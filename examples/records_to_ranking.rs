//! From failure records to a ranking, through the library alone.
//!
//! Run it in a clone with `cargo run --example records_to_ranking`.

use std::error::Error;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fettler::jobs::{Fit, Observer, Progress, Run, Sweep};
use fettler::{RunOptions, Scenario};

/// Shows how far a job has come, and cancels it after so many replications.
struct Meter {
    done: AtomicU64,
    patience: u64,
}

impl Meter {
    fn new(patience: u64) -> Self {
        Self {
            done: AtomicU64::new(0),
            patience,
        }
    }
}

impl Observer for Meter {
    fn progress(&self, progress: &Progress) {
        self.done.store(progress.done, Relaxed);
        if let Some(expected) = progress.expected {
            eprint!("{} of {expected}\r", progress.done);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.done.load(Relaxed) >= self.patience
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let fitted = Fit::new("tests/samples/motors.csv").run(&())?;
    let law = fitted[0].toml.as_ref().ok_or("no law suits the records")?;
    println!("The records give {law}");

    let mut scenario = Scenario::load("scenarios/starter.toml")?;
    scenario.set("elements.switch.shock_failure", law)?;

    let meter = Meter::new(u64::MAX);
    let points = Sweep::new(&scenario)
        .vary("monitoring.call_delay=0min..60min:30min")
        .options(RunOptions::new().replications(2000))
        .run(&meter)?;
    assert!(meter.done.load(Relaxed) > 0);
    for point in points.iter() {
        let best = &point.ranking[0];
        println!(
            "With calls after {}, {} is best, at {:.3} %",
            point.values[0], best.strategy, best.headline.value
        );
    }

    let folder = tempfile::tempdir()?;
    let run = |replications| {
        Run::new(&scenario)
            .options(RunOptions::new().replications(replications))
            .out(folder.path())
    };
    let cancelled = run(1_000_000_000).run(&Meter::new(100))?;
    assert!(!cancelled.is_complete());

    let replications = cancelled.replications() + 100;
    let resumed = run(replications).resume().run(&())?;
    let unbroken = scenario.run(&RunOptions::new().replications(replications))?;
    assert_eq!(resumed.metrics(), unbroken.metrics());
    println!("{resumed}");
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
