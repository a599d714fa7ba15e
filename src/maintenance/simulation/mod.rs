//! One replication: the state of the line, and the loop that fires its events.

mod chain;
mod corrective;
mod draws;
mod elements;
mod inspection;
mod pools;
mod preventive;

use std::sync::atomic::AtomicBool;

use self::corrective::Dispatch;
use self::elements::Element;
use self::pools::Pool;
use self::preventive::Rounds;
use super::layout::Layout;
use super::ledger::Ledger;
use super::line::Line;
use crate::engine::{EventQueue, Halt, Key, Phase, Time, Watchdog};

/// The events, in the order in which those of one instant fire.
#[derive(Clone, Copy, Debug)]
enum Happening {
    ShiftChange,
    PreventiveRepairEnds,
    PoolFailure,
    Fault,
    PartialFailure,
    Call,
    CorrectiveRepairEnds,
    BackAtBase,
    CoachPasses,
    Monday,
    Inspection,
}

impl Phase for Happening {
    const ALL: &'static [Self] = &[
        Self::ShiftChange,
        Self::PreventiveRepairEnds,
        Self::PoolFailure,
        Self::Fault,
        Self::PartialFailure,
        Self::Call,
        Self::CorrectiveRepairEnds,
        Self::BackAtBase,
        Self::CoachPasses,
        Self::Monday,
        Self::Inspection,
    ];

    fn rank(self) -> usize {
        self as usize
    }
}

/// Where each actor's timer lies in the queue of work.
#[derive(Clone, Copy, Debug)]
struct Timers {
    first_preventive_crew: usize,
    first_coach: usize,
    shift_change: usize,
    monday: usize,
}

/// Its buffers serve replication after replication, so once they have grown nothing is allocated.
pub(super) struct Simulation<'a> {
    pub(super) line: &'a Line,
    layout: &'a Layout,
    pub(super) ledger: Ledger,
    now: Time,
    /// A timer for each pool, then one for each element that is followed on its own.
    failures: EventQueue<Happening>,
    /// The crews' and coaches' few timers, which turn over faster in a queue of their own.
    work: EventQueue<Happening>,
    timers: Timers,
    pools: Vec<Pool>,
    elements: Vec<Element>,
    /// Places in `elements` that are free for reuse.
    vacant: Vec<usize>,
    dispatch: Dispatch,
    rounds: Rounds,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(line: &'a Line, layout: &'a Layout) -> Self {
        let first_preventive_crew = layout.repair_crews.len();
        let first_coach = first_preventive_crew + layout.preventive_crews.len();
        let shift_change = first_coach + line.coaches.len();
        Self {
            line,
            layout,
            ledger: Ledger::new(line),
            now: Time::ZERO,
            failures: EventQueue::new(),
            work: EventQueue::new(),
            timers: Timers {
                first_preventive_crew,
                first_coach,
                shift_change,
                monday: shift_change + 1,
            },
            pools: Vec::new(),
            elements: Vec::new(),
            vacant: Vec::new(),
            dispatch: Dispatch::new(line, layout),
            rounds: Rounds::new(line, layout),
        }
    }

    /// Fills the ledger with the replication that `key` stands for, and counts its events.
    pub(super) fn run(&mut self, key: Key, abandon: &AtomicBool) -> Result<u64, Halt> {
        let window = self.line.window;
        let mut watchdog = Watchdog::new(abandon, window.end());
        self.start(key);
        self.run_until(window.warm_up, &mut watchdog)?;
        self.ledger.open_horizon(window.warm_up);

        let stretch = trend_stretch(window.horizon);
        for (index, from) in [window.warm_up, window.end() - stretch]
            .into_iter()
            .enumerate()
        {
            self.run_until(from, &mut watchdog)?;
            let before = self.ledger.line.waiting_calls.area(from);
            self.run_until(from + stretch, &mut watchdog)?;
            let waited = self.ledger.line.waiting_calls.area(from + stretch) - before;
            self.ledger.line.queue_trend[index] = waited / stretch.as_f64().max(1.0);
        }
        Ok(watchdog.events())
    }

    fn start(&mut self, key: Key) {
        self.now = Time::ZERO;
        self.ledger.clear();
        self.failures.clear();
        self.work.clear();
        self.elements.clear();
        self.vacant.clear();
        self.dispatch.clear(self.layout);
        self.start_pools(key);
        self.start_rounds();
        self.start_coaches();
    }

    /// Fires every event before `end`. Each handler sets or cancels the timer that called it.
    fn run_until(&mut self, end: Time, watchdog: &mut Watchdog<'_>) -> Result<(), Halt> {
        loop {
            let event = self.failures.first_of_both(&self.work);
            if event.time() >= end {
                return Ok(());
            }
            self.now = event.time();
            watchdog.count_event(self.now)?;
            let timer = event.timer();
            match event.phase() {
                Happening::ShiftChange => self.shifts_change(),
                Happening::PreventiveRepairEnds => {
                    self.preventive_repair_ends(timer - self.timers.first_preventive_crew);
                }
                Happening::PoolFailure => self.pool_fails(timer)?,
                Happening::Fault => self.fault(timer - self.pools.len()),
                Happening::PartialFailure => self.partial_failure(timer - self.pools.len()),
                Happening::Call => self.call(timer - self.pools.len()),
                Happening::CorrectiveRepairEnds => self.corrective_repair_ends(timer),
                Happening::BackAtBase => self.back_at_base(timer),
                Happening::CoachPasses => self.coach_passes(timer - self.timers.first_coach),
                Happening::Monday => self.monday(),
                Happening::Inspection => self.inspection(timer - self.timers.first_preventive_crew),
            }
        }
    }

    /// The instant at which traffic time reaches `reading`. In a spell without traffic that may
    /// lie in the past, and the answer is then now.
    #[inline]
    fn when(&self, reading: Time) -> Time {
        self.line.traffic.clock.time_of(reading).max(self.now)
    }

    #[inline]
    fn traffic_time(&self) -> Time {
        self.line.traffic.clock.reading_at(self.now)
    }
}

/// How much of each end of the horizon shows the queue's trend: a quarter, in whole weeks where
/// there is room, so that the weekly pattern cancels.
fn trend_stretch(horizon: Time) -> Time {
    let quarter = horizon.ticks() / 4;
    match quarter / Time::WEEK.ticks() {
        0 => Time::from_ticks(quarter),
        weeks => Time::WEEK * weeks,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Field, Node};
    use crate::maintenance::read;

    #[test]
    fn once_its_buffers_have_grown_a_replication_allocates_nothing() {
        let text = include_str!("../../../scenarios/urban-line.toml");
        let document = Node::parse("urban-line.toml", text).unwrap();
        let line = read::line(&Field::root(&document).open_table().unwrap()).unwrap();
        let layout = Layout::of(&line);
        let mut simulation = Simulation::new(&line, &layout);
        let mut allocations = |seeds: std::ops::Range<u64>| {
            let run = |seed| drop(simulation.run(Key::from_seed(seed), &AtomicBool::new(false)));
            allocation_counter::measure(|| seeds.for_each(run)).count_total
        };
        assert!(allocations(0..50) > 0);
        assert_eq!(allocations(50..100), 0);
    }
}
