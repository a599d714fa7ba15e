//! What each of a tally's accumulators stands for.

use serde::{Deserialize, Serialize};

use super::Strategy;
use super::model::{Recorder, Sample};
use crate::stats::{Estimate, Moments, Scale};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Outline {
    pub(super) strategies: Vec<StrategyOutline>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct StrategyOutline {
    pub(super) name: String,
    pub(super) label: String,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Estimator {
    Ratio,
    Percent,
    Variance,
}

impl Outline {
    pub(super) fn of(strategies: &[Strategy]) -> Self {
        let outline = |strategy: &Strategy| {
            let mut outline = StrategyOutline {
                name: strategy.name.clone(),
                label: strategy.label.clone(),
                series: Vec::new(),
            };
            strategy.model.declare(&mut outline);
            outline
        };
        Self {
            strategies: strategies.iter().map(outline).collect(),
        }
    }
}

impl StrategyOutline {
    pub(super) fn has_metric(&self, name: &str) -> bool {
        self.series
            .iter()
            .any(|series| series.reported && series.name == name)
    }

    fn add(&mut self, [scope, item, name]: [&str; 3], sample: Sample, reported: bool) {
        self.series.push(Series {
            scope: scope.into(),
            item: item.into(),
            name: name.into(),
            estimator: match sample {
                Sample::Ratio(_) => Estimator::Ratio,
                Sample::Percent(_) => Estimator::Percent,
                Sample::Variance(_) => Estimator::Variance,
            },
            reported,
        });
    }
}

impl Recorder for StrategyOutline {
    fn metric(&mut self, scope: &str, item: &str, name: &str, sample: Sample) {
        self.add([scope, item, name], sample, true);
    }

    fn check(&mut self, scope: &str, item: &str, name: &str, sample: Sample) {
        self.add([scope, item, name], sample, false);
    }
}

impl Estimator {
    pub(super) fn totals(self) -> usize {
        match self {
            Self::Ratio | Self::Percent => 2,
            Self::Variance => 3,
        }
    }

    pub(super) fn estimate(self, moments: &Moments, replications: u64) -> Option<Estimate> {
        let function = match self {
            Self::Ratio => moments.ratio(0, 1)?,
            Self::Percent => moments.ratio(0, 1)?.times(100.0),
            Self::Variance => moments.pooled_variance()?,
        };
        Some(moments.estimate(&function, replications))
    }

    pub(super) fn scale(self) -> Scale {
        match self {
            Self::Ratio => Scale::Linear(0.0, f64::INFINITY),
            Self::Percent => Scale::Linear(0.0, 100.0),
            Self::Variance => Scale::Logarithmic,
        }
    }
}

/// One strategy's evidence for its warnings.
pub(crate) struct Checks<'a> {
    pub(super) series: &'a [Series],
    pub(super) moments: &'a [Moments],
    pub(super) replications: u64,
}

impl<'a> Checks<'a> {
    pub(crate) fn estimate(&self, name: &str) -> Option<Estimate> {
        let (series, moments) = self.named(name).next()?;
        series.estimator.estimate(moments, self.replications)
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
