//! The jobs that run many versions of a scenario, and what they share.

pub(super) mod calibrate;
pub(super) mod optimise;
pub(super) mod sensitivity;
pub(super) mod sweep;
pub(super) mod uncertainty;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use super::observer::{go_on, warn_of};
use super::outcome::open_folder;
use super::{Observer, Outcome, Progress};
use crate::error::{Error, Result};
use crate::explore::{Axis, Evaluator, Keys};
use crate::report::html::Page;
use crate::report::{self, Sheet, counted};
use crate::scenario::Scenario;
use crate::store::{Draft, Folder};
use crate::study::RunOptions;

/// The scenario whose versions are run, how they are, and where the results go.
#[derive(Clone, Debug)]
pub(crate) struct Versions<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) options: RunOptions,
    pub(crate) out: Option<PathBuf>,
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
    fn of(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            options: RunOptions::new(),
            out: None,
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

    /// Sets up, lets `find` do the work, and saves what it found.
    fn explore<T>(
        &self,
        command: &str,
        observer: &dyn Observer,
        find: impl FnOnce(&Evaluator<'_>, Option<&Folder>) -> Result<Findings<T>>,
    ) -> Result<Outcome<T>> {
        let started = Instant::now();
        let count = |done| {
            observer.progress(&Progress {
                done,
                ..Progress::default()
            });
            go_on(observer)
        };
        let evaluator = Evaluator::new(self.scenario, self.options.clone(), &count)?;
        let origin = &evaluator.base.origin;
        warn_of(&origin.warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;
        let findings = find(&evaluator, folder.as_ref())?;

        let cost = counted(evaluator.replications_run(), "replication");
        let warnings = [&origin.warnings[..], &findings.warnings].concat();
        let saving = folder.as_ref().map_or(Ok(()), |folder| {
            let method = format!(
                "`fettler {command}` took {cost}, with seed {}. Intervals are of 95 %, and cover the simulation's \
                 noise alone.",
                origin.seed
            );
            let mut page = findings.page.about(&origin.name, method, &warnings);
            page.listings("Inputs, before any were varied", &evaluator.base.listings());
            let mut files = Vec::from_iter(findings.streamed);
            for (name, sheet) in &findings.sheets {
                files.push(folder.draft(name, |out| sheet.write_csv(out))?);
            }
            files.extend(page.drafts(folder)?);
            let record = report::Exploration {
                command,
                origin,
                replications: evaluator.base.replications,
                replications_run: evaluator.replications_run(),
                elapsed: started.elapsed(),
                warnings: &warnings,
            };
            record.publish(files, folder)
        });
        let text = format!("{}\nThis took {cost}.\n", findings.text);
        Outcome::new(findings.found, text, warnings).saved(saving, observer)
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
