//! `fettler sweep`.

use clap::Args;

use super::Shared;
use crate::error::Result;
use crate::jobs::{DRAWS, Sensitivity, Sweep, Uncertainty};

#[derive(Args)]
#[command(after_help = "Examples:
  fettler sweep line.toml --vary teams.day.base_km=380..476:8 --vary teams.day.count=1,2
  fettler sweep line.toml --one-at-a-time --vary teams.day.speed_kmh=50%..150% --vary monitoring.detection=0,0.1
  fettler sweep line.toml --uncertain 200 --replications 20 --vary teams.day.speed_kmh=40..80")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// Keys and their values: KEY=A,B,C or KEY=LOW..HIGH[:STEP]. Percentages scale the written value (repeatable)
    #[arg(long, value_name = "KEY=VALUES", required_unless_present = "uncertain")]
    vary: Vec<String>,
    /// Run only this strategy, beside `current` (repeatable). With --one-at-a-time, the strategy to study
    #[arg(long, value_name = "STRATEGY")]
    only: Vec<String>,
    /// Vary each key by itself, and list their effects, largest first
    #[arg(long, group = "mode")]
    one_at_a_time: bool,
    /// Draw N times from the keys' ranges and from each `uncertainty` in the scenario, and give each strategy's
    /// probability of each rank
    #[arg(long, value_name = "N", group = "mode", value_parser = clap::value_parser!(u64).range(DRAWS))]
    uncertain: Option<u64>,
    /// What the effects or ranks are of: a column of replications.csv that is a mean [default: what the strategies are ranked by]
    #[arg(long, requires = "mode")]
    measure: Option<String>,
}

pub(in crate::cli) fn sweep(arguments: &Arguments) -> Result<()> {
    let Arguments { shared, only, .. } = arguments;
    let vary = arguments.vary.clone();
    let measure = arguments.measure.clone();
    match arguments.uncertain {
        Some(draws) => shared.explore("sweep", only, |versions, observer| {
            Uncertainty {
                versions,
                draws,
                vary,
                measure,
            }
            .run(observer)
        }),
        None if arguments.one_at_a_time => shared.explore("sweep", only, |versions, observer| {
            Sensitivity {
                versions,
                vary,
                measure,
            }
            .run(observer)
        }),
        None => shared.explore("sweep", only, |versions, observer| {
            Sweep {
                versions,
                vary,
                keep_metrics: false,
            }
            .run(observer)
        }),
    }
}
