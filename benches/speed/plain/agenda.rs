//! The events to come, earliest first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Events at one instant happen in this order. A timer whose `version` is no longer its owner's
/// is stale.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Event {
    ShiftsChange,
    PreventiveRepairEnds { version: u32 },
    Fault { element: usize, version: u32 },
    PartialFault { element: usize },
    Call { element: usize },
    CorrectiveRepairEnds { crew: usize, element: usize },
    CrewReachesBase { crew: usize },
}

#[derive(Default)]
pub(super) struct Agenda {
    timers: BinaryHeap<Timer>,
}

impl Agenda {
    pub(super) fn schedule(&mut self, time: f64, event: Event) {
        self.timers.push(Timer { time, event });
    }

    pub(super) fn next_before(&mut self, end: f64) -> Option<(f64, Event)> {
        let Timer { time, event } = self.timers.pop()?;
        (time < end).then_some((time, event))
    }
}

struct Timer {
    time: f64,
    event: Event,
}

impl Ord for Timer {
    // Reversed, because the heap gives its greatest first.
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .time
            .total_cmp(&self.time)
            .then_with(|| other.event.cmp(&self.event))
    }
}

impl PartialOrd for Timer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Timer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Timer {}
