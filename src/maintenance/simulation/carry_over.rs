//! Jobs that go on in the next week.

use super::Simulation;
use super::preventive_work::Job;
use super::trace::{Note, Step};

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// On Monday, before any other crew picks. A crew that stays keeps its posts, so that it hears of a failure.
    pub(super) fn carry_jobs_over(&mut self) {
        for index in 0..self.rounds.crews.len() {
            let crew = &mut self.rounds.crews[index];
            let sector = crew.sector;
            let Some(job) = crew.job.filter(|_| crew.team.carry_over) else {
                continue;
            };
            let work = job.work - self.time_spent(index, job);
            if work == job.work && !job.is_carried_over {
                continue;
            }
            self.book_time_spent(index, job);
            let began = self.now();
            let crew = &mut self.rounds.crews[index];
            crew.job = Some(Job {
                is_carried_over: true,
                began,
                work,
                ..job
            });
            crew.stays = true;
            self.note(Note::Preventive {
                crew: index,
                step: Step::CarriedOver,
            });
            self.pick(index, sector);
        }
    }

    /// After the inspection of a crew that has stayed.
    pub(super) fn go_on_with_job(&mut self, crew: usize) {
        self.rounds.crews[crew].stays = false;
        match self.rounds.crews[crew].job {
            Some(job) => self.set_to_work(crew, job, Step::Resumes),
            None => self.take_up_work(crew),
        }
    }
}
