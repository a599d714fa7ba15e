//! What becomes of a checkpoint that is already in the output folder.

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::list;
use crate::jobs::{self, Observer};
use crate::report::counted;
use crate::store::{Checkpoint, Folder, Keeper, Rows};
use crate::study::{Run, Status};

/// A checkpoint that a run can go on from.
pub(in crate::jobs) struct Earlier {
    pub(in crate::jobs) run: Run,
    pub(in crate::jobs) rows: Option<Rows>,
}

/// Takes up the folder's checkpoint, if that is what is asked.
pub(super) fn begin<'f>(
    run: &mut Run,
    folder: &'f Folder,
    job: &jobs::Run<'_>,
    observer: &dyn Observer,
) -> Result<Keeper<'f>> {
    let Some(earlier) = admit(run, folder.path(), job)? else {
        if job.resume {
            observer.notice("There is no checkpoint to resume, so this run starts afresh.");
        }
        return Ok(Keeper::afresh(folder));
    };
    inherit_goal(run, &earlier.run, job);
    run.go_on_from(earlier.run)?;
    let done = counted(run.done(), "replication");
    if run.done() <= run.share() {
        observer.notice(&format!("Resuming after {done}."));
    } else if run.shard.is_none() {
        observer.warning(&format!(
            "the checkpoint already holds {done}, more than were asked for. All are reported."
        ));
    } else {
        return Err(Error::input(format!(
            "this shard already holds {done}, more than its share, so it could not be merged"
        ))
        .remedy("raise --replications, or start afresh with --force and without --resume"));
    }
    Keeper::resuming(folder, earlier.rows)
}

/// A resumed run keeps its goal, unless the options or the scenario now set another.
pub(in crate::jobs) fn inherit_goal(run: &mut Run, earlier: &Run, job: &jobs::Run<'_>) {
    let unchanged = run.origin.replications_written() == earlier.origin.replications_written();
    if unchanged && job.options.replications.is_none() && job.precision_pct.is_none() {
        run.goal = earlier.goal;
    }
}

/// The folder's checkpoint if `run` is to resume it, or nothing if it may start afresh.
pub(in crate::jobs) fn admit(
    run: &Run,
    folder: &Path,
    job: &jobs::Run<'_>,
) -> Result<Option<Earlier>> {
    let admitted = if job.resume {
        resumable(run, folder, job.per_replication)
    } else {
        refuse_to_discard(folder).map(|()| None)
    };
    match admitted {
        Err(error) if job.force && error.is_bad_input() => Ok(None),
        admitted => admitted,
    }
}

pub(in crate::jobs) fn refuse_to_discard(folder: &Path) -> Result<()> {
    match Checkpoint::<Run>::find(folder)? {
        Some(Checkpoint { run, .. }) if run.status != Status::Complete => {
            let done = counted(run.done(), "replication");
            let problem = format!(
                "{} holds an unfinished run, with {done} done",
                folder.display()
            );
            Err(Error::input(problem).remedy(
                "go on with `run --resume`, choose another folder with --out, or move it to \
                 previous/ with --force",
            ))
        }
        _ => Ok(()),
    }
}

fn resumable(run: &Run, folder: &Path, needs_rows: bool) -> Result<Option<Earlier>> {
    let Some(checkpoint) = Checkpoint::<Run>::find(folder)? else {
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
    // Going on without them would lose what a later release has recorded.
    let unknown = checkpoint.run.metrics_beyond(run);
    if differences.is_empty() && !unknown.is_empty() {
        let names = list(unknown.iter().map(String::as_str));
        differences.push(format!(
            "the checkpoint has {names}, which this release does not record"
        ));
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
