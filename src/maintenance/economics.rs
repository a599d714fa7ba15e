//! What each strategy's spending buys, from paired replications.

use crate::engine::Time;
use crate::stats::{Estimate, Linearised};
use crate::study::Pairs;
use crate::study::model::TradeOff;

/// The metric of the money that a strategy spends in a year.
pub(crate) const SPEND: &str = "annual_spend";

pub(super) const TRADE_OFF: TradeOff = TradeOff {
    against: SPEND,
    name: "cost_per_hour_avoided",
    value: cost_per_hour_avoided,
};

/// Whether no other strategy is both as cheap and as good.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Front {
    On,
    Off,
    /// The run cannot tell.
    Unclear,
}

/// The extra spend over `current` for each hour of downtime less. A strategy that avoids none has
/// no such figure, and one that may avoid none has no interval.
fn cost_per_hour_avoided(pairs: Pairs<'_>, strategy: usize) -> Option<Estimate> {
    let avoided = pairs
        .first(0)?
        .minus(&pairs.first(strategy)?)
        .times(Time::YEAR.hours());
    let extra = pairs.against(strategy).minus(&pairs.against(0));
    let mut estimate = pairs.estimate(&extra.over(&avoided).filter(|_| avoided.value() > 0.0)?);
    if !pairs
        .estimate(&avoided)
        .is_positive(pairs.student().half_width())
    {
        estimate.standard_error = None;
    }
    Some(estimate)
}

/// Where a strategy stands among so many `rivals` on spend and what ranks them, together.
pub(super) fn front(
    pairs: Pairs<'_>,
    strategy: usize,
    rivals: usize,
    highest_first: bool,
) -> Front {
    let sign = if highest_first { -1.0 } else { 1.0 };
    let critical = pairs
        .student()
        .critical(rivals * rivals.saturating_sub(1) / 2);
    let both = |strategy| -> Vec<Linearised> {
        pairs
            .headline(strategy)
            .map(|headline| headline.times(sign))
            .into_iter()
            .chain([pairs.against(strategy)])
            .collect()
    };
    let mut front = Front::On;
    for rival in 0..rivals {
        let excess: Vec<Estimate> = both(rival)
            .iter()
            .zip(both(strategy))
            .map(|(theirs, ours)| pairs.estimate(&theirs.minus(&ours)))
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
