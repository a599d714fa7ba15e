//! How a scenario is to be run.

use std::num::NonZero;
use std::thread::available_parallelism;

use crate::error::{Error, Result};

const MOST_THREADS: usize = 1024;

/// Choices for [`Scenario::run`](crate::Scenario::run). What is not chosen here is as the scenario
/// says.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RunOptions {
    pub(crate) replications: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) only: Vec<String>,
}

impl RunOptions {
    /// Every strategy, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of replications of each strategy.
    pub fn replications(mut self, replications: u64) -> Self {
        self.replications = Some(replications);
        self
    }

    /// The seed of all the random streams.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// The number of threads, which changes no result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Runs this strategy, any others named in the same way, and `current`, their baseline.
    pub fn only(mut self, strategy: impl Into<String>) -> Self {
        self.only.push(strategy.into());
        self
    }

    pub(crate) fn thread_count(&self) -> Result<usize> {
        match self.threads {
            None => Ok(available_parallelism().map_or(1, NonZero::get)),
            Some(threads @ 1..=MOST_THREADS) => Ok(threads),
            Some(threads) => Err(
                Error::input(format!("cannot run on {threads} threads")).remedy(format!(
                    "ask for 1 to {MOST_THREADS}, or leave the option out to use every core"
                )),
            ),
        }
    }
}
