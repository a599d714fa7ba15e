//! How a job is getting on: a bar or a spinner on a terminal, and for a run otherwise a line now and then.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::console;
use crate::jobs::Progress;
use crate::report::percent;

const REDRAW: Duration = Duration::from_millis(100);
/// The gap between log lines doubles from the first of these to the second.
const LOG_GAPS: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(600)];

/// It clears itself when it is dropped.
pub(super) enum Gauge {
    None,
    /// A sign of life, for work of unknown length.
    Spinner(ProgressBar),
    Run(RunGauge),
}

pub(super) struct RunGauge {
    bar: Option<ProgressBar>,
    /// Whether the run goes on to a precision, so that its length is a guess.
    is_open_ended: bool,
    /// When its first news came.
    started: Option<Instant>,
    /// When to speak next, counted from then.
    next: Duration,
}

impl Gauge {
    pub(super) fn spinner(template: &str) -> Self {
        let Some(spinner) = bar(template) else {
            return Self::None;
        };
        spinner.enable_steady_tick(2 * REDRAW);
        Self::Spinner(spinner)
    }

    /// For a job that cannot tell how many it will need.
    pub(super) fn of_replications() -> Self {
        Self::spinner("{spinner} {human_pos} replications, {elapsed}")
    }

    pub(super) fn of_a_run(is_open_ended: bool) -> Self {
        let bar = bar("{wide_bar} {msg}");
        Self::Run(RunGauge {
            next: if bar.is_some() {
                Duration::ZERO
            } else {
                LOG_GAPS[0]
            },
            bar,
            is_open_ended,
            started: None,
        })
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        match self {
            Self::None => {}
            Self::Spinner(spinner) => spinner.set_position(progress.done),
            Self::Run(gauge) => gauge.show(progress),
        }
    }

    /// Makes room for a line on standard error.
    pub(super) fn suspend(&self, say: impl FnOnce()) {
        match self {
            Self::Spinner(bar)
            | Self::Run(RunGauge {
                bar: Some(bar),
                started: Some(_),
                ..
            }) => bar.suspend(say),
            _ => say(),
        }
    }
}

/// There is none without a terminal that can redraw a line.
fn bar(template: &str) -> Option<ProgressBar> {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::no_length()
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    (stderr().is_terminal() && !bar.is_hidden()).then_some(bar)
}

impl RunGauge {
    fn show(&mut self, progress: &Progress) {
        let elapsed = self.started.get_or_insert_with(Instant::now).elapsed();
        if elapsed < self.next {
            return;
        }
        let pace = elapsed.as_secs_f64() / (progress.done - progress.resumed) as f64;
        let to_do = progress
            .expected
            .map(|expected| expected.saturating_sub(progress.done));
        let needed = to_do.and_then(|to_do| Duration::try_from_secs_f64(pace * to_do as f64).ok());
        let left = needed.into_iter().chain(progress.time_left).min();
        let line = self.describe(progress, left);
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

    fn describe(&self, progress: &Progress, left: Option<Duration>) -> String {
        let about = if self.is_open_ended { "about " } else { "" };
        let parts = [
            Some(HumanCount(progress.done).to_string()),
            progress
                .expected
                .map(|expected| format!(" of {about}{}", HumanCount(expected))),
            Some(" replications".into()),
            progress
                .precision_pct
                .map(|precision| format!(", ± {}", percent(precision))),
            left.map(|left| format!(", {} left", HumanDuration(left))),
        ];
        parts.into_iter().flatten().collect()
    }
}
