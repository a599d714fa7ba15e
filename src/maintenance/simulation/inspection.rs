//! How passive partial faults are found: by a preventive crew, or by a testing coach.

use super::controls::Change;
use super::preventive::Crew;
use super::trace::Note;
use super::{EventKind, List, Simulation, draws};
use crate::engine::Chance;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// A preventive crew's first moment on shift in the week.
    #[inline(always)]
    pub(super) fn inspection(&mut self, crew: usize) {
        let Crew { team, sector, .. } = self.rounds.crews[crew];
        self.note(Note::Inspects { crew });
        self.look_over(sector, team.finds, |this, id| {
            let element = &mut this.elements[id];
            if EXTRAS && !team.team.has_skill(this.layout.groups[element.pool].kind) {
                return None;
            }
            element.looks += 1;
            Some(draws::CREW_LOOK.wrapping_add(element.looks.into()))
        });
        for post in self.posts_of(crew) {
            self.rounds.posts[post].crew = Some(crew as u32);
        }
        if EXTRAS && self.rounds.crews[crew].stays {
            self.go_on_with_job(crew);
        } else {
            self.take_up_work(crew);
        }
    }

    pub(super) fn start_coaches(&mut self) {
        self.degrading.clear();
        for &sector in self
            .layout
            .degrading
            .iter()
            .filter(|_| !self.line.coaches.is_empty())
        {
            if self.is_in_part(sector) {
                self.degrading.push(sector);
            }
        }
        for (index, coach) in self.line.coaches.iter().enumerate() {
            self.queue
                .schedule(coach.every, EventKind::CoachPasses, index);
        }
    }

    pub(super) fn coach_passes(&mut self, index: usize) {
        let coach = &self.line.coaches[index];
        let now = self.now();
        let pass = self.layout.coach_names[index].wrapping_add(now.ticks() as u64);
        self.note(Note::CoachPasses { coach: index });
        self.ledger.passes[index] += u64::from(self.is_first_part());
        for place in 0..self.degrading.len() {
            self.look_over(self.degrading[place], coach.finds, |this, id| {
                coach.tests[this.pools[this.elements[id].pool].group.kind].then_some(pass)
            });
        }
        self.queue
            .schedule(now + coach.every, EventKind::CoachPasses, index);
    }

    /// Earliest partial fault first, so that those found together are repaired in that order. `look` gives what keys
    /// the draw for a fault, unless that is not looked for.
    #[inline(always)]
    fn look_over(
        &mut self,
        sector: usize,
        chance: Chance,
        mut look: impl FnMut(&mut Self, usize) -> Option<u64>,
    ) {
        let mut next = self.lists.first(List::Passive.of(sector));
        while let Some(id) = next {
            next = self.lists.after(id);
            let Some(purpose) = look(self, id) else {
                continue;
            };
            let finds = draws::happens(chance, self.elements[id].life, purpose);
            self.control(Change::Looks { chance, finds });
            if finds {
                self.note(Note::Found { id });
                self.found(id);
            }
        }
    }
}
