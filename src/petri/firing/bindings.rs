//! The search for the bindings of a transition that are enabled.

use super::{Rule, Weights, checked_amount, for_each_claim};
use crate::error::{Error, Result};
use crate::petri::language::{Value, View};
use crate::petri::marking::Marking;
use crate::petri::net::{Amount, Spread, Step, Transition};

const MOST_BINDINGS: usize = 200_000;

/// The enabled bindings of one transition.
#[derive(Clone, Debug, Default)]
pub(in crate::petri) struct Bindings {
    /// Their slots, end to end.
    values: Vec<Value>,
    /// For each, how many servers are at work on it, and its weight or its rate with all of them.
    pub(in crate::petri) offers: Vec<(u32, f64)>,
}

impl Bindings {
    pub(in crate::petri) fn get(&self, index: usize) -> &[Value] {
        let width = self.values.len() / self.offers.len();
        &self.values[index * width..][..width]
    }
}

impl Rule<'_> {
    /// Finds the enabled bindings, priorities apart. One whose weight or rate is zero is not enabled.
    pub(in crate::petri) fn find(
        &mut self,
        transition: &Transition,
        marking: &Marking,
        found: &mut Bindings,
    ) -> Result<()> {
        found.values.clear();
        found.offers.clear();
        if !transition.is_within_bounds(&marking.counts) {
            return Ok(());
        }
        self.machine.refuel();
        self.binding
            .resize(transition.inscriptions.slots.len(), Value::UNIT);
        self.search(transition, 0, marking, found)
            .map_err(|error| error.note(format!("in the transition `{}`", transition.name)))
    }

    fn search(
        &mut self,
        transition: &Transition,
        step: usize,
        marking: &Marking,
        found: &mut Bindings,
    ) -> Result<()> {
        match transition.inscriptions.steps.get(step) {
            None => return self.judge(transition, marking, found),
            Some(Step::Match(claim, pattern)) => {
                let ready = &marking.bags[claim.place].ready;
                self.machine.spend(ready.len(), &transition.span)?;
                for (token, _) in ready {
                    if self
                        .machine
                        .matches(pattern, token, marking, &mut self.binding)?
                    {
                        self.binding[claim.slot] = token.clone();
                        self.search(transition, step + 1, marking, found)?;
                    }
                }
            }
            Some(Step::Seek(claim, tokens)) => {
                let sought = self.machine.evaluate(
                    &tokens.formula,
                    View {
                        marking,
                        binding: &self.binding,
                    },
                )?;
                if tokens.spread != Spread::One || marking.bags[claim.place].count(&sought) > 0 {
                    self.binding[claim.slot] = sought;
                    self.search(transition, step + 1, marking, found)?;
                }
            }
            Some(Step::Choose(list, pattern)) => {
                let mut items = self
                    .machine
                    .evaluate(
                        list,
                        View {
                            marking,
                            binding: &self.binding,
                        },
                    )?
                    .items()
                    .to_vec();
                self.machine.spend(items.len(), &list.span)?;
                items.sort();
                items.dedup();
                for item in &items {
                    if self
                        .machine
                        .matches(pattern, item, marking, &mut self.binding)?
                    {
                        self.search(transition, step + 1, marking, found)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Keeps a complete binding, if it is enabled.
    fn judge(
        &mut self,
        transition: &Transition,
        marking: &Marking,
        found: &mut Bindings,
    ) -> Result<()> {
        let mut degree = transition.degree(&marking.counts);
        let mut limit = |count: u32, takes: u32| {
            degree = degree.into_iter().chain(count.checked_div(takes)).min()
        };
        self.claims.clear();
        if transition.inscriptions.must_count_claims {
            for_each_claim(transition, &self.binding, |place, value, count, is_read| {
                self.claims.push((
                    place,
                    value.clone(),
                    [count, if is_read { 0 } else { count }],
                ));
            })?;
            self.claims.sort_unstable();
        }
        for same in self.claims.chunk_by(|a, b| a.0 == b.0 && a.1 == b.1) {
            let [needs, takes] = [0, 1].map(|which| {
                same.iter()
                    .fold(0_u32, |sum, claim| sum.saturating_add(claim.2[which]))
            });
            match marking.bags[same[0].0].count(&same[0].1) {
                count if count >= needs => limit(count, takes),
                _ => return Ok(()),
            }
        }

        let inscriptions = &transition.inscriptions;
        let view = View {
            marking,
            binding: &self.binding,
        };
        if let Some(guard) = &inscriptions.guard
            && !self.machine.evaluate(guard, view)?.is_true()
        {
            return Ok(());
        }
        for (place, arcs) in &inscriptions.varying {
            let count = i64::from(marking.counts[*place]);
            let weights = Weights::of(arcs, view, &mut self.machine)?;
            if count < weights.takes + weights.reads
                || count >= weights.inhibits
                || !self.net.places[*place].fits(count + weights.gives - weights.takes)
            {
                return Ok(());
            }
            limit(count as u32, weights.takes as u32);
        }
        for outputs in inscriptions.outputs.chunk_by(|a, b| a.place == b.place) {
            let place = outputs[0].place;
            if self.net.places[place].capacity.is_some() {
                let taken = self
                    .claims
                    .iter()
                    .filter(|claim| claim.0 == place)
                    .map(|claim| i64::from(claim.2[1]));
                let mut after = i64::from(marking.counts[place]) - taken.sum::<i64>();
                for output in outputs {
                    let value = if output.tokens.spread == Spread::One {
                        Value::UNIT
                    } else {
                        self.machine.evaluate(&output.tokens.formula, view)?
                    };
                    output
                        .tokens
                        .for_each(&value, |_, count| after += i64::from(count))?;
                }
                if !self.net.places[place].fits(after) {
                    return Ok(());
                }
            }
        }

        let amount = match transition.amount() {
            Amount::Fixed(amount) => *amount,
            Amount::Varying(formula) => {
                checked_amount(self.machine.evaluate(formula, view)?.real(), formula)?
            }
        };
        if amount > 0.0 {
            let servers = degree.unwrap_or(1).min(transition.servers());
            found.values.extend_from_slice(&self.binding);
            found.offers.push((servers, amount * f64::from(servers)));
        }
        if found.offers.len() > MOST_BINDINGS {
            return Err(Error::input(format!(
                "more than {MOST_BINDINGS} bindings are enabled at once"
            ))
            .at(&transition.span)
            .remedy("narrow them with patterns or a guard"));
        }
        Ok(())
    }
}
