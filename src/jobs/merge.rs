//! Joins the shards of a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::observer::go_on;
use super::outcome::open_folder;
use super::run::admission::refuse_to_discard;
use super::run::identity::{check_shard, run_id};
use super::{Observer, Outcome, run};
use crate::error::{Error, Result};
use crate::report::{self, replications};
use crate::scenario::kind_named;
use crate::store::{Checkpoint, Folder, Keeper, Rows, Stored};
use crate::study::{self, Results, Run, Status};

/// Joins shards into the run that they divide, which gives the values of an unbroken one: `fettler merge`.
///
/// ```
/// use fettler::{RunOptions, Scenario, jobs::{Merge, Run}};
///
/// let scenario = Scenario::load("scenarios/starter.toml")?;
/// let options = RunOptions::new().replications(30);
/// let shards = [tempfile::tempdir()?, tempfile::tempdir()?];
/// for (index, folder) in (1..).zip(&shards) {
///     Run::new(&scenario).options(options.clone()).shard(index, 2).out(folder.path()).run(&())?;
/// }
/// let merged = Merge::new(shards.iter().map(|folder| folder.path())).run(&())?;
/// assert_eq!(merged.metrics(), scenario.run(&options)?.metrics());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge {
    pub(crate) shards: Vec<PathBuf>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) partial: bool,
    pub(crate) run_id: Option<String>,
    pub(crate) force: bool,
}

impl Merge {
    /// The shards' folders may come in any order.
    pub fn new(shards: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            shards: shards.into_iter().map(Into::into).collect(),
            out: None,
            partial: false,
            run_id: None,
            force: false,
        }
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Accepts missing and unfinished shards, and marks the results as partial.
    pub fn partial(mut self) -> Self {
        self.partial = true;
        self
    }

    /// Refuses shards that are not of the run with this id.
    pub fn run_id(mut self, id: impl Into<String>) -> Self {
        self.run_id = Some(id.into());
        self
    }

    /// Sets aside an unfinished or damaged checkpoint in the folder.
    pub fn force(mut self) -> Self {
        self.force = true;
        self
    }

    /// It holds one shard at a time in memory.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Results>> {
        let mut rows = BTreeMap::new();
        let mut read = |folder: &Path| {
            go_on(observer)?;
            let Some(checkpoint) = self.checkpoint_in::<Run>(folder)? else {
                return Ok(None);
            };
            let name = folder.display().to_string();
            check_shard(&run_id(&checkpoint.run), &name, self.run_id.as_deref())?;
            rows.insert(
                checkpoint.run.shard.map(|shard| shard.index),
                checkpoint.rows(folder)?,
            );
            Ok(Some((name, checkpoint.run)))
        };
        let run = study::merge(
            self.shards
                .iter()
                .filter_map(|folder| read(folder).transpose()),
            self.partial,
        )?;
        let results = Results::new(kind_named(&run.origin.kind)?, &run);

        let Some(folder) = open_folder(self.out.as_deref(), Folder::open, observer)? else {
            return Ok(run::outcome(results));
        };
        if !self.force {
            refuse_to_discard(folder.path())?;
        }
        let saving = save(
            &run,
            &results,
            rows.into_values().collect(),
            &folder,
            observer,
        );
        run::outcome(results).saved(saving, observer)
    }

    /// A shard that was killed before its first checkpoint has none, which a partial merge forgives.
    pub(super) fn checkpoint_in<R: Stored>(&self, folder: &Path) -> Result<Option<Checkpoint<R>>> {
        if self
            .out
            .as_ref()
            .is_some_and(|out| same_file::is_same_file(folder, out).unwrap_or(false))
        {
            return Err(Error::input(format!(
                "{} is both a shard and the output folder",
                folder.display()
            ))
            .remedy("give --out a folder of its own"));
        }
        if self.partial {
            Checkpoint::find(folder)
        } else {
            Checkpoint::read(folder).map(Some)
        }
    }
}

fn save(
    run: &Run,
    results: &Results,
    rows: Vec<Option<Rows>>,
    folder: &Folder,
    observer: &dyn Observer,
) -> Result<()> {
    let kept: Vec<Rows> = rows.iter().flatten().cloned().collect();
    let whole = run.status == Status::Complete;
    let has_rows = whole && kept.len() == rows.len();
    if !has_rows && !kept.is_empty() {
        observer.warning(
            "replications.csv is not merged, since that needs every shard to have finished with --per-replication.",
        );
    }
    // A run with holes in it cannot be resumed, so it gets no checkpoint.
    if !whole {
        folder.make_way(Run::FILES)?;
        return report::write(results, &results.document_from_record(), folder, None, None);
    }
    let mut keeper = Keeper::afresh(folder);
    if has_rows {
        replications::interleave(&kept, run.strategies().count(), |piece| {
            keeper.append_rows(piece)
        })?;
    }
    keeper.save(run)?;
    report::write(
        results,
        &results.document_from_record(),
        folder,
        keeper.rows(),
        None,
    )
}
