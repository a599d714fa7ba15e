//! How a caller follows a job, and stops it.

use std::time::Duration;

use crate::error::{Error, Result};
use crate::explore::{Step, Supervisor};

/// Follows a job. Every method does nothing by default, and `&()` follows nothing.
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
/// use fettler::jobs::{Observer, Progress, Run};
///
/// /// Stops a run once it has done some replications.
/// struct Impatient(AtomicU64);
///
/// impl Observer for Impatient {
///     fn progress(&self, progress: &Progress) {
///         self.0.store(progress.done, Relaxed);
///     }
///
///     fn is_cancelled(&self) -> bool {
///         self.0.load(Relaxed) >= 10
///     }
/// }
///
/// let scenario = fettler::Scenario::load("scenarios/starter.toml")?;
/// let endless = fettler::RunOptions::new().replications(1_000_000_000);
/// let results = Run::new(&scenario).options(endless).run(&Impatient(0.into()))?;
/// assert!(!results.is_complete() && results.replications() >= 10);
/// # Ok::<(), fettler::Error>(())
/// ```
pub trait Observer: Sync {
    /// Called some twenty times a second while there are replications to count.
    fn progress(&self, _progress: &Progress) {}

    /// Something that is worth knowing before the job ends, such as a column that is ignored.
    fn warning(&self, _warning: &str) {}

    /// What the job is doing, where that may be unexpected, such as resuming.
    fn notice(&self, _notice: &str) {}

    /// Asked often, perhaps from several threads. Once it is true the job ends soon: a run with what
    /// it has so far, and any other job with an error that [says so](Error::is_cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// How far a job has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The replications done. A run counts those of one strategy, and other jobs those of them all.
    pub done: u64,
    /// Those among them that a checkpoint held.
    pub resumed: u64,
    /// How many there will be in the end, if that can be told. With a precision it is a guess.
    pub expected: Option<u64>,
    /// A run's widest half-width so far, as a percentage of its value.
    pub precision_pct: Option<f64>,
    /// What is left of a run's time limit.
    pub time_left: Option<Duration>,
}

pub(super) fn warn_of(warnings: &[String], observer: &dyn Observer) {
    warnings
        .iter()
        .for_each(|warning| observer.warning(warning));
}

pub(super) fn go_on(observer: &dyn Observer) -> Result<()> {
    if observer.is_cancelled() {
        Err(Error::cancelled())
    } else {
        Ok(())
    }
}

/// Lets an observer follow runs that keep no checkpoint.
pub(super) struct Following<'a>(pub(super) &'a dyn Observer);

impl Supervisor for Following<'_> {
    fn review(&self, done: u64, _: Option<&Step<'_>>) -> Result<()> {
        self.0.progress(&Progress {
            done,
            ..Progress::default()
        });
        go_on(self.0)
    }
}
