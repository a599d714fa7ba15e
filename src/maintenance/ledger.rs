//! What one replication adds up as it goes.

use super::line::Line;
use crate::engine::Time;

#[derive(Debug)]
pub(super) struct Ledger {
    pub(super) sectors: Vec<SectorLedger>,
    /// For each element type.
    pub(super) types: Vec<TypeLedger>,
    /// For each repair team, the corrective repairs that it ended.
    pub(super) attended: Vec<u64>,
    pub(super) line: LineLedger,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LineLedger {
    pub(super) faults: Faults,
    pub(super) down: Down,
    pub(super) waiting_calls: Level,
    /// The mean number of waiting calls early in the horizon, and late in it.
    pub(super) queue_trend: [f64; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct SectorLedger {
    pub(super) faults: Faults,
    pub(super) failure_times: Singles,
    pub(super) down: Down,
    pub(super) partial_faults: Level,
}

#[derive(Clone, Debug, Default)]
pub(super) struct TypeLedger {
    pub(super) faults: u64,
    pub(super) failure_times: Singles,
}

impl Ledger {
    pub(super) fn new(line: &Line) -> Self {
        Self {
            sectors: vec![SectorLedger::default(); line.sectors.len()],
            types: vec![TypeLedger::default(); line.types.len()],
            attended: vec![0; line.repair_teams.len()],
            line: LineLedger::default(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.sectors.fill(SectorLedger::default());
        self.line = LineLedger::default();
        self.open_horizon(Time::ZERO);
    }

    /// Forgets the warm-up, but not what is down, degraded or waiting at its end.
    pub(super) fn open_horizon(&mut self, now: Time) {
        for sector in &mut self.sectors {
            sector.faults = Faults::default();
            sector.failure_times = Singles::default();
            sector.down.restart(now);
            sector.partial_faults.restart(now);
        }
        self.types.fill(TypeLedger::default());
        self.attended.fill(0);
        self.line.faults = Faults::default();
        self.line.down.restart(now);
        self.line.waiting_calls.restart(now);
    }

    #[inline]
    pub(super) fn fault_begins(&mut self, now: Time, sector: usize, kind: usize) {
        self.line.faults.add(now);
        self.sectors[sector].faults.add(now);
        self.types[kind].faults += 1;
    }

    #[inline]
    pub(super) fn fault_ends(&mut self, lasted: Time, sector: usize, kind: usize, team: usize) {
        self.sectors[sector].failure_times.add(lasted);
        self.types[kind].failure_times.add(lasted);
        self.attended[team] += 1;
    }

    /// One of the sector's types now has more faults than it tolerates.
    #[inline]
    pub(super) fn tolerance_exceeded(&mut self, now: Time, sector: usize) {
        self.sectors[sector].down.add_cause(now);
        self.line.down.add_cause(now);
    }

    #[inline]
    pub(super) fn tolerance_regained(&mut self, now: Time, sector: usize) {
        self.sectors[sector].down.remove_cause(now);
        self.line.down.remove_cause(now);
    }
}

/// The number, sum and sum of squares of single times, in ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Singles {
    pub(super) count: u64,
    pub(super) sum: f64,
    pub(super) squares: f64,
}

impl Singles {
    #[inline]
    fn add(&mut self, time: Time) {
        self.count += 1;
        self.sum += time.as_f64();
        self.squares += time.as_f64() * time.as_f64();
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Faults {
    latest: Option<Time>,
    pub(super) gaps: Singles,
}

impl Faults {
    #[inline]
    fn add(&mut self, now: Time) {
        if let Some(previous) = self.latest.replace(now) {
            self.gaps.add(now - previous);
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.gaps.count + u64::from(self.latest.is_some())
    }
}

/// A number that rises and falls by one, and its integral over time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Level {
    height: u32,
    /// The sum of the instants of its falls, less that of its rises.
    balance: i128,
}

impl Level {
    #[inline]
    pub(super) fn rise(&mut self, now: Time) {
        self.height += 1;
        self.balance -= i128::from(now.ticks());
    }

    #[inline]
    pub(super) fn fall(&mut self, now: Time) {
        self.height -= 1;
        self.balance += i128::from(now.ticks());
    }

    pub(super) fn height(&self) -> u32 {
        self.height
    }

    /// The integral so far, in ticks.
    pub(super) fn area(&self, now: Time) -> f64 {
        (self.balance + i128::from(self.height) * i128::from(now.ticks())) as f64
    }

    fn restart(&mut self, now: Time) {
        self.balance = -i128::from(self.height) * i128::from(now.ticks());
    }
}

/// Time down, in which overlapping causes count once.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Down {
    causes: u32,
    pub(super) level: Level,
    /// The outages that the horizon saw, one already under way included.
    pub(super) outages: u64,
}

impl Down {
    #[inline]
    fn add_cause(&mut self, now: Time) {
        self.causes += 1;
        if self.causes == 1 {
            self.level.rise(now);
            self.outages += 1;
        }
    }

    #[inline]
    fn remove_cause(&mut self, now: Time) {
        self.causes -= 1;
        if self.causes == 0 {
            self.level.fall(now);
        }
    }

    fn restart(&mut self, now: Time) {
        self.level.restart(now);
        self.outages = self.level.height.into();
    }
}
