//! Stands by a run: saves it, tells of it, and stops it when the time is up or the caller says so.

use std::time::{Duration, Instant};

use crate::error::Result;
use crate::jobs::{Observer, Progress};
use crate::report::replications;
use crate::store::Keeper;
use crate::study::{Headlines, Run, Status, Study, Watcher};

/// The gap between checkpoints is a quarter of the time run so far, within these bounds.
const SAVE_GAPS: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(20)];
/// A network disk may fail for a moment. One that keeps failing would waste the night.
const SAVE_ATTEMPTS: u32 = 3;
const MOST_TIME_TO_WRITE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) struct Deadline {
    started: Instant,
    limit: Option<Duration>,
}

impl Deadline {
    pub(super) fn new(started: Instant, limit: Option<Duration>) -> Self {
        // A twentieth of the time is kept back for writing the results.
        let limit = limit.map(|limit| limit - (limit / 20).min(MOST_TIME_TO_WRITE));
        Self { started, limit }
    }

    fn time_left(self) -> Option<Duration> {
        self.limit
            .map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    pub(super) fn is_half_spent(self) -> bool {
        self.limit
            .is_some_and(|limit| self.started.elapsed() > limit / 2)
    }
}

pub(super) struct Watch<'a, 'f> {
    study: &'a Study,
    keeper: Option<&'a mut Keeper<'f>>,
    deadline: Deadline,
    observer: &'a dyn Observer,
    keeps_rows: bool,
    /// The replications that earlier sittings did.
    resumed: u64,
    /// The replications in the last checkpoint, and when the next is due.
    saved: u64,
    next_save: Duration,
    failed_saves: u32,
}

impl<'a, 'f> Watch<'a, 'f> {
    pub(super) fn new(
        study: &'a Study,
        run: &Run,
        keeper: Option<&'a mut Keeper<'f>>,
        deadline: Deadline,
        per_replication: bool,
        observer: &'a dyn Observer,
    ) -> Self {
        Self {
            study,
            keeps_rows: per_replication
                || keeper
                    .as_ref()
                    .is_some_and(|keeper| keeper.rows().is_some()),
            keeper,
            deadline,
            observer,
            resumed: run.done(),
            saved: run.done(),
            next_save: SAVE_GAPS[0],
            failed_saves: 0,
        }
    }

    fn save_if_due(&mut self, run: &Run) -> Result<()> {
        let elapsed = self.deadline.started.elapsed();
        let is_due = elapsed >= self.next_save && run.done() > self.saved;
        let Some(keeper) = self.keeper.as_mut().filter(|_| is_due) else {
            return Ok(());
        };
        match keeper.save(run) {
            Ok(()) => {
                self.saved = run.done();
                self.failed_saves = 0;
            }
            Err(error) if self.failed_saves + 1 == SAVE_ATTEMPTS => return Err(error),
            Err(_) => {
                self.failed_saves += 1;
                self.observer.warning(
                    "a checkpoint could not be written; trying again shortly. Check the disk.",
                );
            }
        }
        // A large checkpoint takes a while, and must not take over the run.
        let took = self.deadline.started.elapsed() - elapsed;
        self.next_save = elapsed
            + (elapsed / 4)
                .max(took * 20)
                .clamp(SAVE_GAPS[0], SAVE_GAPS[1]);
        Ok(())
    }
}

impl Watcher for Watch<'_, '_> {
    fn wants_headlines(&self) -> bool {
        self.keeps_rows
    }

    fn batch_done(&mut self, headlines: &[Headlines]) -> Result<()> {
        let Some(keeper) = self.keeper.as_mut().filter(|_| self.keeps_rows) else {
            return Ok(());
        };
        if keeper.rows().is_none() {
            keeper.append_rows(&replications::header(self.study))?;
        }
        keeper.append_rows(&replications::rows(self.study, headlines))
    }

    fn review(&mut self, run: &Run) -> Result<Option<Status>> {
        let time_left = self.deadline.time_left();
        if self.observer.is_cancelled() {
            return Ok(Some(Status::Interrupted));
        }
        if time_left == Some(Duration::ZERO) {
            return Ok(Some(Status::TimeLimit));
        }
        self.save_if_due(run)?;
        self.observer.progress(&Progress {
            done: run.done(),
            resumed: self.resumed,
            expected: run.expected(),
            precision_pct: run.precision_pct(),
            time_left,
        });
        Ok(None)
    }
}
