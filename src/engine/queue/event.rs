//! An event, and its place among the others.

use crate::engine::Time;

const RANK_BITS: u32 = 4;
/// There is no room for more beside the time.
pub(crate) const RANKS: u8 = 1 << RANK_BITS;

/// What an event is, which also orders the events of one instant.
pub(crate) trait Phase: Copy {
    /// Its rank, earliest first, plus a multiple of [`RANKS`] if it shares that with other phases. The events of one
    /// rank fire in the order in which they were scheduled. A timer's phase is below `RANKS`.
    fn number(self) -> u8;

    fn with_number(number: u8) -> Self;
}

/// A time and a rank in one number, so that one comparison orders two events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment(u64);

impl Moment {
    pub(super) const FIRST: Self = Self(0);
    pub(super) const LAST: Self = Self(u64::MAX);

    /// `time` is before [`Time::NEVER`].
    #[inline]
    pub(super) fn new(time: Time, rank: u8) -> Self {
        debug_assert!(time >= Time::ZERO && time < Time::NEVER && rank >> RANK_BITS == 0);
        Self((time.ticks() as u64) << RANK_BITS | u64::from(rank))
    }

    #[inline]
    pub(super) fn time(self) -> Time {
        Time::from_ticks((self.0 >> RANK_BITS) as i64)
    }

    #[inline]
    pub(super) fn rank(self) -> u8 {
        self.0 as u8 % RANKS
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Event {
    pub(super) moment: Moment,
    actor: u32,
    phase: u32,
}

impl Event {
    pub(super) const LAST: Self = Self {
        moment: Moment::LAST,
        actor: 0,
        phase: 0,
    };

    #[inline]
    pub(super) fn new(time: Time, phase: u8, actor: usize) -> Self {
        Self {
            moment: Moment::new(time, phase % RANKS),
            actor: actor as u32,
            phase: phase.into(),
        }
    }

    /// Whom it happens to: the number that it was scheduled with, or its timer's.
    #[inline]
    pub(crate) fn actor(self) -> usize {
        self.actor as usize
    }

    #[inline]
    pub(crate) fn phase<P: Phase>(self) -> P {
        P::with_number(self.phase as u8)
    }
}
