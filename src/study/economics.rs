//! What each strategy's spending buys, from paired replications.

use super::Tally;
use crate::engine::Time;
use crate::stats::{Estimate, Linearised, Student};

/// Whether no other strategy is both as cheap and as good.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Front {
    On,
    Off,
    /// The run cannot tell.
    Unclear,
}

/// The extra spend over `current` for each hour of downtime less. A strategy that avoids none has
/// no such figure, and one that may avoid none has no interval.
pub(super) fn cost_per_hour_avoided(tally: &Tally, strategy: usize) -> Option<Estimate> {
    let avoided = tally
        .headline(0)?
        .minus(&tally.headline(strategy)?)
        .times(Time::YEAR.hours());
    let extra = tally.spend(strategy).minus(&tally.spend(0));
    let mut estimate = tally.paired(&extra.over(&avoided).filter(|_| avoided.value() > 0.0)?);
    if !tally.paired(&avoided).is_positive(
        Student {
            replications: tally.replications,
        }
        .half_width(),
    ) {
        estimate.standard_error = None;
    }
    Some(estimate)
}

/// Where a strategy stands among `rivals` on spend and unavailability together.
pub(super) fn front(tally: &Tally, strategy: usize, rivals: &[usize]) -> Front {
    let critical = Student {
        replications: tally.replications,
    }
    .critical(rivals.len() * rivals.len().saturating_sub(1) / 2);
    let both = |strategy| -> Vec<Linearised> {
        tally
            .headline(strategy)
            .into_iter()
            .chain([tally.spend(strategy)])
            .collect()
    };
    let mut front = Front::On;
    for &rival in rivals {
        let excess: Vec<Estimate> = both(rival)
            .iter()
            .zip(both(strategy))
            .map(|(theirs, ours)| tally.paired(&theirs.minus(&ours)))
            .collect();
        let is_twin = excess.iter().all(|excess| excess.value == 0.0);
        if is_twin || excess.iter().any(|excess| excess.is_positive(critical)) {
            continue;
        }
        if excess.iter().all(|excess| {
            excess
                .standard_error
                .is_some_and(|error| excess.value + critical * error <= 0.0)
        }) {
            return Front::Off;
        }
        front = Front::Unclear;
    }
    front
}
