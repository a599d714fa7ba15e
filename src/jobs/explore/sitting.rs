//! Stands by a study: gives it what earlier sittings did, saves it, and stops it when it must.

use std::borrow::Cow;
use std::cell::RefCell;
use std::time::Instant;

use super::Versions;
use super::record::{StudyRecord, next_step};
use crate::error::{Error, Result};
use crate::explore::{Step, Supervisor};
use crate::jobs::observer::go_on;
use crate::jobs::pacing::{Deadline, Saves};
use crate::jobs::run::nothing_to_report;
use crate::jobs::{Observer, Progress};
use crate::report::counted;
use crate::store::{Checkpoint, Folder, Keeper, Rows};
use crate::study::Status;

pub(super) struct Sitting<'a> {
    observer: &'a dyn Observer,
    deadline: Deadline,
    started: Instant,
    /// What the earlier sittings did, in replications and in seconds.
    resumed: u64,
    earlier_s: f64,
    state: RefCell<State<'a>>,
}

struct State<'a> {
    record: StudyRecord,
    store: Store<'a>,
    saves: Saves,
    /// The finished steps of the earlier sittings that are still to be recalled, and the first of those.
    past: Option<Rows>,
    next: Option<Step<'static>>,
    /// What has ended the study.
    ended_by: Option<Error>,
}

impl State<'_> {
    fn has_more_to_recall(&self) -> bool {
        self.next.is_some() || self.record.under_way.is_some()
    }
}

/// Without a folder it keeps nothing.
struct Store<'a> {
    keeper: Option<Keeper<'a, StudyRecord>>,
    /// The steps before the first checkpoint wait here, so that a study which fails at once disturbs nothing.
    waiting: Option<Vec<u8>>,
}

impl Store<'_> {
    fn append(&mut self, step: &Step<'_>) -> Result<()> {
        let Some(keeper) = &mut self.keeper else {
            return Ok(());
        };
        let mut row = serde_json::to_vec(step).expect("a step has only lists, names and numbers");
        row.push(b'\n');
        match &mut self.waiting {
            Some(waiting) => waiting.extend(row),
            None => keeper.append_rows(&row)?,
        }
        Ok(())
    }

    fn save(
        &mut self,
        record: &mut StudyRecord,
        elapsed_s: f64,
        under_way: Option<&Step<'_>>,
    ) -> Result<()> {
        let Some(keeper) = &mut self.keeper else {
            return Ok(());
        };
        if let Some(rows) = self.waiting.as_ref().filter(|rows| !rows.is_empty()) {
            keeper.append_rows(rows)?;
        }
        self.waiting = None;
        record.elapsed_s = elapsed_s;
        record.under_way = under_way
            .filter(|step| step.replications > 0)
            .map(|step| Step {
                id: step.id.to_string().into(),
                replications: step.replications,
                run: step.run.as_deref().cloned().map(Cow::Owned),
                values: step.values.to_vec().into(),
            });
        let saved = keeper.save(record);
        record.under_way = None;
        saved
    }
}

impl<'a> Sitting<'a> {
    /// Takes up the folder's checkpoint, if that is what is asked.
    pub(super) fn begin(
        mut record: StudyRecord,
        folder: Option<&'a Folder>,
        versions: &Versions<'_>,
        started: Instant,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let mut past = None;
        let mut keeper = folder.map(Keeper::afresh);
        if let Some(folder) = folder {
            match versions.earlier_sitting(&record, folder.path())? {
                Some((earlier, rows)) => {
                    observer.notice(&format!(
                        "Resuming after {}.",
                        counted(earlier.replications_run, "replication")
                    ));
                    record = StudyRecord {
                        origin: record.origin,
                        listings: record.listings,
                        ..earlier
                    };
                    keeper = Some(Keeper::resuming(folder, rows.clone())?);
                    past = rows;
                }
                None if versions.resume => {
                    observer.notice("There is no checkpoint to resume, so this starts afresh.")
                }
                None => warn_of_unfinished(folder, observer),
            }
        }
        let deadline = Deadline::new(started, versions.time_limit);
        Ok(Self {
            observer,
            deadline,
            started,
            resumed: record.replications_run,
            earlier_s: record.elapsed_s,
            state: RefCell::new(State {
                saves: Saves::new(deadline, record.replications_run),
                next: next_step(&mut past)?,
                ended_by: None,
                record,
                store: Store {
                    keeper,
                    waiting: Some(Vec::new()),
                },
                past,
            }),
        })
    }

    pub(super) fn elapsed_s(&self) -> f64 {
        self.earlier_s + self.started.elapsed().as_secs_f64()
    }

    /// What has ended the study before its time. A search may have passed over it.
    pub(super) fn check(&self) -> Result<()> {
        self.state.borrow().ended_by.clone().map_or(Ok(()), Err)
    }

    /// Whether the time limit has ended it, after some work.
    pub(super) fn is_out_of_time(&self) -> bool {
        let state = self.state.borrow();
        state.record.status == Status::TimeLimit
            && state.ended_by.as_ref().is_some_and(Error::is_cancelled)
    }

    /// Before the results of a whole study are written. Only a shard is saved then, for its merge.
    pub(super) fn complete(&self) -> Result<()> {
        let state = &mut *self.state.borrow_mut();
        state.record.status = Status::Complete;
        match state.record.shard {
            Some(_) => state.store.save(&mut state.record, self.elapsed_s(), None),
            None => state
                .store
                .keeper
                .as_mut()
                .map_or(Ok(()), Keeper::set_aside_other),
        }
    }

    /// Once they are in place.
    pub(super) fn close(&self) {
        let state = &mut *self.state.borrow_mut();
        if state.record.status == Status::Complete && state.record.shard.is_none() {
            state
                .store
                .keeper
                .take()
                .into_iter()
                .for_each(Keeper::discard);
        }
    }

    /// Keeps the first error, and gives it from then on.
    fn unless_ended<T>(&self, act: impl FnOnce(&mut State<'a>) -> Result<T>) -> Result<T> {
        self.check()?;
        let state = &mut *self.state.borrow_mut();
        act(state).inspect_err(|error| state.ended_by = Some(error.clone()))
    }

    fn stop(&self, state: &mut State<'_>, status: Status, under_way: Option<&Step<'_>>) -> Error {
        if state.record.replications_run <= self.resumed {
            return nothing_to_report(status);
        }
        state.record.status = status;
        let why = if status == Status::TimeLimit {
            "Stopped at the time limit"
        } else {
            "Interrupted"
        };
        let stopped = format!(
            "{why}, after {}.",
            counted(state.record.replications_run, "replication")
        );
        match state
            .store
            .save(&mut state.record, self.elapsed_s(), under_way)
        {
            Err(error) => error,
            Ok(()) if state.store.keeper.is_some() => {
                Error::stopped(format!("{stopped} Go on with --resume."))
            }
            Ok(()) => Error::stopped(stopped),
        }
    }
}

impl Supervisor for Sitting<'_> {
    fn review(&self, replications: u64, under_way: Option<&Step<'_>>) -> Result<()> {
        self.unless_ended(|state| {
            self.observer.progress(&Progress {
                done: replications.max(self.resumed),
                resumed: self.resumed,
                time_left: self.deadline.time_left(),
                ..Progress::default()
            });
            // Until all that it holds has been recalled, the checkpoint stays as it is.
            if state.has_more_to_recall() {
                return go_on(self.observer);
            }
            state.record.replications_run = replications;
            if let Some(status) = self.deadline.reason_to_stop(self.observer) {
                return Err(self.stop(state, status, under_way));
            }
            state.record.status = Status::Unfinished;
            state.saves.save_if_due(replications, self.observer, || {
                state
                    .store
                    .save(&mut state.record, self.elapsed_s(), under_way)
            })
        })
    }

    /// A run that failed has left no step, and is asked for again before the next that did.
    fn recall(&self, id: &str) -> Result<Option<(Step<'static>, bool)>> {
        self.unless_ended(|state| {
            if state.next.is_none() {
                return Ok(state
                    .record
                    .under_way
                    .take_if(|step| step.id == id)
                    .map(|step| (step, false)));
            }
            let step = state.next.take_if(|step| step.id == id);
            if step.is_some() {
                state.next = next_step(&mut state.past)?;
            }
            Ok(step.map(|step| (step, true)))
        })
    }

    fn finished(&self, step: &Step<'_>) -> Result<()> {
        self.unless_ended(|state| {
            if state.has_more_to_recall() {
                return Err(Error::input(
                    "the checkpoint holds other runs than this study now asks for",
                )
                .note("a file that a varied key names, or fettler itself, has changed")
                .remedy("undo that, or start afresh without --resume"));
            }
            state.record.steps += 1;
            state.store.append(step)
        })
    }
}

fn warn_of_unfinished(folder: &Folder, observer: &dyn Observer) {
    let earlier = Checkpoint::<StudyRecord>::find(folder.path())
        .ok()
        .flatten();
    if let Some(Checkpoint { run, .. }) =
        earlier.filter(|earlier| earlier.run.status != Status::Complete)
    {
        observer.warning(&format!(
            "{} holds an unfinished `{}`, which moves to previous/. To go on with such a one, add --resume.",
            folder.path().display(),
            run.command,
        ));
    }
}
