//! The jobs that run many versions of a scenario, and what they share.

/// The setters of a job that can be stopped and taken up again.
macro_rules! long_study_setters {
    () => {
        /// Stops within this time. With a [folder](Self::out), the job keeps a checkpoint there until it is done.
        pub fn time_limit(mut self, limit: std::time::Duration) -> Self {
            self.versions.time_limit = Some(limit);
            self
        }

        /// Goes on from the folder's checkpoint, if it has one, to the results of an unbroken job.
        pub fn resume(mut self) -> Self {
            self.versions.resume = true;
            self
        }

        /// Sets aside a checkpoint that cannot be resumed.
        pub fn force(mut self) -> Self {
            self.versions.force = true;
            self
        }
    };
}

pub(super) mod calibrate;
pub(super) mod merge;
pub(super) mod optimise;
pub(super) mod record;
pub(super) mod sensitivity;
mod sitting;
mod summary;
pub(super) mod sweep;
pub(super) mod uncertainty;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use self::record::StudyRecord;
use self::sitting::Sitting;
use super::observer::warn_of;
use super::outcome::{open_folder, withdraw_submission};
use super::run::check_ranges;
use super::run::identity::check_task;
use super::{Observer, Outcome};
use crate::error::{Error, Result};
use crate::explore::{Axis, Evaluator, Keys, Supervisor};
use crate::report::html::Page;
use crate::report::{self, Sheet, counted};
use crate::scenario::Scenario;
use crate::store::{Draft, Folder, Rows};
use crate::study::model::Listing;
use crate::study::{RunOptions, Shard, Status, Study};

/// The scenario whose versions are run, how they are, and where the results go.
#[derive(Clone, Debug)]
pub(crate) struct Versions<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) options: RunOptions,
    pub(crate) out: Option<PathBuf>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) resume: bool,
    pub(crate) force: bool,
    /// Only a sweep of a grid has these.
    pub(crate) precision_pct: Option<f64>,
    pub(crate) shard: Option<Shard>,
    pub(crate) run_id: Option<String>,
}

/// A command, and those of its own options that decide which runs it asks for.
struct Request {
    command: &'static str,
    arguments: Vec<String>,
}

impl Request {
    fn new(command: &'static str) -> Self {
        Self {
            command,
            arguments: Vec::new(),
        }
    }

    fn with(
        mut self,
        option: &str,
        values: impl IntoIterator<Item = impl std::fmt::Display>,
    ) -> Self {
        self.arguments.extend(
            values
                .into_iter()
                .map(|value| format!("--{option}={value}")),
        );
        self
    }
}

/// What a job found, and how it is shown and saved.
struct Findings<T> {
    found: T,
    text: String,
    page: Page,
    /// Each under the name of its file.
    sheets: Vec<(&'static str, Sheet)>,
    /// A file that was too large to hold.
    streamed: Option<Draft>,
    warnings: Vec<String>,
}

impl<'a> Versions<'a> {
    pub(crate) fn of(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            options: RunOptions::new(),
            out: None,
            time_limit: None,
            resume: false,
            force: false,
            precision_pct: None,
            shard: None,
            run_id: None,
        }
    }

    fn axes(&self, texts: &[String]) -> Result<Vec<Axis>> {
        let axes: Vec<Axis> = texts
            .iter()
            .map(|text| Axis::parse(text))
            .collect::<Result<_>>()?;
        self.refuse_repeats(axes.iter().map(|axis| &axis.keys))?;
        Ok(axes)
    }

    /// For a job that has nothing to do without one.
    fn some_axes(&self, texts: &[String]) -> Result<Vec<Axis>> {
        match texts {
            [] => {
                Err(Error::input("no key is varied").remedy("vary one, as in teams.day.count=1,2"))
            }
            _ => self.axes(texts),
        }
    }

    /// Of two values for one key, the later would silently win.
    fn refuse_repeats<'k>(&self, groups: impl Iterator<Item = &'k Keys>) -> Result<()> {
        let options = [
            self.options.seed.map(|_| "seed"),
            self.options.replications.map(|_| "replications"),
        ];
        let path = |key: &str| vec!["simulation".into(), key.into()];
        let mut seen: BTreeSet<Vec<String>> = options.into_iter().flatten().map(path).collect();
        for keys in groups {
            if let Some(path) = keys
                .paths()?
                .into_iter()
                .find(|path| !seen.insert(path.clone()))
            {
                return Err(Error::input(format!("`{}` is given twice", path.join(".")))
                    .remedy("give all its values in one option"));
            }
        }
        Ok(())
    }

    /// The scenario, keeping its tables, with its study and the record of a study of it that has not begun.
    fn prepare(
        &self,
        request: Request,
        shards: Option<u64>,
    ) -> Result<(Scenario, Study, StudyRecord)> {
        check_ranges(self.precision_pct, self.shard, shards)?;
        if self.out.is_none() && (self.resume || shards.is_some()) {
            return Err(Error::input("resuming and shards need a checkpoint")
                .remedy("give the job a folder"));
        }
        let scenario = self.scenario.keeping_tables();
        let base = scenario.study(&self.options)?;
        let request = request
            .with("only", &self.options.only)
            .with(
                "precision",
                self.precision_pct.map(|wanted| format!("{wanted}%")),
            )
            .with(
                "replications",
                self.precision_pct.and(self.options.replications),
            );
        let record = StudyRecord {
            command: request.command.into(),
            arguments: request.arguments,
            origin: base.origin.clone(),
            replications: base.replications,
            shard: self.shard,
            listings: self.shard.map(|_| base.listings()).unwrap_or_default(),
            status: Status::Unfinished,
            steps: 0,
            under_way: None,
            replications_run: 0,
            elapsed_s: 0.0,
        };
        check_task(&record.id(), &record.origin.file, self.run_id.as_deref())?;
        Ok((scenario, base, record))
    }

    fn evaluator<'s>(
        &self,
        scenario: Scenario,
        base: Study,
        supervisor: &'s dyn Supervisor,
    ) -> Result<Evaluator<'s>> {
        Evaluator::new(
            scenario,
            base,
            self.options.clone(),
            self.precision_pct,
            supervisor,
        )
    }

    /// The folder's checkpoint if the study is to resume it, or nothing if it starts afresh.
    pub(super) fn earlier_sitting(
        &self,
        record: &StudyRecord,
        folder: &Path,
    ) -> Result<Option<(StudyRecord, Option<Rows>)>> {
        match self.resume.then(|| record.resumable_in(folder)) {
            Some(Err(error)) if self.force && error.is_bad_input() => Ok(None),
            found => found.unwrap_or(Ok(None)),
        }
    }

    /// Sets up, lets `find` do the work, and saves what it found.
    fn explore<T>(
        &self,
        request: Request,
        observer: &dyn Observer,
        find: impl FnOnce(&Evaluator<'_>) -> Result<Findings<T>>,
    ) -> Result<Outcome<T>> {
        self.explore_in_parts(request, observer, |evaluator, _, sitting| {
            let findings = find(evaluator);
            sitting.check().and(findings)
        })
    }

    /// The same where `find` may have something to show for a part of the work.
    fn explore_in_parts<T>(
        &self,
        request: Request,
        observer: &dyn Observer,
        find: impl FnOnce(&Evaluator<'_>, Option<&Folder>, &Sitting<'_>) -> Result<Findings<T>>,
    ) -> Result<Outcome<T>> {
        let started = Instant::now();
        let command = request.command;
        let (scenario, base, record) =
            self.prepare(request, self.shard.map(|shard| shard.count))?;
        warn_of(&base.origin.warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;
        let sitting = Sitting::begin(record, folder.as_ref(), self, started, observer)?;
        withdraw_submission(folder.as_ref(), observer);
        let evaluator = self.evaluator(scenario, base, &sitting)?;
        let findings = find(&evaluator, folder.as_ref(), &sitting)?;
        if !sitting.is_out_of_time() {
            sitting.complete()?;
        }
        let base = &evaluator.base;
        let effort = report::Exploration {
            command,
            origin: &base.origin,
            replications: base.replications,
            replications_run: evaluator.replications_run(),
            elapsed_s: sitting.elapsed_s(),
            is_complete: !sitting.is_out_of_time(),
        };
        let outcome = findings.publish(&effort, || base.listings(), folder.as_ref(), observer)?;
        sitting.close();
        Ok(outcome)
    }
}

impl<T> Findings<T> {
    fn publish(
        self,
        effort: &report::Exploration<'_>,
        inputs: impl FnOnce() -> Vec<Listing>,
        folder: Option<&Folder>,
        observer: &dyn Observer,
    ) -> Result<Outcome<T>> {
        let origin = effort.origin;
        let cost = counted(effort.replications_run, "replication");
        let warnings = [&origin.warnings[..], &self.warnings].concat();
        let saving = folder.map_or(Ok(()), |folder| {
            let method = format!(
                "`fettler {}` took {cost}, with seed {}. Intervals are of 95 %, and cover the simulation's noise \
                 alone.",
                effort.command, origin.seed
            );
            let mut page = self.page.about(&origin.name, method, &warnings);
            page.listings("Inputs, before any were varied", &inputs());
            let mut files = Vec::from_iter(self.streamed);
            for (name, sheet) in &self.sheets {
                files.push(folder.draft(name, |out| sheet.write_csv(out))?);
            }
            files.extend(page.drafts(folder)?);
            effort.publish(&warnings, files, folder)
        });
        let text = format!("{}\nThis took {cost}.\n", self.text);
        Outcome::new(self.found, text, warnings).saved(saving, observer)
    }
}

/// A table's headings, with one for each axis between the others.
fn headings(before: &[&str], axes: &[Axis], after: &[&str]) -> Vec<String> {
    let owned = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| String::from(name)));
    [
        owned(before),
        axes.iter().map(|axis| axis.keys.name()).collect(),
        owned(after),
    ]
    .concat()
}
