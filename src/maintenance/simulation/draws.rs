//! The random streams.
//!
//! Each life of an element has a key, and every draw about that life has a purpose. So whatever a
//! strategy changes, the same life meets the same shock, the same call delay and the same repair.

use crate::engine::{Key, Law, Time};
use crate::maintenance::line::ElementType;

pub(super) const SHOCK: u64 = Key::name("shock failure");
pub(super) const PARTIAL: u64 = Key::name("partial failure");
pub(super) const THINNING: u64 = Key::name("is the member intact");
pub(super) const DETECTION: u64 = Key::name("detection");
pub(super) const DEGRADED: u64 = Key::name("failure from a partial fault");
pub(super) const FOUND: u64 = Key::name("failure once found");
pub(super) const CALL_DELAY: u64 = Key::name("call delay");
pub(super) const MOBILISATION: u64 = Key::name("mobilisation");
pub(super) const CORRECTIVE_REPAIR: u64 = Key::name("corrective repair");
pub(super) const PREVENTIVE_REPAIR: u64 = Key::name("preventive repair");
pub(super) const CREW_LOOK: u64 = Key::name("a crew's inspection");
pub(super) const NEXT_IN_POOL: u64 = Key::name("the pool's next failure");
pub(super) const NEXT_LIFE: u64 = Key::name("the element's next life");

/// How an intact element's life ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ending {
    /// In ticks, and infinite if it never does.
    pub(super) age: f64,
    pub(super) by_shock: bool,
}

/// The first failure among `count` intact elements of one `age`. A shock wins a tie.
#[inline(always)]
pub(super) fn first_failure(kind: &ElementType, count: u32, age: f64, life: Key) -> Ending {
    let draw = |law: &Option<Law>, purpose| match law {
        Some(law) => law.first_failure(count, age, &mut life.stream(purpose)),
        None => f64::INFINITY,
    };
    let (shock, partial) = (
        draw(&kind.shock_failure, SHOCK),
        draw(&kind.partial_failure, PARTIAL),
    );
    Ending {
        age: shock.min(partial),
        by_shock: shock <= partial,
    }
}

#[inline(always)]
pub(super) fn delay(law: &Law, life: Key, purpose: u64) -> Time {
    Time::nearest(law.draw(&mut life.stream(purpose)))
}

/// A scenario is refused if it lacks a repair law that could be needed.
#[inline(always)]
pub(super) fn repair(law: Option<&Law>, pace: f64, life: Key, purpose: u64) -> Time {
    law.map_or(Time::NEVER, |law| {
        Time::nearest(law.draw(&mut life.stream(purpose)) / pace)
    })
}

#[inline(always)]
pub(super) fn happens(probability: f64, life: Key, purpose: u64) -> bool {
    life.child(purpose).uniform() < probability
}
