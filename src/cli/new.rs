//! `fettler new`.

use std::path::PathBuf;

use clap::Args;

use super::log::{LogArguments, ROLES};
use super::progress::Gauge;
use super::terminal::Terminal;
use crate::error::Result;
use crate::input::RegisterOptions;
use crate::input::csv_table::{Mapping, Wording};
use crate::jobs::{AssetRegister, NewScenario};

#[derive(Args)]
#[command(after_help = format!("{ROLES}

Examples:
  fettler new --log incidents.csv --gtfs feed.zip --base \"Alder Quay\" --out study
  fettler new --log faults.xlsx --column start=Reported --column end=Cleared --column type=Cause --column \
  sector=Area --out study"))]
pub(super) struct Arguments {
    /// The folder for scenario.toml and its tables
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Describe crews, with a day team and an on-call team at this sector (repeatable)
    #[arg(long, value_name = "SECTOR")]
    base: Vec<String>,
    /// Write [traffic] from the hours at which incidents start, as is done with --gtfs
    #[arg(long)]
    profile: bool,
    /// Replace files that are there already
    #[arg(long)]
    force: bool,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    log: LogArguments,
    #[command(flatten)]
    register: RegisterArguments,
    #[command(flatten)]
    network: NetworkArguments,
}

#[derive(Args)]
#[command(next_help_heading = "The register")]
struct RegisterArguments {
    /// The asset register, a CSV or xlsx file
    #[arg(long, value_name = "FILE")]
    assets: Option<PathBuf>,
    /// As --column: sector, line, km, type, count, age, installed, lat or lon
    #[arg(long, value_name = "ROLE=HEADING", requires = "assets")]
    asset_column: Vec<String>,
    /// As --where
    #[arg(long, value_name = "HEADING=VALUE", requires = "assets")]
    asset_where: Vec<String>,
    /// As --ignore
    #[arg(long, value_name = "HEADING", requires = "assets")]
    asset_ignore: Vec<String>,
    /// Every row is of this element type
    #[arg(long, value_name = "TYPE", requires = "assets")]
    asset_type: Option<String>,
    /// Make the sectors stretches of this length
    #[arg(long, value_name = "KM", requires = "assets")]
    sector_km: Option<f64>,
    /// Read ages from `installed`, up to this day [default: today, if that role is given a column]
    #[arg(long, value_name = "DATE", requires = "assets")]
    as_of: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "The network")]
struct NetworkArguments {
    /// A GTFS feed, as a zip file or a folder
    #[arg(long, value_name = "FEED")]
    gtfs: Option<PathBuf>,
    /// Any day of its week that is wanted [default: the first with the most trains]
    #[arg(long, value_name = "DATE")]
    week: Option<String>,
    /// Take only this route, by its id or its name (repeatable)
    #[arg(long, value_name = "ROUTE")]
    route: Vec<String>,
    /// Take only routes of this type, as in 0 for trams (repeatable) [default: railways and metros]
    #[arg(long, value_name = "CODE")]
    route_type: Vec<u32>,
    /// A table of from, to and km [default: inferred from the feed]
    #[arg(long, value_name = "FILE")]
    tracks: Option<PathBuf>,
}

impl RegisterArguments {
    /// Its positions, dates and numbers are spelt as the `log` options say.
    fn register(&self, log: &LogArguments) -> Result<Option<AssetRegister>> {
        let mut mapping = Mapping::of_flags(
            Wording::AssetFlags,
            &self.asset_column,
            &self.asset_where,
            &self.asset_ignore,
        )?;
        mapping.date_order = log.date_order;
        mapping.decimal = log.decimal;
        Ok(self.assets.clone().map(|file| {
            AssetRegister(RegisterOptions {
                file,
                mapping,
                kind: self.asset_type.clone(),
                sector_km: self.sector_km,
                km_unit: log.km_unit.clone(),
                as_of: self.as_of.clone(),
            })
        }))
    }
}

pub(super) fn new(arguments: &Arguments) -> Result<()> {
    let Arguments {
        log, network, out, ..
    } = arguments;
    let job = NewScenario {
        out: out.clone(),
        log: log.log()?,
        assets: arguments.register.register(log)?,
        gtfs: network.gtfs.clone(),
        week: network.week.clone(),
        routes: network.route.clone(),
        route_types: network.route_type.clone(),
        tracks: network.tracks.clone(),
        aliases: log.aliases.clone(),
        bases: arguments.base.clone(),
        profile: arguments.profile,
        force: arguments.force,
    };
    let terminal = Terminal::new(arguments.quiet, || {
        Gauge::spinner("{spinner} measuring, {elapsed}")
    });
    terminal.show(job.run(&terminal), out).map(drop)
}
