//! Calls, and the corrective and on-call crews that answer them.

use super::chain::Chain;
use super::{Happening, Simulation, draws};
use crate::engine::{Calendar, Time};
use crate::maintenance::layout::{Layout, Responder};
use crate::maintenance::line::Line;

#[derive(Debug)]
pub(super) struct Dispatch {
    /// The one queue of calls, kept by sector so that a crew need not scan the calls of others.
    waiting: Vec<Chain>,
    calls_raised: u64,
    /// For each team, its idle crews.
    idle: Vec<Vec<usize>>,
    /// For each crew, the element whose call it took last.
    jobs: Vec<usize>,
}

impl Dispatch {
    pub(super) fn new(line: &Line, layout: &Layout) -> Self {
        Self {
            waiting: vec![Chain::EMPTY; line.sectors.len()],
            calls_raised: 0,
            idle: vec![Vec::new(); line.repair_teams.len()],
            jobs: vec![0; layout.repair_crews.len()],
        }
    }

    pub(super) fn clear(&mut self, layout: &Layout) {
        self.waiting.fill(Chain::EMPTY);
        self.idle.iter_mut().for_each(Vec::clear);
        for (crew, &team) in layout.repair_crews.iter().enumerate().rev() {
            self.idle[team].push(crew);
        }
    }
}

impl Simulation<'_> {
    pub(super) fn call(&mut self, id: usize) {
        self.failures.cancel(self.timer_of(id));
        let sector = self.group_of(id).sector;
        if let Some(responder) = self.nearest_idle_team(sector) {
            return self.mobilise(responder, id);
        }
        self.dispatch.calls_raised += 1;
        self.elements[id].call = self.dispatch.calls_raised;
        self.dispatch.waiting[sector].push(&mut self.elements, id);
        self.ledger.line.waiting_calls.rise(self.now);
        self.watch_shifts();
    }

    /// Offers the waiting calls again, oldest first.
    pub(super) fn shifts_change(&mut self) {
        let answerable = |this: &Self, sector| this.nearest_idle_team(sector).is_some();
        while let Some(id) = self.take_oldest_call(0..self.line.sectors.len(), answerable) {
            if let Some(responder) = self.nearest_idle_team(self.group_of(id).sector) {
                self.mobilise(responder, id);
            }
        }
        self.watch_shifts();
    }

    /// A change of shift is an event only while a call waits for it.
    fn watch_shifts(&mut self) {
        let time = match self.ledger.line.waiting_calls.height() {
            0 => Time::NEVER,
            _ => self.layout.shift_changes.next_minute_after(self.now),
        };
        self.work
            .set(self.timers.shift_change, time, Happening::ShiftChange);
    }

    pub(super) fn corrective_repair_ends(&mut self, crew: usize) {
        let (team, id) = (self.layout.repair_crews[crew], self.dispatch.jobs[crew]);
        let km = self.line.sectors[self.group_of(id).sector].km;
        self.restore_correctively(id, team);
        if !self.drive_to_oldest_call(crew, km) {
            let team = &self.line.repair_teams[team];
            self.work.set(
                crew,
                self.now + team.drive(km, team.base_km),
                Happening::BackAtBase,
            );
        }
    }

    pub(super) fn back_at_base(&mut self, crew: usize) {
        let team = self.layout.repair_crews[crew];
        if !self.drive_to_oldest_call(crew, self.line.repair_teams[team].base_km) {
            self.work.cancel(crew);
            self.dispatch.idle[team].push(crew);
        }
    }

    #[inline]
    fn nearest_idle_team(&self, sector: usize) -> Option<Responder> {
        let ready =
            |team: usize| !self.dispatch.idle[team].is_empty() && self.may_take(team, sector);
        self.layout.responders[sector]
            .iter()
            .copied()
            .find(|responder| ready(responder.team))
    }

    /// Whether a team may now take a call in a sector of its territory.
    #[inline]
    fn may_take(&self, team: usize, sector: usize) -> bool {
        let (teams, minute) = (&self.line.repair_teams, Calendar::minute_of(self.now));
        let on_shift = |team: usize| teams[team].team.shifts.has_minute(minute);
        let corrective_on_shift =
            |other: &Responder| !teams[other.team].on_call && on_shift(other.team);
        on_shift(team)
            && !(teams[team].on_call
                && self.layout.responders[sector]
                    .iter()
                    .any(corrective_on_shift))
    }

    #[inline]
    fn mobilise(&mut self, responder: Responder, id: usize) {
        let law = &self.line.repair_teams[responder.team].mobilisation;
        let mobilisation = draws::delay(law, self.elements[id].life, draws::MOBILISATION);
        if let Some(crew) = self.dispatch.idle[responder.team].pop() {
            self.attend(crew, id, mobilisation, responder.drive);
        }
    }

    /// Sends a crew that is already out and about, if a call that it may take is waiting.
    #[inline]
    fn drive_to_oldest_call(&mut self, crew: usize, from_km: f64) -> bool {
        if self.ledger.line.waiting_calls.height() == 0 {
            return false;
        }
        let index = self.layout.repair_crews[crew];
        let team = &self.line.repair_teams[index];
        let territory = team.team.territory.iter().copied();
        let call = self.take_oldest_call(territory, |this, sector| this.may_take(index, sector));
        if let Some(id) = call {
            let drive = team.drive(from_km, self.line.sectors[self.group_of(id).sector].km);
            self.attend(crew, id, Time::ZERO, drive);
        }
        call.is_some()
    }

    fn take_oldest_call(
        &mut self,
        sectors: impl Iterator<Item = usize>,
        allowed: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let (sector, id) = sectors
            .filter_map(|sector| Some((sector, self.dispatch.waiting[sector].first()?)))
            .filter(|&(sector, _)| allowed(self, sector))
            .min_by_key(|&(_, id)| self.elements[id].call)?;
        self.dispatch.waiting[sector].remove(&mut self.elements, id);
        self.ledger.line.waiting_calls.fall(self.now);
        Some(id)
    }

    /// Nothing can interrupt a crew that has taken a call, so the whole job is one event.
    #[inline]
    fn attend(&mut self, crew: usize, id: usize, mobilisation: Time, drive: Time) {
        let pace = self.line.repair_teams[self.layout.repair_crews[crew]]
            .team
            .pace;
        let law = self.type_of(id).corrective_repair.as_ref();
        let repair = draws::repair(law, pace, self.elements[id].life, draws::CORRECTIVE_REPAIR);
        self.dispatch.jobs[crew] = id;
        self.work.set(
            crew,
            self.now + mobilisation + drive + repair,
            Happening::CorrectiveRepairEnds,
        );
    }
}
