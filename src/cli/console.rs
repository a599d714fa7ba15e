//! Standard output and standard error, either of which may have been closed.

use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::error::{Error, Result, printable};
use crate::jobs::Outcome;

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

/// For a job that saves nothing: its warnings, and then its text.
pub(super) fn print_outcome<T>(outcome: &Outcome<T>) -> Result<()> {
    outcome.warnings().iter().for_each(|warning| warn(warning));
    print(&outcome.to_string())
}

pub(super) fn error(error: &Error) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(&error.headed(colour));
}

pub(super) fn warn(warning: &str) {
    say(&format!("warning: {}", printable(warning)));
}

/// If standard error is closed, there is nowhere left to say so.
pub(super) fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
