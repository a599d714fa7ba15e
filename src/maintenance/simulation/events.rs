//! The kinds of event, and the order in which those of one instant fire.

use crate::engine::{Phase, RANKS};

/// Declares each kind once, with its number.
macro_rules! event_kinds {
    ($($kind:ident = $number:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub(super) enum EventKind {
            $($kind = $number,)*
        }

        impl Phase for EventKind {
            #[inline(always)]
            fn number(self) -> u8 {
                self as u8
            }

            #[inline(always)]
            fn with_number(number: u8) -> Self {
                match number {
                    $(number if number == Self::$kind as u8 => Self::$kind,)*
                    // The queue gives back no other, and a test for that would be paid at each event.
                    _ => Self::Inspection,
                }
            }
        }
    };
}

// `RANKS +` shares a rank: those events fire in the order in which they were caused.
event_kinds! {
    StormStarts = 0,
    StormEnds = RANKS,
    RestEnds = 2 * RANKS,
    ShiftChange = 1,
    CrewRested = RANKS + 1,
    PossessionReview = 2,
    ComesOnShift = RANKS + 2,
    PreventiveRepairEnds = 3,
    PoolFailure = 4,
    Fault = 5,
    StormStrikes = RANKS + 5,
    PartialFailure = 6,
    Overdue = 7,
    ServiceDue = RANKS + 7,
    SparesArrive = 8,
    Call = 9,
    FalseAlarm = 10,
    BackUp = RANKS + 10,
    CorrectiveRepairEnds = 11,
    FailureTimeEnds = RANKS + 11,
    BackAtBase = 12,
    CoachPasses = 13,
    Monday = 14,
    Inspection = 15,
}
