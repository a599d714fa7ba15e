//! The events that are about to happen, in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Event;

const FEW: usize = 32;

/// There are usually only a few, and a new one is usually the next, so a short sorted list beats
/// a heap. A heap takes the overflow, which keeps a crowd of events from costing quadratic time.
#[derive(Clone, Debug)]
pub(super) struct Agenda {
    /// Latest first, after [`Event::LAST`], which ends every search.
    few: [Event; FEW],
    next: usize,
    overflow: BinaryHeap<Reverse<Event>>,
}

impl Agenda {
    pub(super) fn new() -> Self {
        Self {
            few: [Event::LAST; FEW],
            next: 0,
            overflow: BinaryHeap::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.next = 0;
        self.overflow.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, event: Event) {
        if self.next >= FEW - 1 {
            return self.push_to_overflow(event);
        }
        let mut place = self.next;
        self.next += 1;
        while self.few[place % FEW] < event {
            self.few[(place + 1) % FEW] = self.few[place % FEW];
            place -= 1;
        }
        self.few[(place + 1) % FEW] = event;
    }

    #[cold]
    fn push_to_overflow(&mut self, event: Event) {
        self.overflow.push(Reverse(event));
    }

    /// The earliest event, or [`Event::LAST`].
    #[inline]
    pub(super) fn first(&mut self) -> Event {
        if !self.overflow.is_empty() {
            self.admit_from_overflow();
        }
        self.few[self.next % FEW]
    }

    /// Removes the event that [`Agenda::first`] has just given.
    #[inline]
    pub(super) fn remove_first(&mut self) {
        self.next -= 1;
    }

    #[cold]
    fn admit_from_overflow(&mut self) {
        let listed = self.few[self.next];
        if let Some(&Reverse(event)) = self.overflow.peek().filter(|first| first.0 < listed) {
            self.overflow.pop();
            if self.next == FEW - 1 {
                self.overflow.push(Reverse(listed));
                self.next -= 1;
            }
            self.push(event);
        }
    }
}
