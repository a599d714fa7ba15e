//! A corrective or on-call crew's trip, from taking a call to being back at its base.

use super::controls::Change;
use super::elements::State;
use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::Time;
use crate::maintenance::cover::Responder;
use crate::maintenance::line::{Drive, Line, RepairTeam};
use crate::trains::Site;

#[derive(Clone, Copy, Debug)]
pub(super) struct Crew<'a> {
    team: &'a RepairTeam,
    pub(super) team_index: usize,
    /// The element whose call it took last.
    job: usize,
    /// How long it mobilised, drove and repaired for that call.
    stages: [Time; 3],
    /// How far it drove there.
    km: f64,
}

impl<'a> Crew<'a> {
    pub(super) fn all_of(line: &'a Line) -> Vec<Self> {
        let crews_of = |(team_index, team): (usize, &'a RepairTeam)| {
            let crew = Self {
                team,
                team_index,
                job: 0,
                stages: [Time::ZERO; 3],
                km: 0.0,
            };
            std::iter::repeat_n(crew, team.team.crews)
        };
        line.repair_teams
            .iter()
            .enumerate()
            .flat_map(crews_of)
            .collect()
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn corrective_repair_ends(&mut self, index: usize) {
        let Crew {
            team,
            team_index,
            job: id,
            stages,
            ..
        } = self.crews[index];
        let sector = self.elements[id].sector;
        let site = Site::Sector(sector);
        self.note(Note::RepairEnds { crew: index, id });
        if EXTRAS && self.elements[id].state == State::FalseAlarm {
            self.vacant.push(id);
        } else {
            let [.., repair] = stages;
            let called = self.elements[id].since + self.elements[id].call_delay;
            let work = &mut self.ledger.repair_teams[team_index];
            work.corrective_repairs += 1;
            work.response += (self.queue.now() - repair - called).as_f64();
            self.restore_correctively(id, stages);
        }
        let out = stages
            .into_iter()
            .fold(self.now(), |time, stage| time - stage);
        let km_out = self.crews[index].km;
        let mut home = Drive {
            time: Time::ZERO,
            km: 0.0,
        };
        if !(self.calls_are_waiting() && self.drive_to_oldest_call(index, site)) {
            home = team.drive(self.line.network(), site, team.base);
            home.time = self.through_storms(home.time, sector, self.now());
            self.queue
                .schedule(self.now() + home.time, EventKind::BackAtBase, index);
        }
        if self.line.costs.is_some() {
            let back = self.now() + home.time;
            let work = &mut self.ledger.repair_teams[team_index];
            work.jobs += 1;
            work.add_time(back - out, team.team.time_on_shift(out, back));
            work.km = work.km + km_out + home.km;
        }
    }

    #[inline(always)]
    pub(super) fn back_at_base(&mut self, crew: usize) {
        self.note(Note::BackAtBase { crew });
        let Crew {
            team, team_index, ..
        } = self.crews[crew];
        if self.calls_are_waiting() && self.drive_to_oldest_call(crew, team.base) {
            return;
        }
        if EXTRAS && team.rest > Time::ZERO {
            self.rest_starts(crew, team.rest);
        } else {
            self.dispatch.idle[team_index].push(crew);
        }
    }

    #[inline(always)]
    pub(super) fn mobilise(&mut self, responder: Responder, id: usize) {
        let team = &self.line.repair_teams[responder.team];
        let mobilisation = draws::delay(
            &team.mobilisation,
            self.elements[id].life,
            draws::MOBILISATION,
        );
        self.control(Change::DrawsMobilisation {
            team: responder.team,
            delay: mobilisation,
        });
        if let Some(crew) = self.dispatch.idle[responder.team].pop() {
            self.attend(crew, id, mobilisation, responder.drive);
        }
    }

    /// Sends a crew that is already out and about, if a call that it may take is waiting.
    fn drive_to_oldest_call(&mut self, crew: usize, from: Site) -> bool {
        let Crew {
            team, team_index, ..
        } = self.crews[crew];
        let call = self.take_oldest_call(team_index);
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

    /// Nothing can interrupt a crew that has taken a call, so the whole job is one event.
    #[inline(always)]
    fn attend(
        &mut self,
        index: usize,
        id: usize,
        mobilisation: Time,
        Drive { time: drive, km }: Drive,
    ) {
        let drive = self.through_storms(drive, self.elements[id].sector, self.now() + mobilisation);
        let crew = &mut self.crews[index];
        let element = &self.elements[id];
        let law = match element.state {
            State::FalseAlarm if EXTRAS => element
                .kind
                .false_alarms
                .as_ref()
                .map(|alarms| &alarms.check),
            _ if EXTRAS => element
                .temporary_fix()
                .or(element.kind.corrective_repair.as_ref()),
            _ => element.kind.corrective_repair.as_ref(),
        };
        let pace = crew.team.team.pace;
        let repair = draws::repair(law, pace, element.life, draws::CORRECTIVE_REPAIR);
        crew.job = id;
        crew.stages = [mobilisation, drive, repair];
        crew.km = km;
        self.control(Change::DrawsRepair {
            id,
            delay: repair,
            pace,
        });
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
