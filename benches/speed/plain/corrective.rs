//! The queue of calls, and the corrective and on-call crews that take them.

use super::agenda::Event;
use super::replication::Replication;

impl Replication<'_> {
    pub(super) fn raise_call(&mut self, element: usize) {
        self.calls.push_back(element);
        self.offer_calls();
    }

    pub(super) fn offer_calls(&mut self) {
        // Every crew covers the whole line: if none can take the oldest call, none can take any.
        while let Some(&element) = self.calls.front() {
            let km = self.line.km_of(element);
            let drive = |crew: usize| self.drive(crew, self.line.crews[crew].base_km, km);
            let Some(crew) = (0..self.idle.len())
                .filter(|&crew| self.idle[crew] && self.takes_calls(crew))
                .min_by(|&a, &b| drive(a).total_cmp(&drive(b)))
            else {
                return;
            };
            self.calls.pop_front();
            self.idle[crew] = false;
            let team = &self.line.crews[crew];
            let leaves = self.now + team.mobilisation.draw(&mut self.rng);
            self.attend(crew, element, team.base_km, leaves);
        }
    }

    pub(super) fn end_corrective_repair(&mut self, crew: usize, element: usize) {
        self.downtime.fault_ends(self.now);
        self.renew(element);

        let km = self.line.km_of(element);
        if let Some(next) = self.take_oldest_call(crew) {
            self.attend(crew, next, km, self.now);
        } else {
            let back = self.now + self.drive(crew, km, self.line.crews[crew].base_km);
            self.agenda.schedule(back, Event::CrewReachesBase { crew });
        }
    }

    pub(super) fn reach_base(&mut self, crew: usize) {
        match self.take_oldest_call(crew) {
            Some(element) => self.attend(crew, element, self.line.crews[crew].base_km, self.now),
            None => self.idle[crew] = true,
        }
    }

    fn attend(&mut self, crew: usize, element: usize, from_km: f64, leaves: f64) {
        let arrives = leaves + self.drive(crew, from_km, self.line.km_of(element));
        let law = &self.line.type_of(element).corrective_repair;
        let ends = arrives + law.draw(&mut self.rng);
        self.agenda
            .schedule(ends, Event::CorrectiveRepairEnds { crew, element });
    }

    fn take_oldest_call(&mut self, crew: usize) -> Option<usize> {
        if self.takes_calls(crew) {
            self.calls.pop_front()
        } else {
            None
        }
    }

    fn takes_calls(&self, crew: usize) -> bool {
        self.line.roster[self.watch].takes_calls[crew]
    }

    fn drive(&self, crew: usize, from_km: f64, to_km: f64) -> f64 {
        (to_km - from_km).abs() / self.line.crews[crew].speed_kmh
    }
}
