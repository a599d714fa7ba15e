//! `fettler fit`.

use std::path::PathBuf;

use clap::Args;

use super::{console, default_out};
use crate::error::{Error, Result};
use crate::input::csv_table::{DateOrder, Decimal};
use crate::input::records::{RecordOptions, Records};
use crate::report::fit::FitReport;
use crate::report::html;
use crate::stats::fit::candidates;
use crate::store::{Folder, RECORD};

const FIT: &str = "fit.csv";

#[derive(Args)]
#[command(after_help = "\
Columns:
  durations  duration, and if need be status (failed or suspended), entry_age and count
  dates      in_service and failed, and if need be suspended, observed_from and count

Example:
  fettler fit motors.csv --unit days")]
pub(super) struct Arguments {
    /// The failure records, a CSV or xlsx file
    file: PathBuf,
    /// The folder for the results [default: output/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The unit of durations that have none, and of the results, as in h, days or years
    #[arg(long)]
    unit: Option<String>,
    /// Ages of failure are rounded to the nearest multiple of this, as in 1year
    #[arg(long, value_name = "DURATION")]
    rounded_to: Option<String>,
    /// The date on which the records end, for items still in service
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
    let options = RecordOptions {
        unit: arguments.unit.as_deref(),
        rounded_to: arguments.rounded_to.as_deref(),
        until: arguments.until.as_deref(),
        date_order: arguments.date_order,
        decimal: arguments.decimal,
    };
    let records = Records::read(&arguments.file, &options)?;
    records
        .warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    let folder = open_folder(arguments)?;
    let report = FitReport {
        sample: &records.sample,
        candidates: &candidates(&records.sample),
        unit: records.unit,
    };
    let page = html::fit(
        &report,
        &arguments
            .file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
        &records.warnings,
    );
    let saving = folder.draft(FIT, |out| report.csv(out)).and_then(|draft| {
        folder.publish(page.drafts(&folder)?.into_iter().chain([draft]).collect())
    });
    console::show(&report.terminal(), folder.path(), saving, arguments.quiet)
}

/// Publishing sets aside what is there, which must be neither a run's results nor the records.
fn open_folder(arguments: &Arguments) -> Result<Folder> {
    let out = arguments
        .out
        .clone()
        .unwrap_or_else(|| default_out(&arguments.file));
    let folder = Folder::open(&out)?;
    let problem = if out.join(RECORD).exists() || folder.has_checkpoint() {
        format!("{} holds a run", out.display())
    } else if same_file::is_same_file(out.join(FIT), &arguments.file).unwrap_or(false) {
        format!(
            "the results would take the place of {}",
            arguments.file.display()
        )
    } else {
        return Ok(folder);
    };
    Err(Error::input(problem).remedy("choose another folder with --out"))
}
