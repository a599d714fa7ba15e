//! The options that change when an element fails or is taken in hand: seasons, shocks that strike
//! a degraded element, and replacement at an age.

use std::cmp::Reverse;

use super::elements::State;
use super::trace::Note;
use super::{EventKind, List, Simulation, draws};
use crate::engine::{Key, Time};
use crate::maintenance::line::ElementType;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// Traffic time, which for a type with seasons also follows them.
    #[inline(always)]
    pub(super) fn wear_time(&self, kind: &ElementType) -> Time {
        self.wear_time_at(kind, self.now())
    }

    #[inline(always)]
    pub(super) fn wear_time_at(&self, kind: &ElementType, time: Time) -> Time {
        let traffic_time = self.line.traffic.clock.reading_at(time);
        match &kind.seasons {
            Some(seasons) if EXTRAS => seasons.seasonal(traffic_time),
            _ => traffic_time,
        }
    }

    #[inline(always)]
    pub(super) fn set_timer(
        &mut self,
        timer: usize,
        kind: &ElementType,
        due: Time,
        event_kind: EventKind,
    ) -> bool {
        let reading = match &kind.seasons {
            Some(seasons) if EXTRAS => seasons.weekly(due),
            _ => due,
        };
        self.queue.set(timer, reading, event_kind)
    }

    /// Sets the timer of a degraded element, whose partial fault has its length by now.
    #[inline(always)]
    pub(super) fn await_breakdown(&mut self, id: usize) {
        self.await_breakdown_from(id, self.elements[id].since, self.elements[id].life);
    }

    /// The same if it has had no shock up to the wear time `from`. `key` draws the next.
    #[inline(always)]
    pub(super) fn await_breakdown_from(&mut self, id: usize, from: Time, key: Key) {
        let element = &self.elements[id];
        let mut due = element.since + element.partial.lasts;
        if EXTRAS && element.kind.shocks_when_degraded {
            due = due.min(self.shock_when_degraded(id, from, key));
        }
        self.await_failure(id, due, EventKind::Fault);
    }

    #[cold]
    fn shock_when_degraded(&self, id: usize, from: Time, key: Key) -> Time {
        let element = &self.elements[id];
        let age = (element.age_offset + from).max(Time::ZERO).as_f64();
        let law = element.kind.shock_failure.as_ref();
        let shock = draws::failure(law, self.hazard_of(id), age, key, draws::DEGRADED_SHOCK);
        Time::nearest(shock) - element.age_offset
    }

    /// Sets an element's timer for its next failure, and tells whether that may come within the run.
    #[inline(always)]
    pub(super) fn await_failure(&mut self, id: usize, due: Time, event_kind: EventKind) -> bool {
        let element = &mut self.elements[id];
        element.due = due;
        if EXTRAS && element.kind.has_wear_options {
            return self.await_failure_with_options(id, event_kind);
        }
        self.queue.set(self.timer_of(id), due, event_kind)
    }

    #[cold]
    fn await_failure_with_options(&mut self, id: usize, event_kind: EventKind) -> bool {
        let timer = self.timer_of(id);
        let element = &self.elements[id];
        let kind = element.kind;
        let limit = kind
            .replace_at_age
            .filter(|_| !element.overdue)
            .map(|age| age - element.age_offset);
        match (limit, element.due) {
            (Some(limit), due) if limit < due => {
                self.set_timer(timer, kind, limit, EventKind::Overdue)
            }
            (_, due) => self.set_timer(timer, kind, due, event_kind),
        }
    }

    /// An element reaches its age of replacement. It joins the preventive crew's work, and may
    /// still fail while it waits.
    #[cold]
    pub(super) fn become_overdue(&mut self, id: usize) {
        let element = &mut self.elements[id];
        element.overdue = true;
        let kind = element.kind;
        let state = element.state;
        if state == State::Intact {
            let age = kind
                .replace_at_age
                .unwrap_or_default()
                .max(self.wear_time(kind) + self.elements[id].age_offset);
            self.draw_life(id, age);
        } else {
            self.await_failure(id, self.elements[id].due, EventKind::Fault);
        }
        self.note(Note::Overdue { id });
        if state != State::Active {
            self.lists.remove(id);
            self.join_work(id);
        }
    }

    /// Elements that start overdue became so before the run began, the longest overdue first.
    #[cold]
    pub(super) fn sort_first_backlogs(&mut self) {
        for &sector in &self.layout.unsorted_backlogs {
            let trades = self.layout.trades.count;
            let posts = sector * trades..(sector + 1) * trades;
            let mut backlog =
                Vec::from_iter(posts.flat_map(|post| self.lists.members(List::Work.of(post))));
            backlog.sort_by_key(|&id| {
                let element = &self.elements[id];
                let overdue_by = self.layout.groups[element.pool].overdue_by(element.kind);
                (Reverse(overdue_by.unwrap_or_default()), element.place)
            });
            for id in backlog {
                self.lists.remove(id);
                self.put_last(id, self.work_post(id));
            }
        }
    }
}
