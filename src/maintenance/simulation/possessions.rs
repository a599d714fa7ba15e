//! Preventive work that closes its sector, for as long as the crew is at it.

use super::trace::Note;
use super::{EventKind, Simulation};
use crate::engine::Calendar;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// Opens or closes a crew's sector to suit its job and its working hours.
    #[cold]
    pub(super) fn review_possession(&mut self, index: usize) {
        let now = self.now();
        let crew = &mut self.rounds.crews[index];
        let job = crew.job.filter(|job| job.needs_possession);
        let hours = job.map(|job| &crew.roster.hours[job.kind]);
        if let Some(next) = hours.map(|hours| hours.changes.next_minute_after(now))
            && next != std::mem::replace(&mut crew.next_review, next)
        {
            self.queue
                .schedule(next, EventKind::PossessionReview, index);
        }
        let closed = hours.is_some_and(|hours| hours.minutes.has_minute(Calendar::minute_of(now)));
        if closed == std::mem::replace(&mut crew.has_possession, closed) {
            return;
        }
        self.ledger
            .possession_changes(now, crew.sector, closed, &self.line.traffic.clock);
        self.possession_changes(index);
        self.note(Note::Possession {
            crew: index,
            closed,
        });
    }
}
