//! The firing rule: which bindings of a transition are enabled, and what firing one does.
//!
//! The simulation and the state space both follow it, and add only their own view of time.

use rand_xoshiro::SplitMix64;

use super::language::{Formula, Machine, Value, View};
use super::marking::Marking;
use super::net::{
    Amount, ArcKind, MOST_TOKENS, Measure, Net, Place, Spread, Step, Tokens, Transition,
};
use crate::engine::Time;
use crate::error::{Error, Result};

/// The most values that a token may be made of, which is what stops a list that grows for ever.
const LARGEST_TOKEN: usize = 1_000;
const MOST_BINDINGS: usize = 200_000;

/// The enabled bindings of one transition.
#[derive(Clone, Debug, Default)]
pub(super) struct Bindings {
    /// Their slots, end to end.
    values: Vec<Value>,
    /// For each, how many servers are at work on it, and its weight or its rate with all of them.
    pub(super) offers: Vec<(u32, f64)>,
}

impl Bindings {
    pub(super) fn get(&self, index: usize) -> &[Value] {
        let width = self.values.len() / self.offers.len();
        &self.values[index * width..][..width]
    }
}

/// What one firing does, beyond its transition's constant changes.
#[derive(Debug, Default)]
pub(super) struct Effect {
    /// The tokens added to plain places.
    pub(super) added: Vec<(usize, i64)>,
    pub(super) taken: Vec<(usize, Value, u32)>,
    /// With the time until they are ready.
    pub(super) put: Vec<(usize, Value, u32, Time)>,
}

impl Effect {
    /// What it adds to the number of tokens in each place, in an order that takes before it gives.
    pub(super) fn count_changes(&self) -> impl Iterator<Item = (usize, i64)> {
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

impl Transition {
    #[inline]
    pub(super) fn is_within_bounds(&self, counts: &[u32]) -> bool {
        self.bounds
            .iter()
            .all(|bound| (bound.least..=bound.most).contains(&counts[bound.place]))
    }

    /// How many servers its constant arcs could keep at work, if it is within its bounds.
    #[inline]
    fn degree(&self, counts: &[u32]) -> Option<u32> {
        self.bounds
            .iter()
            .filter_map(|bound| counts[bound.place].checked_div(bound.takes))
            .min()
    }

    /// Its name, with the values of its variables.
    pub(super) fn show(&self, binding: &[Value]) -> String {
        let slots = self.inscriptions.slots.iter().zip(binding);
        let shown: Vec<String> = slots
            .filter_map(|(slot, value)| {
                slot.as_ref()
                    .map(|(name, colour)| format!("{name} = {:.200}", colour.show(value)))
            })
            .collect();
        if shown.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, shown.join(", "))
        }
    }
}

/// The working memory for applying the rule.
pub(super) struct Rule<'a> {
    net: &'a Net,
    pub(super) machine: Machine,
    binding: Vec<Value>,
    /// For each token that a binding needs: its place and value, how many, and how many it takes.
    claims: Vec<(usize, Value, [u32; 2])>,
}

impl<'a> Rule<'a> {
    pub(super) fn new(net: &'a Net) -> Self {
        Self {
            net,
            machine: Machine::new(),
            binding: Vec::new(),
            claims: Vec::new(),
        }
    }

    /// Does some work in which draws come from `random`, and the clock reads `now`.
    pub(super) fn drawing<T>(
        &mut self,
        random: &mut SplitMix64,
        now: Time,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.machine.refuel();
        self.machine.now = self.net.in_units(now);
        std::mem::swap(&mut self.machine.random, random);
        let outcome = work(self);
        std::mem::swap(&mut self.machine.random, random);
        outcome
    }

    pub(super) fn measure(&mut self, measure: &Measure, marking: &Marking) -> Result<f64> {
        match self.observe(&measure.formula, marking) {
            // Beyond this, the squares behind an interval could overflow.
            Ok(value) if value.abs() > 1e30 => Err(measure
                .formula
                .error(format!("this comes to {value:e}, which is too large"))
                .remedy("scale it down")),
            found => found.map_err(|error| {
                error.note(format!(
                    "in `{}`, at {:.300}",
                    measure.name,
                    marking.show(self.net)
                ))
            }),
        }
    }

    /// The value of a formula that has no variables.
    fn observe(&mut self, formula: &Formula, marking: &Marking) -> Result<f64> {
        self.machine.refuel();
        Ok(self
            .machine
            .evaluate(
                formula,
                View {
                    marking,
                    binding: &[],
                },
            )?
            .real())
    }

    pub(super) fn any_holds(&mut self, conditions: &[Formula], marking: &Marking) -> Result<bool> {
        for condition in conditions {
            if self.observe(condition, marking)? != 0.0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds the enabled bindings, priorities apart. One whose weight or rate is zero is not enabled.
    pub(super) fn find(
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

        let (inscriptions, view) = (
            &transition.inscriptions,
            View {
                marking,
                binding: &self.binding,
            },
        );
        if let Some(guard) = &inscriptions.guard
            && !self.machine.evaluate(guard, view)?.is_true()
        {
            return Ok(());
        }
        for (place, arcs) in &inscriptions.varying {
            let (count, weights) = (
                i64::from(marking.counts[*place]),
                Weights::of(arcs, view, &mut self.machine)?,
            );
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

    /// Works out an enabled binding's firing. Its timestamps are ignored unless it is `timed`.
    pub(super) fn effect(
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

    pub(super) fn delay(&mut self, formula: &Formula, view: View<'_>) -> Result<Time> {
        match self.machine.evaluate(formula, view)?.real() {
            delay if delay >= 0.0 => Ok(Time::nearest(delay * self.net.time_unit.0.as_f64())),
            delay => Err(formula
                .error(format!("this delay is {delay}"))
                .remedy("keep it at zero or more, as in max(0, ...)")),
        }
    }
}

/// The sums of the weights of one place's arcs, and the count at which it inhibits.
struct Weights {
    takes: i64,
    reads: i64,
    gives: i64,
    inhibits: i64,
}

impl Weights {
    fn of(arcs: &[(ArcKind, Formula)], view: View<'_>, machine: &mut Machine) -> Result<Self> {
        let mut sums = Self {
            takes: 0,
            reads: 0,
            gives: 0,
            inhibits: i64::MAX,
        };
        for (kind, formula) in arcs {
            let weight = i64::from(checked_count(&machine.evaluate(formula, view)?, formula)?);
            match kind {
                ArcKind::Input => sums.takes += weight,
                ArcKind::Read => sums.reads += weight,
                ArcKind::Output => sums.gives += weight,
                ArcKind::Inhibitor => sums.inhibits = sums.inhibits.min(weight),
            }
        }
        Ok(sums)
    }
}

/// Hands over each place and token that a binding needs, how many, and whether it only reads them.
fn for_each_claim(
    transition: &Transition,
    binding: &[Value],
    mut take: impl FnMut(usize, &Value, u32, bool),
) -> Result<()> {
    for step in &transition.inscriptions.steps {
        match step {
            Step::Match(claim, _) => take(claim.place, &binding[claim.slot], 1, claim.is_read),
            Step::Seek(claim, tokens) => tokens
                .for_each(&binding[claim.slot], |token, count| {
                    take(claim.place, token, count, claim.is_read)
                })?,
            Step::Choose(..) => {}
        }
    }
    Ok(())
}

impl Tokens {
    /// Hands over the tokens that the formula's `value` stands for, each with its number.
    pub(super) fn for_each(&self, value: &Value, mut take: impl FnMut(&Value, u32)) -> Result<()> {
        match self.spread {
            Spread::One => take(value, 1),
            Spread::Each => value.items().iter().for_each(|item| take(item, 1)),
            Spread::Units => take(&Value::UNIT, checked_count(value, &self.formula)?),
        }
        Ok(())
    }
}

impl Place {
    fn fits(&self, count: i64) -> bool {
        self.capacity
            .is_none_or(|capacity| count <= capacity.into())
    }

    /// Refuses a token that lies outside the place's colour, or has grown too large.
    pub(super) fn admit(&self, token: &Value, from: &Formula) -> Result<()> {
        match &self.colour {
            _ if token.size() > LARGEST_TOKEN => Err(from
                .error(format!("a token for `{}` has grown past {LARGEST_TOKEN} values", self.name))
                .remedy("a list in it seems to grow without end; take items off it, or bound it with a guard")),
            Some(colour) if !colour.holds(token) => Err(from
                .error(format!("{:.200} lies outside `{colour}`, the colour of `{}`", colour.show(token), self.name))
                .remedy("widen the colour, or add a guard")),
            _ => Ok(()),
        }
    }
}

pub(super) fn checked_count(value: &Value, formula: &Formula) -> Result<u32> {
    u32::try_from(value.int())
        .ok()
        .filter(|&count| count <= MOST_TOKENS)
        .ok_or_else(|| {
            formula
                .error(format!("there cannot be {} tokens", value.int()))
                .remedy(format!(
                    "keep this from 0 to {MOST_TOKENS}, beyond which a place overflows"
                ))
        })
}

/// The bounds keep sums and quotients of rates finite.
pub(super) fn checked_amount(amount: f64, formula: &Formula) -> Result<f64> {
    if amount == 0.0 || (1e-100..=1e100).contains(&amount) {
        return Ok(amount.abs());
    }
    Err(formula
        .error(format!("a rate or a weight cannot be {amount:e}"))
        .remedy("keep it at zero, or from 1e-100 to 1e100"))
}
