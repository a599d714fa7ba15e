//! Results as files and as text.

pub(crate) mod analysis;
pub(crate) mod chart;
mod columns;
mod costs;
mod csv;
pub(crate) mod fit;
pub(crate) mod html;
mod json;
mod number;
mod ranking;
pub(crate) mod replications;
mod sheet;
pub(crate) mod table;
pub(crate) mod terminal;
pub(crate) mod trace;
mod vulnerability;

use std::io;

pub(crate) use self::json::{Exploration, publish};
pub(crate) use self::number::{counted, percent};
pub(crate) use self::sheet::{Cell, Sheet};
use crate::error::Result;
use crate::store::{COSTS, Draft, Folder, METRICS, RANKING, REPLICATIONS, Rows, VULNERABILITY};
use crate::study::Results;
use crate::study::illustrations::Illustrations;

/// Nothing in the folder changes until every new file is whole.
pub(crate) fn write(
    results: &Results,
    illustrations: &Illustrations,
    folder: &Folder,
    rows: Option<&Rows>,
    trace: Option<Draft>,
) -> Result<()> {
    let mut drafts = vec![
        folder.draft(RANKING, |out| ranking::table(results).file().write_csv(out))?,
        folder.draft(METRICS, |out| csv::metrics(results.metrics(), out))?,
    ];
    for (name, sheet) in [
        (COSTS, costs::table(results).map(|table| table.file())),
        (VULNERABILITY, vulnerability::file(results)),
    ] {
        drafts.extend(
            sheet
                .map(|sheet| folder.draft(name, |out| sheet.write_csv(out)))
                .transpose()?,
        );
    }
    if let Some(rows) = rows {
        drafts.push(folder.draft(REPLICATIONS, |out| {
            io::copy(&mut rows.read()?, out).map(drop)
        })?);
    }
    drafts.extend(trace);
    drafts.extend(html::run(results, illustrations).drafts(folder)?);
    publish(&results.origin, json::run(results), drafts, folder)
}
