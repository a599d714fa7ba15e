//! What becomes of a checkpoint that is already in the output folder.

use std::path::Path;

use super::Arguments;
use crate::error::{Error, Result};
use crate::report::counted;
use crate::store::{Checkpoint, Rows};
use crate::study::{Run, Status};

/// A checkpoint that a run can go on from.
pub(super) struct Earlier {
    pub(super) run: Run,
    pub(super) rows: Option<Rows>,
}

/// The folder's checkpoint if `run` is to resume it, or nothing if it may start afresh.
pub(super) fn admit(run: &Run, folder: &Path, arguments: &Arguments) -> Result<Option<Earlier>> {
    let admitted = if arguments.resume {
        resumable(run, folder, arguments.per_replication)
    } else {
        refuse_to_discard(folder).map(|()| None)
    };
    match admitted {
        Err(error) if arguments.force && error.is_bad_input() => Ok(None),
        admitted => admitted,
    }
}

pub(in crate::cli) fn refuse_to_discard(folder: &Path) -> Result<()> {
    match Checkpoint::find(folder)? {
        Some(Checkpoint { run, .. }) if run.status != Status::Complete => {
            Err(Error::input(format!("{} holds an unfinished run, with {} done", folder.display(), counted(run.done(), "replication")))
                .remedy("go on with `run --resume`, choose another folder with --out, or move it to previous/ with --force"))
        }
        _ => Ok(()),
    }
}

fn resumable(run: &Run, folder: &Path, needs_rows: bool) -> Result<Option<Earlier>> {
    let Some(checkpoint) = Checkpoint::find(folder)? else {
        return Ok(None);
    };
    let mut differences = checkpoint
        .run
        .differences(run, ["the checkpoint", "this run"]);
    if checkpoint.run.shard != run.shard {
        let [theirs, ours] = [&checkpoint.run, run].map(|run| {
            run.shard
                .map_or("a whole run".into(), |shard| format!("shard {shard}"))
        });
        differences.push(format!("the checkpoint is of {theirs}, but this is {ours}"));
    }
    if needs_rows && !checkpoint.has_rows() {
        differences.push("the checkpoint was made without --per-replication".into());
    }
    if !differences.is_empty() {
        let folder = folder.display();
        return Err(Error::input(format!(
            "the checkpoint in {folder} is of another run, and cannot be resumed"
        ))
        .notes(differences)
        .remedy(format!(
            "undo the difference, use the fettler that began it, or start afresh with --force; \
                 `fettler report {folder}` gives what it holds"
        )));
    }
    let rows = checkpoint.rows(folder)?;
    Ok(Some(Earlier {
        run: checkpoint.run,
        rows,
    }))
}
