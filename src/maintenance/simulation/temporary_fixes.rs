//! Quick repairs that end a fault, but leave a defect for the preventive crews.

use super::Simulation;
use super::controls::Change;
use super::draws::{self, PartialFault};
use super::elements::{Element, State};
use super::trace::Note;
use crate::engine::{Law, Time};

impl<'a> Element<'a> {
    /// How long the fix takes, if its present fault gets one.
    #[inline(always)]
    pub(super) fn temporary_fix(&self) -> Option<&'a Law> {
        let fix = self.kind.temporary_fix.as_ref()?;
        draws::happens(fix.share, self.life, draws::TEMPORARY_FIX).then_some(&fix.repair)
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// A fix has ended. The element keeps its age, and an active partial fault begins.
    #[cold]
    pub(super) fn leave_defect(&mut self, id: usize) {
        let hazard = self.hazard_of(id);
        let reading = self.wear_time(self.elements[id].kind);
        let element = &mut self.elements[id];
        let kind = element.kind;
        let sector = element.sector;
        let age = element.age_offset;
        element.life = element.life.child(draws::AFTER_A_FIX);
        let lasts = draws::failure(
            kind.law_when_active(),
            hazard,
            0.0,
            element.life,
            draws::DEGRADED,
        );
        element.partial = PartialFault {
            detected: true,
            lasts: Time::nearest(lasts),
        };
        element.state = State::Active;
        element.since = reading;
        element.age_offset = age - reading;
        element.attempts = 0;
        element.overdue = kind.replace_at_age.is_some_and(|limit| age >= limit);

        self.ledger.types[self.layout.groups[element.pool].kind].temporary_fixes += 1;
        self.ledger.sectors[sector]
            .partial_faults
            .rise(self.queue.now());
        self.control(Change::Enters { id });
        self.await_breakdown(id);
        self.note(Note::TemporaryFix { id });
        self.note(Note::PartialFault { id, active: true });
        self.join_work(id);
    }
}
