//! Which run a queued job is for.

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::study::{Run, hex};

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

pub(in crate::jobs) fn short_hash(parts: &serde_json::Value) -> String {
    hex(&Sha256::digest(parts.to_string())[..6])
}

/// A task checks that its files are still as they were when it was submitted.
pub(super) fn check_task(run: &Run, expected: Option<&str>) -> Result<()> {
    match expected {
        Some(expected) if expected != run_id(run) => Err(Error::input(format!(
            "this job is for the run {expected}, but {} now gives the run {}",
            run.origin.file,
            run_id(run)
        ))
        .note("the scenario, a file that it names, or fettler itself has changed since the job was made")
        .remedy("submit it again")),
        _ => Ok(()),
    }
}

/// A merge checks that the shard in `folder` is not left from another run.
pub(in crate::jobs) fn check_shard(run: &Run, folder: &str, expected: Option<&str>) -> Result<()> {
    match expected {
        Some(expected) if expected != run_id(run) => Err(Error::input(format!(
            "{folder} holds a shard of the run {}, and this merge is for the run {expected}",
            run_id(run)
        ))
        .note("the task that was to write it has failed, or other jobs have written to the same folder")
        .remedy("see the task's log, and submit again once no other job is using the folder")),
        _ => Ok(()),
    }
}
