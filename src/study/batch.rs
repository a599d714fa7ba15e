//! Some consecutive replications of a run, done by one thread.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::model::{Contribution, Headline, Recorder, Simulator};
use super::{Shard, Study, Tally};
use crate::error::Result;
use crate::stats::{Histogram, Moments};

pub(super) struct Batch {
    pub(super) tally: Tally,
    /// By replication, then by strategy, if they were asked for.
    pub(super) headlines: Vec<Headlines>,
    pub(super) took: Duration,
}

/// One replication's own values of the study's headline metrics, under one strategy.
#[derive(Debug)]
pub(crate) struct Headlines {
    pub(crate) replication: u64,
    pub(crate) strategy: usize,
    pub(crate) values: Vec<Option<f64>>,
}

/// A simulator for each strategy, kept from batch to batch.
pub(super) struct Worker<'a> {
    study: &'a Study,
    shard: Shard,
    keeps_headlines: bool,
    simulators: Vec<Box<dyn Simulator + 'a>>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(study: &'a Study, shard: Shard, keeps_headlines: bool) -> Self {
        let strategies = study.strategies.iter().zip(&study.outline.strategies);
        let simulators = strategies.map(|(strategy, outline)| match outline.controls {
            0 => strategy.model.simulator(),
            _ => strategy.model.controlled_simulator(),
        });
        Self {
            study,
            shard,
            keeps_headlines,
            simulators: simulators.collect(),
        }
    }

    /// Does these of the shard's replications. Gives nothing if it was abandoned.
    pub(super) fn run(&mut self, share: Range<u64>, abandon: &AtomicBool) -> Result<Option<Batch>> {
        let study = self.study;
        let started = Instant::now();
        let mut tally = Tally::new(&study.outline);
        let mut headlines = Vec::new();
        let mut paired = Vec::new();
        let mut paired_apart = Vec::<f64>::new();
        let mut controls = Vec::new();
        let mut totals = Vec::new();
        let headline = Some(study.headline()).filter(|_| study.outline.is_ranked_apart());
        let against = study.kind.trade_off.as_ref().map(|trade| trade.against);
        let kept = if self.keeps_headlines {
            &study.headlines[..]
        } else {
            &[]
        };
        let replications = share.end - share.start;
        let mut unchanging = vec![Vec::new(); self.simulators.len()];
        for replication in share.map(|nth| self.shard.replication(nth)) {
            if abandon.load(Ordering::Relaxed) {
                return Ok(None);
            }
            paired.clear();
            for (strategy, simulator) in self.simulators.iter_mut().enumerate() {
                let mut adder = Adder {
                    series: &mut tally.series[strategy],
                    histograms: &mut tally.histograms[strategy],
                    place: 0,
                    unchanging: &mut unchanging[strategy],
                    replications,
                    repeats: 1,
                    controls: &mut controls,
                    draws: tally.draws.get_mut(strategy),
                    totals: &mut totals,
                    first: None,
                    headline,
                    ranked: None,
                    against,
                    set_against: 0.0,
                    kept,
                    values: vec![None; kept.len()],
                };
                match simulator.replicate(study.key(replication), abandon, &mut adder) {
                    Ok(events) => tally.events += events,
                    Err(halt) => {
                        return study
                            .refusal(halt, &study.strategies[strategy], replication)
                            .map_or(Ok(None), Err);
                    }
                }
                paired.extend(adder.first.iter().flat_map(Contribution::totals));
                paired_apart.extend(adder.ranked.iter().flat_map(Contribution::totals));
                paired.push(adder.set_against);
                if self.keeps_headlines {
                    headlines.push(Headlines {
                        replication,
                        strategy,
                        values: adder.values,
                    });
                }
            }
            paired.append(&mut paired_apart);
            paired.append(&mut controls);
            tally.headlines.add(&paired);
            tally.replications += 1;
        }
        Ok(Some(Batch {
            tally,
            headlines,
            took: started.elapsed(),
        }))
    }
}

/// Adds a replication's samples to a strategy's accumulators.
struct Adder<'a> {
    series: &'a mut [Moments],
    histograms: &'a mut BTreeMap<String, Histogram>,
    /// Of the next series.
    place: usize,
    /// The series that the batch's first replication has added for all its `replications`.
    unchanging: &'a mut Vec<Range<usize>>,
    replications: u64,
    /// How many replications the samples now stand for.
    repeats: u64,
    /// Those of this replication so far. The last are the ones that correct this strategy.
    controls: &'a mut Vec<f64>,
    draws: Option<&'a mut Vec<u64>>,
    /// Room for the totals of a series with control variates.
    totals: &'a mut Vec<f64>,
    first: Option<Contribution>,
    /// What ranks the strategies, unless the first does, and its totals.
    headline: Option<&'a Headline>,
    ranked: Option<Contribution>,
    /// The metric of the kind's trade-off, and its value.
    against: Option<&'a str>,
    set_against: f64,
    /// The metrics whose own values are wanted, and those values.
    kept: &'a [Headline],
    values: Vec<Option<f64>>,
}

impl Recorder for Adder<'_> {
    fn controls(&mut self, values: &[f64], draws: &[u64]) {
        self.controls.extend(values);
        for (sum, draws) in self
            .draws
            .iter_mut()
            .flat_map(|sums| sums.iter_mut())
            .zip(draws)
        {
            *sum += draws;
        }
    }

    fn metric(&mut self, scope: &str, item: &str, name: &str, sample: Contribution) {
        self.first.get_or_insert(sample);
        if self
            .headline
            .is_some_and(|headline| headline.is_at(scope, item, name))
        {
            self.ranked = Some(sample);
        }
        if Some(name) == self.against {
            self.set_against = sample.value().unwrap_or_default();
        }
        if let Some(place) = self
            .kept
            .iter()
            .position(|kept| kept.is_at(scope, item, name))
        {
            self.values[place] = sample.value();
        }
        self.check(scope, item, name, sample);
    }

    fn unchanging(&mut self, record: &dyn Fn(&mut dyn Recorder)) {
        let start = self.place;
        match self
            .unchanging
            .binary_search_by_key(&start, |series| series.start)
        {
            Ok(done) => self.place = self.unchanging[done].end,
            Err(_) => {
                self.repeats = self.replications;
                record(self);
                self.repeats = 1;
                self.unchanging.push(start..self.place);
            }
        }
    }

    fn upper_decile(&mut self, _scope: &str, name: &str, values: &mut [f64]) {
        match self.histograms.get_mut(name) {
            Some(histogram) => histogram.add(values),
            None => self.histograms.entry(name.into()).or_default().add(values),
        }
        self.place += 1;
    }

    fn check(&mut self, _scope: &str, _item: &str, _name: &str, sample: Contribution) {
        let moments = &mut self.series[self.place];
        let own = sample.totals();
        match moments.width() - own.len() {
            0 if self.repeats > 1 => moments.add_repeated(own, self.repeats),
            0 => moments.add(own),
            controls => {
                self.totals.clear();
                self.totals.extend(own);
                self.totals
                    .extend(&self.controls[self.controls.len() - controls..]);
                moments.add(self.totals);
            }
        }
        self.place += 1;
    }
}
