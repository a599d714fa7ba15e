//! `study-checkpoint.json`: which study a folder holds, and how far it has come.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::explore::Step;
use crate::store::{Checkpoint, Rows, STUDY_FILES, Stored};
use crate::study::model::Listing;
use crate::study::{Origin, Shard, Status, short_hash};

/// Its finished steps are the rows of its journal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::jobs) struct StudyRecord {
    pub(in crate::jobs) command: String,
    /// Those of the command that decide which runs it asks for, as they would be typed.
    pub(in crate::jobs) arguments: Vec<String>,
    pub(in crate::jobs) origin: Origin,
    pub(in crate::jobs) replications: u64,
    pub(in crate::jobs) shard: Option<Shard>,
    /// The inputs, which a merge has no scenario to read from. Only a shard keeps them.
    pub(in crate::jobs) listings: Vec<Listing>,
    pub(in crate::jobs) status: Status,
    pub(in crate::jobs) steps: u64,
    pub(in crate::jobs) under_way: Option<Step<'static>>,
    /// Of one strategy each, and over all its sittings.
    pub(in crate::jobs) replications_run: u64,
    pub(in crate::jobs) elapsed_s: f64,
}

impl Stored for StudyRecord {
    const FILES: [&str; 2] = STUDY_FILES;

    fn is_consistent(&self) -> bool {
        self.under_way.as_ref().is_none_or(is_consistent)
    }
}

fn is_consistent(step: &Step<'_>) -> bool {
    step.run.as_ref().is_none_or(|run| run.is_consistent())
}

/// The first of a journal's steps that has not been taken yet.
pub(super) fn next_step(rows: &mut Option<Rows>) -> Result<Option<Step<'static>>> {
    let Some(rows) = rows else { return Ok(None) };
    let step = rows
        .next_row()?
        .map(|row| serde_json::from_slice(&row).ok().filter(is_consistent));
    step.map(|step| step.ok_or_else(|| rows.damaged("a row is no step of a study")))
        .transpose()
}

impl StudyRecord {
    /// The same for every shard. Job scripts hold it, so what goes into it never changes.
    pub(in crate::jobs) fn id(&self) -> String {
        short_hash(&serde_json::json!([
            self.origin.scenario_hash(),
            self.origin.seed,
            self.replications,
            self.command,
            self.arguments,
            Vec::from_iter(self.origin.corrections.keys()),
        ]))
    }

    /// Why this is another study than `other`, in words that call the two by their `names`.
    pub(super) fn differences(&self, other: &Self, names: [&str; 2]) -> Vec<String> {
        let mut found = self.origin.differences(&other.origin);
        let facts = |record: &Self| {
            let rules = Vec::from_iter(record.origin.corrections.keys().map(String::as_str));
            [
                (
                    "the command",
                    format!("`{} {}`", record.command, record.arguments.join(" ")),
                ),
                (
                    "the number of replications",
                    record.replications.to_string(),
                ),
                (
                    "the number of shards",
                    record.shard.unwrap_or(Shard::WHOLE).count.to_string(),
                ),
                (
                    "the list of corrected rules",
                    format!("[{}]", rules.join(", ")),
                ),
            ]
        };
        let facts = facts(self)
            .into_iter()
            .zip(facts(other))
            .filter(|(ours, theirs)| ours != theirs);
        found.extend(facts.map(|((what, ours), (_, theirs))| [what.into(), ours, theirs]));
        let [first, second] = names;
        let sentence = |[what, ours, theirs]: [String; 3]| {
            format!("{what} is {ours} in {first}, but {theirs} in {second}")
        };
        found.into_iter().map(sentence).collect()
    }

    /// The folder's checkpoint with its steps, if it has one. It must be of this study.
    pub(in crate::jobs) fn resumable_in(
        &self,
        folder: &Path,
    ) -> Result<Option<(Self, Option<Rows>)>> {
        let Some(checkpoint) = Checkpoint::<Self>::find(folder)? else {
            return Ok(None);
        };
        let mut differences = checkpoint
            .run
            .differences(self, ["the checkpoint", "this study"]);
        if differences.is_empty() && checkpoint.run.shard != self.shard {
            differences.push("the checkpoint is of another shard".into());
        }
        if !differences.is_empty() {
            return Err(Error::input(format!(
                "the checkpoint in {} is of another study, and cannot be resumed",
                folder.display()
            ))
            .notes(differences)
            .remedy(
                "undo the difference, or start afresh with --force, which moves it to previous/",
            ));
        }
        let rows = checkpoint.rows(folder)?;
        Ok(Some((checkpoint.run, rows)))
    }
}
