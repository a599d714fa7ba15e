//! The preventive work that waits in each sector, and which job a crew turns to.

use super::preventive::Crew;
use super::preventive_work::Task;
use super::{EventKind, List, Simulation};
use crate::engine::Time;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    #[inline(always)]
    pub(super) fn work_post(&self, id: usize) -> usize {
        let element = &self.elements[id];
        if EXTRAS {
            self.layout.groups[element.pool].work_post
        } else {
            element.sector
        }
    }

    /// An element that is in no list has become active or overdue.
    #[inline(always)]
    pub(super) fn join_work(&mut self, id: usize) {
        let post = self.work_post(id);
        self.put_last(id, post);
        self.list_if_defect(id);
        self.job_arises(post);
    }

    #[inline(always)]
    pub(super) fn put_last(&mut self, id: usize, post: usize) {
        self.lists.push(List::Work.of(post), id);
        if EXTRAS {
            self.elements[id].place = self.rounds.next_place();
        }
    }

    #[inline(always)]
    pub(super) fn leave_work(&mut self, id: usize) {
        let post = self.work_post(id);
        self.lists.remove(id);
        if EXTRAS {
            self.rounds.defects.remove(post, id);
        }
        self.rounds.posts[post].claim.add_faults(-1);
    }

    #[inline(always)]
    pub(super) fn job_arises(&mut self, post: usize) {
        if let Some(turns) = &mut self.rounds.turns {
            turns.job_arises(post);
        }
        let standing = &mut self.rounds.posts[post];
        standing.claim.add_faults(1);
        if let Some(crew) = standing.crew.map(|crew| crew as usize)
            && self.rounds.crews[crew].job.is_none()
        {
            self.take_up_work(crew);
        }
    }

    /// An element has failed, which drops any work on it.
    pub(super) fn work_lapses(&mut self, id: usize) {
        if let Some(crew) = self.rounds.posts[self.work_post(id)]
            .crew
            .map(|crew| crew as usize)
            && self.rounds.crews[crew].job.is_some_and(|job| job.id == id)
        {
            self.drop_job(crew);
            self.take_up_work(crew);
        }
    }

    /// Turns a free crew to the first job in its sector.
    #[inline(always)]
    pub(super) fn take_up_work(&mut self, crew: usize) {
        if EXTRAS && self.layout.has_planning {
            self.take_up_planned_work(crew);
        } else if let Some(id) = self
            .lists
            .first(List::Work.of(self.rounds.crews[crew].sector))
        {
            self.take_up_repair(crew, id);
        }
    }

    #[inline(never)]
    fn take_up_repair(&mut self, crew: usize, id: usize) {
        self.attempt(crew, id, self.task_for(id));
    }

    fn take_up_planned_work(&mut self, index: usize) {
        let Crew {
            team,
            stays,
            awaits_shift,
            job,
            ..
        } = self.rounds.crews[index];
        if stays || awaits_shift || job.is_some() {
            return;
        }
        let Some((id, task)) = self.next_job(index) else {
            return;
        };
        // Where the first job cannot be overtaken, the crew may as well turn to it off shift.
        let turns = match team.defects_first || self.layout.has_services {
            true => team.team.shifts.next_from(self.now()),
            false => self.now(),
        };
        if turns == self.now() {
            self.attempt(index, id, task);
        } else if turns < self.rounds.monday + Time::WEEK {
            self.rounds.crews[index].awaits_shift = true;
            self.queue.schedule(turns, EventKind::ComesOnShift, index);
        }
    }

    pub(super) fn come_on_shift(&mut self, crew: usize) {
        self.rounds.crews[crew].awaits_shift = false;
        self.take_up_planned_work(crew);
    }

    fn next_job(&self, crew: usize) -> Option<(usize, Task)> {
        if self.rounds.crews[crew].team.defects_first
            && let Some(id) = self.oldest_defect(crew)
        {
            return Some((id, self.task_for(id)));
        }
        let posts = self.posts_of(crew);
        let repairs = posts
            .clone()
            .filter_map(|post| self.lists.first(List::Work.of(post)));
        let repairs = repairs.map(|id| (self.elements[id].place, id, self.task_for(id)));
        let services = posts.filter_map(|post| self.first_service(post));
        let jobs = repairs.chain(services.map(|(place, id)| (place, id, Task::Service)));
        jobs.min_by_key(|&(place, ..)| place)
            .map(|(_, id, task)| (id, task))
    }

    #[inline(always)]
    fn task_for(&self, id: usize) -> Task {
        if EXTRAS && self.elements[id].overdue {
            Task::Replacement
        } else {
            Task::Repair
        }
    }
}
