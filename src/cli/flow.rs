//! `fettler flow`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use crate::error::Result;
use crate::jobs;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler flow case14.m > flows.csv")]
pub(super) struct Arguments {
    /// A MATPOWER case file
    file: PathBuf,
}

pub(super) fn flow(arguments: &Arguments) -> Result<()> {
    console::print_outcome(&jobs::flow(&arguments.file)?)
}
