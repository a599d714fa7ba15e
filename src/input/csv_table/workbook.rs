//! A sheet of an xlsx workbook as the text of a CSV file, so that one reader serves both.

use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use calamine::{DataRef, Reader, SheetVisible, Xlsx, XlsxError};

use super::header::has_heading;
use super::saved::{MOST_MEGABYTES, Saved, Source};
use super::sheet::Sheet;
use super::{Decimal, Known};
use crate::error::{Error, Result};
use crate::input::decode::cannot_read;
use crate::input::{did_you_mean, list};

/// Of what is not a sheet, such as the shared strings, which are all held at once.
const MOST_SHARED_MEGABYTES: u64 = 200;
const MOST_SHEETS: usize = 200;

type Book<'a> = Xlsx<Box<dyn Source + 'a>>;

/// Cells that are shown as one. Lines count from 1, and columns from 0.
#[derive(Clone, Debug)]
pub(super) struct Merged {
    pub(super) lines: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

#[derive(Default)]
pub(super) struct Chosen {
    pub(super) csv: String,
    /// In the order of their first lines.
    pub(super) merged: Vec<Merged>,
    pub(super) warning: Option<String>,
}

pub(super) fn chosen_sheet(
    saved: &Saved,
    path: &Path,
    wanted: Option<&str>,
    headings: &Known<'_>,
    mark: Option<Decimal>,
) -> Result<Chosen> {
    let name = path.display();
    let damaged = |cause: XlsxError| {
        Error::input(format!(
            "{name} cannot be read as an xlsx workbook: {cause}"
        ))
        .remedy("save it again as xlsx, or as CSV")
    };
    let reader = || saved.reader().map_err(|cause| cannot_read(path, &cause));
    if !fits_unpacked(reader()?).map_err(damaged)? {
        return Err(too_large(path));
    }
    let mut book = Xlsx::new(reader()?).map_err(damaged)?;
    let all = book.sheets_metadata().to_vec();
    if all.len() > MOST_SHEETS {
        return Err(too_large(path));
    }
    let names = || all.iter().map(|sheet| sheet.name.as_str());
    if let Some(wanted) = wanted.filter(|&wanted| names().all(|other| other != wanted)) {
        return Err(Error::input(format!("{name} has no sheet `{wanted}`"))
            .remedy(did_you_mean(wanted, names())));
    }
    let several = || {
        Error::input(format!("{name} has several sheets: {}", list(names()))).remedy(format!(
            "name one after the path, as in {name}#{}",
            all[0].name
        ))
    };
    // The first of the sheets whose headings tell most, and whether another's tell as much.
    let mut best: Option<(usize, &str, Chosen)> = None;
    let mut is_tied = false;
    let mut filled = 0;
    for sheet in all.iter().filter(|sheet| {
        wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| {
            wanted == sheet.name
        })
    }) {
        let read = match read_sheet(&mut book, &sheet.name, mark) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            read => read.map_err(damaged)?.ok_or_else(|| too_large(path))?,
        };
        if read.csv.trim().is_empty() {
            continue;
        }
        filled += 1;
        let tiers = [&headings.telling, &headings.all];
        let score = tiers
            .iter()
            .filter(|known| has_heading(&read.csv, known))
            .count();
        match &best {
            Some((top, ..)) if *top >= score => is_tied |= *top == score,
            _ => (best, is_tied) = (Some((score, sheet.name.as_str(), read)), false),
        }
    }
    match best {
        _ if is_tied => Err(several()),
        Some((_, sheet, read)) if filled > 1 => Ok(Chosen {
            warning: Some(format!(
                "of the sheets of {name}, only `{sheet}` has a known heading, and was read."
            )),
            ..read
        }),
        best => Ok(best.map(|(.., read)| read).unwrap_or_default()),
    }
}

fn too_large(path: &Path) -> Error {
    Error::input(format!(
        "{} holds more than {MOST_SHARED_MEGABYTES} MB unpacked beside its sheets, {MOST_MEGABYTES} MB unpacked in \
         all or as CSV, or {MOST_SHEETS} sheets",
        path.display()
    ))
    .remedy("save the table by itself as CSV, or without the columns that are not needed")
}

/// The sizes that an archive declares may be false, so it is unpacked to nowhere first.
fn fits_unpacked(source: impl Source) -> std::result::Result<bool, XlsxError> {
    let mut archive = zip::ZipArchive::new(source)?;
    let mut room = MOST_MEGABYTES << 20;
    let mut shared = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        let is_sheet = part.name_raw().starts_with(b"xl/worksheets/");
        let size = io::copy(&mut part.take(room), &mut io::sink())?;
        room -= size;
        shared += if is_sheet { 0 } else { size };
    }
    Ok(room > 0 && shared <= MOST_SHARED_MEGABYTES << 20)
}

/// Gives nothing if there is too much.
fn read_sheet(
    book: &mut Book<'_>,
    name: &str,
    mark: Option<Decimal>,
) -> std::result::Result<Option<Chosen>, XlsxError> {
    let regions = book.merge_cells_by_sheet_name(name)?.into_iter();
    let mut merged = Vec::from_iter(regions.map(|region| Merged {
        lines: region.start.0 as usize + 1..=region.end.0 as usize + 1,
        columns: region.start.1 as usize..=region.end.1 as usize,
    }));
    merged.sort_by_key(|region| *region.lines.start());
    let mut sheet = Sheet::new(&merged);
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        // A program that writes a workbook may leave its formulas without values, which are not blanks.
        let text = match (&cell.value, &cell.formula) {
            (DataRef::Empty, Some(_)) => "#NOT CALCULATED!".into(),
            (value, _) => spelt(value, mark).replace(['\r', '\n'], " "),
        };
        let line = cell.pos.0 as usize + 1;
        if line < sheet.line() {
            return Err(XlsxError::Unexpected("its rows are out of order"));
        } else if !sheet.put(line, cell.pos.1 as usize, text) {
            return Ok(None);
        }
    }
    let csv = sheet.finish();
    Ok(csv.map(|csv| Chosen {
        csv,
        merged,
        warning: None,
    }))
}

fn spelt(value: &DataRef<'_>, mark: Option<Decimal>) -> String {
    // A fourth decimal keeps 1.431 from being taken for thousands.
    let number = |value: f64| {
        let text = value.to_string();
        if mark == Some(Decimal::Comma) {
            text.replace('.', ",")
        } else if mark.is_none()
            && text
                .split_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3)
        {
            text + "0"
        } else {
            text
        }
    };
    match value {
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) if time.is_duration() || is_hours(time.as_f64()) => {
            format!("{} h", number(24.0 * time.as_f64()))
        }
        DataRef::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(_) => "#DATE!".into(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// A time such as 1:30 is kept as a share of a day. No real date lies within a month of day 0.
fn is_hours(days: f64) -> bool {
    (0.0..31.0).contains(&days)
}
