//! The queue of calls, and which crew takes each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::elements::State;
use super::trace::Note;
use super::{EventKind, Simulation};
use crate::engine::Calendar;
use crate::maintenance::cover::{Cover, Responder};
use crate::maintenance::line::{RepairRole, RepairTeam};

/// The one queue of calls is kept by district, so that a crew need not scan the calls of others.
#[derive(Debug)]
pub(super) struct Dispatch {
    calls_raised: u64,
    /// Whether the next change of shift is scheduled.
    watching_shifts: bool,
    /// For each team, its idle crews.
    pub(super) idle: Vec<Vec<usize>>,
    /// The districts in which a call has waited since all calls were last offered, and a mark for each of those.
    stirred: Vec<usize>,
    is_stirred: Vec<bool>,
    offers: BinaryHeap<Reverse<Turn>>,
}

/// A waiting call. The least is taken first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    can_wait: bool,
    place: u64,
    id: usize,
    district: usize,
}

impl Dispatch {
    pub(super) fn new(cover: &Cover) -> Self {
        Self {
            calls_raised: 0,
            watching_shifts: false,
            idle: vec![Vec::new(); cover.districts.of_team.len()],
            stirred: Vec::with_capacity(cover.districts.count()),
            is_stirred: vec![false; cover.districts.count()],
            offers: BinaryHeap::with_capacity(cover.districts.count()),
        }
    }

    /// `crews` gives the team of each.
    pub(super) fn clear(&mut self, crews: impl DoubleEndedIterator<Item = (usize, usize)>) {
        self.watching_shifts = false;
        self.stirred.clear();
        self.is_stirred.fill(false);
        self.idle.iter_mut().for_each(Vec::clear);
        for (crew, team) in crews.rev() {
            self.idle[team].push(crew);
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
        if let Some(responder) = self.nearest_idle_team(id) {
            return self.mobilise(responder, id);
        }
        let district = self.layout.cover.districts.of_place[self.post_of_call(id)];
        self.dispatch.calls_raised += 1;
        self.elements[id].place = self.dispatch.calls_raised;
        self.lists.push(self.calls_of(district), id);
        if !std::mem::replace(&mut self.dispatch.is_stirred[district], true) {
            self.dispatch.stirred.push(district);
        }
        self.ledger.line.waiting_calls.rise(self.queue.now());
        self.watch_shifts();
        if EXTRAS {
            self.await_back_up(district);
        }
    }

    pub(super) fn shifts_change(&mut self) {
        self.offer_waiting_calls();
        self.dispatch.watching_shifts = false;
        self.watch_shifts();
    }

    /// Oldest first.
    pub(super) fn offer_waiting_calls(&mut self) {
        let mut stirred = std::mem::take(&mut self.dispatch.stirred);
        stirred.retain(|&district| {
            let has_calls = self.lists.first(self.calls_of(district)).is_some();
            self.dispatch.is_stirred[district] = has_calls;
            self.line_up(district);
            has_calls
        });
        self.dispatch.stirred = stirred;
        while let Some(Reverse(Turn { id, district, .. })) = self.dispatch.offers.pop() {
            // An earlier call may have taken its crew meanwhile.
            if let Some(responder) = self.nearest_idle_team(id) {
                self.leave_queue(id);
                self.mobilise(responder, id);
            }
            self.line_up(district);
        }
    }

    fn line_up(&mut self, district: usize) {
        let turn = self.next_call(district, |id| self.nearest_idle_team(id).is_some());
        self.dispatch.offers.extend(turn.map(Reverse));
    }

    /// A change of shift is an event only if a call has been waiting since the last one.
    fn watch_shifts(&mut self) {
        if self.calls_are_waiting() && !self.dispatch.watching_shifts {
            self.dispatch.watching_shifts = true;
            let time = self.layout.cover.next_change_after(self.now());
            self.queue.schedule(time, EventKind::ShiftChange, 0);
        }
    }

    #[inline]
    pub(super) fn calls_are_waiting(&self) -> bool {
        self.ledger.line.waiting_calls.height() > 0
    }

    #[inline(always)]
    fn post_of_call(&self, id: usize) -> usize {
        let element = &self.elements[id];
        if EXTRAS {
            self.layout.groups[element.pool].call_post
        } else {
            element.sector
        }
    }

    #[inline(always)]
    fn nearest_idle_team(&self, id: usize) -> Option<Responder> {
        let minute = Calendar::minute_of(self.now());
        let responders = self.layout.cover.responders(self.post_of_call(id));
        let role = self.role_on_duty(responders, minute);
        responders.iter().copied().find(|responder| {
            self.may_take(&self.line.repair_teams[responder.team], id, role, minute)
                && !self.dispatch.idle[responder.team].is_empty()
        })
    }

    /// On-call crews answer only while no corrective crew that covers the post is on shift.
    #[inline(always)]
    fn role_on_duty(&self, responders: &[Responder], minute: usize) -> RepairRole {
        let covers = |responder: &Responder| {
            let team = &self.line.repair_teams[responder.team];
            (team.role == RepairRole::Corrective) & self.takes_calls(team, minute)
        };
        if responders.iter().any(covers) {
            RepairRole::Corrective
        } else {
            RepairRole::OnCall
        }
    }

    #[inline(always)]
    fn may_take(&self, team: &RepairTeam, id: usize, on_duty: RepairRole, minute: usize) -> bool {
        (team.role == on_duty || EXTRAS && self.backs_up(team, id)) & self.takes_calls(team, minute)
    }

    #[inline(always)]
    fn takes_calls(&self, team: &RepairTeam, minute: usize) -> bool {
        let hours = &team.call_hours;
        hours.minutes.has_minute(minute) && !(EXTRAS && hours.is_past_odd_cut_off(self.now()))
    }

    /// For a crew that is already out and about.
    pub(super) fn take_oldest_call(&mut self, team_index: usize) -> Option<usize> {
        let team = &self.line.repair_teams[team_index];
        let minute = Calendar::minute_of(self.now());
        let may_take = |id: usize| {
            let responders = self.layout.cover.responders(self.post_of_call(id));
            let on_duty = self.role_on_duty(responders, minute);
            self.may_take(team, id, on_duty, minute)
        };
        let districts = self.layout.cover.districts.of_team[team_index].iter();
        let turns = districts.filter_map(|&district| self.next_call(district, may_take));
        let id = turns.min()?.id;
        self.leave_queue(id);
        Some(id)
    }

    /// The first in turn of a district's calls that are `allowed`. If one is, so are those that are older.
    #[inline(always)]
    fn next_call(&self, district: usize, allowed: impl Fn(usize) -> bool) -> Option<Turn> {
        let oldest = self.lists.first(self.calls_of(district));
        let oldest = oldest.filter(|&id| allowed(id))?;
        let urgent = if EXTRAS && self.line.outages_first {
            self.first_outage_from(oldest).filter(|&id| allowed(id))
        } else {
            None
        };
        let id = urgent.unwrap_or(oldest);
        Some(Turn {
            can_wait: urgent.is_none(),
            place: self.elements[id].place,
            id,
            district,
        })
    }

    fn leave_queue(&mut self, id: usize) {
        self.lists.remove(id);
        self.ledger.line.waiting_calls.fall(self.queue.now());
    }

    /// A district's oldest call whose type is now keeping its sector down.
    fn first_outage_from(&self, oldest: usize) -> Option<usize> {
        let mut calls = std::iter::successors(Some(oldest), |&id| self.lists.after(id));
        calls.find(|&id| {
            let element = &self.elements[id];
            element.state == State::Fault
                && self.pools[self.layout.groups[element.pool].leader].faults
                    > element.kind.tolerated_faults
        })
    }
}
