//! The totals that are compared between strategies, replication by replication.

use std::ops::Range;

use crate::stats::{Estimate, Linearised, Moments, Regression, Student};

/// For each strategy: the two of its first metric, and the value that is set against that.
const PAIRED: usize = 3;

/// How many totals there are, before any control variates. A headline that is not the first metric has two for each
/// strategy, after the rest.
pub(super) fn totals(strategies: usize, is_ranked_apart: bool) -> usize {
    strategies * (PAIRED + 2 * usize::from(is_ranked_apart))
}

/// Where one strategy's totals stand among them all.
pub(super) struct Columns {
    pub(super) first: Range<usize>,
    pub(super) against: usize,
    /// Only if that is not the first metric.
    pub(super) headline: Range<usize>,
    /// Its own, or those that all share.
    pub(super) controls: Range<usize>,
}

impl Columns {
    /// `draws` has a list for each set of control variates. Those are the last of all the `width`.
    pub(super) fn of(strategy: usize, strategies: usize, width: usize, draws: &[Vec<u64>]) -> Self {
        let first = PAIRED * strategy;
        let headline = PAIRED * strategies + 2 * strategy;
        let from_its_own = draws
            .get(strategy..)
            .filter(|sets| !sets.is_empty())
            .unwrap_or(draws);
        let controls = width - from_its_own.iter().map(Vec::len).sum::<usize>();
        Self {
            first: first..first + 2,
            against: first + 2,
            headline: headline..headline + 2,
            controls: controls..controls + from_its_own.first().map_or(0, Vec::len),
        }
    }
}

/// What it takes to read the totals.
#[derive(Clone, Debug)]
pub(super) struct Pairing {
    strategies: usize,
    replications: u64,
    is_ranked_apart: bool,
    /// For each strategy, or one for all, or none.
    fits: Vec<Option<Regression>>,
}

impl Pairing {
    /// `draws` has a list for each set of control variates. Those are the last of the `sums`.
    pub(super) fn new(
        sums: &Moments,
        strategies: usize,
        replications: u64,
        draws: &[Vec<u64>],
    ) -> Self {
        let controls: usize = draws.iter().map(Vec::len).sum();
        let mut next = sums.width() - controls;
        let is_ranked_apart = next == totals(strategies, true);
        let fits = draws.iter().map(|draws| {
            next += draws.len();
            Regression::fit(sums, next - draws.len()..next, draws, replications)
        });
        Self {
            strategies,
            replications,
            is_ranked_apart,
            fits: fits.collect(),
        }
    }

    pub(super) fn of<'a>(&'a self, totals: &'a Moments) -> Pairs<'a> {
        Pairs {
            totals,
            pairing: self,
        }
    }

    pub(super) fn fit(&self, strategy: usize) -> Option<&Regression> {
        self.fits.get(strategy).or(self.fits.first())?.as_ref()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a> {
    totals: &'a Moments,
    pairing: &'a Pairing,
}

impl Pairs<'_> {
    fn total(self, strategy: usize, place: usize) -> Linearised {
        match self.pairing.fit(strategy) {
            Some(fit) => fit.corrected(self.totals, place),
            None => self.totals.total(place),
        }
    }

    fn ratio(self, strategy: usize, place: usize) -> Option<Linearised> {
        self.total(strategy, place)
            .over(&self.total(strategy, place + 1))
    }

    /// A strategy's first metric as a fraction, in a form that can be paired with another's.
    pub(crate) fn first(self, strategy: usize) -> Option<Linearised> {
        self.ratio(strategy, PAIRED * strategy)
    }

    /// Likewise, what it is ranked by.
    pub(crate) fn headline(self, strategy: usize) -> Option<Linearised> {
        if !self.is_ranked_apart() {
            return self.first(strategy);
        }
        self.ratio(strategy, PAIRED * self.pairing.strategies + 2 * strategy)
    }

    pub(crate) fn is_ranked_apart(self) -> bool {
        self.pairing.is_ranked_apart
    }

    /// Likewise, the metric of its kind's [`TradeOff`](super::model::TradeOff).
    pub(crate) fn against(self, strategy: usize) -> Linearised {
        self.total(strategy, PAIRED * strategy + 2)
            .times((self.pairing.replications as f64).recip())
    }

    pub(crate) fn estimate(self, function: &Linearised) -> Estimate {
        let fits = self.pairing.fits.iter().flatten();
        Regression::estimate(fits, self.totals, function, self.pairing.replications)
    }

    pub(crate) fn student(self) -> Student {
        Student {
            replications: self.pairing.replications,
        }
    }
}
