//! `fettler report`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use crate::error::{Error, Result};
use crate::report::write;
use crate::scenario::kind_named;
use crate::store::{Checkpoint, Folder};
use crate::study::Results;

#[derive(Args)]
#[command(after_help = "Example:\n  fettler report output/line --out so-far")]
pub(super) struct Arguments {
    /// The output folder of a run, which may be unfinished, still going, or of another version
    #[arg(value_name = "DIR")]
    run: PathBuf,
    /// The folder for the results [default: the run's own]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn report(arguments: &Arguments) -> Result<()> {
    let checkpoint = Checkpoint::read(&arguments.run)?;
    let results = Results::new(kind_named(&checkpoint.run.origin.kind)?, &checkpoint.run);
    let rows = checkpoint.rows(&arguments.run).unwrap_or_else(|_| {
        console::warn("the rows for replications.csv are damaged, and are left out. The other results are whole.");
        None
    });
    let out = arguments.out.as_ref().unwrap_or(&arguments.run);
    let folder = Folder::open(out)?;
    if !same_file::is_same_file(out, &arguments.run).unwrap_or(false) && folder.has_checkpoint() {
        return Err(Error::input(format!("{} holds another run", out.display()))
            .remedy("choose another folder with --out"));
    }
    let saving = write(&results, &results.exhibits(), &folder, rows.as_ref(), None);
    console::announce(&results, out, saving, arguments.quiet, &[])
}
