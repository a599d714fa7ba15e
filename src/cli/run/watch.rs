//! Stands by a run: saves it, shows it, and stops it when the time is up or the user says so.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::progress::Progress;
use crate::error::{Error, Result};
use crate::report::replications;
use crate::store::Keeper;
use crate::study::{Headlines, Run, Status, Study, Watcher};

/// The gap between checkpoints is a quarter of the time run so far, within these bounds.
const SAVE_GAPS: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(20)];
/// A network disk may fail for a moment. One that keeps failing would waste the night.
const SAVE_ATTEMPTS: u32 = 3;
const MOST_TIME_TO_WRITE: Duration = Duration::from_secs(10);

/// The two reasons to stop early.
pub(super) struct Alarm {
    started: Instant,
    limit: Option<Duration>,
    interrupted: Arc<AtomicBool>,
}

impl Alarm {
    /// A hang-up is left alone, so that `nohup` keeps working.
    pub(super) fn set(started: Instant, limit: Option<Duration>) -> Result<Self> {
        let interrupted = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))
                .map_err(|cause| Error::system(format!("cannot catch interruptions: {cause}")))?;
        }
        // A twentieth of the time is kept back for writing the results.
        let limit = limit.map(|limit| limit - (limit / 20).min(MOST_TIME_TO_WRITE));
        Ok(Self {
            started,
            limit,
            interrupted,
        })
    }

    fn time_left(&self) -> Option<Duration> {
        self.limit
            .map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    pub(super) fn is_half_spent(&self) -> bool {
        self.limit
            .is_some_and(|limit| self.started.elapsed() > limit / 2)
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

pub(super) struct Watch<'a, 'f> {
    study: &'a Study,
    keeper: &'a mut Keeper<'f>,
    alarm: &'a Alarm,
    progress: Progress,
    keeps_rows: bool,
    /// The replications in the last checkpoint, and when the next is due.
    saved: u64,
    next_save: Duration,
    failed_saves: u32,
}

impl<'a, 'f> Watch<'a, 'f> {
    pub(super) fn new(
        study: &'a Study,
        run: &Run,
        keeper: &'a mut Keeper<'f>,
        alarm: &'a Alarm,
        arguments: &super::Arguments,
    ) -> Self {
        Self {
            study,
            keeps_rows: arguments.per_replication || keeper.rows().is_some(),
            keeper,
            alarm,
            progress: Progress::new(run, arguments.quiet),
            saved: run.done(),
            next_save: SAVE_GAPS[0],
            failed_saves: 0,
        }
    }

    fn save_if_due(&mut self, run: &Run) -> Result<()> {
        let elapsed = self.alarm.started.elapsed();
        if elapsed < self.next_save || run.done() == self.saved {
            return Ok(());
        }
        match self.keeper.save(run) {
            Ok(()) => (self.saved, self.failed_saves) = (run.done(), 0),
            Err(error) if self.failed_saves + 1 == SAVE_ATTEMPTS => return Err(error),
            Err(_) => {
                self.failed_saves += 1;
                self.progress.warn(
                    "a checkpoint could not be written; trying again shortly. Check the disk.",
                );
            }
        }
        // A large checkpoint takes a while, and must not take over the run.
        let took = self.alarm.started.elapsed() - elapsed;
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
        if !self.keeps_rows {
            return Ok(());
        }
        if self.keeper.rows().is_none() {
            self.keeper.append_rows(&replications::header(self.study))?;
        }
        self.keeper
            .append_rows(&replications::rows(self.study, headlines))
    }

    fn review(&mut self, run: &Run) -> Result<Option<Status>> {
        let left = self.alarm.time_left();
        if self.alarm.is_interrupted() {
            return Ok(Some(Status::Interrupted));
        }
        if left == Some(Duration::ZERO) {
            return Ok(Some(Status::TimeLimit));
        }
        self.save_if_due(run)?;
        self.progress.show(run, left);
        Ok(None)
    }
}
