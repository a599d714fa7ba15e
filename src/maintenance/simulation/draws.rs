//! The random streams.
//!
//! Each life of an element has a key, and every draw about that life has a purpose. So whatever a
//! strategy changes, the same life meets the same shock, the same call delay and the same repair.

use crate::engine::{Chance, Key, Law, Time};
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
pub(super) const FAILURE_TIME: u64 = Key::name("failure time");
pub(super) const PREVENTIVE_REPAIR: u64 = Key::name("preventive repair");
pub(super) const CREW_LOOK: u64 = Key::name("a crew's inspection");
pub(super) const DEGRADED_SHOCK: u64 = Key::name("shock to a degraded element");
pub(super) const LEAD_TIME: u64 = Key::name("lead time");
pub(super) const FALSE_ALARM: u64 = Key::name("false alarm");
pub(super) const BLOCKED_WAY: u64 = Key::name("the way that a spell blocks");
pub(super) const POSSESSED_WAY: u64 = Key::name("the way that a possession blocks");
pub(super) const TEMPORARY_FIX: u64 = Key::name("is the fix temporary");
pub(super) const AFTER_A_FIX: u64 = Key::name("the life after a temporary fix");
pub(super) const SERVICE: u64 = Key::name("service");
pub(super) const STORM: u64 = Key::name("storm");
pub(super) const CALM: u64 = Key::name("the calm before a storm");
pub(super) const STORM_LASTS: u64 = Key::name("a storm's length");
pub(super) const NEXT_STRIKE: u64 = Key::name("a storm's next strike");
pub(super) const STRIKE_GAP: u64 = Key::name("the time to that strike");
pub(super) const NEXT_IN_POOL: u64 = Key::name("the pool's next failure");
pub(super) const NEXT_LIFE: u64 = Key::name("the element's next life");

/// How an intact element's life ends. Its draws are made together, where they overlap in the
/// processor, and not one by one as they are needed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ending {
    /// In ticks, and infinite if it never does.
    pub(super) age: f64,
    pub(super) by_shock: bool,
    /// What follows if it ends by a partial failure.
    pub(super) partial: PartialFault,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PartialFault {
    pub(super) detected: bool,
    /// The traffic time to its failure, if it is left alone.
    pub(super) lasts: Time,
}

/// The first failure among `count` intact elements of one `age`, whose hazards have this `factor`.
#[inline(always)]
pub(super) fn first_failure(
    kind: &ElementType,
    count: u32,
    factor: f64,
    age: f64,
    life: Key,
) -> Ending {
    let weight = f64::from(count) * factor;
    let partial = failure(kind.partial_failure.as_ref(), weight, age, life, PARTIAL);
    let shock = failure(kind.shock_failure.as_ref(), weight, age, life, SHOCK);
    ending(kind, [shock, partial], factor, life)
}

/// The same in a pool with an empirical law, whose members may share an age of failure. `left` holds how many
/// values of the shock's law and of the partial failure's they have not got past, and is none at the start.
#[cold]
pub(super) fn first_failure_among_ties(
    kind: &ElementType,
    count: u32,
    factor: f64,
    age: f64,
    left: &mut Option<[f64; 2]>,
    life: Key,
) -> Ending {
    let laws = [kind.shock_failure.as_ref(), kind.partial_failure.as_ref()];
    let empirical = laws.map(|law| match law {
        Some(Law::Empirical(values)) => Some(values),
        _ => None,
    });
    let left = left
        .get_or_insert(empirical.map(|values| values.map_or(0.0, |values| values.left_at(age))));
    let weight = f64::from(count) * factor;
    let ends = [(0, SHOCK), (1, PARTIAL)].map(|(which, purpose)| match empirical[which] {
        Some(values) => {
            let hazard =
                Law::Exponential { mean: 1.0 }.first_failure(weight, 0.0, life.stream(purpose));
            values.advance(left[which], hazard)
        }
        None => (failure(laws[which], weight, age, life, purpose), 0.0),
    });
    let found = ending(kind, ends.map(|(end, _)| end.max(age)), factor, life);
    // Of those at one age, every shock comes before any partial failure.
    let [shocks, partials] = empirical;
    *left = match found.by_shock {
        true => [
            ends[0].1,
            partials.map_or(0.0, |values| values.left_from(found.age).min(left[1])),
        ],
        false => [
            shocks.map_or(0.0, |values| values.left_after(found.age)),
            ends[1].1,
        ],
    };
    found
}

/// The rest of an intact element's life.
#[derive(Clone, Copy, Debug)]
pub(super) struct Course {
    pub(super) age: Time,
    /// The age at which it fails, which is `NEVER` if neither law fires.
    pub(super) ends: Time,
    pub(super) by_shock: bool,
}

/// The course from a new `age`, which is distributed as a fresh draw would be.
///
/// The hazard that each law had yet to meet is a unit exponential, whatever has passed, so it serves again. An
/// element that was about to fail then still is, under each strategy that services it.
pub(super) fn made_younger(
    kind: &ElementType,
    factor: f64,
    old: Course,
    age: Time,
    key: Key,
) -> Course {
    let end_by = |law: Option<&Law>, is_shock: bool, purpose| {
        let hazard_left = law.and_then(|law| {
            let left = law.cumulative_hazard(old.ends.as_f64())?
                - law.cumulative_hazard(old.age.as_f64())?;
            (left.is_finite() && factor > 0.0).then_some((law, left.max(0.0)))
        });
        let Some((law, mut left)) = hazard_left else {
            return failure(law, factor, age.as_f64(), key, purpose);
        };
        // Of the law that did not fire, all that is known is that it would have fired later.
        if is_shock != old.by_shock || old.ends == Time::NEVER {
            left += Law::Exponential { mean: 1.0 }.first_failure(factor, 0.0, key.stream(purpose));
        }
        law.age_after(age.as_f64(), left)
    };
    let shock = end_by(kind.shock_failure.as_ref(), true, SHOCK);
    let partial = end_by(kind.partial_failure.as_ref(), false, PARTIAL);
    Course {
        age,
        ends: Time::nearest(shock.min(partial)),
        by_shock: shock <= partial,
    }
}

/// From the ages at which the two laws would fire. A shock wins a tie.
#[inline(always)]
fn ending(kind: &ElementType, [shock, partial]: [f64; 2], factor: f64, life: Key) -> Ending {
    let by_shock = shock <= partial;
    // A service may yet turn a shock into a partial failure.
    let may_degrade = !by_shock || kind.service.is_some();
    Ending {
        age: if shock < partial { shock } else { partial },
        by_shock,
        partial: if may_degrade {
            partial_fault(kind, factor, life)
        } else {
            PartialFault::default()
        },
    }
}

#[inline(always)]
fn partial_fault(kind: &ElementType, factor: f64, life: Key) -> PartialFault {
    let detected = happens(kind.detection, life, DETECTION);
    let law = if detected {
        kind.law_when_active()
    } else {
        kind.failure_when_passive.as_ref()
    };
    let lasts = Time::nearest(failure(law, factor, 0.0, life, DEGRADED));
    PartialFault { detected, lasts }
}

/// `weight` is the number of elements times the factor on their hazard. An absent law never fires.
#[inline(always)]
pub(super) fn failure(law: Option<&Law>, weight: f64, age: f64, life: Key, purpose: u64) -> f64 {
    match law {
        Some(law) => law.first_failure(weight, age, life.stream(purpose)),
        None => f64::INFINITY,
    }
}

#[inline(always)]
pub(super) fn delay(law: &Law, life: Key, purpose: u64) -> Time {
    Time::nearest(law.draw(life.stream(purpose)))
}

/// A scenario is refused if it lacks a repair law that could be needed.
#[inline(always)]
pub(super) fn repair(law: Option<&Law>, pace: f64, life: Key, purpose: u64) -> Time {
    match law {
        Some(law) => Time::nearest(law.draw(life.stream(purpose)) / pace),
        None => Time::NEVER,
    }
}

#[inline(always)]
pub(super) fn happens(chance: Chance, life: Key, purpose: u64) -> bool {
    chance.comes_up(life.child(purpose))
}
