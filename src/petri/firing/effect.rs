//! What the firing of one binding does.

use super::{Rule, Weights, for_each_claim};
use crate::engine::Time;
use crate::error::Result;
use crate::petri::language::{Value, View};
use crate::petri::net::Transition;

/// What one firing does, beyond its transition's constant changes.
#[derive(Debug, Default)]
pub(in crate::petri) struct Effect {
    /// The tokens added to plain places.
    pub(in crate::petri) added: Vec<(usize, i64)>,
    pub(in crate::petri) taken: Vec<(usize, Value, u32)>,
    /// With the time until they are ready.
    pub(in crate::petri) put: Vec<(usize, Value, u32, Time)>,
}

impl Effect {
    /// What it adds to the number of tokens in each place, in an order that takes before it gives.
    pub(in crate::petri) fn count_changes(&self) -> impl Iterator<Item = (usize, i64)> {
        let taken = self
            .taken
            .iter()
            .map(|&(place, _, count)| (place, -i64::from(count)));
        taken
            .chain(
                self.put
                    .iter()
                    .map(|&(place, _, count, _)| (place, count.into())),
            )
            .chain(self.added.iter().copied())
    }
}

impl Rule<'_> {
    /// Works out an enabled binding's firing. Its timestamps are ignored unless it is `timed`.
    pub(in crate::petri) fn effect(
        &mut self,
        transition: &Transition,
        view: View<'_>,
        timed: bool,
        effect: &mut Effect,
    ) -> Result<()> {
        effect.added.clear();
        effect.taken.clear();
        effect.put.clear();
        self.machine.refuel();
        self.work_out(transition, view, timed, effect)
            .map_err(|error| error.note(format!("in firing {}", transition.show(view.binding))))
    }

    fn work_out(
        &mut self,
        transition: &Transition,
        view: View<'_>,
        timed: bool,
        effect: &mut Effect,
    ) -> Result<()> {
        for (place, arcs) in &transition.inscriptions.varying {
            let weights = Weights::of(arcs, view, &mut self.machine)?;
            effect.added.push((*place, weights.gives - weights.takes));
        }
        for_each_claim(transition, view.binding, |place, value, count, is_read| {
            if !is_read {
                effect.taken.push((place, value.clone(), count));
            }
        })?;
        for output in &transition.inscriptions.outputs {
            let value = self.machine.evaluate(&output.tokens.formula, view)?;
            let delay = match output.delay.as_ref().filter(|_| timed) {
                Some(delay) => self.delay(delay, view)?,
                None => Time::ZERO,
            };
            let first = effect.put.len();
            output.tokens.for_each(&value, |token, count| {
                effect.put.push((output.place, token.clone(), count, delay))
            })?;
            for (_, token, ..) in &effect.put[first..] {
                self.net.places[output.place].admit(token, &output.tokens.formula)?;
            }
        }
        Ok(())
    }
}
