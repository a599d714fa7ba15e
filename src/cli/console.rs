//! Standard output and standard error, either of which may have been closed.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result, printable};
use crate::report::terminal;
use crate::study::{Results, Study};

/// A reader that has gone away, such as `head`, is no failure.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::system(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}

/// Shows a run's ranking, and its warnings but for those already `said`.
pub(super) fn announce(
    results: &Results,
    folder: &Path,
    saving: Result<()>,
    quiet: bool,
    said: &[String],
) -> Result<()> {
    let outcome = show(&terminal::ranking(results), folder, saving, quiet);
    let fresh = results
        .warnings()
        .iter()
        .filter(|warning| !said.contains(warning));
    fresh.for_each(|warning| warn(warning));
    outcome
}

/// Shows results, with how `saving` them in `folder` went. If it failed they are shown even when
/// `quiet`, since they may be the only copy.
pub(super) fn show(results: &str, folder: &Path, saving: Result<()>, quiet: bool) -> Result<()> {
    let shown = match saving {
        Ok(()) if quiet => Ok(()),
        Ok(()) => print(&format!("{results}Results are in {}\n", folder.display())),
        Err(_) => print(results),
    };
    saving.and(shown)
}

/// A sign of life on a terminal, for work of unknown length. It clears itself when dropped.
pub(super) fn spinner(template: &str, quiet: bool) -> ProgressBar {
    let spinner = if quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::no_length()
    };
    spinner.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    spinner.with_finish(ProgressFinish::AndClear)
}

pub(super) fn error(error: &Error) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(&error.headed(colour));
}

/// What was guessed or ignored in a study's data files, which is worth knowing before a long run.
pub(super) fn warn_of_data(study: &Study) {
    study
        .origin
        .warnings
        .iter()
        .for_each(|warning| warn(warning));
}

pub(super) fn warn(warning: &str) {
    say(&format!("warning: {}", printable(warning)));
}

/// If standard error is closed, there is nowhere left to say so.
pub(super) fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
