//! The repairs and replacements that follow a preventive crew's inspection.

use super::trace::{Note, Step};
use super::{EventKind, Simulation, draws};
use crate::engine::Time;

/// An attempt at the first piece of work in the crew's sector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub(super) id: usize,
    pub(super) task: Task,
    pub(super) kind: usize,
    pub(super) needs_possession: bool,
    began: Time,
    /// The working hours that it takes.
    work: Time,
    /// A job that was dropped leaves an event at some other time than the next one's.
    ends: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Repair,
    Replacement,
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// An attempt that the week's end would cut off needs no event.
    pub(super) fn attempt(&mut self, index: usize, id: usize, task: Task) {
        let now = self.now();
        let monday = self.rounds.monday;
        let crew = &mut self.rounds.crews[index];
        let element = &mut self.elements[id];
        let team = &crew.team.team;
        let kind = element.kind;
        let law = match task {
            Task::Replacement if EXTRAS => &kind.replacement,
            _ => &kind.preventive_repair,
        };
        element.attempts += 1;
        let attempt = element.life.child(element.attempts.into());
        let work = draws::repair(law.as_ref(), team.pace, attempt, draws::PREVENTIVE_REPAIR);
        let kind_index = self.layout.groups[element.pool].kind;
        let hours = &crew.roster.hours[kind_index];
        let into_week = match work {
            // Even a job that takes no time needs the crew to be at work.
            Time::ZERO => {
                Some(hours.minutes.next_from(now) - monday).filter(|&start| start < Time::WEEK)
            }
            work => hours.clock.within_week(now - monday, work),
        };
        let ends = into_week.map_or(Time::NEVER, |end| monday + end);
        let needs_possession = EXTRAS && kind.needs_possession;
        crew.job = Some(Job {
            id,
            task,
            kind: kind_index,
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
        let replaces = EXTRAS && job.task == Task::Replacement;
        if self.line.costs.is_some() || replaces {
            self.book_job(index, job);
        }
        self.leave_job(index, Step::Ends, job.needs_possession);
        self.leave_work(job.id);
        self.restore_preventively(job.id, replaces);
        self.take_up_work(index);
    }

    #[inline(always)]
    fn book_job(&mut self, crew: usize, job: Job) {
        let used = &mut self.ledger.types[job.kind];
        match job.task {
            Task::Repair => used.preventive_repairs += 1,
            Task::Replacement => used.replacements += 1,
        }
        let work = &mut self.ledger.preventive_teams[self.rounds.crews[crew].team_index];
        work.jobs += 1;
        work.add_time(job.work, job.work);
    }

    #[cold]
    pub(super) fn drop_job(&mut self, index: usize) {
        let crew = &self.rounds.crews[index];
        if let Some(job) = crew.job {
            let clock = &crew.roster.hours[job.kind].clock;
            let spent = clock.reading_at(self.queue.now()) - clock.reading_at(job.began);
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
