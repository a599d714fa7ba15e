//! A crew's rest after it has come home.

use super::trace::Note;
use super::{EventKind, Simulation};
use crate::engine::Time;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    pub(super) fn rest_starts(&mut self, crew: usize, lasts: Time) {
        self.note(Note::Rest { crew, starts: true });
        self.queue
            .schedule(self.now() + lasts, EventKind::RestEnds, crew);
    }

    /// The calls are offered once every rest and shift of this instant has changed, so that the nearest crew goes.
    pub(super) fn rest_ends(&mut self, crew: usize) {
        self.note(Note::Rest {
            crew,
            starts: false,
        });
        self.dispatch.idle[self.crews[crew].team_index].push(crew);
        if self.calls_are_waiting() {
            self.queue.schedule(self.now(), EventKind::CrewRested, 0);
        }
    }
}
