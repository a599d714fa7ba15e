//! The four states of an element, and the changes between them.

use super::draws::PartialFault;
use super::trace::Note;
use super::{Happening, List, Simulation, draws};
use crate::engine::{Halt, Key, Time};
use crate::maintenance::line::ElementType;

/// Keeps a replication's memory within about a gigabyte.
const MOST_FOLLOWED: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Intact,
    Passive,
    Active,
    Fault,
}

/// An element that has left its pool.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a> {
    pub(super) kind: &'a ElementType,
    pub(super) sector: usize,
    pub(super) pool: usize,
    pub(super) life: Key,
    state: State,
    memoryless: bool,
    partial: PartialFault,
    /// Added to traffic time, this gives its age. In fault, it is the age itself.
    age_offset: Time,
    /// The traffic time of its next failure.
    due: Time,
    /// The traffic time at which its partial fault began, or the instant at which its fault did.
    since: Time,
    /// Numbers the inspections and repair attempts of a partial fault, to key their draws.
    pub(super) looks: u32,
    pub(super) attempts: u32,
    /// Its call's place in the order in which calls were raised.
    pub(super) call: u64,
}

impl Simulation<'_> {
    #[inline]
    fn timer_of(&self, id: usize) -> usize {
        self.pools.len() + id
    }

    /// Starts to follow the member of a pool that is failing now.
    #[inline(always)]
    pub(super) fn follow(&mut self, index: usize) -> Result<usize, Halt> {
        let pool = &self.pools[index];
        let element = Element {
            kind: pool.kind,
            sector: pool.group.sector,
            pool: index,
            life: pool.life,
            state: State::Intact,
            memoryless: pool.group.memoryless,
            age_offset: pool.kind.initial_age,
            due: pool.due,
            since: Time::ZERO,
            partial: pool.next.partial,
            looks: 0,
            attempts: 0,
            call: 0,
        };
        if let Some(id) = self.vacant.pop() {
            self.elements[id] = element;
            return Ok(id);
        }
        if self.elements.len() == MOST_FOLLOWED {
            return Err(too_many_followed());
        }
        self.elements.push(element);
        self.lists.add_member();
        self.queue.add_timer();
        Ok(self.elements.len() - 1)
    }

    #[inline(always)]
    pub(super) fn partial_failure(&mut self, id: usize) {
        let element = &mut self.elements[id];
        (element.since, element.looks, element.attempts) = (element.due, 0, 0);
        let Element {
            sector, partial, ..
        } = *element;
        element.state = State::Passive;
        self.ledger.sectors[sector]
            .partial_faults
            .rise(self.queue.now());
        self.fail_after(id, partial.lasts);
        self.note(Note::PartialFault {
            id,
            active: partial.detected,
        });
        if partial.detected {
            self.become_active(id, sector);
        } else {
            self.lists.push(List::Passive.of(sector), id);
        }
    }

    /// An inspection finds a passive partial fault.
    #[inline(always)]
    pub(super) fn found(&mut self, id: usize, sector: usize) {
        self.lists.remove(id);
        // Under an unchanged law, the failure already drawn still stands.
        if let Some(law) = &self.elements[id].kind.failure_when_active {
            let degraded_for = (self.traffic_time() - self.elements[id].since).max(Time::ZERO);
            let lasts = draws::failure(
                Some(law),
                1,
                degraded_for.as_f64(),
                self.elements[id].life,
                draws::FOUND,
            );
            self.queue.cancel(self.timer_of(id));
            self.fail_after(id, Time::nearest(lasts));
        }
        self.become_active(id, sector);
    }

    #[inline(always)]
    fn become_active(&mut self, id: usize, sector: usize) {
        self.elements[id].state = State::Active;
        self.lists.push(List::Active.of(sector), id);
        self.active_fault_arises(sector);
    }

    /// Sets a degraded element to fail so long after its partial fault began.
    #[inline(always)]
    fn fail_after(&mut self, id: usize, lasts: Time) {
        let due = self.elements[id].since + lasts;
        self.elements[id].due = due;
        self.queue.set(self.timer_of(id), due, Happening::Fault);
    }

    pub(super) fn fault(&mut self, id: usize) {
        let now = self.now();
        let element = &mut self.elements[id];
        let Element {
            kind,
            sector,
            life,
            state,
            ..
        } = *element;
        (element.state, element.since) = (State::Fault, now);
        element.age_offset = element.age_offset + element.due;

        let pool = &mut self.pools[element.pool];
        if pool.faults == kind.tolerated_faults {
            self.ledger.tolerance_exceeded(now, sector);
        }
        pool.faults += 1;
        self.ledger.fault_begins(now, sector, pool.group.kind);
        self.note(Note::Fault { id });
        if state == State::Active && self.lists.first(List::Active.of(sector)) == Some(id) {
            self.note(Note::PreventiveDropped { sector });
        }
        if state != State::Intact {
            self.partial_fault_ends(id, sector, state);
        }
        let delay = draws::delay(&self.line.call_delay, life, draws::CALL_DELAY);
        self.queue.schedule(now + delay, Happening::Call, id);
    }

    /// Whether by its repair or by a failure, which drops a repair under way.
    #[inline(always)]
    fn partial_fault_ends(&mut self, id: usize, sector: usize, state: State) {
        self.ledger.sectors[sector]
            .partial_faults
            .fall(self.queue.now());
        let was_first = self.lists.first(List::Active.of(sector)) == Some(id);
        self.lists.remove(id);
        if state == State::Active {
            self.active_fault_ends(sector, was_first);
        }
    }

    #[inline(always)]
    pub(super) fn restore_preventively(&mut self, id: usize, sector: usize) {
        self.queue.cancel(self.timer_of(id));
        self.become_intact(id, self.elements[id].kind.preventive_restoration);
        self.partial_fault_ends(id, sector, State::Active);
    }

    #[inline(always)]
    pub(super) fn restore_correctively(&mut self, id: usize, team: usize) {
        let (
            Element {
                kind,
                sector,
                pool,
                since,
                ..
            },
            now,
        ) = (self.elements[id], self.now());
        let pool = &mut self.pools[pool];
        pool.faults -= 1;
        if pool.faults == kind.tolerated_faults {
            self.ledger.tolerance_regained(now, sector);
        }
        self.ledger
            .fault_ends(now - since, sector, pool.group.kind, team);
        self.become_intact(id, kind.corrective_restoration);
    }

    #[inline(always)]
    fn become_intact(&mut self, id: usize, restoration: f64) {
        let Element {
            pool, memoryless, ..
        } = self.elements[id];
        if memoryless {
            self.vacant.push(id);
            self.rejoin_pool(pool);
        } else {
            self.start_new_life(id, restoration);
        }
    }

    fn start_new_life(&mut self, id: usize, restoration: f64) {
        let (timer, reading) = (self.timer_of(id), self.traffic_time());
        let element = &mut self.elements[id];
        let age = match element.state {
            _ if restoration == 1.0 => Time::ZERO,
            State::Fault => kept(element.age_offset, restoration),
            _ => kept(element.age_offset + reading, restoration),
        };
        element.state = State::Intact;
        element.life = element.life.child(draws::NEXT_LIFE);
        element.age_offset = age - reading;
        let ending = draws::first_failure(element.kind, 1, age.as_f64(), element.life);
        let due = Time::nearest(ending.age) - element.age_offset;
        (element.due, element.partial) = (due, ending.partial);
        let happening = if ending.by_shock {
            Happening::Fault
        } else {
            Happening::PartialFailure
        };
        if !self.queue.set(timer, due, happening) {
            // It outlasts the run, so there is nothing more to follow.
            self.vacant.push(id);
        }
    }
}

/// The age that a repair leaves.
fn kept(age: Time, restoration: f64) -> Time {
    Time::nearest(age.max(Time::ZERO).as_f64() * (1.0 - restoration))
}

#[cold]
fn too_many_followed() -> Halt {
    Halt::Refused {
        problem: format!(
            "more than {MOST_FOLLOWED} elements are degraded, failed or of an age of their own at once"
        ),
        remedy: "check the counts and the units of the failure laws, or split the line".into(),
    }
}
