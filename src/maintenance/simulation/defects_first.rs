//! Crews that take active partial faults before the rest of their work.

use super::Simulation;
use super::elements::State;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// For an element that is in its post's work. It ranks from now, even if it was overdue before.
    #[inline(always)]
    pub(super) fn list_if_defect(&mut self, id: usize) {
        if EXTRAS && self.layout.has_planning && self.elements[id].state == State::Active {
            let post = self.work_post(id);
            let place = self.rounds.next_place();
            self.rounds.defects.push(post, id, place);
        }
    }

    pub(super) fn oldest_defect(&self, crew: usize) -> Option<usize> {
        let oldest = self
            .posts_of(crew)
            .filter_map(|post| self.rounds.defects.at(post).next());
        oldest.min().map(|(_, id)| id)
    }
}
