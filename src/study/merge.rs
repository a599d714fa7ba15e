//! Joins shards into the run that they divide.

use std::collections::BTreeMap;

use super::{Goal, Run, Shard, Status};
use crate::error::{Error, Result};
use crate::input::list;

/// Adds up shards, each with the name of its folder, holding only one at a time in memory.
///
/// Gaps and unfinished shards are refused unless `partial`. Duplicates and mismatches always are.
pub(crate) fn merge(
    shards: impl IntoIterator<Item = Result<(String, Run)>>,
    partial: bool,
) -> Result<Run> {
    let mut shards = shards.into_iter();
    let (first_name, mut whole) = shards
        .next()
        .ok_or_else(|| Error::input("there is no shard to merge"))??;
    let mut roll = Roll::default();
    let count = roll.enter_run(&first_name, &whole)?.count;
    for shard in shards {
        let (name, run) = shard?;
        let mut differences = whole.differences(&run, [&first_name, &name]);
        let theirs = (
            run.shard.map_or(count, |shard| shard.count),
            run.goal.replications,
        );
        for (what, ours, theirs) in [
            ("shards", count, theirs.0),
            ("replications", whole.goal.replications, theirs.1),
        ] {
            if ours != theirs {
                differences.push(format!(
                    "the number of {what} is {ours} in {first_name}, but {theirs} in {name}"
                ));
            }
        }
        if !differences.is_empty() {
            return Err(
                Error::input(format!("{first_name} and {name} are not shards of one run"))
                    .notes(differences)
                    .remedy(
                        "run every shard with the same scenario, options and version of fettler",
                    ),
            );
        }
        roll.enter_run(&name, &run)?;
        whole.add(&run)?;
    }
    whole.status = match roll.check_whole(count, "run") {
        Ok(()) => Status::Complete,
        Err(_) if partial => Status::PartlyMerged,
        Err(error) => return Err(error),
    };
    (whole.shard, whole.goal) = (None, Goal::of(whole.goal.replications));
    Ok(whole)
}

/// Which shards have been seen.
#[derive(Default)]
pub(crate) struct Roll {
    folders: BTreeMap<u64, String>,
    unfinished: Vec<String>,
}

impl Roll {
    fn enter_run(&mut self, name: &str, run: &Run) -> Result<Shard> {
        let shard = run.shard.ok_or_else(|| {
            Error::input(format!("{name} holds a whole run, not a shard"))
                .remedy("merge only the folders written by `run --shard`")
        })?;
        self.enter(name, shard, [run.done(), run.share()], "replications")?;
        Ok(shard)
    }

    /// A shard has `done` so many of its `share` of these `things`.
    pub(crate) fn enter(
        &mut self,
        name: &str,
        shard: Shard,
        [done, share]: [u64; 2],
        things: &str,
    ) -> Result<()> {
        if let Some(other) = self.folders.insert(shard.index, name.into()) {
            return Err(Error::input(format!(
                "shard {shard} is given twice: in {other} and in {name}"
            ))
            .remedy("leave one of them out"));
        }
        if done != share {
            self.unfinished.push(format!(
                "shard {shard} in {name} has done {done} of its {share} {things}"
            ));
        }
        Ok(())
    }

    pub(crate) fn check_whole(self, count: u64, command: &str) -> Result<()> {
        let absent = (1..=count).filter(|index| !self.folders.contains_key(index));
        let absent: Vec<String> = absent
            .map(|index| Shard { index, count }.to_string())
            .collect();
        let problem = match (absent.len(), self.unfinished.len()) {
            (0, 0) => return Ok(()),
            (0, _) => "not every shard is finished".into(),
            (1, _) => format!("shard {} is missing", absent[0]),
            _ => format!(
                "shards {} are missing",
                list(absent.iter().map(String::as_str))
            ),
        };
        Err(Error::input(problem).notes(self.unfinished).remedy(format!(
            "finish them with `{command} --shard I/N --resume`, \
                 or report what there is with `merge --partial`"
        )))
    }
}
