//! The state of one replication, and its event loop.

use std::collections::VecDeque;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::agenda::{Agenda, Event};
use super::element::{Downtime, Sector};
use super::preventive::PreventiveCrew;
use super::time::WEEK;
use super::{Line, Outcome};

pub(super) struct Replication<'a> {
    pub(super) line: &'a Line,
    pub(super) rng: Xoshiro256PlusPlus,
    pub(super) agenda: Agenda,
    pub(super) now: f64,
    /// Whole weeks since time 0.
    pub(super) week: u32,
    /// The present place in the line's roster.
    pub(super) watch: usize,
    /// The version of each element's live timer.
    pub(super) versions: Vec<u32>,
    pub(super) sectors: Vec<Sector>,
    /// Elements in fault that wait for a crew, oldest call first.
    pub(super) calls: VecDeque<usize>,
    /// For each corrective and on-call crew.
    pub(super) idle: Vec<bool>,
    pub(super) preventive: PreventiveCrew,
    pub(super) downtime: Downtime,
}

impl<'a> Replication<'a> {
    pub(super) fn new(line: &'a Line, seed: u64) -> Self {
        Replication {
            line,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            agenda: Agenda::default(),
            now: 0.0,
            week: 0,
            watch: 0,
            versions: vec![0; line.elements.len()],
            sectors: vec![Sector::default(); line.sector_kms.len()],
            calls: VecDeque::new(),
            idle: vec![true; line.crews.len()],
            preventive: PreventiveCrew::default(),
            downtime: Downtime::after(line.warm_up),
        }
    }

    pub(super) fn run(mut self) -> Outcome {
        for element in 0..self.line.elements.len() {
            self.renew(element);
        }
        self.begin_watch();

        let end = self.line.warm_up + self.line.horizon;
        let mut events = 0;
        while let Some((time, event)) = self.agenda.next_before(end) {
            if !self.is_stale(&event) {
                self.now = time;
                self.handle(event);
                events += 1;
            }
        }
        Outcome {
            unavailability_pct: 100.0 * self.downtime.hours_until(end) / self.line.horizon,
            events,
        }
    }

    fn is_stale(&self, event: &Event) -> bool {
        match *event {
            Event::Fault { element, version } => version != self.versions[element],
            Event::PreventiveRepairEnds { version } => version != self.preventive.version,
            _ => false,
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::PreventiveRepairEnds { .. } => self.end_preventive_repair(),
            Event::ShiftsChange => self.change_shifts(),
            Event::Fault { element, .. } => self.begin_fault(element),
            Event::PartialFault { element } => self.begin_partial_fault(element),
            Event::Call { element } => self.raise_call(element),
            Event::CorrectiveRepairEnds { crew, element } => {
                self.end_corrective_repair(crew, element)
            }
            Event::CrewReachesBase { crew } => self.reach_base(crew),
        }
    }

    fn change_shifts(&mut self) {
        self.watch += 1;
        if self.watch == self.line.roster.len() {
            self.watch = 0;
            self.week += 1;
        }
        self.begin_watch();
    }

    fn begin_watch(&mut self) {
        let watch = &self.line.roster[self.watch];
        if self.watch == 0 {
            self.pick_sector();
        }
        self.set_preventive_shift(watch.preventive_on_shift);
        self.offer_calls();
        let end = f64::from(self.week) * WEEK + watch.end;
        self.agenda.schedule(end, Event::ShiftsChange);
    }
}
