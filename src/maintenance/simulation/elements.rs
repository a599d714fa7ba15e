//! The four states of an element, and the changes between them.

use super::controls::Change;
use super::draws::PartialFault;
use super::pools::Pool;
use super::trace::Note;
use super::{EventKind, List, Simulation, draws};
use crate::engine::{Halt, Key, Time};
use crate::error::Error;
use crate::maintenance::EndedFault;
use crate::maintenance::line::ElementType;

/// Keeps a replication's memory within about a gigabyte.
const MOST_FOLLOWED: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Intact,
    Passive,
    Active,
    Fault,
    /// No element at all, but a call that stands in the same queue.
    FalseAlarm,
}

/// An element that has left its pool.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a> {
    pub(super) kind: &'a ElementType,
    pub(super) sector: usize,
    pub(super) pool: usize,
    pub(super) life: Key,
    pub(super) state: State,
    /// Whether it is past its age of replacement.
    pub(super) overdue: bool,
    pub(super) memoryless: bool,
    /// How its present life ends, while it is intact.
    pub(super) by_shock: bool,
    pub(super) partial: PartialFault,
    /// Added to wear time, this gives its age. In fault, it is the age itself.
    pub(super) age_offset: Time,
    /// The wear time of its next failure.
    pub(super) due: Time,
    /// The wear time at which its partial fault began, or the instant at which its fault did.
    pub(super) since: Time,
    /// Numbers the inspections and repair attempts of a partial fault, to key their draws.
    pub(super) looks: u32,
    pub(super) attempts: u32,
    /// Its place in the order in which calls were raised, or else in which preventive jobs arose.
    pub(super) place: u64,
    /// How long its fault went without a call, and its call without a spare.
    pub(super) call_delay: Time,
    pub(super) spare_wait: Time,
}

impl<'a> Pool<'a> {
    /// The member whose life its next failure ends. `index` is the pool's own.
    #[inline(always)]
    pub(super) fn next_member(&self, index: usize) -> Element<'a> {
        Element {
            kind: self.kind,
            sector: self.group.sector,
            pool: index,
            life: self.life,
            state: State::Intact,
            memoryless: self.group.memoryless,
            by_shock: self.next.by_shock,
            age_offset: self.group.initial_age,
            due: self.due,
            since: Time::ZERO,
            partial: self.next.partial,
            looks: 0,
            attempts: 0,
            place: 0,
            overdue: false,
            call_delay: Time::ZERO,
            spare_wait: Time::ZERO,
        }
    }
}

impl Element<'_> {
    pub(super) fn stand_for_false_alarm(&mut self, key: Key, now: Time) {
        self.state = State::FalseAlarm;
        self.life = key;
        self.since = now;
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    #[inline]
    pub(super) fn timer_of(&self, id: usize) -> usize {
        self.pools.len() + id
    }

    /// The factor on an element's failure hazards.
    #[inline(always)]
    pub(super) fn hazard_of(&self, id: usize) -> f64 {
        if EXTRAS {
            self.layout.groups[self.elements[id].pool].hazard
        } else {
            1.0
        }
    }

    /// Starts to follow the member of a pool that is next to fail.
    #[inline(always)]
    pub(super) fn follow(&mut self, index: usize) -> Result<usize, Halt> {
        let element = self.pools[index].next_member(index);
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
        self.control(Change::Degrades { id });
        let element = &mut self.elements[id];
        (element.since, element.looks) = (element.due, 0);
        let sector = element.sector;
        let detected = element.partial.detected;
        let overdue = EXTRAS && element.overdue;
        element.state = if detected {
            State::Active
        } else {
            State::Passive
        };
        self.ledger.sectors[sector]
            .partial_faults
            .rise(self.queue.now());
        self.await_breakdown(id);
        self.note(Note::PartialFault {
            id,
            active: detected,
        });
        if overdue {
            self.list_if_defect(id);
        } else if detected {
            self.join_work(id);
        } else {
            self.lists.push(List::Passive.of(sector), id);
        }
    }

    /// An inspection finds a passive partial fault.
    #[inline(always)]
    pub(super) fn found(&mut self, id: usize) {
        self.lists.remove(id);
        self.become_active(id);
        self.join_work(id);
    }

    #[inline(always)]
    pub(super) fn become_active(&mut self, id: usize) {
        let Element {
            kind, life, since, ..
        } = self.elements[id];
        // Under an unchanged law, the failure already drawn still stands.
        let Some(law) = &kind.failure_when_active else {
            self.elements[id].state = State::Active;
            return;
        };
        self.control(Change::Leaves { id });
        self.elements[id].state = State::Active;
        self.control(Change::Enters { id });
        let degraded_for = (self.wear_time(kind) - since).max(Time::ZERO);
        let lasts = draws::failure(
            Some(law),
            self.hazard_of(id),
            degraded_for.as_f64(),
            life,
            draws::FOUND,
        );
        self.queue.cancel(self.timer_of(id));
        self.elements[id].partial.lasts = Time::nearest(lasts);
        self.await_breakdown(id);
    }

    pub(super) fn fault(&mut self, id: usize) {
        self.control(Change::Fails { id });
        let now = self.now();
        let element = &mut self.elements[id];
        let kind = element.kind;
        let sector = element.sector;
        let life = element.life;
        let was_degraded = element.state != State::Intact;
        let awaited_work = element.state == State::Active || (EXTRAS && element.overdue);
        (element.state, element.since) = (State::Fault, now);
        element.age_offset = element.age_offset + element.due;

        let pool = &mut self.pools[self.layout.groups[element.pool].leader];
        let goes_down = pool.faults == kind.tolerated_faults;
        if goes_down {
            self.ledger
                .tolerance_exceeded(now, sector, &self.line.traffic.clock);
        }
        pool.faults += 1;
        self.ledger
            .fault_begins(now, sector, pool.group.kind, &self.line.traffic.clock);
        if EXTRAS && goes_down {
            self.spell_begins(id);
        }
        self.note(Note::Fault { id });
        let is_serviced = EXTRAS && kind.service.is_some();
        if is_serviced {
            self.pass_over_service(id);
        }
        if awaited_work {
            self.leave_work(id);
        }
        if awaited_work || is_serviced {
            self.work_lapses(id);
        }
        if was_degraded {
            self.ledger.sectors[sector].partial_faults.fall(now);
            self.lists.remove(id);
        }
        if EXTRAS && let Some(law) = &kind.failure_time {
            return self.await_end_without_a_crew(id, law);
        }
        let delay = draws::delay(&self.line.call_delay, life, draws::CALL_DELAY);
        self.elements[id].call_delay = delay;
        self.control(Change::DrawsCallDelay { delay });
        self.queue.schedule(now + delay, EventKind::Call, id);
    }

    /// The end of a preventive repair, or of a replacement.
    #[inline(always)]
    pub(super) fn restore_preventively(&mut self, id: usize, replaced: bool) {
        self.control(Change::Leaves { id });
        let element = &self.elements[id];
        if !EXTRAS || element.state != State::Intact {
            self.ledger.sectors[element.sector]
                .partial_faults
                .fall(self.queue.now());
        }
        let restoration = if replaced {
            1.0
        } else {
            element.kind.preventive_restoration
        };
        self.queue.cancel(self.timer_of(id));
        self.become_intact(id, restoration);
    }

    /// `stages` are mobilisation, driving and repair.
    #[inline(always)]
    pub(super) fn restore_correctively(
        &mut self,
        id: usize,
        [mobilisation, drive, repair]: [Time; 3],
    ) {
        let element = &self.elements[id];
        let now = self.queue.now();
        let kind = element.kind;
        let sector = element.sector;
        let pool = &mut self.pools[self.layout.groups[element.pool].leader];
        pool.faults -= 1;
        let comes_up = pool.faults == kind.tolerated_faults;
        if comes_up {
            self.ledger
                .tolerance_regained(now, sector, &self.line.traffic.clock);
        }
        let spare_wait = if EXTRAS {
            element.spare_wait
        } else {
            Time::ZERO
        };
        let stages = [element.call_delay, spare_wait, mobilisation, drive, repair];
        self.ledger
            .fault_ends(now - element.since, stages, sector, pool.group.kind);
        if EXTRAS && let Some(target) = self.line.target {
            self.ledger.sectors[sector].within_target += u64::from(now - element.since <= target);
        }
        if EXTRAS && let Some(ended) = &mut self.ended {
            ended.push(EndedFault {
                sector,
                kind: pool.group.kind,
                lasted_h: (now - element.since).hours(),
                repair_h: repair.hours(),
            });
        }
        if EXTRAS && comes_up {
            self.spell_ends(id);
        }
        if EXTRAS && self.elements[id].temporary_fix().is_some() {
            self.leave_defect(id);
        } else {
            self.become_intact(id, kind.corrective_restoration);
        }
        if EXTRAS && kind.service.is_some() {
            self.reinstate_service(id);
        }
    }

    #[inline(always)]
    fn become_intact(&mut self, id: usize, restoration: f64) {
        let element = &self.elements[id];
        if element.memoryless {
            self.rejoin_pool(id);
        } else {
            self.start_new_life(id, restoration);
        }
    }

    fn start_new_life(&mut self, id: usize, restoration: f64) {
        let reading = self.wear_time(self.elements[id].kind);
        let element = &mut self.elements[id];
        let age = match element.state {
            _ if restoration == 1.0 => Time::ZERO,
            State::Fault => kept(element.age_offset, restoration),
            _ => kept(element.age_offset + reading, restoration),
        };
        (element.state, element.overdue, element.attempts) = (State::Intact, false, 0);
        element.age_offset = age - reading;
        let has_roll = EXTRAS && self.layout.groups[element.pool].has_roll;
        self.control(Change::Enters { id });
        if !(self.draw_life(id, age) || has_roll || self.controls.is_some()) {
            // It outlasts the run, and nothing will ask for it.
            self.vacant.push(id);
        }
    }

    /// Draws how an intact element of this age fails, and tells whether anything may happen to it
    /// within the run.
    #[inline(always)]
    pub(super) fn draw_life(&mut self, id: usize, age: Time) -> bool {
        let hazard = self.hazard_of(id);
        let element = &mut self.elements[id];
        element.life = element.life.child(draws::NEXT_LIFE);
        let ending = draws::first_failure(element.kind, 1, hazard, age.as_f64(), element.life);
        element.partial = ending.partial;
        self.await_ending(id, Time::nearest(ending.age), ending.by_shock)
    }

    /// Sets the timer of an intact element that fails at this age, and tells the same.
    #[inline(always)]
    pub(super) fn await_ending(&mut self, id: usize, age: Time, by_shock: bool) -> bool {
        let element = &mut self.elements[id];
        element.by_shock = by_shock;
        let due = age - element.age_offset;
        let event_kind = if by_shock {
            EventKind::Fault
        } else {
            EventKind::PartialFailure
        };
        self.await_failure(id, due, event_kind)
    }
}

/// The age that a repair leaves.
pub(super) fn kept(age: Time, restoration: f64) -> Time {
    Time::nearest(age.max(Time::ZERO).as_f64() * (1.0 - restoration))
}

#[cold]
fn too_many_followed() -> Halt {
    Error::input(format!(
        "more than {MOST_FOLLOWED} elements are degraded, failed or of an age of their own at once"
    ))
    .remedy("check the counts and the units of the failure laws, or split the line")
    .into()
}
