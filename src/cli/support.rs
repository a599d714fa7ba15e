//! `fettler schema` and `fettler completions`: what editors and shells need.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, console};
use crate::error::Result;

#[derive(Args)]
#[command(
    after_help = "Example:\n  fettler schema > fettler.schema.json\nThen start a scenario with this line:\n  #:schema fettler.schema.json"
)]
pub(super) struct Schema {}

#[derive(Args)]
#[command(
    after_help = "Example:\n  fettler completions bash > ~/.local/share/bash-completion/completions/fettler"
)]
pub(super) struct Completions {
    /// The shell to write them for
    shell: Shell,
}

pub(super) fn schema() -> Result<()> {
    console::print(&format!("{:#}\n", crate::scenario::schema()))
}

/// They are gathered first, since the generator panics at a closed pipe.
pub(super) fn completions(arguments: &Completions) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "fettler", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}
