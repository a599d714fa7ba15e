//! How elements fail, and the time for which that keeps the line down.

use std::collections::VecDeque;

use rand::RngExt;

use super::agenda::Event;
use super::replication::Replication;

/// A sector's partial faults are in order of arrival, which sets the order of preventive repairs.
#[derive(Clone, Default)]
pub(super) struct Sector {
    pub(super) passive: Vec<usize>,
    pub(super) active: VecDeque<usize>,
    pub(super) week_last_picked: Option<u32>,
}

impl Replication<'_> {
    /// Makes an element as good as new, and sets the timer of its next failure.
    pub(super) fn renew(&mut self, element: usize) {
        self.versions[element] += 1;
        let laws = self.line.type_of(element);
        let shock = laws.shock_failure.draw(&mut self.rng);
        let partial = laws.partial_failure.draw(&mut self.rng);
        if partial < shock {
            let time = self.line.traffic.after(self.now, partial);
            self.agenda.schedule(time, Event::PartialFault { element });
        } else {
            self.schedule_fault(element, shock);
        }
    }

    pub(super) fn begin_partial_fault(&mut self, element: usize) {
        let law = &self.line.type_of(element).failure_when_passive;
        let delay = law.draw(&mut self.rng);
        self.schedule_fault(element, delay);

        let sector = &mut self.sectors[self.line.elements[element].sector];
        if self.rng.random_bool(self.line.monitoring.detection) {
            sector.active.push_back(element);
            self.work_preventively();
        } else {
            sector.passive.push(element);
        }
    }

    pub(super) fn begin_fault(&mut self, element: usize) {
        let sector = &mut self.sectors[self.line.elements[element].sector];
        sector.passive.retain(|&other| other != element);
        sector.active.retain(|&other| other != element);
        self.drop_preventive_repair_of(element);

        self.downtime.fault_begins(self.now);
        let delay = self.line.monitoring.call_delay.draw(&mut self.rng);
        self.agenda
            .schedule(self.now + delay, Event::Call { element });
    }

    fn schedule_fault(&mut self, element: usize, delay: f64) {
        let time = self.line.traffic.after(self.now, delay);
        let version = self.versions[element];
        self.agenda
            .schedule(time, Event::Fault { element, version });
    }
}

/// No fault is tolerated, so the line is down while any element is in fault.
pub(super) struct Downtime {
    faults: u32,
    counted_until: f64,
    hours: f64,
}

impl Downtime {
    pub(super) fn after(warm_up: f64) -> Downtime {
        Downtime {
            faults: 0,
            counted_until: warm_up,
            hours: 0.0,
        }
    }

    pub(super) fn fault_begins(&mut self, now: f64) {
        self.count_until(now);
        self.faults += 1;
    }

    pub(super) fn fault_ends(&mut self, now: f64) {
        self.count_until(now);
        self.faults -= 1;
    }

    pub(super) fn hours_until(mut self, end: f64) -> f64 {
        self.count_until(end);
        self.hours
    }

    fn count_until(&mut self, now: f64) {
        if now > self.counted_until {
            if self.faults > 0 {
                self.hours += now - self.counted_until;
            }
            self.counted_until = now;
        }
    }
}
