//! Keeps a replication from running without end.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Time;

/// Why a replication gave up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Halt {
    /// Its result is no longer wanted.
    Abandoned,
    /// The model cannot be simulated.
    Refused { problem: String, remedy: String },
}

/// Counts a replication's events, and now and then checks that it is getting somewhere.
pub(crate) struct Watchdog<'a> {
    abandon: &'a AtomicBool,
    end: Time,
    events: u64,
}

impl<'a> Watchdog<'a> {
    const EVENTS_BETWEEN_CHECKS: u64 = 1 << 14;
    /// Many events may rightly fall early, so the pace is judged only after these.
    const EVENTS_BEFORE_JUDGING: u64 = 30_000_000;
    const MOST_EVENTS: f64 = 2e10;

    pub(crate) fn new(abandon: &'a AtomicBool, end: Time) -> Self {
        Self {
            abandon,
            end,
            events: 0,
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
    fn check(&self, now: Time) -> Result<(), Halt> {
        if self.abandon.load(Ordering::Relaxed) {
            return Err(Halt::Abandoned);
        }
        let hopeless = self.events as f64 * self.end.as_f64() > Self::MOST_EVENTS * now.as_f64();
        if self.events > Self::EVENTS_BEFORE_JUDGING && hopeless {
            return Err(Halt::Refused {
                problem: format!(
                    "time is hardly advancing: {} million events covered {now} of {}",
                    self.events / 1_000_000,
                    self.end
                ),
                remedy: "look for a law or an interval with the wrong unit, or shorten the horizon"
                    .into(),
            });
        }
        Ok(())
    }
}
