//! The clocks of sixteen exponential transitions, side by side.
//!
//! Each serves a unit exponential amount of work at its rate, and keeps what is left while it is
//! disabled. That takes one draw a firing, from the transition's own stream, so strategies meet
//! the same draws even where their rates differ. A firing changes several rates, and it is cheaper
//! to look through a whole pack once than to move a timer for each.

use crate::engine::Time;

pub(super) const LANES: usize = 16;
/// When a disabled transition is due. It is finite, so that its last bits can hold a lane.
const DISABLED: f64 = 1e300;

/// Times are in ticks.
#[derive(Clone)]
pub(super) struct Pack {
    rates: [f64; LANES],
    /// The work that was left at `since`, times the ticks in the unit of time.
    work: [f64; LANES],
    since: [f64; LANES],
    /// With the lane in its last four bits, so that the least of them names its own.
    due: [f64; LANES],
}

impl Pack {
    /// A lane that is never set never comes first.
    pub(super) const IDLE: Self = Self {
        rates: [0.0; LANES],
        work: [0.0; LANES],
        since: [0.0; LANES],
        due: [2.0 * DISABLED; LANES],
    };

    /// Gives a clock new work. Its rate must then be set again.
    #[inline]
    pub(super) fn wind(&mut self, lane: usize, work: f64) {
        (self.rates[lane % LANES], self.work[lane % LANES]) = (0.0, work);
    }

    #[inline(always)]
    pub(super) fn set_rate(&mut self, lane: usize, rate: f64, now: f64) {
        let lane = lane % LANES;
        let left = greater(
            self.work[lane] - self.rates[lane] * (now - self.since[lane]),
            0.0,
        );
        (self.rates[lane], self.work[lane], self.since[lane]) = (rate, left, now);
        let due = lesser(now + left / rate, DISABLED);
        self.due[lane] = f64::from_bits(due.to_bits() & !(LANES as u64 - 1) | lane as u64);
    }

    /// When the first clock runs out, and its lane.
    #[inline(always)]
    pub(super) fn first(&self, now: Time) -> (Time, usize) {
        let eight: [f64; 8] =
            std::array::from_fn(|lane| lesser(self.due[lane], self.due[lane + 8]));
        let four: [f64; 4] = std::array::from_fn(|lane| lesser(eight[lane], eight[lane + 4]));
        let due = lesser(lesser(four[0], four[2]), lesser(four[1], four[3]));
        let time = if due < DISABLED / 2.0 {
            Time::nearest(due).clamp(now, Time::NEVER - Time::TICK)
        } else {
            Time::NEVER
        };
        (time, due.to_bits() as usize % LANES)
    }
}

/// Each of these is one instruction, and gives `b` if `a` is not a number.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
