//! A run of consecutive replications, done by one thread.

use std::ops::Range;
use std::slice::IterMut;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::model::{Recorder, Sample, Simulator};
use super::{Study, Tally};
use crate::engine::{Halt, Key};
use crate::error::{Error, Result};
use crate::stats::Moments;

pub(super) struct Batch {
    pub(super) tally: Tally,
    pub(super) took: Duration,
}

/// A simulator for each strategy, kept from batch to batch.
pub(super) struct Worker<'a> {
    study: &'a Study,
    simulators: Vec<Box<dyn Simulator + 'a>>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        let simulators = study
            .strategies
            .iter()
            .map(|strategy| strategy.model.simulator());
        Self {
            study,
            simulators: simulators.collect(),
        }
    }

    /// Gives nothing if it was abandoned.
    pub(super) fn run(
        &mut self,
        replications: Range<u64>,
        abandon: &AtomicBool,
    ) -> Result<Option<Batch>> {
        let started = Instant::now();
        let mut tally = Tally::new(&self.study.outline);
        let mut headlines = Vec::with_capacity(2 * self.simulators.len());
        for replication in replications {
            // The key holds nothing of the strategy, so all meet the same luck.
            let key = Key::from_seed(self.study.origin.seed).child(replication);
            headlines.clear();
            for (index, simulator) in self.simulators.iter_mut().enumerate() {
                let mut adder = Adder {
                    series: tally.series[index].iter_mut(),
                    headline: None,
                };
                match simulator.replicate(key, abandon, &mut adder) {
                    Ok(events) => tally.events += events,
                    Err(Halt::Abandoned) => return Ok(None),
                    Err(Halt::Refused { problem, remedy }) => {
                        let (file, name) =
                            (&self.study.origin.file, &self.study.strategies[index].name);
                        let place = format!(
                            "in {file}, strategy `{name}`, replication {}",
                            replication + 1
                        );
                        return Err(Error::input(problem).note(place).remedy(remedy));
                    }
                }
                headlines.extend(adder.headline.iter().flat_map(Sample::totals));
            }
            tally.headlines.add(&headlines);
            tally.replications += 1;
        }
        let took = started.elapsed();
        Ok(Some(Batch { tally, took }))
    }
}

/// Adds a replication's samples to a strategy's accumulators.
struct Adder<'a> {
    series: IterMut<'a, Moments>,
    headline: Option<Sample>,
}

impl Recorder for Adder<'_> {
    fn metric(&mut self, _scope: &str, _item: &str, _name: &str, sample: Sample) {
        self.headline.get_or_insert(sample);
        let moments = self
            .series
            .next()
            .expect("a model records what it declared");
        moments.add(sample.totals());
    }

    fn check(&mut self, scope: &str, item: &str, name: &str, sample: Sample) {
        self.metric(scope, item, name, sample);
    }
}
