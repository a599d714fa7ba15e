//! The preventive crews' weeks: the Monday choice, and the repairs that follow the inspection.

use super::chain::Chain;
use super::{Happening, Simulation, draws};
use crate::engine::Time;
use crate::maintenance::layout::Layout;
use crate::maintenance::line::{Line, Policy, PreventiveTeam};

#[derive(Debug)]
pub(super) struct Rounds {
    pub(super) sectors: Vec<PartialFaults>,
    /// For each crew, the sector that it picked this week.
    pub(super) picks: Vec<Option<usize>>,
    /// Counted from 1.
    week: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PartialFaults {
    /// In the order in which they began.
    pub(super) passive: Chain,
    /// In the order in which they became active. A crew that is present is repairing the first.
    pub(super) active: Chain,
    /// The crew that has inspected the sector this week.
    pub(super) crew: Option<usize>,
    /// The week in which it was last picked, or 0 for never.
    last_picked: u32,
}

impl PartialFaults {
    const NONE: Self = Self {
        passive: Chain::EMPTY,
        active: Chain::EMPTY,
        crew: None,
        last_picked: 0,
    };
}

impl Rounds {
    pub(super) fn new(line: &Line, layout: &Layout) -> Self {
        Self {
            sectors: vec![PartialFaults::NONE; line.sectors.len()],
            picks: vec![None; layout.preventive_crews.len()],
            week: 0,
        }
    }

    /// The sector with the best claim, and the first in file order among equals.
    #[inline]
    fn choose(&self, team: &PreventiveTeam) -> Option<usize> {
        let counts_faults = u64::from(team.policy == Policy::MostFaults);
        let (mut best_claim, mut best) = (0, None);
        for &index in &team.team.territory {
            let sector = &self.sectors[index];
            let weeks_waited = u64::from(self.week - sector.last_picked);
            let faults = u64::from(sector.active.len()) * counts_faults;
            let claim = if weeks_waited == 0 {
                0
            } else {
                faults << 32 | weeks_waited
            };
            if claim > best_claim {
                (best_claim, best) = (claim, Some(index));
            }
        }
        best
    }

    fn week_end(&self) -> Time {
        Time::WEEK * i64::from(self.week)
    }
}

impl Simulation<'_> {
    pub(super) fn start_rounds(&mut self) {
        self.rounds.sectors.fill(PartialFaults::NONE);
        self.rounds.picks.fill(None);
        self.rounds.week = 0;
        if !self.rounds.picks.is_empty() {
            self.work
                .set(self.timers.monday, Time::ZERO, Happening::Monday);
        }
    }

    pub(super) fn monday(&mut self) {
        let rounds = &mut self.rounds;
        rounds.week += 1;
        for (crew, &team) in self.layout.preventive_crews.iter().enumerate() {
            let pick = rounds.choose(&self.line.preventive_teams[team]);
            if let Some(left) = std::mem::replace(&mut rounds.picks[crew], pick) {
                rounds.sectors[left].crew = None;
            }
            if let Some(sector) = pick {
                rounds.sectors[sector].last_picked = rounds.week;
                let time = self.now + self.layout.rosters[team].first_moment;
                self.work.set(
                    self.timers.first_preventive_crew + crew,
                    time,
                    Happening::Inspection,
                );
            }
        }
        self.work
            .set(self.timers.monday, rounds.week_end(), Happening::Monday);
    }

    /// Turns the crew that is in the sector, if any, to its first active fault.
    #[inline]
    pub(super) fn take_up_preventive_repair(&mut self, sector: usize) {
        let PartialFaults { crew, active, .. } = self.rounds.sectors[sector];
        let Some(crew) = crew else { return };
        let timer = self.timers.first_preventive_crew + crew;
        match active
            .first()
            .and_then(|id| self.preventive_repair_end(crew, id))
        {
            Some(end) => self.work.set(timer, end, Happening::PreventiveRepairEnds),
            None => self.work.cancel(timer),
        }
    }

    /// When a new attempt would end, unless the week ends first.
    fn preventive_repair_end(&mut self, crew: usize, id: usize) -> Option<Time> {
        let index = self.layout.preventive_crews[crew];
        let (team, law) = (
            &self.line.preventive_teams[index].team,
            &self.type_of(id).preventive_repair,
        );
        let element = &mut self.elements[id];
        element.attempts += 1;
        let attempt = element.life.child(element.attempts.into());
        let work = draws::repair(law.as_ref(), team.pace, attempt, draws::PREVENTIVE_REPAIR);
        let week_end = self.rounds.week_end();
        if work == Time::ZERO {
            // Even a repair that takes no time needs the crew to be on shift.
            return Some(team.shifts.next_from(self.now)).filter(|&start| start < week_end);
        }
        let clock = &self.layout.rosters[index].time_on_shift;
        Some(clock.time_of(clock.reading_at(self.now) + work)).filter(|&end| end <= week_end)
    }

    pub(super) fn preventive_repair_ends(&mut self, crew: usize) {
        let sector = self.rounds.picks[crew].expect("a crew at work has picked a sector");
        let id = self.rounds.sectors[sector]
            .active
            .first()
            .expect("a repair has its fault");
        self.restore_preventively(id, sector);
    }
}
