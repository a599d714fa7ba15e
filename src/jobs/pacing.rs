//! When a long job saves its checkpoint, and when its time is up.

use std::time::{Duration, Instant};

use super::Observer;
use crate::error::Result;
use crate::study::Status;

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

    pub(super) fn time_left(self) -> Option<Duration> {
        self.limit
            .map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// Why the job must stop now, if it must.
    pub(super) fn reason_to_stop(self, observer: &dyn Observer) -> Option<Status> {
        if observer.is_cancelled() {
            return Some(Status::Interrupted);
        }
        (self.time_left() == Some(Duration::ZERO)).then_some(Status::TimeLimit)
    }

    pub(super) fn is_half_spent(self) -> bool {
        self.limit
            .is_some_and(|limit| self.started.elapsed() > limit / 2)
    }
}

pub(super) struct Saves {
    started: Instant,
    /// The replications in the last checkpoint, and when the next is due.
    saved: u64,
    next: Duration,
    failed: u32,
}

impl Saves {
    pub(super) fn new(deadline: Deadline, saved: u64) -> Self {
        Self {
            started: deadline.started,
            saved,
            next: SAVE_GAPS[0],
            failed: 0,
        }
    }

    /// For a job that has `done` so many replications.
    pub(super) fn save_if_due(
        &mut self,
        done: u64,
        observer: &dyn Observer,
        save: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let elapsed = self.started.elapsed();
        if elapsed < self.next || done <= self.saved {
            return Ok(());
        }
        match save() {
            Ok(()) => {
                self.saved = done;
                self.failed = 0;
            }
            Err(error) if self.failed + 1 == SAVE_ATTEMPTS => return Err(error),
            Err(_) => {
                self.failed += 1;
                observer.warning(
                    "a checkpoint could not be written; trying again shortly. Check the disk.",
                );
            }
        }
        // A large checkpoint takes a while, and must not take over the run.
        let took = self.started.elapsed() - elapsed;
        self.next = elapsed
            + (elapsed / 4)
                .clamp(SAVE_GAPS[0], SAVE_GAPS[1])
                .max(took * 20);
        Ok(())
    }
}
