//! The firing rule: which bindings of a transition are enabled, and what firing one does.
//!
//! The simulation and the state space both follow it, and add only their own view of time.

mod bindings;
mod effect;

use crate::engine::Stream;

pub(super) use self::bindings::Bindings;
pub(super) use self::effect::Effect;
use super::language::{Formula, Machine, Value, View};
use super::marking::Marking;
use super::net::{ArcKind, MOST_TOKENS, Measure, Net, Place, Spread, Step, Tokens, Transition};
use crate::engine::Time;
use crate::error::Result;

/// The most values that a token may be made of, which is what stops a list that grows for ever.
const LARGEST_TOKEN: usize = 1_000;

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
        random: &mut Stream,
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
