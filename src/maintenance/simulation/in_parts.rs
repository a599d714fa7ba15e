//! Runs a replication of a large line part by part. Each part has the tables of the whole, and uses its own rows.

use std::sync::atomic::AtomicBool;

use super::{Simulation, pools};
use crate::engine::{EventQueue, Halt, Key};
use crate::maintenance::ledger::Ledger;
use crate::maintenance::line::Team;
use crate::maintenance::parts::Parts;

#[derive(Debug)]
pub(super) struct Division {
    parts: Parts,
    current: usize,
    /// Of the parts that have been run.
    sum: Ledger,
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// If that is faster. The events of a replication then come in another order, to the same results.
    pub(in crate::maintenance) fn in_parts(mut self) -> Self {
        let line = self.line;
        let failures = pools::failures_expected(line, self.layout);
        if let Some(parts) = Parts::of(line, &self.layout.groups, failures) {
            self.queue = EventQueue::new(
                &line.traffic.clock,
                line.window.end(),
                failures / parts.count as f64,
            );
            let sum = Ledger::new(line);
            self.division = Some(Box::new(Division {
                parts,
                current: 0,
                sum,
            }));
        }
        self
    }

    /// Fills the ledger with the replication that `key` stands for, and counts its events.
    pub(in crate::maintenance) fn run(
        &mut self,
        key: Key,
        abandon: &AtomicBool,
    ) -> Result<u64, Halt> {
        self.spells.iter_mut().for_each(|spells| spells.clear());
        self.controls.iter_mut().for_each(|sums| sums.clear());
        let Some(division) = &mut self.division else {
            return self.run_part(key, abandon);
        };
        division.sum.start_sum(self.line);
        self.ledger.start_diary();
        let mut events = 0;
        for part in 0..division.parts.count {
            self.division
                .iter_mut()
                .for_each(|division| division.current = part);
            self.rounds.man(self.line, self.layout, |team| {
                Division::has_team(self.division.as_deref(), team)
            });
            events += self.run_part(key, abandon)?;
            if let Some(Division { parts, sum, .. }) = self.division.as_deref_mut() {
                sum.take_in(&self.ledger, |sector| {
                    parts.of_sector[sector] as usize == part
                });
            }
        }
        if let Some(Division { sum, .. }) = self.division.as_deref_mut() {
            sum.finish_sum(self.line, &mut self.ledger);
        }
        self.spells.iter_mut().for_each(|spells| spells.sort());
        Ok(events)
    }

    pub(super) fn is_in_part(&self, sector: usize) -> bool {
        self.division
            .as_ref()
            .is_none_or(|division| division.has(sector))
    }

    /// What happens to the whole line at once is booked with the first.
    pub(super) fn is_first_part(&self) -> bool {
        self.division
            .as_ref()
            .is_none_or(|division| division.current == 0)
    }
}

impl Division {
    fn has(&self, sector: usize) -> bool {
        self.parts.of_sector[sector] as usize == self.current
    }

    fn has_team(division: Option<&Self>, team: &Team) -> bool {
        division
            .zip(team.territory.first())
            .is_some_and(|(division, &sector)| division.has(sector))
    }
}
