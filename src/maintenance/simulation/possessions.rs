//! Preventive work that closes its sector, for as long as the crew is at it.

use super::trace::Note;
use super::{EventKind, Simulation};
use crate::engine::Calendar;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// Opens or closes a crew's sector to suit its job and its shift.
    #[cold]
    pub(super) fn review_possession(&mut self, index: usize) {
        let now = self.now();
        let crew = &mut self.rounds.crews[index];
        let needed = crew.job.is_some_and(|job| job.needs_possession);
        if needed && crew.next_review <= now {
            crew.next_review = crew.roster.shift_changes.next_minute_after(now);
            self.queue
                .schedule(crew.next_review, EventKind::PossessionReview, index);
        }
        let closed = needed && crew.team.team.shifts.has_minute(Calendar::minute_of(now));
        if closed == std::mem::replace(&mut crew.has_possession, closed) {
            return;
        }
        for ledger in [
            &mut self.ledger.sectors[crew.sector].closed,
            &mut self.ledger.line.closed,
        ] {
            if closed {
                ledger.add_cause(now)
            } else {
                ledger.remove_cause(now)
            };
        }
        self.note(Note::Possession {
            crew: index,
            closed,
        });
    }
}
