//! An event, packed so that one comparison orders two.

use crate::engine::Time;

const ACTOR_BITS: u32 = 24;
const SEQUENCE_BITS: u32 = 36;
const PHASE_SHIFT: u32 = ACTOR_BITS + SEQUENCE_BITS;
pub(crate) const MOST_ACTORS: usize = 1 << ACTOR_BITS;

/// What an event is, which also orders the events of one instant.
pub(crate) trait Phase: Copy + 'static {
    /// Every phase, 16 at most, earliest first.
    const ALL: &'static [Self];

    /// This phase's place in [`Phase::ALL`].
    fn rank(self) -> usize;
}

/// Phase, sequence number and actor, in that order of weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(u64);

impl Stamp {
    /// No event has it, since sequence numbers start at 1.
    pub(super) const NONE: Self = Self(0);

    /// The watchdog stops a replication long before its sequence numbers could overflow.
    #[inline]
    pub(super) fn new(phase: impl Phase, sequence: u64, actor: usize) -> Self {
        debug_assert!(actor < MOST_ACTORS && sequence >> SEQUENCE_BITS == 0);
        Self((phase.rank() as u64) << PHASE_SHIFT | sequence << ACTOR_BITS | actor as u64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Event(u128);

impl Event {
    /// Later than any real event.
    pub(super) const LAST: Self = Self(u128::MAX >> 1);

    #[inline]
    pub(super) fn new(time: Time, stamp: Stamp) -> Self {
        debug_assert!(time >= Time::ZERO);
        Self(u128::from(time.ticks() as u64) << 64 | u128::from(stamp.0))
    }

    #[inline]
    pub(crate) fn time(self) -> Time {
        Time::from_ticks((self.0 >> 64) as i64)
    }

    #[inline]
    pub(crate) fn phase<P: Phase>(self) -> P {
        P::ALL[(self.0 as u64 >> PHASE_SHIFT) as usize]
    }

    /// Whom it happens to: the number that it was scheduled with, or its timer's.
    #[inline]
    pub(crate) fn actor(self) -> usize {
        self.0 as usize % MOST_ACTORS
    }

    #[inline]
    pub(super) fn stamp(self) -> Stamp {
        Stamp(self.0 as u64)
    }
}
