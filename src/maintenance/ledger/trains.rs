//! What became of the horizon's trains. It is booked once the replication's spells are all known.

use crate::engine::Time;
use crate::maintenance::line::Line;
use crate::trains::{Outcome, Rules};

/// Of some trains. Times are in ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Losses {
    pub(crate) delay: f64,
    pub(crate) lost: f64,
    pub(crate) late: f64,
    pub(crate) cancelled: f64,
}

impl Losses {
    pub(crate) fn add(&mut self, outcome: Outcome, rules: &Rules) {
        self.lost += outcome.lost(rules).as_f64();
        match outcome {
            Outcome::Arrived(lateness) => {
                self.delay += lateness.as_f64();
                self.late += f64::from(lateness > rules.on_time);
            }
            Outcome::CancelledAt(_) => self.cancelled += 1.0,
        }
    }
}

/// Its lists are empty without a timetable.
#[derive(Debug, Default)]
pub(crate) struct TrainLedger {
    pub(crate) whole: Losses,
    /// By where the fault was that began each train's delay, and by its type.
    pub(crate) sectors: Vec<Losses>,
    pub(crate) types: Vec<Losses>,
    /// By the year of the horizon in which the train starts.
    pub(crate) years: Vec<Losses>,
}

impl TrainLedger {
    pub(super) fn new(line: &Line) -> Self {
        let years = (line.window.horizon.ticks() as u64).div_ceil(Time::YEAR.ticks() as u64);
        let blank = |count| vec![Losses::default(); if line.running.is_some() { count } else { 0 }];
        Self {
            whole: Losses::default(),
            sectors: blank(line.sectors.len()),
            types: blank(line.types.len()),
            years: blank(years as usize),
        }
    }

    pub(super) fn clear(&mut self) {
        self.whole = Losses::default();
        for list in [&mut self.sectors, &mut self.types, &mut self.years] {
            list.fill(Losses::default());
        }
    }
}
