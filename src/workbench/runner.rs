//! One run at a time, on a thread of its own.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::report;
use crate::scenario::Scenario;
use crate::store::{Folder, REPORT};
use crate::study::{Goal, Results, Run, RunOptions, Status, Watcher, drive};

#[derive(Clone)]
pub(super) struct Runner {
    out: PathBuf,
    threads: usize,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    thread: Option<JoinHandle<()>>,
    is_cancelled: bool,
    /// The replications done, and those wanted.
    progress: [u64; 2],
    problem: Option<String>,
    report: Option<String>,
    /// How many reports there have been, so that the page can tell a new one.
    reports: u64,
}

impl Runner {
    pub(super) fn new(out: PathBuf, threads: usize) -> Self {
        Self {
            out,
            threads,
            state: Arc::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn start(&self, scenario: Result<Scenario>) -> Value {
        let (mut state, mut runner) = (self.state(), self.clone());
        if !state.is_running() {
            (state.is_cancelled, state.progress, state.problem) = (false, [0; 2], None);
            state.thread = Some(thread::spawn(move || {
                let outcome = scenario.and_then(|scenario| runner.run(&scenario));
                runner.state().problem = outcome.err().map(|error| error.in_a_line());
            }));
        }
        state.summary()
    }

    pub(super) fn cancel(&self) -> Value {
        let mut state = self.state();
        state.is_cancelled = state.is_running();
        state.summary()
    }

    pub(super) fn progress(&self) -> Value {
        self.state().summary()
    }

    pub(super) fn report(&self) -> Option<String> {
        self.state().report.clone()
    }

    /// A run that is cancelled leaves the last results as they were.
    fn run(&mut self, scenario: &Scenario) -> Result<()> {
        let (study, folder) = (
            scenario.study(&RunOptions::new())?,
            Folder::open_without_run(&self.out)?,
        );
        let mut run = Run::new(&study, Goal::of(study.replications), None);
        drive(&study, &mut run, self.threads, self)?;
        if run.status == Status::Complete {
            report::write(
                &Results::new(study.kind, &run),
                &study.exhibits(true),
                &folder,
                None,
                None,
            )?;
            let page = std::fs::read_to_string(self.out.join(REPORT))
                .map_err(|cause| Error::system(format!("cannot read the report: {cause}")))?;
            let mut state = self.state();
            (
                state.report,
                state.reports,
                state.is_cancelled,
                state.progress,
            ) = (Some(page), state.reports + 1, false, [run.done(); 2]);
        }
        Ok(())
    }
}

impl Watcher for Runner {
    fn review(&mut self, run: &Run) -> Result<Option<Status>> {
        let mut state = self.state();
        state.progress = [run.done(), run.share()];
        Ok(state.is_cancelled.then_some(Status::Interrupted))
    }
}

impl State {
    fn is_running(&self) -> bool {
        self.thread
            .as_ref()
            .is_some_and(|thread| !thread.is_finished())
    }

    fn summary(&self) -> Value {
        json!({ "running": self.is_running(), "cancelled": self.is_cancelled, "done": self.progress[0], "wanted": self.progress[1], "problem": self.problem, "reports": self.reports })
    }
}
