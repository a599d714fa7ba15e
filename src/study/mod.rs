//! Replications of any kind of model, and the results that they add up to.

mod batch;
mod driver;
pub(crate) mod model;
mod options;
mod origin;
mod outline;
mod ranking;
mod results;
mod tally;

use std::time::Instant;

pub(crate) use self::driver::Watcher;
use self::model::{Kind, Model};
pub use self::options::RunOptions;
pub(crate) use self::origin::Origin;
use self::outline::Outline;
pub use self::ranking::Rank;
pub use self::results::{Interval, Metric, Results};
pub(crate) use self::tally::Tally;
use crate::error::Result;
use crate::input::Difference;

/// The strategy that is the scenario as written.
pub(crate) const CURRENT: &str = "current";
pub(crate) const MOST_REPLICATIONS: u64 = 1_000_000_000_000;

/// Valid models, ready to be compared.
pub(crate) struct Study {
    kind: &'static Kind,
    pub(crate) origin: Origin,
    /// `current` is the first.
    pub(crate) strategies: Vec<Strategy>,
    outline: Outline,
    pub(crate) replications: u64,
}

pub(crate) struct Strategy {
    pub(crate) name: String,
    pub(crate) label: String,
    /// How it differs from `current`.
    pub(crate) changes: Vec<Difference>,
    pub(crate) model: Box<dyn Model>,
}

impl Study {
    pub(crate) fn new(
        kind: &'static Kind,
        origin: Origin,
        strategies: Vec<Strategy>,
        replications: u64,
    ) -> Self {
        Self {
            kind,
            origin,
            outline: Outline::of(&strategies),
            strategies,
            replications,
        }
    }

    pub(crate) fn run(&self, options: &RunOptions) -> Result<Results> {
        self.run_watched(options, &mut ())
    }

    pub(crate) fn run_watched(
        &self,
        options: &RunOptions,
        watcher: &mut dyn Watcher,
    ) -> Result<Results> {
        let started = Instant::now();
        let tally = driver::drive(self, options.thread_count()?, watcher)?;
        Ok(Results::new(
            self.kind,
            self.origin.clone(),
            &self.outline,
            &tally,
            started.elapsed(),
        ))
    }
}
