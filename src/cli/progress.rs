//! The progress bar, which is drawn only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::study::{Tally, Watcher};

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new(replications: u64, quiet: bool) -> Self {
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(replications)
        };
        let style = ProgressStyle::with_template(
            "{wide_bar} {human_pos}/{human_len} replications, {eta} left",
        );
        Self(
            bar.with_style(style.expect("the template is valid"))
                .with_finish(ProgressFinish::AndClear),
        )
    }
}

impl Watcher for Progress {
    fn progress(&mut self, tally: &Tally) {
        self.0.set_position(tally.replications);
    }
}
