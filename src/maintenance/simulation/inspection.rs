//! How passive partial faults are found: by a preventive crew, or by a testing coach.

use super::chain::Chain;
use super::{Happening, Simulation, draws};

impl Simulation<'_> {
    /// A preventive crew's first moment on shift in the week.
    pub(super) fn inspection(&mut self, crew: usize) {
        let sector = self.rounds.picks[crew].expect("a crew at work has picked a sector");
        let finds = self.line.preventive_teams[self.layout.preventive_crews[crew]].finds;
        self.look_over(sector, |this, id| {
            let element = &mut this.elements[id];
            element.looks += 1;
            draws::happens(
                finds,
                element.life,
                draws::CREW_LOOK.wrapping_add(element.looks.into()),
            )
        });
        self.rounds.sectors[sector].crew = Some(crew);
        self.take_up_preventive_repair(sector);
    }

    pub(super) fn start_coaches(&mut self) {
        for (index, coach) in self.line.coaches.iter().enumerate() {
            self.work.set(
                self.timers.first_coach + index,
                coach.every,
                Happening::CoachPasses,
            );
        }
    }

    pub(super) fn coach_passes(&mut self, index: usize) {
        let coach = &self.line.coaches[index];
        let pass = self.layout.coach_names[index].wrapping_add(self.now.ticks() as u64);
        for sector in 0..self.line.sectors.len() {
            self.look_over(sector, |this, id| {
                coach.tests[this.group_of(id).kind]
                    && draws::happens(coach.finds, this.elements[id].life, pass)
            });
        }
        self.work.set(
            self.timers.first_coach + index,
            self.now + coach.every,
            Happening::CoachPasses,
        );
    }

    /// Earliest partial fault first, so that those found together are repaired in that order.
    #[inline]
    fn look_over(&mut self, sector: usize, mut finds: impl FnMut(&mut Self, usize) -> bool) {
        let mut next = self.rounds.sectors[sector].passive.first();
        while let Some(id) = next {
            next = Chain::after(&self.elements, id);
            if finds(self, id) {
                self.found(id, sector);
            }
        }
    }
}
