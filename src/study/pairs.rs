//! The totals that are compared between strategies, replication by replication.

use crate::stats::{Estimate, Linearised, Moments, Student};

/// For each strategy: the two of its first metric, and the value that is set against that.
pub(super) const PAIRED: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a> {
    pub(super) totals: &'a Moments,
    pub(super) replications: u64,
}

impl Pairs<'_> {
    /// A strategy's first metric as a fraction, in a form that can be paired with another's.
    pub(crate) fn first(self, strategy: usize) -> Option<Linearised> {
        self.totals.ratio(PAIRED * strategy, PAIRED * strategy + 1)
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
