//! Calls, and the corrective and on-call crews that answer them.

use std::ops::Range;

use super::elements::State;
use super::trace::Note;
use super::{EventKind, List, Simulation, draws};
use crate::engine::{Calendar, Time};
use crate::maintenance::layout::Responder;
use crate::maintenance::line::{Drive, Line, RepairRole, RepairTeam};
use crate::trains::Site;

/// The one queue of calls is kept by sector, so that a crew need not scan the calls of others.
#[derive(Debug)]
pub(super) struct Dispatch<'a> {
    calls_raised: u64,
    /// Whether the next change of shift is scheduled.
    watching_shifts: bool,
    crews: Vec<Crew<'a>>,
    /// For each team, its idle crews.
    idle: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug)]
struct Crew<'a> {
    team: &'a RepairTeam,
    team_index: usize,
    /// The element whose call it took last.
    job: usize,
    /// How long it mobilised, drove and repaired for that call.
    stages: [Time; 3],
    /// How far it drove there.
    km: f64,
}

impl<'a> Dispatch<'a> {
    pub(super) fn new(line: &'a Line) -> Self {
        let crews = line
            .repair_teams
            .iter()
            .enumerate()
            .flat_map(|(team_index, team)| {
                std::iter::repeat_n(
                    Crew {
                        team,
                        team_index,
                        job: 0,
                        stages: [Time::ZERO; 3],
                        km: 0.0,
                    },
                    team.team.crews,
                )
            });
        Self {
            calls_raised: 0,
            watching_shifts: false,
            crews: crews.collect(),
            idle: vec![Vec::new(); line.repair_teams.len()],
        }
    }

    pub(super) fn clear(&mut self) {
        self.watching_shifts = false;
        self.idle.iter_mut().for_each(Vec::clear);
        for (index, crew) in self.crews.iter().enumerate().rev() {
            self.idle[crew.team_index].push(index);
        }
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn call(&mut self, id: usize) {
        self.note(Note::Call { id });
        let spares = if EXTRAS {
            self.elements[id].kind.spares.as_ref()
        } else {
            None
        };
        if spares.is_none_or(|spares| self.reserve_spare(id, spares)) {
            self.offer_call(id);
        }
    }

    /// Gives a call to a crew, or else to the queue.
    #[inline(always)]
    pub(super) fn offer_call(&mut self, id: usize) {
        let sector = self.elements[id].sector;
        if let Some(responder) = self.nearest_idle_team(sector) {
            return self.mobilise(responder, id);
        }
        self.dispatch.calls_raised += 1;
        self.elements[id].call = self.dispatch.calls_raised;
        self.lists.push(List::Waiting.of(sector), id);
        self.ledger.line.waiting_calls.rise(self.queue.now());
        self.watch_shifts();
    }

    /// Offers the waiting calls again, oldest first.
    pub(super) fn shifts_change(&mut self) {
        let answerable = |this: &Self, sector| this.nearest_idle_team(sector).is_some();
        while let Some(id) = self.take_oldest_call(0..self.line.sectors.len(), answerable) {
            if let Some(responder) = self.nearest_idle_team(self.elements[id].sector) {
                self.mobilise(responder, id);
            }
        }
        self.dispatch.watching_shifts = false;
        self.watch_shifts();
    }

    /// A change of shift is an event only if a call has been waiting since the last one.
    fn watch_shifts(&mut self) {
        if self.calls_are_waiting() && !self.dispatch.watching_shifts {
            self.dispatch.watching_shifts = true;
            let time = self.layout.shift_changes.next_minute_after(self.now());
            self.queue.schedule(time, EventKind::ShiftChange, 0);
        }
    }

    #[inline(always)]
    pub(super) fn corrective_repair_ends(&mut self, index: usize) {
        let Crew {
            team,
            team_index,
            job: id,
            stages,
            ..
        } = self.dispatch.crews[index];
        let site = Site::Sector(self.elements[id].sector);
        self.note(Note::RepairEnds { crew: index, id });
        if EXTRAS && self.elements[id].state == State::FalseAlarm {
            self.vacant.push(id);
        } else {
            self.ledger.repair_teams[team_index].corrective_repairs += 1;
            self.restore_correctively(id, stages);
        }
        if self.line.costs.is_some() {
            let taken = stages
                .into_iter()
                .fold(self.now(), |time, stage| time - stage);
            self.ledger.repair_teams[team_index].jobs += 1;
            self.book_trip(index, taken..self.now(), self.dispatch.crews[index].km);
        }
        if !(self.calls_are_waiting() && self.drive_to_oldest_call(index, site)) {
            let home = team.drive(self.line.network(), site, team.base);
            let back = self.now() + home.time;
            self.queue.schedule(back, EventKind::BackAtBase, index);
            if self.line.costs.is_some() {
                self.book_trip(index, self.now()..back, home.km);
            }
        }
    }

    #[inline(always)]
    fn book_trip(&mut self, crew: usize, out: Range<Time>, km: f64) {
        let Crew {
            team, team_index, ..
        } = self.dispatch.crews[crew];
        let work = &mut self.ledger.repair_teams[team_index];
        work.add_time(
            out.end - out.start,
            team.team.time_on_shift(out.start, out.end),
        );
        work.km += km;
    }

    #[inline(always)]
    pub(super) fn back_at_base(&mut self, crew: usize) {
        self.note(Note::BackAtBase { crew });
        let Crew {
            team, team_index, ..
        } = self.dispatch.crews[crew];
        if !(self.calls_are_waiting() && self.drive_to_oldest_call(crew, team.base)) {
            self.dispatch.idle[team_index].push(crew);
        }
    }

    #[inline]
    fn calls_are_waiting(&self) -> bool {
        self.ledger.line.waiting_calls.height() > 0
    }

    #[inline(always)]
    fn nearest_idle_team(&self, sector: usize) -> Option<Responder> {
        let minute = Calendar::minute_of(self.now());
        let role = self.role_on_duty(sector, minute);
        self.layout.responders[sector]
            .iter()
            .copied()
            .find(|responder| {
                self.line.repair_teams[responder.team].answers(role, minute)
                    && !self.dispatch.idle[responder.team].is_empty()
            })
    }

    /// On-call crews answer only while no corrective crew that covers the sector is on shift.
    #[inline(always)]
    fn role_on_duty(&self, sector: usize, minute: usize) -> RepairRole {
        let covers = |responder: &Responder| {
            self.line.repair_teams[responder.team].answers(RepairRole::Corrective, minute)
        };
        if self.layout.responders[sector].iter().any(covers) {
            RepairRole::Corrective
        } else {
            RepairRole::OnCall
        }
    }

    #[inline(always)]
    fn mobilise(&mut self, responder: Responder, id: usize) {
        let team = &self.line.repair_teams[responder.team];
        let mobilisation = draws::delay(
            &team.mobilisation,
            self.elements[id].life,
            draws::MOBILISATION,
        );
        if let Some(crew) = self.dispatch.idle[responder.team].pop() {
            self.attend(crew, id, mobilisation, responder.drive);
        }
    }

    /// Sends a crew that is already out and about, if a call that it may take is waiting.
    fn drive_to_oldest_call(&mut self, crew: usize, from: Site) -> bool {
        let team = self.dispatch.crews[crew].team;
        let minute = Calendar::minute_of(self.now());
        let may_take =
            |this: &Self, sector| team.answers(this.role_on_duty(sector, minute), minute);
        let call = self.take_oldest_call(team.team.territory.iter().copied(), may_take);
        if let Some(id) = call {
            let drive = team.drive(
                self.line.network(),
                from,
                Site::Sector(self.elements[id].sector),
            );
            self.attend(crew, id, Time::ZERO, drive);
        }
        call.is_some()
    }

    fn take_oldest_call(
        &mut self,
        sectors: impl Iterator<Item = usize>,
        allowed: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let oldest = sectors.filter_map(|sector| {
            self.lists
                .first(List::Waiting.of(sector))
                .filter(|_| allowed(self, sector))
        });
        let raised = |id: usize| self.elements[id].call;
        let id = if EXTRAS && self.line.outages_first {
            let calls = oldest.map(|id| {
                self.first_outage_from(id)
                    .map_or((true, id), |urgent| (false, urgent))
            });
            calls
                .min_by_key(|&(can_wait, id)| (can_wait, raised(id)))?
                .1
        } else {
            oldest.min_by_key(|&id| raised(id))?
        };
        self.lists.remove(id);
        self.ledger.line.waiting_calls.fall(self.queue.now());
        Some(id)
    }

    /// A sector's oldest call whose type is now keeping it down.
    fn first_outage_from(&self, oldest: usize) -> Option<usize> {
        let mut calls = std::iter::successors(Some(oldest), |&id| self.lists.after(id));
        calls.find(|&id| {
            let element = &self.elements[id];
            element.state == State::Fault
                && self.pools[self.layout.groups[element.pool].leader].faults
                    > element.kind.tolerated_faults
        })
    }

    /// Nothing can interrupt a crew that has taken a call, so the whole job is one event.
    #[inline(always)]
    fn attend(
        &mut self,
        index: usize,
        id: usize,
        mobilisation: Time,
        Drive { time: drive, km }: Drive,
    ) {
        let crew = &mut self.dispatch.crews[index];
        let element = &self.elements[id];
        let law = match element.state {
            State::FalseAlarm if EXTRAS => element
                .kind
                .false_alarms
                .as_ref()
                .map(|alarms| &alarms.check),
            _ => element.kind.corrective_repair.as_ref(),
        };
        let repair = draws::repair(
            law,
            crew.team.team.pace,
            element.life,
            draws::CORRECTIVE_REPAIR,
        );
        crew.job = id;
        crew.stages = [mobilisation, drive, repair];
        crew.km = km;
        self.note(Note::TakesCall {
            crew: index,
            id,
            mobilisation,
            drive,
        });
        self.queue.schedule(
            self.now() + mobilisation + drive + repair,
            EventKind::CorrectiveRepairEnds,
            index,
        );
    }
}
