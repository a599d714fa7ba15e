//! Keeps a replication from running without end.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Time;
use crate::error::Error;

/// Why a replication gave up.
#[derive(Debug)]
pub(crate) enum Halt {
    /// Its result is no longer wanted.
    Abandoned,
    /// The model cannot be simulated.
    Refused(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// Counts a replication's events, and now and then checks that it is getting somewhere.
pub(crate) struct Watchdog<'a> {
    abandon: &'a AtomicBool,
    end: Time,
    events: u64,
    last_judged: Time,
}

impl<'a> Watchdog<'a> {
    const EVENTS_BETWEEN_CHECKS: u64 = 1 << 14;
    /// Many events may rightly fall together, so the pace is judged only over so many.
    const EVENTS_JUDGED: u64 = 1 << 25;
    const MOST_EVENTS: f64 = 2e10;

    pub(crate) fn new(abandon: &'a AtomicBool, end: Time) -> Self {
        Self {
            abandon,
            end,
            events: 0,
            last_judged: Time::ZERO,
        }
    }

    pub(crate) fn events(&self) -> u64 {
        self.events
    }

    #[inline]
    pub(crate) fn count_event(&mut self, now: Time) -> Result<(), Halt> {
        self.events += 1;
        if self.events.is_multiple_of(Self::EVENTS_BETWEEN_CHECKS) {
            return self.check(now);
        }
        Ok(())
    }

    #[cold]
    fn check(&mut self, now: Time) -> Result<(), Halt> {
        if self.abandon.load(Ordering::Relaxed) {
            return Err(Halt::Abandoned);
        }
        if !self.events.is_multiple_of(Self::EVENTS_JUDGED) {
            return Ok(());
        }
        let covered = now - std::mem::replace(&mut self.last_judged, now);
        if Self::EVENTS_JUDGED as f64 * (self.end - now).as_f64()
            > Self::MOST_EVENTS * covered.as_f64()
        {
            return Err(Error::input(format!(
                    "time is hardly advancing: at {now} of {}, the last {} million events covered {covered}",
                    self.end,
                    Self::EVENTS_JUDGED / 1_000_000)).remedy("look for a law or an interval with the wrong unit, or shorten the horizon").into());
        }
        Ok(())
    }
}
