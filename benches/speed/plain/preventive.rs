//! The preventive crew, in one sector a week.

use std::cmp::Reverse;

use rand::RngExt;

use super::agenda::Event;
use super::replication::Replication;

/// A repair that ends with a shift is done, even if rounding leaves this many hours of it.
const ROUNDING: f64 = 1e-8;

#[derive(Default)]
pub(super) struct PreventiveCrew {
    /// The version of its live timer.
    pub(super) version: u32,
    sector: usize,
    on_shift: bool,
    has_inspected: bool,
    repair: Option<Repair>,
}

#[derive(Clone, Copy)]
struct Repair {
    element: usize,
    progress: Progress,
}

#[derive(Clone, Copy)]
enum Progress {
    UnderWay { ends: f64 },
    Paused { hours_left: f64 },
}

impl Replication<'_> {
    pub(super) fn pick_sector(&mut self) {
        // A repair that ends with the week is done, and must not count in the choice.
        self.pause_preventive_repair();
        let (index, sector) = self
            .sectors
            .iter_mut()
            .enumerate()
            .min_by_key(|(_, sector)| (Reverse(sector.active.len()), sector.week_last_picked))
            .expect("a line has a sector");
        sector.week_last_picked = Some(self.week);
        self.preventive = PreventiveCrew {
            version: self.preventive.version,
            sector: index,
            ..PreventiveCrew::default()
        };
    }

    pub(super) fn set_preventive_shift(&mut self, on_shift: bool) {
        self.preventive.on_shift = on_shift;
        if on_shift {
            if !self.preventive.has_inspected {
                self.inspect();
            }
            self.work_preventively();
        } else {
            self.pause_preventive_repair();
        }
    }

    /// Resumes the repair in hand or starts the next, if the crew is on shift and not at work.
    pub(super) fn work_preventively(&mut self) {
        let crew = &mut self.preventive;
        if !crew.on_shift {
            return;
        }
        let Some(&element) = self.sectors[crew.sector].active.front() else {
            return;
        };
        let hours = match crew.repair.map(|repair| repair.progress) {
            Some(Progress::UnderWay { .. }) => return,
            Some(Progress::Paused { hours_left }) => hours_left,
            None => self
                .line
                .type_of(element)
                .preventive_repair
                .draw(&mut self.rng),
        };
        let ends = self.now + hours;
        let progress = Progress::UnderWay { ends };
        crew.repair = Some(Repair { element, progress });
        let version = crew.version;
        self.agenda
            .schedule(ends, Event::PreventiveRepairEnds { version });
    }

    pub(super) fn end_preventive_repair(&mut self) {
        self.restore_repaired_element();
        self.work_preventively();
    }

    pub(super) fn drop_preventive_repair_of(&mut self, element: usize) {
        let crew = &mut self.preventive;
        if crew
            .repair
            .take_if(|repair| repair.element == element)
            .is_some()
        {
            crew.version += 1;
            self.work_preventively();
        }
    }

    fn inspect(&mut self) {
        self.preventive.has_inspected = true;
        let sector = &mut self.sectors[self.preventive.sector];
        let found = sector
            .passive
            .extract_if(.., |_| self.rng.random_bool(self.line.finds));
        sector.active.extend(found);
    }

    fn pause_preventive_repair(&mut self) {
        if let Some(repair) = &mut self.preventive.repair
            && let Progress::UnderWay { ends } = repair.progress
        {
            self.preventive.version += 1;
            let hours_left = ends - self.now;
            if hours_left > ROUNDING {
                repair.progress = Progress::Paused { hours_left };
            } else {
                self.restore_repaired_element();
            }
        }
    }

    fn restore_repaired_element(&mut self) {
        if let Some(repair) = self.preventive.repair.take() {
            self.sectors[self.preventive.sector].active.pop_front();
            self.renew(repair.element);
        }
    }
}
