//! `fettler fit`.

use std::path::PathBuf;

use clap::Args;

use super::default_out;
use super::progress::Gauge;
use super::terminal::Terminal;
use crate::error::Result;
use crate::input::csv_table::{Mapping, Wording};
use crate::jobs::{DateOrder, Decimal, Fit};

#[derive(Args)]
#[command(after_help = "\
Roles of columns:
  durations  duration, and if need be status (failed or suspended), entry_age and count
  dates      in_service and failed, and if need be suspended, observed_from and count
  bounds     lower and upper, for failures found at inspections, and if need be entry_age and count
  histories  as for durations or dates, with --column asset=HEADING

Examples:
  fettler fit motors.csv --unit days
  fettler fit wheels.csv --column duration=Distance --unit km --column status=Reason --failed Crack --by Depot")]
pub(super) struct Arguments {
    /// The failure records, a CSV or xlsx file
    file: PathBuf,
    /// The folder for the results [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The column with this heading plays this role. Columns without a role are then passed over
    #[arg(long, value_name = "ROLE=HEADING")]
    column: Vec<String>,
    /// Keep only these rows. Values of one heading are alternatives, and all headings must match
    #[arg(long = "where", value_name = "HEADING=VALUE")]
    filters: Vec<String>,
    /// Pass this column over
    #[arg(long, value_name = "HEADING")]
    ignore: Vec<String>,
    /// A status that is a failure. Every status that is not named is then a suspension
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    failed: Vec<String>,
    /// Fit the rows of each value of this column apart
    #[arg(long, value_name = "HEADING")]
    by: Option<String>,
    /// The unit of durations that have none, and of the results, as in days, h:mm, km or cycles
    #[arg(long)]
    unit: Option<String>,
    /// Ages of failure are rounded to the nearest multiple of this, as in 1year
    #[arg(long, value_name = "DURATION")]
    rounded_to: Option<String>,
    /// The date on which the records end, for items still in service. In histories of durations, the age then
    #[arg(long, value_name = "DATE")]
    until: Option<String>,
    /// Whether 03/04/2020 starts with the day or the month [default: as the file shows]
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The mark that starts the decimals [default: as the file shows]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn fit(arguments: &Arguments) -> Result<()> {
    let mut mapping = Mapping::of_flags(
        Wording::Flags,
        &arguments.column,
        &arguments.filters,
        &arguments.ignore,
    )?;
    mapping.date_order = arguments.date_order;
    mapping.decimal = arguments.decimal;
    let out = arguments
        .out
        .clone()
        .unwrap_or_else(|| default_out(&arguments.file));
    let job = Fit {
        mapping,
        failed: arguments.failed.clone(),
        by: arguments.by.clone(),
        unit: arguments.unit.clone(),
        rounded_to: arguments.rounded_to.clone(),
        until: arguments.until.clone(),
        ..Fit::new(&arguments.file).out(&out)
    };
    let terminal = Terminal::new(arguments.quiet, || {
        Gauge::spinner("{spinner} fitting, {elapsed}")
    });
    terminal.show(job.run(&terminal), &out).map(drop)
}
