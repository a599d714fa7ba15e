//! `fettler fit`.

use std::path::PathBuf;

use clap::Args;

use super::{console, default_out};
use crate::error::{Error, Result};
use crate::input::csv_table::{DateOrder, Decimal, Mapping};
use crate::input::records::{RecordOptions, Records};
use crate::report::fit::{FitReport, write_csv};
use crate::report::html;
use crate::stats::fit::candidates;
use crate::store::{Folder, RECORD};

const FIT: &str = "fit.csv";

#[derive(Args)]
#[command(after_help = "\
Roles of columns:
  durations  duration, and if need be status (failed or suspended), entry_age and count
  dates      in_service and failed, and if need be suspended, observed_from and count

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
    let mut mapping = Mapping::of_flags(&arguments.column, &arguments.filters, &arguments.ignore)?;
    mapping.date_order = arguments.date_order;
    mapping.decimal = arguments.decimal;
    let options = RecordOptions {
        mapping,
        failed: &arguments.failed,
        by: arguments.by.as_deref(),
        unit: arguments.unit.as_deref(),
        rounded_to: arguments.rounded_to.as_deref(),
        until: arguments.until.as_deref(),
    };
    let records = Records::read(&arguments.file, &options)?;
    records
        .warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    let folder = open_folder(arguments)?;
    let reports = Vec::from_iter(records.groups.iter().map(|(value, sample)| FitReport {
        group: options.by.map(|heading| (heading, value.as_str())),
        sample,
        candidates: candidates(sample),
        unit: &records.unit,
    }));
    let page = html::fit(
        &reports,
        &arguments
            .file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
        &records.warnings,
    );
    let saving = folder
        .draft(FIT, |out| write_csv(&reports, out))
        .and_then(|draft| {
            folder.publish(page.drafts(&folder)?.into_iter().chain([draft]).collect())
        });
    let text: String = reports.iter().map(FitReport::terminal).collect();
    console::show(&text, folder.path(), saving, arguments.quiet)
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
