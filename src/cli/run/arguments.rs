//! The options of `fettler run`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::cli::{ScenarioArguments, default_out, percentage};
use crate::input::parse_duration;
use crate::study::{Goal, MOST_REPLICATIONS, RunOptions, Shard, Study};

const LONG_RUNS: &str = "Long runs";
const CLUSTERS: &str = "Clusters";

#[derive(Args)]
#[command(after_help = "Examples:
  fettler run line.toml --replications 200 --set simulation.horizon=5years
  fettler run line.toml --precision 0.05% --time-limit 8h --resume
  fettler run line.toml --replications 1000000 --slurm 50 -- --partition=night")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    pub(super) scenario: ScenarioArguments,
    /// The folder for the results [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replications of each strategy, or the most with --precision [default: the scenario's]
    #[arg(long, value_name = "N")]
    pub(super) replications: Option<u64>,
    /// The seed of the random streams [default: the scenario's]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<usize>,
    /// Run only this strategy, beside `current` (repeatable)
    #[arg(long, value_name = "STRATEGY")]
    pub(super) only: Vec<String>,
    /// Also write each replication's headline values to replications.csv
    #[arg(long)]
    pub(super) per_replication: bool,
    /// Also write every event of replication R, counted from 1, to trace.csv
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u64).range(1..=MOST_REPLICATIONS))]
    pub(super) trace: Option<u64>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    pub(super) quiet: bool,

    /// Run until what the strategies are ranked by is known to this relative half-width, as in 0.5%
    #[arg(long, value_name = "P%", value_parser = percentage, conflicts_with_all = ["shard", "slurm"], help_heading = LONG_RUNS)]
    pub(super) precision: Option<f64>,
    /// Stop within this time, as in 8h, and report what there is
    #[arg(long, value_name = "DURATION", value_parser = duration, help_heading = LONG_RUNS)]
    pub(super) time_limit: Option<Duration>,
    /// Go on from the folder's checkpoint, if it has one
    #[arg(long, help_heading = LONG_RUNS)]
    pub(super) resume: bool,
    /// Set aside a checkpoint that is unfinished, or that cannot be resumed
    #[arg(long, help_heading = LONG_RUNS)]
    pub(super) force: bool,

    /// Run only share I of N of the replications, for `merge` to join
    #[arg(long, value_name = "I/N", help_heading = CLUSTERS)]
    pub(super) shard: Option<Shard>,
    /// Refuse to run unless this is the run with that id, as the jobs of --slurm do
    #[arg(long, value_name = "ID", requires = "shard", help_heading = CLUSTERS)]
    pub(super) run_id: Option<String>,
    /// Submit N shards to Slurm as a job array, and a job that merges them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Shard::MOST), conflicts_with_all = ["shard", "trace"], help_heading = CLUSTERS)]
    pub(super) slurm: Option<u64>,
    /// Print the Slurm scripts, and submit nothing
    #[arg(long, requires = "slurm", help_heading = CLUSTERS)]
    pub(super) dry_run: bool,
    /// Options to pass on to sbatch
    #[arg(last = true, value_name = "SBATCH OPTIONS", requires = "slurm", help_heading = CLUSTERS)]
    pub(super) sbatch: Vec<String>,
}

impl Arguments {
    pub(super) fn options(&self) -> RunOptions {
        RunOptions {
            replications: self.replications,
            seed: self.seed,
            threads: self.threads,
            only: self.only.clone(),
        }
    }

    pub(super) fn goal(&self, study: &Study) -> Goal {
        match self.precision {
            None => Goal::of(study.replications),
            precision_pct => Goal {
                replications: self.replications.unwrap_or(MOST_REPLICATIONS),
                precision_pct,
            },
        }
    }

    pub(super) fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let mut out = default_out(&self.scenario.file);
            out.extend(self.shard.map(Shard::folder_name));
            out
        })
    }
}

fn duration(text: &str) -> Result<Duration, String> {
    match parse_duration(text) {
        Ok(0.0) => Err("it must be above zero".into()),
        Ok(microseconds) => Ok(Duration::from_micros(microseconds as u64)),
        Err(misread) => Err(format!("it {}; {}", misread.problem, misread.remedy)),
    }
}
