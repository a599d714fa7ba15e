//! The totals that are compared between strategies, replication by replication.

use crate::stats::{Estimate, Linearised, Moments, Student};

/// For each strategy: the two of its first metric, and the value that is set against that.
const PAIRED: usize = 3;

/// How many totals there are. A headline that is not the first metric has two for each strategy, after the rest.
pub(super) fn totals(strategies: usize, is_ranked_apart: bool) -> usize {
    strategies * (PAIRED + 2 * usize::from(is_ranked_apart))
}

#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a> {
    pub(super) totals: &'a Moments,
    pub(super) strategies: usize,
    pub(super) replications: u64,
}

impl Pairs<'_> {
    /// A strategy's first metric as a fraction, in a form that can be paired with another's.
    pub(crate) fn first(self, strategy: usize) -> Option<Linearised> {
        self.totals.ratio(PAIRED * strategy, PAIRED * strategy + 1)
    }

    /// Likewise, what it is ranked by.
    pub(crate) fn headline(self, strategy: usize) -> Option<Linearised> {
        if !self.is_ranked_apart() {
            return self.first(strategy);
        }
        let place = PAIRED * self.strategies + 2 * strategy;
        self.totals.ratio(place, place + 1)
    }

    pub(crate) fn is_ranked_apart(self) -> bool {
        self.totals.totals() == Some(totals(self.strategies, true))
    }

    /// Likewise, the metric of its kind's [`TradeOff`](super::model::TradeOff).
    pub(crate) fn against(self, strategy: usize) -> Linearised {
        self.totals.mean(PAIRED * strategy + 2, self.replications)
    }

    pub(crate) fn estimate(self, function: &Linearised) -> Estimate {
        self.totals.estimate(function, self.replications)
    }

    pub(crate) fn student(self) -> Student {
        Student {
            replications: self.replications,
        }
    }
}
