//! Runs versions of a scenario, and counts what that costs.

use std::cell::Cell;

use super::Keys;
use crate::error::{Error, Result};
use crate::input::did_you_mean;
use crate::scenario::Scenario;
use crate::stats::{Estimate, Moments};
use crate::study::{
    Caption, Goal, Headlines, Results, Run, RunOptions, Status, Study, Watcher, drive,
};

pub(crate) struct Evaluator<'a> {
    pub(crate) scenario: Scenario,
    /// The scenario as it stands, which is valid.
    pub(crate) base: Study,
    options: RunOptions,
    threads: usize,
    /// Of one strategy each.
    replications_run: Cell<u64>,
    go_on: &'a dyn Fn(u64) -> Result<()>,
}

impl<'a> Evaluator<'a> {
    /// `go_on` hears the number of replications run so far, and ends the work with an error.
    pub(crate) fn new(
        scenario: &Scenario,
        options: RunOptions,
        go_on: &'a dyn Fn(u64) -> Result<()>,
    ) -> Result<Self> {
        let scenario = scenario.keeping_tables();
        Ok(Self {
            base: scenario.study(&options)?,
            scenario,
            threads: options.thread_count()?,
            options,
            replications_run: Cell::new(0),
            go_on,
        })
    }

    pub(crate) fn replications_run(&self) -> u64 {
        self.replications_run.get()
    }

    /// The scenario with these keys at these values.
    pub(super) fn version<'k>(
        &self,
        settings: impl IntoIterator<Item = (&'k Keys, impl AsRef<str>)>,
    ) -> Result<Scenario> {
        let mut version = self.scenario.clone();
        for (keys, value) in settings {
            keys.overrides(&self.scenario, value.as_ref())?
                .into_iter()
                .for_each(|change| version.push(change));
        }
        Ok(version)
    }

    pub(super) fn study(&self, version: &Scenario) -> Result<Study> {
        // Checking thousands of versions takes a while too.
        (self.go_on)(self.replications_run())?;
        version.study(&self.options)
    }

    /// The study of one strategy by itself.
    pub(super) fn study_of(&self, version: &Scenario, strategy: &str) -> Result<Study> {
        let options = RunOptions {
            only: vec![strategy.into()],
            ..self.options.clone()
        };
        Ok(version.study(&options)?.without_baseline())
    }

    pub(crate) fn run(&self, study: &Study) -> Result<Results> {
        let mut run = Run::new(study, Goal::of(study.replications), None);
        self.drive(study, &mut run, None)?;
        Ok(Results::new(study.kind, &run))
    }

    /// Without those that the scenario has as it stands, which are given once.
    pub(crate) fn own_warnings(&self, results: &Results) -> Vec<String> {
        let mut warnings = results.warnings().to_vec();
        warnings.retain(|warning| !self.base.origin.warnings.contains(warning));
        warnings
    }

    fn drive(&self, study: &Study, run: &mut Run, values: Option<&mut Values>) -> Result<()> {
        let earlier = self.replications_run();
        let before = run.done();
        let count = |run: &Run| {
            self.replications_run
                .set(earlier + (run.done() - before) * study.strategies.len() as u64);
            (self.go_on)(self.replications_run())
        };
        drive(
            study,
            run,
            self.threads,
            &mut Counter {
                count: &count,
                values,
            },
        )?;
        count(run)
    }

    pub(crate) fn caption(&self, measure: &str) -> Result<Caption> {
        let place = self.measure(measure)?;
        Ok(self.base.kind.metrics.caption(&self.base.headlines[place]))
    }

    /// Where a measure stands among the values that a [`Trial`] keeps.
    pub(super) fn measure(&self, name: &str) -> Result<usize> {
        let means = self
            .base
            .headlines
            .iter()
            .enumerate()
            .filter(|(_, headline)| headline.is_mean);
        let labels: Vec<(usize, String)> = means
            .map(|(place, headline)| (place, headline.label()))
            .collect();
        let &(place, _) = labels
            .iter()
            .find(|(_, label)| label == name)
            .ok_or_else(|| {
                Error::input(format!("unknown measure `{name}`")).remedy(did_you_mean(
                    name,
                    labels.iter().map(|(_, label)| label.as_str()),
                ))
            })?;
        let metric = &self.base.headlines[place].name;
        if !self.base.has_metric(metric) {
            let definition = self.base.kind.metrics.get(metric);
            let needs = definition.and_then(|found| found.needs.as_deref());
            return Err(
                Error::input(format!("the scenario has no `{name}`")).remedy(format!(
                    "add {}, or name another with --minimise or --measure",
                    needs.unwrap_or("what it measures")
                )),
            );
        }
        Ok(place)
    }
}

/// One strategy of one version, with each replication's own values, so that any two can be paired.
pub(super) struct Trial {
    study: Study,
    run: Run,
    values: Values,
}

#[derive(Default)]
struct Values(Vec<Vec<Option<f64>>>);

/// Counts a run's replications, and keeps their values if they are wanted.
struct Counter<'a> {
    count: &'a dyn Fn(&Run) -> Result<()>,
    values: Option<&'a mut Values>,
}

impl Watcher for Counter<'_> {
    fn wants_headlines(&self) -> bool {
        self.values.is_some()
    }

    fn batch_done(&mut self, headlines: &[Headlines]) -> Result<()> {
        if let Some(values) = &mut self.values {
            values
                .0
                .extend(headlines.iter().map(|row| row.values.clone()));
        }
        Ok(())
    }

    fn review(&mut self, run: &Run) -> Result<Option<Status>> {
        (self.count)(run).map(|()| None)
    }
}

impl Trial {
    pub(super) fn new(study: Study) -> Self {
        let study = study.without_controls();
        let run = Run::new(&study, Goal::of(0), None);
        Self {
            study,
            run,
            values: Values::default(),
        }
    }

    pub(super) fn run_to(&mut self, replications: u64, evaluator: &Evaluator<'_>) -> Result<()> {
        self.run.goal = Goal::of(replications);
        evaluator.drive(&self.study, &mut self.run, Some(&mut self.values))?;
        let headline = self.study.headline();
        let ranked = self.study.ranked();
        if headline.is_mean && self.values.0.iter().any(|row| row[ranked].is_none()) {
            return Err(Error::input(format!(
                "some replications have no {}, so the versions cannot be compared",
                headline.label()
            ))
            .notes(
                self.study
                    .origin
                    .overrides
                    .iter()
                    .map(|change| format!("with {change}"))
                    .collect(),
            )
            .notes(self.warnings(evaluator))
            .remedy("mend this version, or leave it out"));
        }
        Ok(())
    }

    pub(super) fn warnings(&self, evaluator: &Evaluator<'_>) -> Vec<String> {
        evaluator.own_warnings(&Results::new(self.study.kind, &self.run))
    }

    pub(super) fn mean(&self, measure: usize) -> Estimate {
        mean_of(self.column(measure))
    }

    pub(super) fn excess_over(&self, other: &Self, measure: usize) -> Estimate {
        mean_of(
            self.column(measure)
                .zip(other.column(measure))
                .map(|(ours, theirs)| ours - theirs),
        )
    }

    fn column(&self, measure: usize) -> impl Iterator<Item = f64> {
        self.values
            .0
            .iter()
            .map(move |row| row[measure].unwrap_or_default())
    }
}

fn mean_of(values: impl Iterator<Item = f64>) -> Estimate {
    let mut moments = Moments::new(1);
    let count = values.map(|value| moments.add(&[value])).count() as u64;
    moments.estimate(&moments.mean(0, count), count)
}
