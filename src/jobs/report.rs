//! Gives the results that a checkpoint holds.

use std::path::PathBuf;

use super::observer::go_on;
use super::outcome::open_folder;
use super::{Observer, Outcome, run};
use crate::error::{Error, Result};
use crate::report::write;
use crate::scenario::kind_named;
use crate::store::{Checkpoint, Folder};
use crate::study::Results;

/// Gives the results that a checkpoint holds, with no further replication: `fettler report`.
///
/// The run may be unfinished, still going, or of another version of fettler.
///
/// ```
/// use fettler::{RunOptions, Scenario, jobs::{Report, Run}};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let folder = tempfile::tempdir()?;
/// let options = RunOptions::new().replications(30);
/// let ran = Run::new(&scenario).options(options).out(folder.path()).run(&())?;
/// assert_eq!(Report::new(folder.path()).run(&())?.ranking(), ran.ranking());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    run: PathBuf,
    out: Option<PathBuf>,
}

impl Report {
    /// `run` is the folder of a run.
    pub fn new(run: impl Into<PathBuf>) -> Self {
        Self {
            run: run.into(),
            out: None,
        }
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// It needs no scenario.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Results>> {
        let checkpoint = <Checkpoint>::read(&self.run)?;
        let results = Results::new(kind_named(&checkpoint.run.origin.kind)?, &checkpoint.run);
        go_on(observer)?;
        let Some(folder) = open_folder(self.out.as_deref(), Folder::open, observer)? else {
            return Ok(run::outcome(results));
        };
        if !same_file::is_same_file(folder.path(), &self.run).unwrap_or(false)
            && folder.has_checkpoint()
        {
            return Err(
                Error::input(format!("{} holds another run", folder.path().display()))
                    .remedy("choose another folder with --out"),
            );
        }
        let rows = checkpoint.rows(&self.run).unwrap_or_else(|_| {
            observer.warning(
                "the rows for replications.csv are damaged, and are left out. The other results \
                 are whole.",
            );
            None
        });
        let saving = write(
            &results,
            &results.document_from_record(),
            &folder,
            rows.as_ref(),
            None,
        );
        run::outcome(results).saved(saving, observer)
    }
}
