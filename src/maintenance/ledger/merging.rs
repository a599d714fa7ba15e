//! Joins the ledgers of a line's parts. Most sums add up. Those of the line as a whole depend on how the parts'
//! outages overlap, so they are booked again in order of time.

use super::{Ledger, LineLedger, TypeLedger, Work};
use crate::engine::Time;
use crate::maintenance::line::Line;

/// In the order in which those of one instant happen.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Entry {
    Fault,
    GoesDown,
    Closes,
    Reopens,
    ComesUp,
}

const ENTRIES: [Entry; 5] = [
    Entry::Fault,
    Entry::GoesDown,
    Entry::Closes,
    Entry::Reopens,
    Entry::ComesUp,
];

/// What has happened in any sector, each entry in one number with its time, which sorts fastest.
#[derive(Debug, Default)]
pub(crate) struct Diary(Vec<u64>);

impl Diary {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn note(&mut self, now: Time, entry: Entry) {
        self.0.push((now.ticks() as u64) << 3 | entry as u64);
    }
}

impl Ledger {
    /// For a ledger that is to take in those of the parts.
    pub(in crate::maintenance) fn start_sum(&mut self, line: &Line) {
        self.clear(line);
        self.open_horizon(line);
        self.line = LineLedger::default();
    }

    /// `is_own` tells the sectors of the `part`.
    pub(in crate::maintenance) fn take_in(&mut self, part: &Self, is_own: impl Fn(usize) -> bool) {
        for sector in (0..self.sectors.len()).filter(|&sector| is_own(sector)) {
            self.sectors[sector].clone_from(&part.sectors[sector]);
        }
        self.types
            .iter_mut()
            .zip(&part.types)
            .for_each(|(sums, more)| sums.add(more));
        let teams = self
            .repair_teams
            .iter_mut()
            .chain(&mut self.preventive_teams);
        teams
            .zip(part.repair_teams.iter().chain(&part.preventive_teams))
            .for_each(|(work, more)| work.add(more));
        add_each(&mut self.passes, &part.passes);
        self.years.resize(part.years.len(), Default::default());
        for (year, more) in self.years.iter_mut().zip(&part.years) {
            year.after = more.after;
            year.cost += more.cost;
        }
        let sums = &mut self.line;
        let more = &part.line;
        add_each(&mut sums.stages, &more.stages);
        add_each(&mut sums.queue_marks, &more.queue_marks);
        add_each(&mut sums.backlog.marks, &more.backlog.marks);
        sums.waiting_calls.add(more.waiting_calls);
        sums.backlog.weeks += more.backlog.weeks;
        sums.backlog.active_faults += more.backlog.active_faults;
        sums.backlog.behind_replacements += more.backlog.behind_replacements;
    }

    /// Once all the parts are taken in. `ledger` has the diary of them all, and is left with the sums of the whole
    /// line.
    pub(in crate::maintenance) fn finish_sum(&mut self, line: &Line, ledger: &mut Self) {
        let mut diary = ledger.diary.take().unwrap_or_default();
        diary.0.sort_unstable();
        let mut entries = diary
            .0
            .drain(..)
            .map(|bits| {
                (
                    Time::from_ticks((bits >> 3) as i64),
                    ENTRIES[bits as usize % 8],
                )
            })
            .peekable();
        let mut book_until = |ledger: &mut Self, end: Time| {
            while let Some((now, entry)) = entries.next_if(|&(now, _)| now < end) {
                ledger.book_for_line(now, entry, &line.traffic.clock);
            }
        };
        ledger.clear(line);
        book_until(ledger, line.window.warm_up);
        ledger.open_horizon(line);
        for year in &mut self.years {
            let end = line.window.warm_up + year.after;
            book_until(ledger, end);
            let of_work = year.cost;
            *year = ledger.year_end(line, end);
            year.cost += of_work;
        }
        drop(entries);
        self.line.faults = ledger.line.faults;
        self.line.down = ledger.line.down;
        self.line.traffic_down = ledger.line.traffic_down;
        self.line.closed = ledger.line.closed;
        std::mem::swap(self, ledger);
        ledger.diary = Some(diary);
    }
}

fn add_each<T: Copy + std::ops::AddAssign>(sums: &mut [T], more: &[T]) {
    sums.iter_mut()
        .zip(more)
        .for_each(|(sum, &more)| *sum += more);
}

impl TypeLedger {
    /// Every field is named, so that a new one is not forgotten. A line with stores is never in parts.
    fn add(&mut self, other: &Self) {
        let Self {
            faults,
            failure_times,
            temporary_fixes,
            preventive_repairs,
            replacements,
            services,
            services_due,
            store: _,
        } = *other;
        self.faults += faults;
        self.failure_times = self.failure_times.plus(failure_times);
        self.temporary_fixes += temporary_fixes;
        self.preventive_repairs += preventive_repairs;
        self.replacements += replacements;
        self.services += services;
        self.services_due.add(services_due);
    }
}

impl Work {
    fn add(&mut self, other: &Self) {
        let Self {
            jobs,
            corrective_repairs,
            response,
            busy,
            busy_on_shift,
            km,
        } = *other;
        self.jobs += jobs;
        self.corrective_repairs += corrective_repairs;
        self.response += response;
        self.busy += busy;
        self.busy_on_shift += busy_on_shift;
        self.km += km;
    }
}
