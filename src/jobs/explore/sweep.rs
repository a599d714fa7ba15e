//! Runs every combination of some keys' values.

use std::path::PathBuf;

use indexmap::IndexMap;

use super::record::StudyRecord;
use super::summary::Summary;
use super::{Request, Versions};
use crate::error::{Error, Result};
use crate::explore::sweep::{points, study_at};
use crate::input::DataFile;
use crate::jobs::observer::{Following, warn_of};
use crate::jobs::{Observer, Outcome};
use crate::report::counted;
use crate::scenario::Scenario;
use crate::study::{Metric, Rank, RunOptions, Shard, Study};

/// Runs a scenario at every combination of some keys' values: `fettler sweep`.
///
/// Every point is checked before any is run, and all share their random numbers.
///
/// ```
/// use fettler::{RunOptions, Scenario, jobs::Sweep};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let points = Sweep::new(&scenario)
///     .vary("monitoring.call_delay=0min..60min:30min")
///     .options(RunOptions::new().replications(20))
///     .run(&())?;
/// assert_eq!(points[1].values, ["30 min"]);
/// assert!(points.is_sorted_by_key(|point| point.ranking[0].headline.value));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sweep<'a> {
    pub(crate) versions: Versions<'a>,
    pub(crate) vary: Vec<String>,
    pub(crate) keep_metrics: bool,
}

/// One combination of a sweep's values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepPoint {
    /// For each key that was varied, in their order.
    pub values: Vec<String>,
    /// The strategies there, best first.
    pub ranking: Vec<Rank>,
    /// Every metric there, if they were [kept](Sweep::keep_metrics).
    pub metrics: Vec<Metric>,
}

impl<'a> Sweep<'a> {
    /// It needs a key to [vary](Self::vary).
    pub fn new(scenario: &'a Scenario) -> Self {
        Self {
            versions: Versions::of(scenario),
            vary: Vec::new(),
            keep_metrics: false,
        }
    }

    /// Varies a key, as `--vary` does: `KEY=A,B,C`, or `KEY=LOW..HIGH` with an optional `:STEP`.
    pub fn vary(mut self, assignment: impl Into<String>) -> Self {
        self.vary.push(assignment.into());
        self
    }

    /// The replications, the seed, the threads and the strategies.
    pub fn options(mut self, options: RunOptions) -> Self {
        self.versions.options = options;
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.versions.out = Some(folder.into());
        self
    }

    long_study_setters!();

    /// Keeps every metric of every point in memory. `sweep.csv` has them either way.
    pub fn keep_metrics(mut self) -> Self {
        self.keep_metrics = true;
        self
    }

    /// Runs each point until what the strategies are ranked by is known to this percentage of its value. The
    /// replications of the options are then the most that are run at a point.
    pub fn precision_pct(mut self, half_width: f64) -> Self {
        self.versions.precision_pct = Some(half_width);
        self
    }

    /// Runs only share `index` of `count` of the points, from 1, for
    /// [`Merge::run_sweep`](crate::jobs::Merge::run_sweep) to join.
    pub fn shard(mut self, index: u64, count: u64) -> Self {
        self.versions.shard = Some(Shard { index, count });
        self
    }

    /// Gives the points with the last key turning fastest. At a time limit it gives those that are finished, with a
    /// warning.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Vec<SweepPoint>>> {
        let axes = self.versions.some_axes(&self.vary)?;
        self.versions
            .explore_in_parts(self.request(), observer, |evaluator, folder, sitting| {
                let shard = self.versions.shard.unwrap_or(Shard::WHOLE);
                let all = points(&axes)?.into_iter().enumerate();
                let own = all.filter(|&(place, _)| Shard::taking(place, shard.count) == shard);
                let own = Vec::from_iter(own.map(|(_, point)| point));
                own.iter()
                    .try_for_each(|point| study_at(evaluator, &axes, point).map(drop))?;

                let base = &evaluator.base;
                let caption = base.kind.metrics.caption(base.headline());
                let summary = Summary::new(
                    &axes,
                    &base.origin,
                    caption,
                    base.strategies.len(),
                    self.keep_metrics,
                );
                let mut findings = summary.of(folder, |take| {
                    let run = |point: &Vec<&str>| {
                        take(point, &evaluator.run(&study_at(evaluator, &axes, point)?)?)
                    };
                    let swept = own.iter().try_for_each(run);
                    if sitting.is_out_of_time() {
                        Ok(())
                    } else {
                        swept
                    }
                })?;
                if sitting.is_out_of_time() {
                    findings.warnings.push(format!(
                        "these results are partial: \
                     the time limit came after {} of the {} points. \
                     Go on with --resume.",
                        findings.found.len(),
                        own.len(),
                    ));
                }
                Ok(findings)
            })
    }

    fn request(&self) -> Request {
        Request::new("sweep").with("vary", &self.vary)
    }

    /// Checks every point of a sweep that is to be divided among so many `shards`. Gives its record, and the data
    /// files of all its points.
    pub(in crate::jobs) fn plan(
        &self,
        shards: u64,
        observer: &dyn Observer,
    ) -> Result<(StudyRecord, Vec<DataFile>)> {
        let axes = self.versions.some_axes(&self.vary)?;
        let (scenario, base, record) = self.versions.prepare(self.request(), Some(shards))?;
        warn_of(&base.origin.warnings, observer);
        let points = points(&axes)?;
        if shards > points.len() as u64 {
            let points = counted(points.len() as u64, "point");
            return Err(
                Error::input(format!("{points} cannot be divided among {shards} shards"))
                    .remedy("use fewer shards: each runs whole points"),
            );
        }
        let following = Following(observer);
        let mut files = IndexMap::new();
        let mut note_files = |study: &Study| {
            let named = study.data().flat_map(|data| &data.files);
            files.extend(named.map(|file| (file.written.clone(), file.clone())));
        };
        note_files(&base);
        let evaluator = self.versions.evaluator(scenario, base, &following)?;
        for point in &points {
            note_files(&study_at(&evaluator, &axes, point)?);
        }
        Ok((record, files.into_values().collect()))
    }
}
