//! The event queue.

mod agenda;
mod event;
#[cfg(test)]
mod tests;

use self::agenda::Agenda;
use self::event::Stamp;
pub(crate) use self::event::{Event, MOST_ACTORS, Phase};
use super::{Chains, Time, WeeklyClock};

/// Half a megabyte of them.
const MOST_BUCKETS: i64 = 1 << 16;
const TIMERS_PER_BUCKET: f64 = 2.0;

/// Gives events by time, then phase, then the order in which they were scheduled or set.
///
/// An event that is near and certain is *scheduled*, in calendar time. One that is far off, and may
/// yet be called off, is a *timer*, set for a reading of a clock such as traffic time. Timers wait
/// unsorted in buckets by that reading, so setting and cancelling take constant time, and only
/// those that come due are converted to calendar time and sorted.
///
/// Once its buffers have grown, the queue allocates nothing.
#[derive(Clone, Debug)]
pub(crate) struct EventQueue<'a> {
    clock: &'a WeeklyClock,
    /// The clock's reading at the end of the run. Later timers are dropped.
    last_reading: Time,
    now: Time,
    sequence: u64,
    agenda: Agenda,
    timers: Vec<Timer>,
    /// Bucket `n` holds the readings above `n` widths, up to `n + 1` widths.
    buckets: Chains,
    width: Time,
    /// The buckets that have been emptied into the agenda.
    opened: i64,
    /// No timer that is still in a bucket fires before this instant.
    open_until: Time,
    /// How many timers came due, which sets the next replication's width.
    came_due: u64,
}

#[derive(Clone, Copy, Debug)]
struct Timer {
    reading: Time,
    stamp: Stamp,
}

impl<'a> EventQueue<'a> {
    /// For runs that last until `end`. Each must begin with [`EventQueue::restart`].
    pub(crate) fn new(clock: &'a WeeklyClock, end: Time) -> Self {
        Self {
            clock,
            last_reading: clock.reading_at(end + Time::SECOND),
            now: Time::ZERO,
            sequence: 0,
            agenda: Agenda::new(),
            timers: Vec::new(),
            buckets: Chains::default(),
            width: Time::WEEK,
            opened: 0,
            open_until: Time::ZERO,
            came_due: (end.ticks() / Time::WEEK.ticks()) as u64,
        }
    }

    /// Goes back to time zero, with no event and no timer.
    pub(crate) fn restart(&mut self) {
        // The width changes only the speed. A power of two of weeks keeps the work's weekly
        // pattern in step with the buckets, which the processor's branch predictor learns.
        let buckets = (self.came_due as f64 / TIMERS_PER_BUCKET).clamp(1.0, MOST_BUCKETS as f64);
        let weeks = self.last_reading.as_f64() / Time::WEEK.as_f64() / buckets;
        self.width =
            Time::nearest(Time::WEEK.as_f64() * weeks.log2().round().exp2()).max(Time::SECOND);
        self.buckets
            .reset(self.last_reading.ticks().div_euclid(self.width.ticks()) as usize + 1);
        self.timers.clear();
        self.agenda.clear();
        (self.now, self.open_until) = (Time::ZERO, Time::ZERO);
        (self.sequence, self.opened, self.came_due) = (0, 0, 0);
    }

    /// The instant of the event that was given last.
    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    #[inline]
    pub(crate) fn schedule(&mut self, time: Time, phase: impl Phase, actor: usize) {
        let stamp = self.stamp(phase, actor);
        self.agenda.push(Event::new(time, stamp));
    }

    /// Admits the next timer, counting from 0.
    pub(crate) fn add_timer(&mut self) {
        self.buckets.add_member();
        self.timers.push(Timer {
            reading: Time::ZERO,
            stamp: Stamp::NONE,
        });
    }

    /// Whether a timer set for this reading could fire before the run ends.
    #[inline]
    pub(crate) fn reaches(&self, reading: Time) -> bool {
        reading <= self.last_reading
    }

    /// Sets a timer that is not running. If the clock has already reached `reading`, it fires now.
    #[inline]
    pub(crate) fn set(&mut self, timer: usize, reading: Time, phase: impl Phase) {
        self.timers[timer] = Timer {
            reading,
            stamp: self.stamp(phase, timer),
        };
        if reading <= self.width * self.opened {
            self.come_due(timer);
        } else if self.reaches(reading) {
            let bucket = (reading.ticks() as u64 - 1) / self.width.ticks() as u64;
            self.buckets.push(bucket as usize, timer);
        }
    }

    /// If the timer was nearly due, its event still comes, but [`EventQueue::is_cancelled`].
    #[inline]
    pub(crate) fn cancel(&mut self, timer: usize) {
        self.buckets.remove(timer);
        self.timers[timer].stamp = Stamp::NONE;
    }

    #[inline]
    pub(crate) fn is_cancelled(&self, of_timer: Event) -> bool {
        self.timers[of_timer.actor()].stamp != of_timer.stamp()
    }

    /// Takes the earliest event, if it comes before `end`.
    #[inline]
    pub(crate) fn next_before(&mut self, end: Time) -> Option<Event> {
        loop {
            let event = self.agenda.first();
            if event.time() < self.open_until.min(end) {
                self.agenda.remove_first();
                self.now = event.time();
                return Some(event);
            }
            if self.open_until >= end {
                return None;
            }
            self.open_bucket();
        }
    }

    #[inline]
    fn open_bucket(&mut self) {
        while let Some(timer) = self.buckets.first(self.opened as usize) {
            self.buckets.remove(timer);
            self.come_due(timer);
        }
        self.opened += 1;
        let next_reading = self.width * self.opened + Time::TICK;
        self.open_until = if self.reaches(next_reading) {
            self.clock.time_of(next_reading)
        } else {
            Time::NEVER
        };
    }

    #[inline]
    fn come_due(&mut self, timer: usize) {
        let Timer { reading, stamp } = self.timers[timer];
        self.came_due += 1;
        // While the clock stands still, the reading may have been reached some time ago.
        self.agenda
            .push(Event::new(self.clock.time_of(reading).max(self.now), stamp));
    }

    #[inline]
    fn stamp(&mut self, phase: impl Phase, actor: usize) -> Stamp {
        self.sequence += 1;
        Stamp::new(phase, self.sequence, actor)
    }
}
