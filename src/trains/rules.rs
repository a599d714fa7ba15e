//! How trains run, and what a fault does to them.

use crate::engine::Time;

const BILLION: i64 = 1_000_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(super) headway: Time,
    pub(super) recovery: Recovery,
    pub(super) cancel_after: Time,
    pub(crate) on_time: Time,
    pub(crate) cancellation_counts: Time,
}

/// The share of a planned running time that a late train makes up, in billionths so that it is exact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recovery(i64);

impl Recovery {
    pub(super) fn of(share: f64) -> Self {
        Self((share * BILLION as f64).round() as i64)
    }

    pub(super) fn share(self) -> f64 {
        self.0 as f64 / BILLION as f64
    }

    /// Rounded down to a second.
    #[inline]
    pub(super) fn over(self, seconds: i64) -> Time {
        Time::SECOND * (seconds * self.0 / BILLION)
    }
}

/// What a type does to the trains while it has a sector down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    Stop,
    Caution { delay: Time, headway: Time },
}

/// A time for which one type has one sector down. It includes its start, and not its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spell {
    pub(crate) sector: usize,
    /// The element type, to which its delays are booked.
    pub(crate) kind: usize,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) effect: Effect,
    /// If it blocks one way, the place of that among the sector's exits.
    pub(crate) exit: Option<usize>,
}
