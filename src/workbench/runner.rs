//! One run at a time, on a thread of its own.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::jobs::{Observer, Progress, Run};
use crate::scenario::Scenario;
use crate::store::REPORT;
use crate::study::RunOptions;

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
        let mut state = self.state();
        let runner = self.clone();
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

    pub(super) fn summary(&self) -> Value {
        self.state().summary()
    }

    pub(super) fn report(&self) -> Option<String> {
        self.state().report.clone()
    }

    /// A run that is cancelled leaves the last results as they were.
    fn run(&self, scenario: &Scenario) -> Result<()> {
        let options = RunOptions::new().threads(self.threads);
        let job = Run::new(scenario)
            .options(options)
            .out(&self.out)
            .without_checkpoint();
        let done = match job.run(self) {
            Ok(results) if results.is_complete() => results.replications(),
            Err(error) if !error.is_cancelled() => return Err(error),
            _ => return Ok(()),
        };
        let page = std::fs::read_to_string(self.out.join(REPORT))
            .map_err(|cause| Error::system(format!("cannot read the report: {cause}")))?;
        let mut state = self.state();
        state.report = Some(page);
        state.reports += 1;
        state.is_cancelled = false;
        state.progress = [done; 2];
        Ok(())
    }
}

impl Observer for Runner {
    fn progress(&self, progress: &Progress) {
        self.state().progress = [progress.done, progress.expected.unwrap_or(progress.done)];
    }

    fn is_cancelled(&self) -> bool {
        self.state().is_cancelled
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
