//! How a run is getting on: a bar on a terminal, and otherwise a line now and then.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::console;
use crate::report::percent;
use crate::study::Run;

const REDRAW: Duration = Duration::from_millis(100);
/// The gap between log lines doubles from the first of these to the second.
const LOG_GAPS: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(600)];

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    started: Instant,
    /// The replications that earlier sittings did.
    done_before: u64,
    /// When to speak next, counted from the start.
    next: Duration,
}

impl Progress {
    pub(super) fn new(run: &Run, quiet: bool) -> Self {
        let bar = (!quiet && stderr().is_terminal()).then(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
            ProgressBar::no_length()
                .with_style(style)
                .with_finish(ProgressFinish::AndClear)
        });
        // A terminal that cannot redraw a line hides the bar.
        let bar = bar.filter(|bar| !bar.is_hidden());
        let next = match bar {
            _ if quiet => Duration::MAX,
            Some(_) => Duration::ZERO,
            None => LOG_GAPS[0],
        };
        Self {
            bar,
            started: Instant::now(),
            done_before: run.done(),
            next,
        }
    }

    /// `allowed` is the time that the run has left, if that is limited.
    pub(super) fn show(&mut self, run: &Run, allowed: Option<Duration>) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next {
            return;
        }
        let expected = run.expected();
        let pace = elapsed.as_secs_f64() / (run.done() - self.done_before) as f64;
        let needed = expected.and_then(|expected| {
            Duration::try_from_secs_f64(pace * expected.saturating_sub(run.done()) as f64).ok()
        });
        let left = needed.into_iter().chain(allowed).min();
        let line = describe(run, expected, left);
        match &self.bar {
            Some(bar) => {
                // The bar shows time, so that it is right whichever limit comes first.
                let total = elapsed.saturating_add(left.unwrap_or(Duration::MAX));
                bar.set_length(1000);
                bar.set_position((1000.0 * elapsed.div_duration_f64(total)) as u64);
                bar.set_message(line);
                self.next = elapsed + REDRAW;
            }
            None => {
                console::say(&format!("after {}: {line}", HumanDuration(elapsed)));
                self.next = elapsed + elapsed.min(LOG_GAPS[1]);
            }
        }
    }

    pub(super) fn warn(&self, warning: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| console::warn(warning)),
            None => console::warn(warning),
        }
    }
}

fn describe(run: &Run, expected: Option<u64>, left: Option<Duration>) -> String {
    let about = if run.goal.precision_pct.is_some() {
        "about "
    } else {
        ""
    };
    let parts = [
        Some(HumanCount(run.done()).to_string()),
        expected.map(|expected| format!(" of {about}{}", HumanCount(expected))),
        Some(" replications".into()),
        run.precision_pct()
            .map(|precision| format!(", ± {}", percent(precision))),
        left.map(|left| format!(", {} left", HumanDuration(left))),
    ];
    parts.into_iter().flatten().collect()
}
