//! The event queue.

mod agenda;
mod event;
#[cfg(test)]
mod tests;

use self::agenda::Agenda;
use self::event::Moment;
pub(crate) use self::event::{Event, Phase, RANKS};
use super::{Chains, Time, WeeklyClock};

/// Half a megabyte of them.
const MOST_BUCKETS: f64 = 65_536.0;
const TIMERS_PER_BUCKET: f64 = 2.0;

/// Gives events by time, then rank, then the order in which they were scheduled or set.
///
/// An event that is near and certain is *scheduled*, in calendar time. One that is far off, and may
/// yet be called off, is a *timer*, set for a reading of a clock such as traffic time. The two share
/// no phase. Timers wait unsorted in buckets of readings, so setting and cancelling take constant
/// time, and only those that come due are converted to calendar time and sorted.
///
/// Two ties are broken in a way that is repeatable but not specified: between readings that differ
/// yet fall in the same tick, and for a timer that is cancelled and set again for the same instant.
///
/// Once its buffers have grown, the queue allocates nothing.
#[derive(Clone, Debug)]
pub(crate) struct EventQueue<'a> {
    clock: &'a WeeklyClock,
    now: Time,
    /// Where the run pauses next.
    pause: Time,
    /// Where it ends. Later events are dropped.
    end: Time,
    last_reading: Time,
    agenda: Agenda,
    timers: Vec<Timer>,
    /// Bucket `n` holds the readings above `n` widths, up to `n + 1` widths.
    buckets: Chains,
    width: Time,
    /// How many buckets have been emptied into the agenda, and their last reading.
    opened: usize,
    open_reading: Time,
    /// No timer that is still in a bucket fires before this instant.
    open_until: Time,
}

#[derive(Clone, Copy, Debug)]
struct Timer {
    /// Its reading and phase.
    set_for: Moment,
    /// Its place in the agenda, once it is there and unless it was cancelled.
    due: Moment,
}

impl<'a> EventQueue<'a> {
    /// For runs that last until `end`, each begun by [`EventQueue::restart`]. A good guess at how
    /// many timers will fire in a run makes the queue faster.
    pub(crate) fn new(clock: &'a WeeklyClock, end: Time, timers_expected: f64) -> Self {
        // A power of two of weeks keeps the work's weekly pattern in step with the buckets, which
        // the processor's branch predictor learns.
        let buckets = (timers_expected / TIMERS_PER_BUCKET).clamp(1.0, MOST_BUCKETS);
        let last_reading = clock.reading_at(end + Time::SECOND);
        let weeks = last_reading.as_f64() / Time::WEEK.as_f64() / buckets;
        Self {
            clock,
            now: Time::ZERO,
            pause: Time::ZERO,
            end,
            last_reading,
            agenda: Agenda::new(),
            timers: Vec::new(),
            buckets: Chains::default(),
            width: Time::nearest(Time::WEEK.as_f64() * weeks.log2().round().exp2()).max(Time::TICK),
            opened: 0,
            open_reading: Time::ZERO,
            open_until: Time::ZERO,
        }
    }

    /// Goes back to time zero, with no event and no timer.
    pub(crate) fn restart(&mut self) {
        self.buckets
            .reset((self.last_reading.ticks() / self.width.ticks()) as usize + 1);
        self.timers.clear();
        self.agenda.clear();
        self.opened = 0;
        [self.now, self.pause, self.open_reading, self.open_until] = [Time::ZERO; 4];
    }

    /// The instant of the event that was given last.
    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    #[inline(always)]
    pub(crate) fn schedule(&mut self, time: Time, phase: impl Phase, actor: usize) {
        if time < self.end {
            self.agenda.push(Event::new(time, phase.number(), actor));
        }
    }

    /// Admits the next timer, counting from 0.
    pub(crate) fn add_timer(&mut self) {
        self.buckets.add_member();
        self.timers.push(Timer {
            set_for: Moment::LAST,
            due: Moment::LAST,
        });
    }

    /// Sets a timer that is not running, and tells whether it may fire within the run. If the
    /// clock has already reached `reading`, it fires now.
    #[inline(always)]
    pub(crate) fn set(&mut self, timer: usize, reading: Time, phase: impl Phase) -> bool {
        if reading > self.last_reading {
            return false;
        }
        if reading <= self.open_reading {
            self.set_near(timer, reading, phase.number());
        } else {
            self.timers[timer].set_for = Moment::new(reading, phase.number());
            let bucket = (reading.ticks() as u64 - 1) / self.width.ticks() as u64;
            self.buckets.push(bucket as usize, timer);
        }
        true
    }

    /// If the timer was nearly due its event still comes, so a timer that can be cancelled must
    /// be [confirmed](EventQueue::confirm).
    #[inline]
    pub(crate) fn cancel(&mut self, timer: usize) {
        self.buckets.remove(timer);
        self.timers[timer].due = Moment::LAST;
    }

    /// Whether a timer's event still stands. It does so once only.
    #[inline]
    pub(crate) fn confirm(&mut self, event: Event) -> bool {
        let timer = &mut self.timers[event.actor()].due;
        let stands = *timer == event.moment;
        if stands {
            *timer = Moment::LAST;
        }
        stands
    }

    /// Lets [`EventQueue::next`] give the events before `pause`, which is the end at the latest.
    pub(crate) fn run_until(&mut self, pause: Time) {
        self.pause = pause;
        self.agenda
            .set_limit(Moment::new(pause.min(self.open_until), 0));
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<Event> {
        loop {
            if let Some(event) = self.agenda.pop() {
                self.now = event.moment.time();
                return Some(event);
            }
            if self.open_until >= self.pause {
                return None;
            }
            self.open_bucket();
        }
    }

    #[inline(always)]
    fn open_bucket(&mut self) {
        self.buckets.empty_for_good(self.opened, |actor| {
            let Timer { set_for, due } = &mut self.timers[actor];
            let event = Event::new(self.clock.time_of(set_for.time()), set_for.rank(), actor);
            *due = event.moment;
            self.agenda.push(event);
        });
        self.opened += 1;
        self.open_reading = self.open_reading + self.width;
        self.open_until = if self.open_reading < self.last_reading {
            self.clock.time_of(self.open_reading + Time::TICK)
        } else {
            self.end
        };
        self.run_until(self.pause);
    }

    #[cold]
    fn set_near(&mut self, actor: usize, reading: Time, rank: u8) {
        // While the clock stands still, the reading may have been reached some time ago.
        let event = Event::new(self.clock.time_of(reading).max(self.now), rank, actor);
        self.timers[actor].due = event.moment;
        self.agenda.push(event);
    }
}
