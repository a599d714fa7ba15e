//! Calls that send a crew to an element with nothing wrong.

use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::{Halt, Key, Law};

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// One Poisson stream serves the line, and each alarm then falls to a group by its share.
    pub(super) fn await_false_alarm(&mut self, key: Key) {
        if let Some(&rate) = self
            .layout
            .false_alarm_rates
            .last()
            .filter(|&&rate| rate > 0.0)
        {
            self.false_alarm = key.child(draws::FALSE_ALARM);
            let gap = draws::delay(
                &Law::Exponential { mean: rate.recip() },
                self.false_alarm,
                draws::FALSE_ALARM,
            );
            self.queue
                .schedule(self.now() + gap, EventKind::FalseAlarm, 0);
        }
    }

    #[cold]
    pub(super) fn raise_false_alarm(&mut self) -> Result<(), Halt> {
        let rates = &self.layout.false_alarm_rates;
        let key = self.false_alarm;
        let point = key.uniform() * rates[rates.len() - 1];
        let id = self.follow(
            rates
                .partition_point(|&rate| rate <= point)
                .min(rates.len() - 1),
        )?;
        self.elements[id].stand_for_false_alarm(key, self.queue.now());
        self.ledger.line.false_alarms += 1;
        self.note(Note::LeavesPool { id });
        self.note(Note::FalseAlarm { id });
        self.offer_call(id);
        self.await_false_alarm(key);
        Ok(())
    }
}
