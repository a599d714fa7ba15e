//! `fettler run`.

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::progress::Gauge;
use super::terminal::Terminal;
use super::{ScenarioArguments, StreamArguments, console, default_out, duration, percentage};
use crate::error::{Error, Result};
use crate::jobs::{Observer, Run, Slurm};
use crate::study::{MOST_REPLICATIONS, Shard};

const INTERRUPTED: u8 = 130;
const LONG_RUNS: &str = "Long runs";
const CLUSTERS: &str = "Clusters";

#[derive(Args)]
#[command(after_help = "Examples:
  fettler run line.toml --replications 200 --set simulation.horizon=5years
  fettler run line.toml --precision 0.05% --time-limit 8h --resume
  fettler run line.toml --replications 1000000 --slurm 50 -- --partition=night")]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replications of each strategy, or the most with --precision [default: the scenario's]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    #[command(flatten)]
    streams: StreamArguments,
    /// Run only this strategy, beside `current` (repeatable)
    #[arg(long, value_name = "STRATEGY")]
    only: Vec<String>,
    /// Also write each replication's headline values to replications.csv
    #[arg(long)]
    per_replication: bool,
    /// Also write every event of replication R, counted from 1, to trace.csv
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u64).range(1..=MOST_REPLICATIONS))]
    trace: Option<u64>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,

    /// Run until what the strategies are ranked by is known to this relative half-width, as in 0.5%
    #[arg(
        long,
        value_name = "P%",
        value_parser = percentage,
        conflicts_with_all = ["shard", "slurm"],
        help_heading = LONG_RUNS
    )]
    precision: Option<f64>,
    /// Stop within this time, as in 8h, and report what there is
    #[arg(long, value_name = "DURATION", value_parser = duration, help_heading = LONG_RUNS)]
    time_limit: Option<Duration>,
    /// Go on from the folder's checkpoint, if it has one
    #[arg(long, help_heading = LONG_RUNS)]
    resume: bool,
    /// Set aside a checkpoint that is unfinished, or that cannot be resumed
    #[arg(long, help_heading = LONG_RUNS)]
    force: bool,

    /// Run only share I of N of the replications, for `merge` to join
    #[arg(long, value_name = "I/N", help_heading = CLUSTERS)]
    shard: Option<Shard>,
    /// Refuse to run unless this is the run with that id, as the jobs of --slurm do
    #[arg(long, value_name = "ID", requires = "shard", help_heading = CLUSTERS)]
    run_id: Option<String>,
    /// Submit N shards to Slurm as a job array, and a job that merges them
    #[arg(
        long,
        value_name = "N",
        value_parser = clap::value_parser!(u64).range(1..=Shard::MOST),
        conflicts_with_all = ["shard", "trace"],
        help_heading = CLUSTERS
    )]
    slurm: Option<u64>,
    /// Print the Slurm scripts, and submit nothing
    #[arg(long, requires = "slurm", help_heading = CLUSTERS)]
    dry_run: bool,
    /// Options to pass on to sbatch
    #[arg(last = true, value_name = "SBATCH OPTIONS", requires = "slurm", help_heading = CLUSTERS)]
    sbatch: Vec<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let scenario = arguments.scenario.load()?;
    let out = arguments.out.clone().unwrap_or_else(|| {
        let mut out = default_out(&arguments.scenario.file);
        out.extend(arguments.shard.map(Shard::folder_name));
        out
    });
    let job = Run {
        options: arguments
            .streams
            .options(arguments.replications, &arguments.only),
        precision_pct: arguments.precision,
        time_limit: arguments.time_limit,
        resume: arguments.resume,
        force: arguments.force,
        shard: arguments.shard,
        run_id: arguments.run_id.clone(),
        per_replication: arguments.per_replication,
        trace: arguments.trace,
        ..Run::new(&scenario).out(&out)
    };
    if let Some(shards) = arguments.slurm {
        return submit(job, shards, arguments).map(|()| ExitCode::SUCCESS);
    }
    let terminal = Terminal::new(arguments.quiet, || {
        Gauge::of_a_run(arguments.precision.is_some())
    })
    .catching_interruptions();
    match terminal.show(job.run(&terminal), &out) {
        Err(error) if error.is_cancelled() => {
            console::say("Interrupted before any replication had finished.")
        }
        shown => drop(shown?),
    }
    Ok(if terminal.is_cancelled() {
        INTERRUPTED.into()
    } else {
        ExitCode::SUCCESS
    })
}

fn submit(job: Run<'_>, shards: u64, arguments: &Arguments) -> Result<()> {
    let program = env::current_exe()
        .map_err(|cause| Error::system(format!("cannot tell this program's path: {cause}")))?;
    let slurm = arguments
        .sbatch
        .iter()
        .fold(Slurm::new(job, shards, program), Slurm::sbatch);
    let terminal = Terminal::new(arguments.quiet, || Gauge::None);
    if arguments.dry_run {
        return console::print(&slurm.script(&terminal)?);
    }
    let said = slurm.submit(&terminal)?;
    if arguments.quiet {
        Ok(())
    } else {
        console::print(&said)
    }
}
