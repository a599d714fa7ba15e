//! All that is kept of the replications.

use serde::{Deserialize, Serialize};

use super::outline::{Outline, StrategyOutline};
use crate::stats::{Estimate, Linearised, Moments};

/// Its size does not depend on the number of replications, nor its value on their order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) replications: u64,
    pub(crate) events: u64,
    /// For each strategy, for each of its series.
    pub(super) series: Vec<Vec<Moments>>,
    /// Every strategy's headline numerator and denominator side by side, for paired comparisons.
    pub(super) headlines: Moments,
}

impl Tally {
    pub(super) fn new(outline: &Outline) -> Self {
        let empty = |strategy: &StrategyOutline| {
            strategy
                .series
                .iter()
                .map(|series| Moments::new(series.estimator.totals()))
                .collect()
        };
        Self {
            replications: 0,
            events: 0,
            series: outline.strategies.iter().map(empty).collect(),
            headlines: Moments::new(2 * outline.strategies.len()),
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.replications += other.replications;
        self.events += other.events;
        self.headlines.merge(&other.headlines);
        for (moments, more) in self
            .series
            .iter_mut()
            .flatten()
            .zip(other.series.iter().flatten())
        {
            moments.merge(more);
        }
    }

    /// A strategy's headline as a fraction, in a form that can be paired with another's.
    pub(super) fn headline(&self, strategy: usize) -> Option<Linearised> {
        self.headlines.ratio(2 * strategy, 2 * strategy + 1)
    }

    pub(super) fn paired(&self, of_headlines: &Linearised) -> Estimate {
        self.headlines.estimate(of_headlines, self.replications)
    }
}
