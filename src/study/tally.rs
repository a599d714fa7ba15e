//! All that is kept of the replications.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::outline::{Outline, Places, StrategyOutline};
use super::pairs::{self, Pairs};
use crate::stats::{Histogram, Moments};

/// Its size does not depend on the number of replications, nor its value on their order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) replications: u64,
    pub(super) events: u64,
    /// For each strategy, for each of its series.
    pub(super) series: Vec<Vec<Moments>>,
    /// For each strategy, those of its series that have one, by their names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) histograms: Vec<BTreeMap<String, Histogram>>,
    /// The totals of [`Pairs`].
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
            histograms: vec![BTreeMap::new(); outline.strategies.len()],
            headlines: Moments::new(pairs::totals(
                outline.strategies.len(),
                outline.is_ranked_apart(),
            )),
        }
    }

    pub(super) fn fits(&self, outline: &Outline) -> bool {
        let fits = |(strategy, moments): (&StrategyOutline, &Vec<Moments>)| {
            let totals = strategy
                .series
                .iter()
                .map(|series| Some(series.estimator.totals()));
            totals.eq(moments.iter().map(Moments::totals))
        };
        self.series.len() == outline.strategies.len()
            && self.series.first().is_some_and(|first| !first.is_empty())
            && self.headlines.totals()
                == Some(pairs::totals(self.series.len(), outline.is_ranked_apart()))
            && outline.strategies.iter().zip(&self.series).all(fits)
    }

    /// Adds a tally whose series may be more than its own, which stand at `places` among them.
    pub(super) fn merge(&mut self, other: &Self, places: &Places) {
        self.replications += other.replications;
        self.events += other.events;
        self.headlines.merge(&other.headlines);
        for (strategy, places) in places.iter().enumerate() {
            for (moments, &place) in self.series[strategy].iter_mut().zip(places) {
                moments.merge(&other.series[strategy][place]);
            }
        }
        // A run from before a histogram's metric has none, and does not report it.
        for (ours, theirs) in self.histograms.iter_mut().zip(&other.histograms) {
            for (name, histogram) in theirs {
                ours.entry(name.clone()).or_default().merge(histogram);
            }
        }
    }

    pub(super) fn histogram(&self, strategy: usize, name: &str) -> Option<&Histogram> {
        self.histograms.get(strategy)?.get(name)
    }

    pub(super) fn pairs(&self) -> Pairs<'_> {
        Pairs {
            totals: &self.headlines,
            strategies: self.series.len(),
            replications: self.replications,
        }
    }

    /// For each strategy, its headline's half-width as a percentage of the value. A value of zero
    /// has none, nor has a single replication.
    pub(super) fn precisions_pct(&self) -> impl Iterator<Item = Option<f64>> {
        let pairs = self.pairs();
        let half_width = pairs.student().half_width();
        (0..self.series.len()).map(move |strategy| {
            let headline = pairs
                .headline(strategy)
                .filter(|found| found.value() != 0.0)?;
            let estimate = pairs.estimate(&headline);
            Some(100.0 * half_width * estimate.standard_error? / estimate.value.abs())
        })
    }
}
