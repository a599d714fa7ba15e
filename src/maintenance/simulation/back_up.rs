//! On-call crews that take the calls which have waited too long for a corrective one.

use super::{EventKind, Simulation};
use crate::maintenance::line::RepairTeam;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// A call has just joined the district's queue.
    pub(super) fn await_back_up(&mut self, district: usize) {
        for &wait in &self.layout.cover.back_ups[district] {
            self.queue.schedule(self.now() + wait, EventKind::BackUp, 0);
        }
    }

    #[inline(always)]
    pub(super) fn backs_up(&self, team: &RepairTeam, id: usize) -> bool {
        team.backs_up_after.is_some_and(|wait| {
            let call = &self.elements[id];
            let queued = call.since + call.call_delay + call.spare_wait;
            self.now() >= queued + wait
        })
    }
}
