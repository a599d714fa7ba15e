//! Stands by a run: saves it, tells of it, and stops it when the time is up or the caller says so.

use crate::error::Result;
use crate::jobs::pacing::{Deadline, Saves};
use crate::jobs::{Observer, Progress};
use crate::report::replications;
use crate::store::Keeper;
use crate::study::{Headlines, Run, Status, Study, Watcher};

pub(super) struct Watch<'a, 'f> {
    study: &'a Study,
    keeper: Option<&'a mut Keeper<'f>>,
    deadline: Deadline,
    observer: &'a dyn Observer,
    keeps_rows: bool,
    /// The replications that earlier sittings did.
    resumed: u64,
    saves: Saves,
}

impl<'a, 'f> Watch<'a, 'f> {
    pub(super) fn new(
        study: &'a Study,
        run: &Run,
        keeper: Option<&'a mut Keeper<'f>>,
        deadline: Deadline,
        per_replication: bool,
        observer: &'a dyn Observer,
    ) -> Self {
        Self {
            study,
            keeps_rows: per_replication
                || keeper
                    .as_ref()
                    .is_some_and(|keeper| keeper.rows().is_some()),
            keeper,
            deadline,
            observer,
            resumed: run.done(),
            saves: Saves::new(deadline, run.done()),
        }
    }
}

impl Watcher for Watch<'_, '_> {
    fn wants_headlines(&self) -> bool {
        self.keeps_rows
    }

    fn batch_done(&mut self, headlines: &[Headlines]) -> Result<()> {
        let Some(keeper) = self.keeper.as_mut().filter(|_| self.keeps_rows) else {
            return Ok(());
        };
        if keeper.rows().is_none() {
            keeper.append_rows(&replications::header(self.study))?;
        }
        keeper.append_rows(&replications::rows(self.study, headlines))
    }

    fn review(&mut self, run: &Run) -> Result<Option<Status>> {
        if let Some(status) = self.deadline.reason_to_stop(self.observer) {
            return Ok(Some(status));
        }
        if let Some(keeper) = &mut self.keeper {
            self.saves
                .save_if_due(run.done(), self.observer, || keeper.save(run))?;
        }
        self.observer.progress(&Progress {
            done: run.done(),
            resumed: self.resumed,
            expected: run.expected(),
            precision_pct: run.precision_pct(),
            time_left: self.deadline.time_left(),
        });
        Ok(None)
    }
}
