//! Looks at the preventive work that is waiting, a few times in a replication.

use super::elements::State;
use super::{List, Simulation};

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// The jobs that wait at the posts that have a preventive crew.
    pub(super) fn backlog(&self) -> f64 {
        let tended = self.layout.workloads.tended_posts();
        let jobs = tended.map(|(post, _)| self.rounds.posts[post].claim.faults());
        jobs.sum::<i64>() as f64
    }

    /// How long all the crews together would take over those jobs.
    pub(super) fn weeks_of_backlog(&self) -> f64 {
        let workloads = &self.layout.workloads;
        let jobs = workloads
            .tended_posts()
            .flat_map(|(post, _)| self.lists.members(List::Work.of(post)));
        let work = jobs.map(|id| {
            let element = &self.elements[id];
            workloads.job(self.layout.groups[element.pool].kind, element.overdue)
        });
        work.sum::<f64>() / workloads.capacity.max(1.0)
    }

    /// Counts the active faults, and those with over a week of replacements ahead of them.
    pub(super) fn survey_active_faults(&mut self) {
        let workloads = &self.layout.workloads;
        if !EXTRAS || !workloads.has_replacements() {
            return;
        }
        let backlog = &mut self.ledger.line.backlog;
        for (post, weekly_work) in workloads.tended_posts() {
            let mut ahead = 0.0;
            for id in self.lists.members(List::Work.of(post)) {
                let element = &self.elements[id];
                if element.state == State::Active {
                    backlog.active_faults += 1;
                    backlog.behind_replacements +=
                        u64::from(ahead > weekly_work && workloads.is_in_order[post]);
                }
                if element.overdue {
                    ahead += workloads.job(self.layout.groups[element.pool].kind, true);
                }
            }
        }
    }
}
