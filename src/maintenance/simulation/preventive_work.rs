//! The repairs, replacements and services that follow a preventive crew's inspection.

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
    pub(super) is_carried_over: bool,
    /// When the crew turned to it this week, and the working hours that it then had to go.
    pub(super) began: Time,
    pub(super) work: Time,
    /// A job that was dropped leaves an event at some other time than the next one's.
    pub(super) ends: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Repair,
    Replacement,
    Service,
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn attempt(&mut self, crew: usize, id: usize, task: Task) {
        let pace = self.rounds.crews[crew].team.team.pace;
        let element = &mut self.elements[id];
        let kind = element.kind;
        let law = match task {
            Task::Replacement if EXTRAS => kind.replacement.as_ref(),
            Task::Service if EXTRAS => kind.service.as_ref().map(|service| &service.takes),
            _ => kind.preventive_repair.as_ref(),
        };
        let attempt = if EXTRAS && task == Task::Service {
            self.services.next_attempt(id)
        } else {
            element.attempts += 1;
            element.life.child(element.attempts.into())
        };
        let job = Job {
            id,
            task,
            kind: self.layout.groups[element.pool].kind,
            needs_possession: EXTRAS && kind.needs_possession,
            is_carried_over: false,
            began: Time::NEVER,
            work: draws::repair(law, pace, attempt, draws::PREVENTIVE_REPAIR),
            ends: Time::NEVER,
        };
        self.set_to_work(crew, job, Step::Starts);
    }

    /// A job that the week's end would cut off needs no event.
    #[inline(always)]
    pub(super) fn set_to_work(&mut self, index: usize, job: Job, step: Step) {
        let now = self.now();
        let monday = self.rounds.monday;
        let crew = &mut self.rounds.crews[index];
        let hours = &crew.roster.hours[job.kind];
        let into_week = match job.work {
            // Even a job that takes no time needs the crew to be at work.
            Time::ZERO => {
                Some(hours.minutes.next_from(now) - monday).filter(|&start| start < Time::WEEK)
            }
            work => hours.clock.within_week(now - monday, work),
        };
        let ends = into_week.map_or(Time::NEVER, |end| monday + end);
        crew.job = Some(Job {
            began: now,
            ends,
            ..job
        });
        self.queue
            .schedule(ends, EventKind::PreventiveRepairEnds, index);
        self.note(Note::Preventive { crew: index, step });
        if EXTRAS && job.needs_possession {
            self.review_possession(index);
        }
    }

    #[inline(always)]
    pub(super) fn preventive_repair_ends(&mut self, index: usize) {
        let crew = &self.rounds.crews[index];
        let Some(job) = crew.job.filter(|job| job.ends == self.queue.now()) else {
            return;
        };
        let task = if EXTRAS { job.task } else { Task::Repair };
        if self.line.costs.is_some() || task != Task::Repair {
            self.book_job(index, job);
        }
        self.leave_job(index, Step::Ends, job.needs_possession);
        if task == Task::Service {
            self.service_ends(job.id, job.kind);
        } else {
            self.leave_work(job.id);
            self.restore_preventively(job.id, task == Task::Replacement);
        }
        self.take_up_work(index);
    }

    #[inline(always)]
    fn book_job(&mut self, crew: usize, job: Job) {
        let used = &mut self.ledger.types[job.kind];
        match job.task {
            Task::Repair => used.preventive_repairs += 1,
            Task::Replacement => used.replacements += 1,
            Task::Service => used.services += 1,
        }
        let work = &mut self.ledger.preventive_teams[self.rounds.crews[crew].team_index];
        work.jobs += 1;
        work.add_time(job.work, job.work);
    }

    #[cold]
    pub(super) fn drop_job(&mut self, index: usize) {
        if let Some(job) = self.rounds.crews[index].job {
            self.book_time_spent(index, job);
            self.leave_job(index, Step::Dropped, job.needs_possession);
        }
    }

    /// Of a job that is not finished.
    pub(super) fn book_time_spent(&mut self, index: usize, job: Job) {
        let spent = self.time_spent(index, job);
        self.ledger.preventive_teams[self.rounds.crews[index].team_index].add_time(spent, spent);
    }

    /// This week.
    pub(super) fn time_spent(&self, crew: usize, job: Job) -> Time {
        let clock = &self.rounds.crews[crew].roster.hours[job.kind].clock;
        clock.reading_at(self.now()) - clock.reading_at(job.began)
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
