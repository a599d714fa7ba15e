//! What one replication adds up as it goes. Times are in ticks.

mod counters;
mod merging;
mod trains;

pub(super) use self::counters::{Down, Faults, Level, Singles};
use self::merging::Entry;
pub(super) use self::trains::{Losses, TrainLedger};
use super::costs::{CATEGORIES, OF_WORK};
use super::line::Line;
use crate::engine::{Time, WeeklyClock};

#[derive(Debug)]
pub(super) struct Ledger {
    pub(super) line: LineLedger,
    pub(super) sectors: Vec<SectorLedger>,
    pub(super) types: Vec<TypeLedger>,
    pub(super) repair_teams: Vec<Work>,
    pub(super) preventive_teams: Vec<Work>,
    /// For each coach.
    pub(super) passes: Vec<u64>,
    /// The totals at the end of each year of the horizon that has passed.
    pub(super) years: Vec<YearEnd>,
    pub(super) trains: TrainLedger,
    /// Only that of a part has one. It takes the place of what is booked for the line as a whole.
    diary: Option<merging::Diary>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LineLedger {
    pub(super) faults: Faults,
    pub(super) down: Down,
    /// The same outages, in traffic time.
    pub(super) traffic_down: Down,
    /// Possessions.
    pub(super) closed: Down,
    pub(super) false_alarms: u64,
    pub(super) storms: u64,
    pub(super) storm_faults: u64,
    /// Of the faults that ended.
    pub(super) stages: Stages<f64>,
    pub(super) waiting_calls: Level,
    /// The area under `waiting_calls` after an early stretch of the horizon, and before a late one.
    pub(super) queue_marks: [f64; 2],
    pub(super) backlog: Backlog,
}

/// The preventive work that was seen waiting.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Backlog {
    /// The jobs at the two marks of the call queue, and at the end.
    pub(super) marks: [f64; 3],
    /// Of work for all the crews, at the end.
    pub(super) weeks: f64,
    pub(super) active_faults: u64,
    /// The active faults that had over a week of replacements ahead of them.
    pub(super) behind_replacements: u64,
}

/// Where a failure's time goes, in the order of [`STAGES`]. The rest of it is waiting for a crew.
pub(super) type Stages<T> = [T; STAGES.len()];
pub(super) const STAGES: [&str; 5] = [
    "mft_call_h",
    "mft_spares_h",
    "mft_mobilisation_h",
    "mft_driving_h",
    "mft_repair_h",
];

#[derive(Clone, Debug, Default)]
pub(super) struct SectorLedger {
    pub(super) faults: Faults,
    pub(super) failure_times: Singles,
    /// Those among them that met `monitoring.target`.
    pub(super) within_target: u64,
    pub(super) down: Down,
    pub(super) partial_faults: Level,
    pub(super) closed: Down,
}

#[derive(Clone, Debug, Default)]
pub(super) struct TypeLedger {
    pub(super) faults: u64,
    pub(super) failure_times: Singles,
    /// Those among the corrective repairs.
    pub(super) temporary_fixes: u64,
    pub(super) preventive_repairs: u64,
    pub(super) replacements: u64,
    pub(super) services: u64,
    pub(super) services_due: Level,
    pub(super) store: Store,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Store {
    pub(super) on_shelf: Level,
    /// Calls that wait for a spare.
    pub(super) backorders: Level,
    /// The waiting that those calls still have before them, as the horizon opens and as it closes.
    pub(super) waiting_ahead: [f64; 2],
    pub(super) demands: u64,
    pub(super) stock_outs: u64,
}

impl Store {
    /// All the waiting of the horizon's calls, even that which outlasts it.
    pub(super) fn waited(&self, end: Time) -> f64 {
        let [inherited, left] = self.waiting_ahead;
        (self.backorders.area(end) - inherited + left).max(0.0)
    }
}

/// A team's work, booked as each job ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// Calls answered, false alarms included, or preventive repairs, replacements and services done.
    pub(super) jobs: u64,
    pub(super) corrective_repairs: u64,
    /// From the calls of those to the crew reaching the fault.
    pub(super) response: f64,
    pub(super) busy: f64,
    pub(super) busy_on_shift: f64,
    pub(super) km: f64,
}

impl Work {
    #[inline]
    pub(super) fn add_time(&mut self, busy: Time, on_shift: Time) {
        self.busy += busy.as_f64();
        self.busy_on_shift += on_shift.as_f64();
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct YearEnd {
    /// Counted from the start of the horizon. The last year may be short.
    pub(super) after: Time,
    pub(super) down: f64,
    pub(super) faults: f64,
    pub(super) cost: f64,
}

impl Ledger {
    pub(super) fn new(line: &Line) -> Self {
        Self {
            line: LineLedger::default(),
            sectors: vec![SectorLedger::default(); line.sectors.len()],
            types: vec![TypeLedger::default(); line.types.len()],
            repair_teams: vec![Work::default(); line.repair_teams.len()],
            preventive_teams: vec![Work::default(); line.preventive_teams.len()],
            passes: vec![0; line.coaches.len()],
            years: Vec::new(),
            trains: TrainLedger::new(line),
            diary: None,
        }
    }

    /// A run that was abandoned may have left entries.
    pub(super) fn start_diary(&mut self) {
        self.diary.get_or_insert_default().clear();
    }

    pub(super) fn clear(&mut self, line: &Line) {
        self.line = LineLedger::default();
        self.trains.clear();
        self.sectors.fill(SectorLedger::default());
        for (sums, kind) in self.types.iter_mut().zip(&line.types) {
            let stock = kind.spares.as_ref().map_or(0, |spares| spares.stock);
            sums.services_due = Level::default();
            sums.store = Store {
                on_shelf: Level::at(stock),
                ..Store::default()
            };
        }
    }

    /// Forgets the warm-up, but not what is down, degraded, waiting or in stock at its end.
    pub(super) fn open_horizon(&mut self, line: &Line) {
        let now = line.window.warm_up;
        for sector in &mut self.sectors {
            (sector.faults, sector.failure_times) = Default::default();
            sector.within_target = 0;
            sector.down.restart(now);
            sector.closed.restart(now);
            sector.partial_faults.restart(now);
        }
        for sums in &mut self.types {
            let Store {
                mut on_shelf,
                mut backorders,
                ..
            } = sums.store;
            on_shelf.restart(now);
            backorders.restart(now);
            sums.services_due.restart(now);
            *sums = TypeLedger {
                services_due: sums.services_due,
                store: Store {
                    on_shelf,
                    backorders,
                    ..Store::default()
                },
                ..TypeLedger::default()
            };
        }
        self.repair_teams.fill(Work::default());
        self.preventive_teams.fill(Work::default());
        self.passes.fill(0);
        self.years.clear();
        (self.line.faults, self.line.false_alarms, self.line.stages) = Default::default();
        self.line.storms = 0;
        self.line.storm_faults = 0;
        self.line.down.restart(now);
        self.line
            .traffic_down
            .restart(line.traffic.clock.reading_at(now));
        self.line.closed.restart(now);
        self.line.waiting_calls.restart(now);
    }

    pub(super) fn close_year(&mut self, line: &Line, now: Time) {
        self.years.push(self.year_end(line, now));
    }

    /// That of a part has only the cost of its own work.
    fn year_end(&self, line: &Line, now: Time) -> YearEnd {
        let categories = if self.diary.is_some() {
            OF_WORK
        } else {
            0..CATEGORIES.len()
        };
        let costs = line.costs.as_ref();
        YearEnd {
            after: now - line.window.warm_up,
            down: self.line.down.time(now),
            faults: self.line.faults.count() as f64,
            cost: costs.map_or(0.0, |costs| {
                costs.so_far(line, self, now)[categories].iter().sum()
            }),
        }
    }

    #[inline(always)]
    pub(super) fn fault_begins(
        &mut self,
        now: Time,
        sector: usize,
        kind: usize,
        traffic: &WeeklyClock,
    ) {
        self.book_for_line(now, Entry::Fault, traffic);
        self.sectors[sector].faults.add(now);
        self.types[kind].faults += 1;
    }

    #[inline(always)]
    pub(super) fn fault_ends(
        &mut self,
        lasted: Time,
        stages: Stages<Time>,
        sector: usize,
        kind: usize,
    ) {
        self.sectors[sector].failure_times.add(lasted);
        self.types[kind].failure_times.add(lasted);
        for (sum, stage) in self.line.stages.iter_mut().zip(stages) {
            *sum += stage.as_f64();
        }
    }

    /// One of the sector's types now has more faults than it tolerates.
    #[inline(always)]
    pub(super) fn tolerance_exceeded(&mut self, now: Time, sector: usize, traffic: &WeeklyClock) {
        self.sectors[sector].down.add_cause(now);
        self.book_for_line(now, Entry::GoesDown, traffic);
    }

    #[inline(always)]
    pub(super) fn tolerance_regained(&mut self, now: Time, sector: usize, traffic: &WeeklyClock) {
        self.sectors[sector].down.remove_cause(now);
        self.book_for_line(now, Entry::ComesUp, traffic);
    }

    pub(super) fn possession_changes(
        &mut self,
        now: Time,
        sector: usize,
        closes: bool,
        traffic: &WeeklyClock,
    ) {
        if closes {
            self.sectors[sector].closed.add_cause(now);
            self.book_for_line(now, Entry::Closes, traffic);
        } else {
            self.sectors[sector].closed.remove_cause(now);
            self.book_for_line(now, Entry::Reopens, traffic);
        }
    }

    #[inline(always)]
    fn book_for_line(&mut self, now: Time, entry: Entry, traffic: &WeeklyClock) {
        if let Some(diary) = &mut self.diary {
            return diary.note(now, entry);
        }
        let sums = &mut self.line;
        match entry {
            Entry::Fault => sums.faults.add(now),
            Entry::GoesDown if sums.down.add_cause(now) => {
                sums.traffic_down.add_cause(traffic.reading_at(now));
            }
            Entry::ComesUp if sums.down.remove_cause(now) => {
                sums.traffic_down.remove_cause(traffic.reading_at(now));
            }
            Entry::GoesDown | Entry::ComesUp => {}
            Entry::Closes => _ = sums.closed.add_cause(now),
            Entry::Reopens => _ = sums.closed.remove_cause(now),
        }
    }
}
