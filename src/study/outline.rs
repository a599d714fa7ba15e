//! What each of a tally's accumulators stands for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Strategy;
use super::estimator::Estimator;
use super::model::{Contribution, Controls, Headline, Recorder};
use crate::stats::{Estimate, Moments};

/// The paired sums grow with the square of all the controls, so beyond this those of `current` serve all.
const MOST_WITH_OWN_CONTROLS: usize = 25;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Outline {
    pub(super) strategies: Vec<StrategyOutline>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct StrategyOutline {
    pub(super) name: String,
    pub(super) label: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) highest_first: bool,
    /// The name of the headline, if that is not the first series.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) ranked_by: Option<String>,
    /// How many control variates of its own it records. If only the first strategy has any, all use those.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) controls: usize,
    pub(super) series: Vec<Series>,
}

/// Something that every replication of a strategy records.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Series {
    pub(super) scope: String,
    pub(super) item: String,
    pub(super) name: String,
    pub(super) estimator: Estimator,
    /// Whether it is a metric, and not only evidence for the warnings.
    pub(super) reported: bool,
    /// How many control variates follow its own totals.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) controls: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Series {
    pub(super) fn totals(&self) -> usize {
        self.estimator.totals() + self.controls
    }

    fn key(&self) -> [&str; 3] {
        [&self.scope, &self.item, &self.name]
    }
}

/// For each strategy, where each series of one outline stands in a wider one.
pub(super) type Places = Vec<Vec<usize>>;

impl Outline {
    /// There are none unless `wider` is this outline, perhaps with more metrics and evidence.
    pub(super) fn places_in(&self, wider: &Self) -> Option<Places> {
        if self.strategies.len() != wider.strategies.len() {
            return None;
        }
        let pairs = self.strategies.iter().zip(&wider.strategies);
        pairs.map(|(ours, wider)| ours.places_in(wider)).collect()
    }

    /// The names of its metrics that `other` lacks for some strategy or item.
    pub(super) fn metrics_beyond(&self, other: &Self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for (ours, theirs) in self.strategies.iter().zip(&other.strategies) {
            let theirs = BTreeSet::from_iter(theirs.series.iter().map(Series::key));
            let is_beyond = |series: &&Series| series.reported && !theirs.contains(&series.key());
            names.extend(
                ours.series
                    .iter()
                    .filter(is_beyond)
                    .map(|series| series.name.clone()),
            );
        }
        names
    }

    /// Takes over what `wider` knows of how to estimate the series that stand at `places` in it.
    pub(super) fn sharpen(&mut self, wider: &Self, places: &Places) {
        let strategies = self.strategies.iter_mut().zip(&wider.strategies);
        for ((ours, theirs), places) in strategies.zip(places) {
            for (series, &place) in ours.series.iter_mut().zip(places) {
                series.estimator = series.estimator.sharper(theirs.series[place].estimator);
            }
        }
    }

    /// Whether the headline is another metric than the first, and so has paired totals of its own.
    pub(super) fn is_ranked_apart(&self) -> bool {
        self.strategies
            .iter()
            .any(|strategy| strategy.ranked_by.is_some())
    }

    pub(super) fn of(strategies: &[Strategy]) -> Self {
        let outline = |strategy: &Strategy| {
            let mut outline = StrategyOutline {
                name: strategy.name.clone(),
                label: strategy.label.clone(),
                highest_first: strategy.model.highest_first(),
                ranked_by: strategy.model.ranked_by().map(String::from),
                controls: 0,
                series: Vec::new(),
            };
            strategy.model.declare(&mut outline);
            outline
        };
        Self {
            strategies: strategies.iter().map(outline).collect(),
        }
    }

    /// Has the `strategies` that it is of record their control variates.
    pub(super) fn controlled(mut self, strategies: &[Strategy]) -> Self {
        let own = strategies.iter().map(|strategy| strategy.model.controls());
        let Some(own) = own.collect::<Option<Vec<Controls>>>() else {
            return self;
        };
        let is_shared = own.len() > MOST_WITH_OWN_CONTROLS;
        for (index, strategy) in self.strategies.iter_mut().enumerate() {
            let Controls { count, scopes } = own[if is_shared { 0 } else { index }];
            strategy.controls = if is_shared && index > 0 { 0 } else { count };
            for series in &mut strategy.series {
                let is_ratio = matches!(series.estimator, Estimator::Ratio | Estimator::Percent);
                if series.reported && is_ratio && scopes.contains(&series.scope.as_str()) {
                    series.controls = count;
                }
            }
        }
        self
    }

    /// How many control variates each strategy has, or else the first for them all. It is empty without any.
    pub(super) fn control_counts(&self) -> Vec<usize> {
        let mut counts = Vec::from_iter(self.strategies.iter().map(|strategy| strategy.controls));
        match &self.strategies[..] {
            _ if counts.iter().all(|&count| count == 0) => counts.clear(),
            [_, second, ..]
                if second.controls == 0
                    && second.series.iter().any(|series| series.controls > 0) =>
            {
                counts.truncate(1)
            }
            _ => {}
        }
        counts
    }
}

impl StrategyOutline {
    fn places_in(&self, wider: &Self) -> Option<Vec<usize>> {
        let mut places = Vec::new();
        for (place, series) in wider.series.iter().enumerate() {
            if self.series.get(places.len()) == Some(series) {
                places.push(place);
            } else if place == 0 {
                // Strategies are paired by it, in sums of their own.
                return None;
            }
        }
        let is_same_strategy = self.name == wider.name
            && self.label == wider.label
            && self.ranked_by == wider.ranked_by
            && self.controls == wider.controls
            && self.highest_first == wider.highest_first;
        (is_same_strategy && places.len() == self.series.len()).then_some(places)
    }

    pub(super) fn headline(&self) -> Headline {
        let first = &self.series[0];
        let name = self.ranked_by.as_ref().unwrap_or(&first.name);
        Headline::new([&first.scope, &first.item, name], true)
    }

    pub(super) fn has_metric(&self, name: &str) -> bool {
        self.series
            .iter()
            .any(|series| series.reported && series.name == name)
    }

    fn add(&mut self, [scope, item, name]: [&str; 3], estimator: Estimator, reported: bool) {
        self.series.push(Series {
            scope: scope.into(),
            item: item.into(),
            name: name.into(),
            estimator,
            reported,
            controls: 0,
        });
    }
}

impl Recorder for StrategyOutline {
    fn metric(&mut self, scope: &str, item: &str, name: &str, sample: Contribution) {
        self.add([scope, item, name], Estimator::of(sample), true);
    }

    fn upper_decile(&mut self, scope: &str, name: &str, _: &mut [f64]) {
        self.add([scope, "", name], Estimator::UpperDecile, true);
    }

    fn unchanging(&mut self, record: &dyn Fn(&mut dyn Recorder)) {
        record(self);
    }

    fn check(&mut self, scope: &str, item: &str, name: &str, sample: Contribution) {
        self.add([scope, item, name], Estimator::of(sample), false);
    }
}

/// One strategy's evidence for its warnings.
pub(crate) struct Checks<'a> {
    pub(super) series: &'a [Series],
    pub(super) moments: &'a [Moments],
    pub(super) replications: u64,
    /// Whether another metric than the first ranks the strategies.
    pub(crate) is_ranked_apart: bool,
}

impl<'a> Checks<'a> {
    pub(crate) fn estimate(&self, name: &str) -> Option<Estimate> {
        self.estimates(name).next().map(|(_, estimate)| estimate)
    }

    /// For each item that has a value of this check.
    pub(crate) fn estimates(&self, name: &str) -> impl Iterator<Item = (&'a str, Estimate)> {
        self.named(name).filter_map(|(series, moments)| {
            let estimate = series.estimator.estimate(moments, self.replications)?;
            Some((series.item.as_str(), estimate))
        })
    }

    /// For each item that has this check, its numerator summed over all replications.
    pub(crate) fn totals(&self, name: &str) -> impl Iterator<Item = (&'a str, f64)> {
        self.named(name)
            .map(|(series, moments)| (series.item.as_str(), moments.sum(0)))
    }

    fn named(&self, name: &str) -> impl Iterator<Item = (&'a Series, &'a Moments)> {
        (self.series.iter().zip(self.moments))
            .filter(move |(series, _)| !series.reported && series.name == name)
    }
}
