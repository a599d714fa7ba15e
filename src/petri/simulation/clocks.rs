//! When each transition will fire, kept up to date as the marking changes.

use rand::RngExt;
use rand_distr::{Distribution, Exp1};
use rand_xoshiro::SplitMix64;

use super::services::Services;
use super::{Simulation, after};
use crate::engine::{Key, Time};
use crate::error::Result;
use crate::petri::firing::Bindings;
use crate::petri::language::View;
use crate::petri::net::{Delay, Timing};

/// An exponential transition serves a unit exponential amount of work at its rate, and keeps what
/// is left while it is disabled. That takes one draw a firing, from a stream of its own, so
/// strategies meet the same luck even where their rates differ.
#[derive(Clone)]
pub(super) struct Clock {
    pub(super) random: SplitMix64,
    /// Its rate, or an immediate transition's weight, with all its bindings. Zero if it is disabled.
    offer: f64,
    /// The work that was left at `since`, times the ticks in the unit of time.
    work: f64,
    since: Time,
}

/// What only some transitions need, apart from the clocks so that those stay small.
#[derive(Clone, Default)]
pub(super) struct Extras {
    bindings: Bindings,
    services: Services,
}

impl Clock {
    pub(super) fn new(key: Key, time_unit: Time) -> Self {
        let mut clock = Self {
            random: key.stream(0),
            offer: 0.0,
            work: 0.0,
            since: Time::ZERO,
        };
        clock.wind(time_unit);
        clock
    }

    #[inline]
    fn wind(&mut self, time_unit: Time) {
        let draw: f64 = Exp1.sample(&mut self.random);
        (self.offer, self.work) = (0.0, draw * time_unit.as_f64());
    }

    #[inline]
    fn set_rate(&mut self, rate: f64, now: Time) -> Time {
        let left = self.work - self.offer * (now - self.since).as_f64();
        (self.offer, self.work, self.since) = (rate, if left > 0.0 { left } else { 0.0 }, now);
        std::hint::select_unpredictable(
            rate > 0.0,
            after(now, Time::nearest(self.work / rate)),
            Time::NEVER,
        )
    }
}

impl Simulation<'_> {
    pub(super) fn reset_clocks(&mut self, key: Key) {
        for ((clock, extras), &name) in self
            .clocks
            .iter_mut()
            .zip(&mut self.extras)
            .zip(&self.stream_names)
        {
            *clock = Clock::new(key.child(name), self.net.time_unit.0);
            extras.services.clear();
        }
        self.race.clear();
        self.immediate.clear();
    }

    /// Brings a transition up to date with the marking.
    #[inline]
    pub(super) fn examine(&mut self, index: usize) -> Result<()> {
        let transition = &self.net.transitions[index];
        if !transition.is_plain || !matches!(transition.timing, Timing::Exponential { .. }) {
            return self.examine_fully(index);
        }
        let due =
            self.clocks[index].set_rate(transition.plain_offer(&self.marking.counts), self.now);
        self.race.set(self.plan.timed_places.len() + index, due);
        Ok(())
    }

    fn examine_fully(&mut self, index: usize) -> Result<()> {
        let (transition, clock, Extras { bindings, services }) = (
            &self.net.transitions[index],
            &mut self.clocks[index],
            &mut self.extras[index],
        );
        let offer = if transition.is_plain && transition.level() > 0 {
            transition.plain_offer(&self.marking.counts)
        } else {
            self.rule.find(transition, &self.marking, bindings)?;
            bindings.offers.iter().map(|&(_, offer)| offer).sum()
        };
        let due = match &transition.timing {
            Timing::Immediate { .. } => {
                let entry = (transition.level(), index);
                match (
                    std::mem::replace(&mut clock.offer, offer) > 0.0,
                    offer > 0.0,
                ) {
                    (false, true) => self.immediate.insert(
                        self.immediate.partition_point(|&other| other < entry),
                        entry,
                    ),
                    (true, false) => drop(
                        self.immediate
                            .remove(self.immediate.partition_point(|&other| other < entry)),
                    ),
                    _ => {}
                }
                return Ok(());
            }
            Timing::Exponential { .. } => clock.set_rate(offer, self.now),
            Timing::Delayed { delay, memory, .. } => services.adjust(
                transition,
                *memory,
                bindings,
                self.now,
                |binding| match delay {
                    Delay::Law(law) => Ok(Time::nearest(law.draw(&mut clock.random))),
                    Delay::Formula(formula) => {
                        let view = View {
                            marking: &self.marking,
                            binding,
                        };
                        self.rule.drawing(&mut clock.random, self.now, |rule| {
                            rule.delay(formula, view)
                        })
                    }
                },
            )?,
        };
        self.race.set(self.plan.timed_places.len() + index, due);
        Ok(())
    }

    /// One of the enabled immediate transitions of the highest priority, drawn by weight.
    #[inline]
    pub(super) fn choose_immediate(&mut self) -> Option<usize> {
        let &(level, last) = self.immediate.last()?;
        let rivals = &self.immediate[self.immediate.partition_point(|&(other, _)| other < level)..];
        if rivals.len() == 1 {
            return Some(last);
        }
        let uniform = self.clocks[last].random.random();
        Some(
            rivals[pick(
                rivals.iter().map(|&(_, index)| self.clocks[index].offer),
                uniform,
            )]
            .1,
        )
    }

    /// Uses up the delay of a transition that is about to fire, and settles its binding.
    #[inline]
    pub(super) fn commit(&mut self, index: usize) {
        let (transition, clock) = (&self.net.transitions[index], &mut self.clocks[index]);
        match transition.timing {
            Timing::Delayed { .. } => {
                return self.extras[index].services.complete(&mut self.binding);
            }
            Timing::Exponential { .. } => clock.wind(self.net.time_unit.0),
            Timing::Immediate { .. } => {}
        }
        if !transition.is_plain {
            let bindings = &self.extras[index].bindings;
            let chosen = match bindings.offers.len() {
                1 => 0,
                _ => pick(
                    bindings.offers.iter().map(|&(_, offer)| offer),
                    clock.random.random(),
                ),
            };
            bindings.get(chosen).clone_into(&mut self.binding);
        }
    }
}

/// The place of the weight that a `uniform` draw falls on.
fn pick(weights: impl ExactSizeIterator<Item = f64> + Clone, uniform: f64) -> usize {
    let (mut left, last) = (uniform * weights.clone().sum::<f64>(), weights.len() - 1);
    let falls_on = |weight: f64| {
        left -= weight;
        left < 0.0
    };
    weights.into_iter().position(falls_on).unwrap_or(last)
}
