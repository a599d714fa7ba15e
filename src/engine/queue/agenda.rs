//! The events that are about to happen, in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::event::{Event, Moment};

const FEW: usize = 32;

/// Gives the events before a limit, earliest first, and first come, first served among equals.
///
/// There are usually only a few, and a new one is usually the next, so a short sorted list beats
/// a heap. A heap takes the overflow, which keeps a crowd of events from costing quadratic time.
#[derive(Clone, Debug)]
pub(super) struct Agenda {
    /// Latest first, after one at [`Moment::LAST`], which ends every search.
    few: [Event; FEW],
    next: usize,
    limit: Moment,
    /// Everything in it came after everything in `few`.
    overflow: BinaryHeap<Reverse<(Moment, u64, Event)>>,
    overflowed: u64,
    /// How many `few` may hold, and the limit for taking from it unchecked. Both are zero while
    /// there is an overflow, so that the usual case needs no test for one.
    room: usize,
    quick_limit: Moment,
}

impl Agenda {
    pub(super) fn new() -> Self {
        Self {
            few: [Event::LAST; FEW],
            next: 0,
            limit: Moment::FIRST,
            overflow: BinaryHeap::new(),
            overflowed: 0,
            room: FEW - 1,
            quick_limit: Moment::FIRST,
        }
    }

    pub(super) fn clear(&mut self) {
        self.next = 0;
        self.overflow.clear();
        self.set_limit(Moment::FIRST);
    }

    #[inline]
    pub(super) fn set_limit(&mut self, limit: Moment) {
        self.limit = limit;
        (self.room, self.quick_limit) = if self.overflow.is_empty() {
            (FEW - 1, limit)
        } else {
            (0, Moment::FIRST)
        };
    }

    #[inline(always)]
    pub(super) fn push(&mut self, event: Event) {
        if self.next >= self.room {
            return self.push_to_overflow(event);
        }
        let mut place = self.next;
        self.next += 1;
        while self.few[place % FEW].moment <= event.moment {
            self.few[(place + 1) % FEW] = self.few[place % FEW];
            place -= 1;
        }
        self.few[(place + 1) % FEW] = event;
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Event> {
        let event = self.few[self.next % FEW];
        if event.moment < self.quick_limit {
            self.next -= 1;
            return Some(event);
        }
        if self.room == 0 {
            self.pop_with_overflow()
        } else {
            None
        }
    }

    #[cold]
    fn push_to_overflow(&mut self, event: Event) {
        self.overflowed += 1;
        self.overflow
            .push(Reverse((event.moment, self.overflowed, event)));
        self.set_limit(self.limit);
    }

    #[cold]
    fn pop_with_overflow(&mut self) -> Option<Event> {
        let listed = self.few[self.next];
        let &Reverse((moment, _, event)) = self.overflow.peek()?;
        if listed.moment.min(moment) >= self.limit {
            return None;
        }
        if listed.moment <= moment {
            self.next -= 1;
            return Some(listed);
        }
        self.overflow.pop();
        self.set_limit(self.limit);
        Some(event)
    }
}
