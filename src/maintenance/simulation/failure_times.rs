//! Faults that end after their type's `failure_time`, with no call and no crew.

use super::controls::Change;
use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::{Law, Time};

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    pub(super) fn await_end_without_a_crew(&mut self, id: usize, law: &Law) {
        let lasts = draws::delay(law, self.elements[id].life, draws::FAILURE_TIME);
        self.control(Change::DrawsRepair {
            id,
            delay: lasts,
            pace: 1.0,
        });
        self.queue
            .schedule(self.now() + lasts, EventKind::FailureTimeEnds, id);
    }

    /// All of it counts as repair.
    pub(super) fn failure_time_ends(&mut self, id: usize) {
        self.note(Note::FailureTimeEnds { id });
        let now = self.now();
        let element = &mut self.elements[id];
        element.call_delay = Time::ZERO;
        let lasted = now - element.since;
        self.restore_correctively(id, [Time::ZERO, Time::ZERO, lasted]);
    }
}
