//! The four states of an element, and the changes between them.

use super::chain::Links;
use super::{Happening, Simulation, draws};
use crate::engine::{Halt, Key, Law, MOST_TIMERS, Time};
use crate::maintenance::layout::Group;
use crate::maintenance::line::ElementType;

/// Keeps a replication's memory within about a gigabyte.
const MOST_FOLLOWED: usize = 5_000_000;
const _: () = assert!(MOST_FOLLOWED < MOST_TIMERS / 2);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Intact,
    Passive,
    Active,
    Fault,
}

/// An element that has left its pool.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Element {
    pub(super) life: Key,
    group: u32,
    state: State,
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
    pub(super) links: Links,
}

impl<'a> Simulation<'a> {
    #[inline]
    pub(super) fn group_of(&self, id: usize) -> &'a Group {
        &self.layout.groups[self.elements[id].group as usize]
    }

    #[inline]
    pub(super) fn type_of(&self, id: usize) -> &'a ElementType {
        &self.line.types[self.group_of(id).kind]
    }

    #[inline]
    pub(super) fn timer_of(&self, id: usize) -> usize {
        self.pools.len() + id
    }

    /// Starts to follow a member of a pool, which fails at the traffic time `due`.
    #[inline]
    pub(super) fn follow(
        &mut self,
        group: usize,
        life: Key,
        due: Time,
        initial_age: Time,
    ) -> Result<usize, Halt> {
        let element = Element {
            life,
            group: group as u32,
            age_offset: initial_age,
            due,
            ..Element::default()
        };
        if let Some(id) = self.vacant.pop() {
            self.elements[id] = element;
            return Ok(id);
        }
        if self.elements.len() == MOST_FOLLOWED {
            return Err(Halt::Refused {
                problem: format!(
                    "more than {MOST_FOLLOWED} elements are degraded, failed or of an age of their own at once"
                ),
                remedy: "check the counts and the units of the failure laws, or split the line"
                    .into(),
            });
        }
        self.elements.push(element);
        Ok(self.elements.len() - 1)
    }

    pub(super) fn partial_failure(&mut self, id: usize) {
        let (sector, kind) = (self.group_of(id).sector, self.type_of(id));
        self.ledger.sectors[sector].partial_faults.rise(self.now);
        let element = &mut self.elements[id];
        (element.since, element.looks, element.attempts) = (element.due, 0, 0);
        if draws::happens(kind.detection, element.life, draws::DETECTION) {
            self.draw_degraded_failure(id, kind.law_when_active(), Time::ZERO, draws::DEGRADED);
            self.become_active(id, sector);
        } else {
            element.state = State::Passive;
            self.draw_degraded_failure(
                id,
                kind.failure_when_passive.as_ref(),
                Time::ZERO,
                draws::DEGRADED,
            );
            self.rounds.sectors[sector]
                .passive
                .push(&mut self.elements, id);
        }
    }

    /// An inspection finds a passive partial fault.
    pub(super) fn found(&mut self, id: usize, sector: usize) {
        self.rounds.sectors[sector]
            .passive
            .remove(&mut self.elements, id);
        // Under an unchanged law, the failure already drawn still stands.
        if let Some(law) = &self.type_of(id).failure_when_active {
            let degraded_for = (self.traffic_time() - self.elements[id].since).max(Time::ZERO);
            self.draw_degraded_failure(id, Some(law), degraded_for, draws::FOUND);
        }
        self.become_active(id, sector);
    }

    #[inline]
    fn become_active(&mut self, id: usize, sector: usize) {
        self.elements[id].state = State::Active;
        let active = &mut self.rounds.sectors[sector].active;
        active.push(&mut self.elements, id);
        if active.len() == 1 {
            self.take_up_preventive_repair(sector);
        }
    }

    #[inline]
    fn draw_degraded_failure(
        &mut self,
        id: usize,
        law: Option<&Law>,
        degraded_for: Time,
        purpose: u64,
    ) {
        let timer = self.timer_of(id);
        let Some(law) = law else {
            return self.failures.cancel(timer);
        };
        let element = &mut self.elements[id];
        let lasts = law.first_failure(1, degraded_for.as_f64(), &mut element.life.stream(purpose));
        let due = element.since + Time::nearest(lasts);
        element.due = due;
        self.failures.set(timer, self.when(due), Happening::Fault);
    }

    pub(super) fn fault(&mut self, id: usize) {
        let (group, now) = (self.group_of(id), self.now);
        if self.elements[id].state != State::Intact {
            self.partial_fault_ends(id, group.sector);
        }
        let element = &mut self.elements[id];
        (element.state, element.since) = (State::Fault, now);
        element.age_offset = element.age_offset + element.due;
        let call = now + draws::delay(&self.line.call_delay, element.life, draws::CALL_DELAY);

        let pool = &mut self.pools[element.group as usize];
        if pool.faults == self.line.types[group.kind].tolerated_faults {
            self.ledger.tolerance_exceeded(now, group.sector);
        }
        pool.faults += 1;
        self.ledger.fault_begins(now, group.sector, group.kind);
        self.failures.set(self.timer_of(id), call, Happening::Call);
    }

    /// Whether by its repair or by a failure, which drops a repair under way.
    #[inline]
    fn partial_fault_ends(&mut self, id: usize, sector: usize) {
        self.ledger.sectors[sector].partial_faults.fall(self.now);
        let faults = &mut self.rounds.sectors[sector];
        if self.elements[id].state == State::Passive {
            return faults.passive.remove(&mut self.elements, id);
        }
        let was_first = faults.active.first() == Some(id);
        faults.active.remove(&mut self.elements, id);
        if was_first {
            self.take_up_preventive_repair(sector);
        }
    }

    pub(super) fn restore_preventively(&mut self, id: usize, sector: usize) {
        self.partial_fault_ends(id, sector);
        self.become_intact(id, self.type_of(id).preventive_restoration);
    }

    pub(super) fn restore_correctively(&mut self, id: usize, team: usize) {
        let (group, kind, element) = (self.group_of(id), self.type_of(id), &self.elements[id]);
        let pool = &mut self.pools[element.group as usize];
        pool.faults -= 1;
        if pool.faults == kind.tolerated_faults {
            self.ledger.tolerance_regained(self.now, group.sector);
        }
        self.ledger
            .fault_ends(self.now - element.since, group.sector, group.kind, team);
        self.become_intact(id, kind.corrective_restoration);
    }

    #[inline]
    fn become_intact(&mut self, id: usize, restoration: f64) {
        if self.group_of(id).memoryless {
            self.forget(id);
            return self.rejoin_pool(self.elements[id].group as usize);
        }
        let (kind, reading) = (self.type_of(id), self.traffic_time());
        let element = &mut self.elements[id];
        let worn = match element.state {
            State::Fault => element.age_offset,
            _ => (element.age_offset + reading).max(Time::ZERO),
        };
        let age = Time::nearest(worn.as_f64() * (1.0 - restoration));
        element.state = State::Intact;
        element.life = element.life.child(draws::NEXT_LIFE);
        element.age_offset = age - reading;
        let ending = draws::first_failure(kind, 1, age.as_f64(), element.life);
        let due = Time::nearest(ending.age) - element.age_offset;
        element.due = due;
        let happening = if ending.by_shock {
            Happening::Fault
        } else {
            Happening::PartialFailure
        };
        match self.when(due) {
            time if time < self.line.window.end() => {
                self.failures.set(self.timer_of(id), time, happening)
            }
            _ => self.forget(id),
        }
    }

    /// Stops following an element that is back in its pool, or will outlast the run.
    #[inline]
    fn forget(&mut self, id: usize) {
        self.failures.cancel(self.timer_of(id));
        self.vacant.push(id);
    }
}
