//! `fettler run`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::progress::Progress;
use super::{ScenarioArguments, console};
use crate::error::Result;
use crate::report::{self, Folder, terminal};
use crate::study::RunOptions;

#[derive(Args)]
#[command(
    after_help = "Example:\n  fettler run line.toml --replications 200 --set simulation.horizon=5years"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replications of each strategy [default: the scenario's]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    /// The seed of the random streams [default: the scenario's]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Run only this strategy, beside `current` (repeatable)
    #[arg(long, value_name = "STRATEGY")]
    only: Vec<String>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let options = RunOptions {
        replications: arguments.replications,
        seed: arguments.seed,
        threads: arguments.threads,
        only: arguments.only.clone(),
    };
    options.thread_count()?;
    let study = arguments.scenario.load()?.study(&options)?;
    let default =
        || Path::new("output").join(arguments.scenario.file.file_stem().unwrap_or_default());
    let folder = Folder::open(&arguments.out.clone().unwrap_or_else(default))?;

    let results = study.run_watched(
        &options,
        &mut Progress::new(study.replications, arguments.quiet),
    )?;
    report::write(&results, &folder)?;
    if !arguments.quiet {
        console::print(&format!(
            "{}Results are in {}\n",
            terminal::ranking(&results),
            folder.path().display()
        ))?;
    }
    results
        .warnings()
        .iter()
        .for_each(|warning| console::warn(warning));
    Ok(())
}
