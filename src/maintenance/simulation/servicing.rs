//! Servicing by the calendar.
//!
//! Each element has a date of its own, so all are followed from the start. They still take their first failures
//! from their pool's draws, and so meet those that they would meet unserviced.

use std::collections::VecDeque;

use super::controls::Change;
use super::elements::{State, kept};
use super::job_lists::JobLists;
use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::{Halt, Key, Time};
use crate::maintenance::line::Service;

#[derive(Debug, Default)]
pub(super) struct Services {
    /// Those that are due, at each post.
    pub(super) due: JobLists,
    /// For each type, the dates of the others, with their elements. Only the first is an event. A new date is
    /// always the latest, since each lies `every` after a service.
    coming: Vec<VecDeque<(Time, usize)>>,
    /// For each serviced element, the key of its last attempt. They are the first to be followed.
    keys: Vec<Key>,
}

impl Services {
    pub(super) fn next_attempt(&mut self, id: usize) -> Key {
        self.keys[id] = self.keys[id].child(draws::SERVICE);
        self.keys[id]
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    pub(super) fn start_services(&mut self, replication: Key) -> Result<(), Halt> {
        self.services.due.reset(self.rounds.posts.len());
        self.services
            .coming
            .resize_with(self.line.types.len(), VecDeque::new);
        self.services.coming.iter_mut().for_each(VecDeque::clear);
        self.services.keys.clear();
        for (index, group) in self.layout.groups.iter().enumerate() {
            let service = self.line.types[group.kind].service.as_ref();
            let Some(service) = service.filter(|_| self.is_in_part(group.sector)) else {
                continue;
            };
            let dates = group.key(replication).child(draws::SERVICE);
            for member in 0..group.count {
                let id = self.follow_from_the_start(index)?;
                let key = dates.child(member.into());
                let date = Time::nearest(key.uniform() * service.every.as_f64());
                self.services.keys.push(key);
                self.services.coming[group.kind].push_back((date, id));
            }
        }
        for kind in 0..self.line.types.len() {
            self.services.coming[kind].make_contiguous().sort_unstable();
            self.await_next_service(kind);
        }
        Ok(())
    }

    fn await_next_service(&mut self, kind: usize) {
        if let Some(&(date, _)) = self.services.coming[kind].front() {
            self.queue.schedule(date, EventKind::ServiceDue, kind);
        }
    }

    pub(super) fn service_falls_due(&mut self, kind: usize) {
        let Some((now, id)) = self.services.coming[kind].pop_front() else {
            return;
        };
        self.await_next_service(kind);
        self.note(Note::ServiceDue { id });
        self.ledger.types[kind].services_due.rise(now);
        let post = self.work_post(id);
        self.services.due.push(post, id, self.rounds.next_place());
        if self.elements[id].state != State::Fault {
            self.job_arises(post);
        }
    }

    /// An element has failed. Its service keeps its place, but does not count until it is mended.
    pub(super) fn pass_over_service(&mut self, id: usize) {
        if self.services.due.has(id) {
            let post = self.work_post(id);
            self.rounds.posts[post].claim.add_faults(-1);
        }
    }

    pub(super) fn reinstate_service(&mut self, id: usize) {
        if self.services.due.has(id) {
            self.job_arises(self.work_post(id));
        }
    }

    /// With its place among the other jobs.
    pub(super) fn first_service(&self, post: usize) -> Option<(u64, usize)> {
        let mut due = self.services.due.at(post);
        due.find(|&(_, id)| self.elements[id].state != State::Fault)
    }

    pub(super) fn service_ends(&mut self, id: usize, kind: usize) {
        let Some(Service {
            every, restoration, ..
        }) = self.line.types[kind].service
        else {
            return;
        };
        let now = self.now();
        let post = self.work_post(id);
        self.services.due.remove(post, id);
        self.rounds.posts[post].claim.add_faults(-1);
        self.ledger.types[kind].services_due.fall(now);
        self.services.coming[kind].push_back((now + every, id));
        if self.services.coming[kind].len() == 1 {
            self.await_next_service(kind);
        }

        let was_overdue = self.elements[id].overdue;
        let was_passive = self.elements[id].state == State::Passive;
        if was_passive {
            self.note(Note::Found { id });
            self.become_active(id);
        }
        if restoration > 0.0 && !self.elements[id].memoryless {
            self.control(Change::Leaves { id });
            self.take_off_age(id, restoration, self.services.keys[id]);
            self.control(Change::Enters { id });
        }
        let element = &self.elements[id];
        if was_passive && was_overdue {
            self.list_if_defect(id);
        } else if was_passive {
            self.lists.remove(id);
            self.join_work(id);
        } else if was_overdue && !element.overdue && element.state == State::Intact {
            self.leave_work(id);
        }
    }

    /// Draws the failures that go by age afresh, from the new age.
    fn take_off_age(&mut self, id: usize, restoration: f64, key: Key) {
        let hazard = self.hazard_of(id);
        let reading = self.wear_time(self.elements[id].kind);
        let element = &mut self.elements[id];
        let kind = element.kind;
        let old = draws::Course {
            age: (element.age_offset + reading).max(Time::ZERO),
            ends: element.age_offset + element.due,
            by_shock: element.by_shock,
        };
        let age = kept(old.age, restoration);
        element.age_offset = age - reading;
        element.overdue &= kind.replace_at_age.is_some_and(|limit| age >= limit);
        self.queue.cancel(self.timer_of(id));
        if self.elements[id].state == State::Intact {
            let new = draws::made_younger(kind, hazard, old, age, key);
            self.await_ending(id, new.ends, new.by_shock);
        } else {
            self.await_breakdown_from(id, reading, key);
        }
    }
}
