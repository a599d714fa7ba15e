//! An event, and its place among the others.

use crate::engine::Time;

const PHASE_BITS: u32 = 4;

/// What an event is, which also orders the events of one instant.
pub(crate) trait Phase: Copy {
    /// The phase's place among 16 at most, earliest first.
    fn rank(self) -> u8;

    fn with_rank(rank: u8) -> Self;
}

/// A time and a phase in one number, so that one comparison orders two events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment(u64);

impl Moment {
    pub(super) const FIRST: Self = Self(0);
    pub(super) const LAST: Self = Self(u64::MAX);

    /// `time` is before [`Time::NEVER`].
    #[inline]
    pub(super) fn new(time: Time, rank: u8) -> Self {
        debug_assert!(time >= Time::ZERO && time < Time::NEVER && rank >> PHASE_BITS == 0);
        Self((time.ticks() as u64) << PHASE_BITS | u64::from(rank))
    }

    #[inline]
    pub(super) fn time(self) -> Time {
        Time::from_ticks((self.0 >> PHASE_BITS) as i64)
    }

    #[inline]
    pub(super) fn rank(self) -> u8 {
        self.0 as u8 % (1 << PHASE_BITS)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub(super) moment: Moment,
    /// Whom it happens to: the number that it was scheduled with, or its timer's.
    pub(crate) actor: usize,
}

impl Event {
    #[inline]
    pub(crate) fn phase<P: Phase>(self) -> P {
        P::with_rank(self.moment.rank())
    }
}
