//! One replication: the state of the line, and the loop that fires its events.

mod back_up;
mod carry_over;
mod controls;
mod corrective;
mod defects_first;
mod dispatch;
mod draws;
mod elements;
mod events;
mod failure_times;
mod false_alarms;
mod in_parts;
mod inspection;
mod job_lists;
mod jobs;
mod pools;
mod possessions;
mod preventive;
mod preventive_work;
mod rest;
mod rolls;
mod servicing;
mod spares;
mod spells;
mod storms;
mod survey;
mod temporary_fixes;
mod trace;
mod turns;
mod wear;

use std::sync::atomic::AtomicBool;

use self::controls::ControlSums;
use self::corrective::Crew;
use self::dispatch::Dispatch;
use self::elements::Element;
use self::events::EventKind;
use self::in_parts::Division;
use self::pools::Pool;
use self::preventive::Rounds;
use self::rolls::Rolls;
use self::servicing::Services;
use self::spares::Orders;
use self::spells::Spells;
use self::storms::Weather;
pub(super) use self::trace::TRACE_COLUMNS;
use self::trace::Tracer;
use super::EndedFault;
use super::controls::ControlPlan;
use super::layout::Layout;
use super::ledger::Ledger;
use super::line::Line;
use super::warnings::trend_stretch;
use crate::engine::{Chains, Event, EventQueue, Halt, Key, Time, Watchdog};
use crate::study::model::Recorder;

/// Its buffers serve replication after replication, so once they have grown nothing is allocated.
///
/// Without `EXTRAS`, the tests for a trace and for [options](Line::has_options) are compiled out, so
/// that a line which has none pays nothing for them.
pub(super) struct Simulation<'a, const EXTRAS: bool> {
    pub(super) line: &'a Line,
    layout: &'a Layout,
    pub(super) ledger: Ledger,
    /// Its timers run in traffic time: one for each pool, then one for each of `elements`.
    queue: EventQueue<'a>,
    pools: Vec<Pool<'a>>,
    /// The elements that are followed on their own.
    elements: Vec<Element<'a>>,
    /// Places in `elements` that are free for reuse.
    vacant: Vec<usize>,
    rolls: Rolls,
    /// The [`List`]s of elements, each district's waiting calls, and each type's calls that wait for a spare.
    lists: Chains,
    /// The corrective and on-call crews.
    crews: Vec<Crew<'a>>,
    dispatch: Dispatch,
    rounds: Rounds<'a>,
    services: Services,
    /// For each type.
    orders: Vec<Orders>,
    /// The key of the next false alarm.
    false_alarm: Key,
    weather: Vec<Weather<'a>>,
    spells: Option<Box<Spells<'a>>>,
    controls: Option<Box<ControlSums<'a>>>,
    division: Option<Box<Division>>,
    /// The sectors in which a coach can find anything.
    degrading: Vec<usize>,
    tracer: Option<Box<Tracer<'a>>>,
    /// The faults that have ended in the horizon, if they are wanted one by one.
    pub(super) ended: Option<Vec<EndedFault>>,
}

#[derive(Clone, Copy, Debug)]
enum List {
    /// A sector's passive partial faults, in the order in which they began.
    Passive,
    /// A post's active partial faults and overdue elements, in the order in which they became so.
    Work,
}

impl List {
    const SORTS: usize = 2;

    fn of(self, place: usize) -> usize {
        place * Self::SORTS + self as usize
    }
}

impl<'a, const EXTRAS: bool> Simulation<'a, EXTRAS> {
    pub(super) fn new(line: &'a Line, layout: &'a Layout) -> Self {
        let has_rolls = layout.groups.iter().any(|group| group.has_roll);
        Self {
            line,
            layout,
            ledger: Ledger::new(line),
            queue: EventQueue::new(
                &line.traffic.clock,
                line.window.end(),
                pools::failures_expected(line, layout),
            ),
            pools: Vec::new(),
            elements: Vec::new(),
            vacant: Vec::new(),
            rolls: Rolls::new(if has_rolls { layout.groups.len() } else { 0 }),
            services: Services::default(),
            lists: Chains::default(),
            crews: Crew::all_of(line),
            dispatch: Dispatch::new(&layout.cover),
            rounds: Rounds::new(line, layout),
            orders: vec![Orders::default(); line.types.len()],
            false_alarm: Key::default(),
            weather: Weather::all_of(line, layout),
            spells: Spells::new(line, layout),
            controls: None,
            division: None,
            degrading: Vec::new(),
            tracer: None,
            ended: None,
        }
    }

    pub(super) fn with_controls(mut self, plan: Option<&'a ControlPlan>) -> Self {
        self.controls = plan.map(|plan| Box::new(ControlSums::new(plan)));
        self
    }

    pub(super) fn record_controls(&self, recorder: &mut dyn Recorder) {
        self.controls.iter().for_each(|sums| sums.record(recorder));
    }

    /// The whole line is one part, unless it is divided.
    fn run_part(&mut self, key: Key, abandon: &AtomicBool) -> Result<u64, Halt> {
        let window = self.line.window;
        let mut watchdog = Watchdog::new(abandon, window.end());
        self.start(key)?;
        self.run_until(window.warm_up, &mut watchdog)?;
        self.ledger.open_horizon(self.line);
        self.open_controls();
        self.ended.iter_mut().for_each(Vec::clear);
        self.book_waiting_ahead(0, window.warm_up);

        let stretch = trend_stretch(window.horizon);
        let mut queue_marks = [window.warm_up + stretch, window.end() - stretch]
            .into_iter()
            .enumerate()
            .peekable();
        let mut year_end = window.warm_up;
        while year_end < window.end() {
            year_end = window.end().min(year_end + Time::YEAR);
            while let Some((index, time)) = queue_marks.next_if(|&(_, time)| time <= year_end) {
                self.run_until(time, &mut watchdog)?;
                self.ledger.line.queue_marks[index] = self.ledger.line.waiting_calls.area(time);
                self.ledger.line.backlog.marks[index] = self.backlog();
                self.survey_active_faults();
            }
            self.run_until(year_end, &mut watchdog)?;
            self.ledger.close_year(self.line, year_end);
            self.survey_active_faults();
        }
        self.ledger.line.backlog.marks[2] = self.backlog();
        self.ledger.line.backlog.weeks = self.weeks_of_backlog();
        self.book_waiting_ahead(1, window.end());
        self.close_controls();
        Ok(watchdog.events())
    }

    fn start(&mut self, key: Key) -> Result<(), Halt> {
        self.ledger.clear(self.line);
        self.queue.restart();
        self.elements.clear();
        self.vacant.clear();
        self.rolls.clear();
        self.lists.reset(self.backorders_of(self.line.types.len()));
        self.orders.iter_mut().for_each(Orders::clear);
        self.dispatch
            .clear(self.crews.iter().map(|crew| crew.team_index).enumerate());
        self.start_pools(key);
        self.start_rounds();
        self.start_coaches();
        self.start_weather(key);
        self.await_false_alarm(key);
        if EXTRAS && self.layout.has_planning {
            self.start_services(key)?;
        }
        Ok(())
    }

    /// Fires every event before `end`.
    fn run_until(&mut self, end: Time, watchdog: &mut Watchdog<'_>) -> Result<(), Halt> {
        self.queue.run_until(end);
        while let Some(event) = self.queue.next() {
            watchdog.count_event(self.now())?;
            self.fire(event)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn fire(&mut self, event: Event) -> Result<(), Halt> {
        let actor = event.actor();
        match event.phase() {
            EventKind::StormStarts => self.storm_starts(actor),
            EventKind::StormEnds => self.storm_ends(actor),
            EventKind::StormStrikes => self.storm_strikes(actor)?,
            EventKind::RestEnds => self.rest_ends(actor),
            EventKind::ShiftChange => self.shifts_change(),
            EventKind::CrewRested | EventKind::BackUp => self.offer_waiting_calls(),
            EventKind::PossessionReview => self.review_possession(actor),
            EventKind::ComesOnShift => self.come_on_shift(actor),
            EventKind::PreventiveRepairEnds => self.preventive_repair_ends(actor),
            // Only an option can call these off.
            EventKind::PoolFailure | EventKind::PartialFailure
                if EXTRAS && !self.queue.confirm(event) => {}
            EventKind::PoolFailure => self.pool_fails(actor)?,
            EventKind::Fault | EventKind::Overdue if !self.queue.confirm(event) => {}
            EventKind::Fault => self.fault(actor - self.pools.len()),
            EventKind::PartialFailure => self.partial_failure(actor - self.pools.len()),
            EventKind::Overdue => self.become_overdue(actor - self.pools.len()),
            EventKind::ServiceDue => self.service_falls_due(actor),
            EventKind::SparesArrive => self.spares_arrive(actor),
            EventKind::Call => self.call(actor),
            EventKind::FalseAlarm => self.raise_false_alarm()?,
            EventKind::FailureTimeEnds => self.failure_time_ends(actor),
            EventKind::CorrectiveRepairEnds => self.corrective_repair_ends(actor),
            EventKind::BackAtBase => self.back_at_base(actor),
            EventKind::CoachPasses => self.coach_passes(actor),
            EventKind::Monday => self.monday(),
            EventKind::Inspection => self.inspection(actor),
        }
        Ok(())
    }

    #[inline]
    fn now(&self) -> Time {
        self.queue.now()
    }

    /// The list of its waiting calls, in the order in which they were raised.
    #[inline]
    fn calls_of(&self, district: usize) -> usize {
        self.rounds.posts.len() * List::SORTS + district
    }

    fn backorders_of(&self, kind: usize) -> usize {
        self.calls_of(self.layout.cover.districts.count()) + kind
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Data, Field, Node};
    use crate::maintenance::read;

    #[test]
    fn once_its_buffers_have_grown_a_replication_allocates_nothing() {
        let text = include_str!("../../../scenarios/urban-line.toml");
        let document = Node::parse("urban-line.toml", text).unwrap();
        let line = read::line(
            &Field::root(&document).open_table().unwrap(),
            &mut Data::default(),
        )
        .unwrap();
        let layout = Layout::of(&line, &Default::default());
        let mut simulation = Simulation::<true>::new(&line, &layout);
        let mut allocations = |seeds: std::ops::Range<u64>| {
            let run = |seed| drop(simulation.run(Key::from_seed(seed), &AtomicBool::new(false)));
            allocation_counter::measure(|| seeds.for_each(run)).count_total
        };
        assert!(allocations(0..50) > 0);
        assert_eq!(allocations(50..100), 0);
    }
}
