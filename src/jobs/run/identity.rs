//! Which run a queued job is for.

use crate::error::{Error, Result};
use crate::study::{Run, short_hash};

/// The same for every shard of a run, and different for any run that may give other numbers.
///
/// Job scripts hold it, so what goes into it never changes.
pub(in crate::jobs) fn run_id(run: &Run) -> String {
    let origin = &run.origin;
    short_hash(&serde_json::json!([
        origin.scenario_hash(),
        origin.seed,
        run.goal.replications,
        Vec::from_iter(run.strategies()),
        Vec::from_iter(origin.corrections.keys()),
    ]))
}

/// A task checks that its files are still as they were when it was submitted.
pub(in crate::jobs) fn check_task(id: &str, file: &str, expected: Option<&str>) -> Result<()> {
    match expected {
        Some(expected) if expected != id => Err(Error::input(format!(
            "this job is for the run {expected}, but {file} now gives the run {id}"
        ))
        .note("the scenario, a file that it names, or fettler itself has changed since the job was made")
        .remedy("submit it again")),
        _ => Ok(()),
    }
}

/// A merge checks that the shard in `folder` is not left from another run.
pub(in crate::jobs) fn check_shard(id: &str, folder: &str, expected: Option<&str>) -> Result<()> {
    match expected {
        Some(expected) if expected != id => Err(Error::input(format!(
            "{folder} holds a shard of the run {id}, and this merge is for the run {expected}"
        ))
        .note("the task that was to write it has failed, or other jobs have written to the same folder")
        .remedy("see the task's log, and submit again once no other job is using the folder")),
        _ => Ok(()),
    }
}
