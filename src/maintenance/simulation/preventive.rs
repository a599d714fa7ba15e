//! The preventive crews' weeks: the Monday choice, and the repairs that follow the inspection.

use super::{Happening, List, Simulation, draws};
use crate::engine::Time;
use crate::maintenance::layout::{Layout, Roster};
use crate::maintenance::line::{Line, Policy, PreventiveTeam};

#[derive(Debug)]
pub(super) struct Rounds<'a> {
    pub(super) sectors: Vec<Standing>,
    pub(super) crews: Vec<Crew<'a>>,
    /// Counted from 1.
    week: u32,
    monday: Time,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    active_faults: u32,
    /// The week in which it was last picked, or 0 for never.
    last_picked: u32,
    /// The crew that has inspected the sector this week. It is repairing the first active fault.
    pub(super) crew: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Crew<'a> {
    pub(super) team: &'a PreventiveTeam,
    roster: &'a Roster,
    /// The sector that it picked last.
    pub(super) sector: usize,
    /// When its repair ends. A repair that was dropped leaves an event at some other time.
    repair_ends: Time,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(line: &'a Line, layout: &'a Layout) -> Self {
        let crews = line
            .preventive_teams
            .iter()
            .zip(&layout.rosters)
            .flat_map(|(team, roster)| {
                let crew = Crew {
                    team,
                    roster,
                    sector: 0,
                    repair_ends: Time::NEVER,
                };
                std::iter::repeat_n(crew, team.team.crews)
            });
        Self {
            sectors: vec![Standing::default(); line.sectors.len()],
            crews: crews.collect(),
            week: 0,
            monday: Time::ZERO,
        }
    }

    /// The free sector with the best claim, and the first in file order among equals.
    #[inline(always)]
    fn choose(&self, team: &PreventiveTeam) -> Option<usize> {
        // Faults, weeks waited and place go into one number, so that the search needs no branch.
        const PLACES: u64 = 1 << 16;
        const WEEKS: u64 = 1 << 22;
        let weight = if team.policy == Policy::MostFaults {
            WEEKS
        } else {
            0
        };
        let claim = |&index: &usize| {
            let sector = &self.sectors[index];
            let weeks_waited = u64::from(self.week - sector.last_picked);
            let claim = ((u64::from(sector.active_faults) * weight + weeks_waited) * PLACES)
                .wrapping_sub(index as u64);
            if weeks_waited == 0 { 0 } else { claim }
        };
        let best = team.team.territory.iter().map(claim).fold(0, u64::max);
        (best > 0).then(|| (best.wrapping_neg() % PLACES) as usize)
    }
}

impl Simulation<'_> {
    pub(super) fn start_rounds(&mut self) {
        self.rounds.sectors.fill(Standing::default());
        self.rounds.week = 0;
        if !self.rounds.crews.is_empty() {
            self.queue.schedule(Time::ZERO, Happening::Monday, 0);
        }
    }

    #[inline(always)]
    pub(super) fn monday(&mut self) {
        let rounds = &mut self.rounds;
        (rounds.week, rounds.monday) = (rounds.week + 1, self.queue.now());
        self.queue
            .schedule(rounds.monday + Time::WEEK, Happening::Monday, 0);
        for index in 0..rounds.crews.len() {
            let Crew {
                team,
                roster,
                sector: left,
                ..
            } = rounds.crews[index];
            rounds.sectors[left].crew = None;
            if let Some(sector) = rounds.choose(team) {
                rounds.crews[index].sector = sector;
                rounds.sectors[sector].last_picked = rounds.week;
                if let Some(first_moment) = roster.first_moment {
                    self.queue
                        .schedule(rounds.monday + first_moment, Happening::Inspection, index);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn active_fault_arises(&mut self, sector: usize) {
        let standing = &mut self.rounds.sectors[sector];
        standing.active_faults += 1;
        if let (Some(crew), 1) = (standing.crew, standing.active_faults) {
            self.take_up_preventive_repair(crew as usize, sector);
        }
    }

    #[inline(always)]
    pub(super) fn active_fault_ends(&mut self, sector: usize, was_first: bool) {
        let standing = &mut self.rounds.sectors[sector];
        standing.active_faults -= 1;
        if let (Some(crew), true) = (standing.crew, was_first) {
            self.take_up_preventive_repair(crew as usize, sector);
        }
    }

    /// Turns a crew from whatever it was doing to its sector's first active fault.
    #[inline(always)]
    pub(super) fn take_up_preventive_repair(&mut self, crew: usize, sector: usize) {
        self.rounds.crews[crew].repair_ends = Time::NEVER;
        if let Some(id) = self.lists.first(List::Active.of(sector)) {
            self.attempt_preventive_repair(crew, id);
        }
    }

    /// An attempt that the week's end would cut off needs no event.
    fn attempt_preventive_repair(&mut self, index: usize, id: usize) {
        let (now, monday) = (self.now(), self.rounds.monday);
        let (crew, element) = (&mut self.rounds.crews[index], &mut self.elements[id]);
        let (team, law) = (&crew.team.team, element.kind.preventive_repair.as_ref());
        element.attempts += 1;
        let attempt = element.life.child(element.attempts.into());
        let end = match draws::repair(law, team.pace, attempt, draws::PREVENTIVE_REPAIR) {
            // Even a repair that takes no time needs the crew to be on shift.
            Time::ZERO => {
                Some(team.shifts.next_from(now) - monday).filter(|&start| start < Time::WEEK)
            }
            work => crew.roster.time_on_shift.within_week(now - monday, work),
        };
        if let Some(end) = end {
            crew.repair_ends = monday + end;
            self.queue
                .schedule(crew.repair_ends, Happening::PreventiveRepairEnds, index);
        }
    }

    #[inline(always)]
    pub(super) fn preventive_repair_ends(&mut self, crew: usize) {
        let Crew {
            sector,
            repair_ends,
            ..
        } = self.rounds.crews[crew];
        if repair_ends == self.now()
            && let Some(id) = self.lists.first(List::Active.of(sector))
        {
            self.restore_preventively(id, sector);
        }
    }
}
