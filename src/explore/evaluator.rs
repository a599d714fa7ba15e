//! Runs versions of a scenario, and counts what that costs.

use std::borrow::Cow;
use std::cell::Cell;

use super::{Keys, Step, Supervisor};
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
    /// What each run of all the strategies goes on to, in the place of a number of replications.
    precision_pct: Option<f64>,
    supervisor: &'a dyn Supervisor,
}

impl<'a> Evaluator<'a> {
    /// `base` is the study of the `scenario`, which keeps its tables.
    pub(crate) fn new(
        scenario: Scenario,
        base: Study,
        options: RunOptions,
        precision_pct: Option<f64>,
        supervisor: &'a dyn Supervisor,
    ) -> Result<Self> {
        Ok(Self {
            base,
            scenario,
            threads: options.thread_count()?,
            options,
            replications_run: Cell::new(0),
            precision_pct,
            supervisor,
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
        self.supervisor.review(self.replications_run(), None)?;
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
        let goal = Goal::asked(study, &self.options, self.precision_pct);
        let mut run = Run::new(study, goal, None);
        self.drive(study, &mut run, None, true)?;
        Ok(Results::new(study.kind, &run))
    }

    pub(crate) fn own_warnings(&self, results: &Results) -> Vec<String> {
        results.warnings_beyond(&self.base.origin)
    }

    /// Takes a run to its goal, from wherever an earlier sitting left it. Unless it `keeps_sums`, only its `values`
    /// can be relied on.
    fn drive(
        &self,
        study: &Study,
        run: &mut Run,
        values: Option<&mut Values>,
        keeps_sums: bool,
    ) -> Result<()> {
        let mut counter = Counter {
            evaluator: self,
            id: run.step_id(),
            earlier: self.replications_run(),
            before: run.done(),
            keeps_sums,
            values,
        };
        let recalled = self.supervisor.recall(&counter.id)?;
        let was_finished = recalled.as_ref().is_some_and(|&(_, finished)| finished);
        if let Some((step, _)) = recalled {
            counter
                .values
                .iter_mut()
                .for_each(|values| values.0.extend_from_slice(&step.values));
            match step.run {
                Some(earlier) if earlier.differences(run, ["", ""]).is_empty() => {
                    run.go_on_from(earlier.into_owned())?
                }
                Some(_) => {
                    return Err(Error::input(
                        "the checkpoint has other metrics than this release records",
                    )
                    .remedy("use the fettler that began it, or start afresh without --resume"));
                }
                None => run.skip_to(step.replications),
            }
        }
        drive(study, run, self.threads, &mut counter)?;
        if !was_finished {
            self.supervisor.finished(&counter.step(run))?;
        }
        self.supervisor.review(counter.count(run), None)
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
    /// Whether its warnings are wanted.
    keeps_sums: bool,
}

#[derive(Default)]
struct Values(Vec<Vec<Option<f64>>>);

/// Counts a run's replications, and keeps their values if they are wanted.
struct Counter<'a> {
    evaluator: &'a Evaluator<'a>,
    id: String,
    /// The study's replications and the run's own, when this step began.
    earlier: u64,
    before: u64,
    keeps_sums: bool,
    values: Option<&'a mut Values>,
}

impl Counter<'_> {
    fn count(&self, run: &Run) -> u64 {
        let count = self.earlier + (run.done() - self.before) * run.strategies().count() as u64;
        self.evaluator.replications_run.set(count);
        count
    }

    fn step<'s>(&'s self, run: &'s Run) -> Step<'s> {
        let values = self
            .values
            .as_ref()
            .map(|values| &values.0[self.before as usize..]);
        Step {
            id: self.id.as_str().into(),
            replications: run.done(),
            run: self.keeps_sums.then_some(Cow::Borrowed(run)),
            values: values.unwrap_or_default().into(),
        }
    }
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
        let under_way = self.step(run);
        self.evaluator
            .supervisor
            .review(self.count(run), Some(&under_way))
            .map(|()| None)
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
            keeps_sums: true,
        }
    }

    /// One that is run round by round, and of which a checkpoint keeps only the values.
    pub(super) fn for_a_race(study: Study) -> Self {
        Self {
            keeps_sums: false,
            ..Self::new(study)
        }
    }

    pub(super) fn run_to(&mut self, replications: u64, evaluator: &Evaluator<'_>) -> Result<()> {
        self.run.goal = Goal::of(replications);
        evaluator.drive(
            &self.study,
            &mut self.run,
            Some(&mut self.values),
            self.keeps_sums,
        )?;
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
        // A race that was resumed may have no sums.
        let results = self
            .run
            .is_consistent()
            .then(|| Results::new(self.study.kind, &self.run));
        results.map_or(Vec::new(), |results| evaluator.own_warnings(&results))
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
