//! What a kind of model provides, so that running it is written once.

use std::sync::atomic::AtomicBool;

pub(crate) use super::outline::Checks;
use crate::engine::{Halt, Key, Time};
use crate::error::Result;
use crate::input::Table;

/// The metric of the money that a strategy spends in a year, which is set against its headline.
pub(crate) const SPEND: &str = "annual_spend";

/// A value of a scenario's `kind`.
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// Its top-level keys, which a strategy may override.
    pub(crate) keys: &'static [&'static str],
    /// Keys that only a strategy has, each with the table that it is filed in.
    pub(crate) strategy_keys: &'static [(&'static str, [&'static str; 2])],
    pub(crate) read: fn(&Table<'_>) -> Result<Box<dyn Model>>,
    /// The metrics of the whole model that are worth a row for each replication.
    pub(crate) headlines: &'static [&'static str],
    /// What the cells of a traced event are.
    pub(crate) trace_columns: &'static [&'static str],
    /// What would mislead in one strategy's results, each with its remedy.
    pub(crate) warnings: fn(&Checks<'_>) -> Vec<String>,
}

/// One strategy's valid model. It does no I/O.
pub(crate) trait Model: Send + Sync {
    fn describe(&self) -> Vec<Listing>;

    /// Records what every replication will record, in the same order, with any values. The first
    /// is the headline: the percentage by which strategies are ranked, lowest first.
    fn declare(&self, recorder: &mut dyn Recorder);

    fn simulator(&self) -> Box<dyn Simulator + '_>;

    /// Runs the replication that `key` stands for, and hands over its events in order of time.
    fn trace(
        &self,
        key: Key,
        abandon: &AtomicBool,
        sink: TraceSink<'_>,
    ) -> std::result::Result<(), Halt>;
}

pub(crate) type TraceSink<'a> = &'a mut (dyn FnMut(Time, &[&str]) + Send);

/// The working memory for one replication at a time.
pub(crate) trait Simulator: Send {
    /// Runs a replication, whose outcome depends on `key` alone, and counts its events. It gives
    /// up soon after `abandon` is raised.
    fn replicate(
        &mut self,
        key: Key,
        abandon: &AtomicBool,
        recorder: &mut dyn Recorder,
    ) -> std::result::Result<u64, Halt>;
}

pub(crate) trait Recorder {
    /// A row of `metrics.csv`.
    fn metric(&mut self, scope: &str, item: &str, name: &str, sample: Sample);

    /// Evidence for the warnings, which is not reported.
    fn check(&mut self, scope: &str, item: &str, name: &str, sample: Sample);
}

/// One replication's totals for a metric, which is never negative.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sample {
    /// A numerator and a denominator.
    Ratio([f64; 2]),
    /// A part and its whole.
    Percent([f64; 2]),
    /// The number of single values, their sum, and the sum of their squares.
    Variance([f64; 3]),
}

impl Sample {
    /// The metric's value in this replication alone, if it is a ratio that has one.
    pub(super) fn value(self) -> Option<f64> {
        match self {
            Self::Ratio([above, below]) if below != 0.0 => Some(above / below),
            Self::Percent([part, whole]) if whole != 0.0 => Some(100.0 * part / whole),
            _ => None,
        }
    }

    pub(super) fn totals(&self) -> &[f64] {
        match self {
            Self::Ratio(totals) | Self::Percent(totals) => totals,
            Self::Variance(totals) => totals,
        }
    }
}

/// A titled table of text, for `check`.
#[derive(Debug)]
pub(crate) struct Listing {
    pub(crate) title: String,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Listing {
    pub(crate) fn of_keys<'a>(
        title: impl Into<String>,
        keys: impl IntoIterator<Item = (&'a str, String)>,
    ) -> Self {
        Self {
            title: title.into(),
            rows: keys
                .into_iter()
                .map(|(key, value)| vec![key.into(), value])
                .collect(),
        }
    }
}
