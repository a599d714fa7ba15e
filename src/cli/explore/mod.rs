//! The commands that run many versions of a scenario, and what they share.

pub(super) mod calibrate;
pub(super) mod optimise;
pub(super) mod sweep;

use std::path::PathBuf;

use clap::Args;

use super::progress::Gauge;
use super::terminal::Terminal;
use super::{ScenarioArguments, StreamArguments, out_of};
use crate::error::Result;
use crate::jobs::{Observer, Outcome, Versions};

#[derive(Args)]
struct Shared {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>/<command>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replications of each version of the scenario [default: the scenario's]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    #[command(flatten)]
    streams: StreamArguments,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

impl Shared {
    /// Runs the job that `run` makes of the scenario's versions, and shows its outcome.
    fn explore<T>(
        &self,
        command: &str,
        only: &[String],
        run: impl FnOnce(Versions<'_>, &dyn Observer) -> Result<Outcome<T>>,
    ) -> Result<()> {
        let out = out_of(command, &self.scenario.file, self.out.as_ref());
        let versions = Versions {
            scenario: &self.scenario.load()?,
            options: self.streams.options(self.replications, only),
            out: Some(out.clone()),
        };
        let terminal = Terminal::new(self.quiet, Gauge::of_replications);
        terminal.show(run(versions, &terminal), &out).map(drop)
    }
}
