//! The options that say how an incident log is read, for `new` and `backtest`.

use std::path::PathBuf;

use clap::Args;

use crate::error::Result;
use crate::input::csv_table::{Mapping, Wording};
use crate::input::log::LogOptions;
use crate::jobs::{DateOrder, Decimal, IncidentLog};

pub(super) const ROLES: &str = "\
Roles of a log's columns:
  by their headings  start, end or duration, type, sector, and if need be asset
  by --column alone  start_time, end_time, line, km and delay";

#[derive(Args)]
#[command(next_help_heading = "The log")]
pub(super) struct LogArguments {
    /// The incident log, a CSV or xlsx file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// The column with this heading plays this role. Columns without a role are then passed over
    #[arg(long, value_name = "ROLE=HEADING", requires = "log")]
    column: Vec<String>,
    /// Keep only these rows. Values of one heading are alternatives, and all headings must match
    #[arg(long = "where", value_name = "HEADING=VALUE", requires = "log")]
    filters: Vec<String>,
    /// Pass this column over
    #[arg(long, value_name = "HEADING", requires = "log")]
    ignore: Vec<String>,
    /// What parts several sectors in one cell. The incident counts for an equal share of each
    #[arg(
        long,
        value_name = "MARK",
        requires = "log",
        allow_hyphen_values = true
    )]
    separator: Option<String>,
    /// The unit of durations that have none, as in min or h:mm
    #[arg(long, requires = "log")]
    unit: Option<String>,
    /// The first day of the period [default: the log's first]
    #[arg(long, value_name = "DATE", requires = "log")]
    from: Option<String>,
    /// Its last day, which is included [default: the log's last]
    #[arg(long, value_name = "DATE", requires = "log")]
    until: Option<String>,
    /// A table of `alias`, and the `sector` or `type` that each stands for
    #[arg(long, value_name = "FILE")]
    pub(super) aliases: Option<PathBuf>,
    /// The unit of positions that are plain numbers: km, m or miles [default: km]
    #[arg(long, value_name = "UNIT")]
    pub(super) km_unit: Option<String>,
    /// Whether 03/04/2020 starts with the day or the month [default: as the file shows]
    #[arg(long, value_name = "ORDER")]
    pub(super) date_order: Option<DateOrder>,
    /// The mark that starts the decimals [default: as the file shows]
    #[arg(long, value_name = "MARK")]
    pub(super) decimal: Option<Decimal>,
}

impl LogArguments {
    pub(super) fn log(&self) -> Result<Option<IncidentLog>> {
        let mut mapping =
            Mapping::of_flags(Wording::Flags, &self.column, &self.filters, &self.ignore)?;
        mapping.date_order = self.date_order;
        mapping.decimal = self.decimal;
        Ok(self.log.clone().map(|file| {
            IncidentLog(LogOptions {
                file,
                mapping,
                unit: self.unit.clone(),
                km_unit: self.km_unit.clone(),
                separator: self.separator.clone(),
                from: self.from.clone(),
                until: self.until.clone(),
            })
        }))
    }
}
