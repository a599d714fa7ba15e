//! The order in which passes are settled, and where the planned ones of a link stand in it.

use crate::engine::Time;
use crate::trains::Timetable;
use crate::trains::timetable::{Slot, TrainNumber};

/// A pass's place in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Turn {
    pub(super) ready: Time,
    pub(super) planned: Time,
    pub(super) train: TrainNumber,
    pub(super) pass: u32,
}

impl Turn {
    /// Before every pass that is on time at this instant.
    pub(super) fn first_at(time: Time) -> Self {
        Self {
            ready: time,
            planned: time,
            train: TrainNumber::MIN,
            pass: 0,
        }
    }
}

/// One of the planned passes of a link that has some, in any week.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    slots: &'a [Slot],
    weekly: i64,
    week: i64,
    place: usize,
}

impl<'a> Cursor<'a> {
    /// At the first that, on time, does not come before `turn`.
    #[inline]
    pub(super) fn from(timetable: &'a Timetable, link: usize, turn: Turn) -> Self {
        let mut cursor = Self {
            slots: &timetable.slots[link],
            weekly: timetable.weekly(),
            week: turn.ready.ticks().div_euclid(Time::WEEK.ticks()),
            place: 0,
        };
        let into_week = turn.ready - Time::WEEK * cursor.week;
        let second = (into_week.ticks() / Time::SECOND.ticks()) as u32;
        cursor.place = cursor.slots.partition_point(|slot| slot.second < second);
        cursor.wrap();
        while cursor.turn() < turn {
            cursor.advance();
        }
        cursor
    }

    #[inline]
    pub(super) fn turn(&self) -> Turn {
        let slot = self.slots[self.place];
        let planned = Time::WEEK * self.week + Time::SECOND * slot.second.into();
        Turn {
            ready: planned,
            planned,
            train: self.week * self.weekly + i64::from(slot.train),
            pass: slot.pass,
        }
    }

    #[inline]
    pub(super) fn advance(&mut self) {
        self.place += 1;
        self.wrap();
    }

    #[inline]
    pub(super) fn go_back(&mut self) {
        if self.place == 0 {
            self.week -= 1;
            self.place = self.slots.len();
        }
        self.place -= 1;
    }

    #[inline]
    fn wrap(&mut self) {
        if self.place == self.slots.len() {
            self.week += 1;
            self.place = 0;
        }
    }
}
