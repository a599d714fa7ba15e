//! All that is kept of the replications.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::outline::{Outline, Places, StrategyOutline};
use super::pairs::{self, Pairing};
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
    /// The totals of [`Pairs`](super::Pairs).
    pub(super) headlines: Moments,
    /// For each set of control variates, the draws behind each of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) draws: Vec<Vec<u64>>,
}

impl Tally {
    pub(super) fn new(outline: &Outline) -> Self {
        let empty = |strategy: &StrategyOutline| {
            strategy
                .series
                .iter()
                .map(|series| Moments::new(series.totals()))
                .collect()
        };
        Self {
            replications: 0,
            events: 0,
            series: outline.strategies.iter().map(empty).collect(),
            histograms: vec![BTreeMap::new(); outline.strategies.len()],
            headlines: Moments::new(paired_totals(outline)),
            draws: outline
                .control_counts()
                .into_iter()
                .map(|count| vec![0; count])
                .collect(),
        }
    }

    pub(super) fn fits(&self, outline: &Outline) -> bool {
        let fits = |(strategy, moments): (&StrategyOutline, &Vec<Moments>)| {
            let totals = strategy.series.iter().map(|series| Some(series.totals()));
            totals.eq(moments.iter().map(Moments::totals))
        };
        self.series.len() == outline.strategies.len()
            && self.series.first().is_some_and(|first| !first.is_empty())
            && self.headlines.totals() == Some(paired_totals(outline))
            && self.draws.iter().map(Vec::len).eq(outline.control_counts())
            && outline.strategies.iter().zip(&self.series).all(fits)
    }

    /// Adds a tally whose series may be more than its own, which stand at `places` among them.
    pub(super) fn merge(&mut self, other: &Self, places: &Places) {
        self.replications += other.replications;
        self.events += other.events;
        self.headlines.merge(&other.headlines);
        for (ours, theirs) in self
            .draws
            .iter_mut()
            .flatten()
            .zip(other.draws.iter().flatten())
        {
            *ours += theirs;
        }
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

    /// Those behind the control variates that correct this strategy.
    pub(super) fn draws_of(&self, strategy: usize) -> &[u64] {
        self.draws
            .get(strategy)
            .or(self.draws.first())
            .map_or(&[], Vec::as_slice)
    }

    pub(super) fn pairing(&self) -> Pairing {
        Pairing::new(
            &self.headlines,
            self.series.len(),
            self.replications,
            &self.draws,
        )
    }

    /// For each strategy, its headline's half-width as a percentage of the value. A value of zero
    /// has none, nor has a single replication.
    pub(super) fn precisions_pct(&self) -> impl Iterator<Item = Option<f64>> {
        let pairing = self.pairing();
        let half_width = pairing.of(&self.headlines).student().half_width();
        (0..self.series.len()).map(move |strategy| {
            let pairs = pairing.of(&self.headlines);
            let headline = pairs
                .headline(strategy)
                .filter(|found| found.value() != 0.0)?;
            let estimate = pairs.estimate(&headline);
            Some(100.0 * half_width * estimate.standard_error? / estimate.value.abs())
        })
    }
}

fn paired_totals(outline: &Outline) -> usize {
    let controls: usize = outline.control_counts().iter().sum();
    pairs::totals(outline.strategies.len(), outline.is_ranked_apart()) + controls
}
