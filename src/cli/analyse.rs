//! `fettler analyse`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::{ScenarioArguments, console, default_out};
use crate::error::{Error, Result};
use crate::report::analysis;
use crate::store::Folder;
use crate::study::AnalysisOptions;

#[derive(Args)]
#[command(after_help = "Examples:
  fettler analyse ertms.toml
  fettler analyse kanban.pnpro --set constants.N=3 --set 'monitors.full=m1 == N'")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>/analyse]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Build the reachability graph, and solve no Markov chain
    #[arg(long)]
    graph_only: bool,
    /// Give up beyond so many markings [default: 10000000, or fewer if they need over 600 MB]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_markings: Option<u64>,
    /// Analyse only this strategy, beside `current` (repeatable)
    #[arg(long, value_name = "STRATEGY")]
    only: Vec<String>,
    /// Threads for the solver, which change no result [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn analyse(arguments: &Arguments) -> Result<()> {
    let (started, scenario) = (Instant::now(), arguments.scenario.load()?);
    let options = AnalysisOptions {
        graph_only: arguments.graph_only,
        max_markings: arguments.max_markings,
        only: arguments.only.clone(),
        threads: arguments.threads,
    };
    let nets = scenario.nets(&options.only)?;
    let out = arguments
        .out
        .clone()
        .unwrap_or_else(|| default_out(&arguments.scenario.file).join("analyse"));
    let folder = Folder::open_without_run(&out)?;

    let spinner = console::spinner("{spinner} analysing, {elapsed}", arguments.quiet);
    let found = nets.analyse(&options);
    spinner.finish_and_clear();
    let found = found?;
    let saving = analysis::write(&found, Some(started.elapsed()), &folder);
    let shown = console::show(&analysis::text(&found), &out, saving, arguments.quiet);
    found
        .warnings()
        .iter()
        .for_each(|warning| console::warn(warning));
    match found
        .metrics()
        .iter()
        .any(|metric| metric.estimate.is_none())
    {
        true => shown.and(Err(Error::system(
            "a solver did not converge, so the results are incomplete",
        )
        .remedy("see the warning above"))),
        false => shown,
    }
}
