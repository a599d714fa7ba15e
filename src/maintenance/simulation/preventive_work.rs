//! The repairs and replacements that follow a preventive crew's inspection.

use super::trace::{Note, Step};
use super::{EventKind, List, Simulation, draws};
use crate::engine::Time;

/// An attempt at the first piece of work in the crew's sector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub(super) id: usize,
    pub(super) replaces: bool,
    pub(super) needs_possession: bool,
    began: Time,
    /// Its time on shift.
    work: Time,
    /// A job that was dropped leaves an event at some other time than the next one's.
    ends: Time,
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// An element has just joined the sector's list of work.
    #[inline(always)]
    pub(super) fn work_arises(&mut self, sector: usize) {
        let standing = &mut self.rounds.sectors[sector];
        standing.claim.add_faults(1);
        if let Some(crew) = standing.crew
            && standing.claim.faults() == 1
        {
            self.take_up_work(crew as usize, sector);
        }
    }

    /// An element on the list has failed, which drops any work on it.
    pub(super) fn work_lapses(&mut self, id: usize, sector: usize) {
        self.lists.remove(id);
        let standing = &mut self.rounds.sectors[sector];
        standing.claim.add_faults(-1);
        if let Some(crew) = standing.crew.map(|crew| crew as usize)
            && self.rounds.crews[crew].job.is_some_and(|job| job.id == id)
        {
            self.drop_job(crew);
            self.take_up_work(crew, sector);
        }
    }

    /// Turns a free crew to the first piece of work in its sector.
    #[inline(always)]
    pub(super) fn take_up_work(&mut self, crew: usize, sector: usize) {
        if let Some(id) = self.lists.first(List::Work.of(sector)) {
            self.attempt(crew, id);
        }
    }

    /// An attempt that the week's end would cut off needs no event.
    fn attempt(&mut self, index: usize, id: usize) {
        let now = self.now();
        let monday = self.rounds.monday;
        let crew = &mut self.rounds.crews[index];
        let element = &mut self.elements[id];
        let team = &crew.team.team;
        let kind = element.kind;
        let replaces = EXTRAS && element.overdue;
        let law = if replaces {
            &kind.replacement
        } else {
            &kind.preventive_repair
        };
        element.attempts += 1;
        let attempt = element.life.child(element.attempts.into());
        let work = draws::repair(law.as_ref(), team.pace, attempt, draws::PREVENTIVE_REPAIR);
        let into_week = match work {
            // Even a repair that takes no time needs the crew to be on shift.
            Time::ZERO => {
                Some(team.shifts.next_from(now) - monday).filter(|&start| start < Time::WEEK)
            }
            work => team.shift_clock.within_week(now - monday, work),
        };
        let ends = into_week.map_or(Time::NEVER, |end| monday + end);
        let needs_possession = EXTRAS && kind.needs_possession;
        crew.job = Some(Job {
            id,
            replaces,
            needs_possession,
            began: now,
            work,
            ends,
        });
        self.queue
            .schedule(ends, EventKind::PreventiveRepairEnds, index);
        self.note(Note::Preventive {
            crew: index,
            step: Step::Starts,
        });
        if needs_possession {
            self.review_possession(index);
        }
    }

    #[inline(always)]
    pub(super) fn preventive_repair_ends(&mut self, index: usize) {
        let crew = &self.rounds.crews[index];
        let Some(job) = crew.job.filter(|job| job.ends == self.queue.now()) else {
            return;
        };
        let sector = crew.sector;
        let replaces = EXTRAS && job.replaces;
        if self.line.costs.is_some() || replaces {
            self.book_job(index, job);
        }
        self.leave_job(index, Step::Ends, job.needs_possession);
        self.lists.remove(job.id);
        self.rounds.sectors[sector].claim.add_faults(-1);
        self.restore_preventively(job.id, replaces);
        self.take_up_work(index, sector);
    }

    #[inline(always)]
    fn book_job(&mut self, crew: usize, job: Job) {
        let used = &mut self.ledger.types[self.pools[self.elements[job.id].pool].group.kind];
        *if job.replaces {
            &mut used.replacements
        } else {
            &mut used.preventive_repairs
        } += 1;
        let work = &mut self.ledger.preventive_teams[self.rounds.crews[crew].team_index];
        work.jobs += 1;
        work.add_time(job.work, job.work);
    }

    #[cold]
    pub(super) fn drop_job(&mut self, index: usize) {
        let crew = &self.rounds.crews[index];
        if let Some(job) = crew.job {
            let spent = crew.team.team.time_on_shift(job.began, self.queue.now());
            self.ledger.preventive_teams[crew.team_index].add_time(spent, spent);
            self.leave_job(index, Step::Dropped, job.needs_possession);
        }
    }

    #[inline(always)]
    fn leave_job(&mut self, crew: usize, step: Step, had_possession: bool) {
        self.note(Note::Preventive { crew, step });
        self.rounds.crews[crew].job = None;
        if EXTRAS && had_possession {
            self.review_possession(crew);
        }
    }
}
