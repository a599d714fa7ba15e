//! The preventive crews' weeks: the Monday choice, and the repairs that follow the inspection.

use super::trace::Note;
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Standing {
    claim: Claim,
    /// The crew that has inspected the sector this week. It is repairing the first active fault.
    pub(super) crew: Option<u32>,
}

/// How strongly a sector calls for a crew: by its active faults, then by how long ago it was
/// picked, then by file order. These lie in one number, so that choosing needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Claim(i64);

impl Claim {
    const PLACES: i64 = 1 << 16;
    const FAULT: i64 = Self::PLACES << 22;
    /// Makes a claim negative for as long as the Monday choice lasts.
    const TAKEN: i64 = i64::MIN;

    /// `week` is counted from 1, and is 0 for a sector that was never picked.
    fn new(faults: i64, week: u32, sector: usize) -> Self {
        Self((faults + 1) * Self::FAULT - 1 - i64::from(week) * Self::PLACES - sector as i64)
    }

    fn take(&mut self, week: u32) {
        self.0 = Self::new(self.faults(), week, self.sector()).0 | Self::TAKEN;
    }

    fn reopen(&mut self) {
        self.0 &= !Self::TAKEN;
    }

    /// Under rotation, faults do not count.
    fn under(self, policy: Policy) -> Self {
        Self(
            self.0
                & if policy == Policy::MostFaults {
                    !0
                } else {
                    Self::TAKEN | (Self::FAULT - 1)
                },
        )
    }

    fn faults(self) -> i64 {
        (self.0 & !Self::TAKEN) / Self::FAULT
    }

    fn sector(self) -> usize {
        (!self.0 & (Self::PLACES - 1)) as usize
    }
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
            sectors: Vec::with_capacity(line.sectors.len()),
            crews: crews.collect(),
            week: 0,
            monday: Time::ZERO,
        }
    }

    /// The free sector with the best claim, and the first in file order among equals.
    #[inline(always)]
    fn choose(&self, policy: Policy, roster: &Roster) -> Option<usize> {
        let mut best = Claim(Claim::TAKEN);
        for stretch in &roster.stretches {
            for sector in &self.sectors[stretch.clone()] {
                best = best.max(sector.claim.under(policy));
            }
        }
        (best.0 >= 0).then(|| best.sector())
    }
}

impl Simulation<'_> {
    pub(super) fn start_rounds(&mut self) {
        let unvisited = |sector| Standing {
            claim: Claim::new(0, 0, sector),
            crew: None,
        };
        self.rounds.sectors.clear();
        self.rounds
            .sectors
            .extend((0..self.line.sectors.len()).map(unvisited));
        self.rounds.week = 0;
        if !self.rounds.crews.is_empty() {
            self.queue.schedule(Time::ZERO, Happening::Monday, 0);
        }
    }

    #[inline(always)]
    pub(super) fn monday(&mut self) {
        let monday = self.now();
        self.note(Note::WeekEnds);
        (self.rounds.week, self.rounds.monday) = (self.rounds.week + 1, monday);
        self.queue
            .schedule(monday + Time::WEEK, Happening::Monday, 0);
        for crew in 0..self.rounds.crews.len() {
            let Crew {
                team,
                roster,
                sector: left,
                ..
            } = self.rounds.crews[crew];
            self.rounds.sectors[left].crew = None;
            let Some(sector) = self.rounds.choose(team.policy, roster) else {
                continue;
            };
            self.rounds.crews[crew].sector = sector;
            self.rounds.sectors[sector].claim.take(self.rounds.week);
            self.note(Note::Picks { crew });
            if let Some(first_moment) = roster.first_moment {
                self.queue
                    .schedule(monday + first_moment, Happening::Inspection, crew);
            }
        }
        for crew in &self.rounds.crews {
            self.rounds.sectors[crew.sector].claim.reopen();
        }
    }

    #[inline(always)]
    pub(super) fn active_fault_arises(&mut self, sector: usize) {
        let standing = &mut self.rounds.sectors[sector];
        standing.claim.0 += Claim::FAULT;
        if let Some(crew) = standing.crew
            && standing.claim.faults() == 1
        {
            self.take_up_preventive_repair(crew as usize, sector);
        }
    }

    #[inline(always)]
    pub(super) fn active_fault_ends(&mut self, sector: usize, was_first: bool) {
        let standing = &mut self.rounds.sectors[sector];
        standing.claim.0 -= Claim::FAULT;
        if let (Some(crew), true) = (standing.crew, was_first) {
            self.take_up_preventive_repair(crew as usize, sector);
        }
    }

    /// Turns a crew from whatever it was doing to its sector's first active fault.
    #[inline(always)]
    pub(super) fn take_up_preventive_repair(&mut self, crew: usize, sector: usize) {
        self.rounds.crews[crew].repair_ends = Time::NEVER;
        if let Some(id) = self.lists.first(List::Active.of(sector)) {
            self.note(Note::PreventiveStarts { crew, id });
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
            self.note(Note::PreventiveEnds { crew, id });
            self.restore_preventively(id, sector);
        }
    }
}
