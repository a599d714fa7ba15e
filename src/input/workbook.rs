//! A sheet of an xlsx workbook as the text of a CSV file, so that one reader serves both.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Reader, SheetVisible, Xlsx, XlsxError};
use unicode_normalization::UnicodeNormalization;

use super::csv_table::{Decimal, has_heading};
use super::decode::{self, Decoded, MOST_MEGABYTES};
use super::{did_you_mean, list};
use crate::error::{Error, Result};

const MOST_UNPACKED_MEGABYTES: u64 = 200;
const MOST_SHEETS: usize = 200;
const MOST_CELLS: usize = 3_000_000;

/// Under their rows and columns, counted from 0.
type Cells = BTreeMap<(u32, u32), String>;

/// Reads a text file or a workbook, as its first bytes show. `book.xlsx#Name` stands for a sheet,
/// and otherwise it is the one that has any of these `headings`. Its numbers are spelt with the
/// `mark` that they will be read by.
pub(crate) fn read_table(path: &Path, headings: &[&str], mark: Option<Decimal>) -> Result<Decoded> {
    let written = path.to_string_lossy();
    let (file, sheet) = match written.rsplit_once('#') {
        Some((file, sheet)) if !path.exists() && Path::new(file).exists() => {
            (Path::new(file), Some(sheet))
        }
        _ => (path, None),
    };
    let bytes = decode::read_bytes(file)?;
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(
            Error::input(format!("{written} is an old or an encrypted workbook"))
                .remedy("save it as xlsx without a password, or as CSV"),
        );
    }
    let mut decoded = match bytes.starts_with(b"PK\x03\x04") || sheet.is_some() {
        true => chosen_sheet(&bytes, sheet, headings, mark, &file.to_string_lossy())?,
        false => decode::text_of(file, &bytes)?,
    };
    // Some systems save an accent apart from its letter, and the name would then match no other.
    decoded.text = decoded.text.nfc().collect();
    Ok(decoded)
}

fn too_large(name: &str) -> Error {
    Error::input(format!("{name} holds more than {MOST_UNPACKED_MEGABYTES} MB unpacked, {MOST_MEGABYTES} MB as CSV, {MOST_SHEETS} sheets or {MOST_CELLS} cells")).remedy("save the table by itself, without the columns that are not needed")
}

fn chosen_sheet(
    bytes: &[u8],
    wanted: Option<&str>,
    headings: &[&str],
    mark: Option<Decimal>,
    name: &str,
) -> Result<Decoded> {
    let damaged = |cause: XlsxError| {
        Error::input(format!(
            "{name} cannot be read as an xlsx workbook: {cause}"
        ))
        .remedy("save it again as xlsx, or as CSV")
    };
    if !fits_unpacked(bytes).map_err(damaged)? {
        return Err(too_large(name));
    }
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let all = book.sheets_metadata().to_vec();
    if all.len() > MOST_SHEETS {
        return Err(too_large(name));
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
    let (mut chosen, mut other, mut filled) = (None, String::new(), 0);
    for sheet in all.iter().filter(|sheet| {
        wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| {
            wanted == sheet.name
        })
    }) {
        let text = match cells(&mut book, &sheet.name, mark) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            found => found
                .map_err(damaged)?
                .as_ref()
                .and_then(to_csv)
                .ok_or_else(|| too_large(name))?,
        };
        filled += usize::from(!text.trim().is_empty());
        if has_heading(&text, headings) {
            if chosen.replace((&sheet.name, text)).is_some() {
                return Err(several());
            }
        } else if !text.trim().is_empty() {
            other = text;
        }
    }
    match chosen {
        Some((sheet, text)) => Ok(Decoded::of(
            text,
            (filled > 1).then(|| {
                format!(
                    "of the sheets of {name}, only `{sheet}` has a known heading, and was read."
                )
            }),
        )),
        None if filled > 1 => Err(several()),
        None => Ok(Decoded::of(other, None)),
    }
}

/// The sizes that an archive declares may be false, so it is unpacked to nowhere first.
fn fits_unpacked(bytes: &[u8]) -> std::result::Result<bool, XlsxError> {
    let (mut archive, mut room) = (
        zip::ZipArchive::new(Cursor::new(bytes))?,
        MOST_UNPACKED_MEGABYTES << 20,
    );
    for index in 0..archive.len() {
        room -= io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())?;
    }
    Ok(room > 0)
}

/// Gives nothing if there is too much.
fn cells(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    mark: Option<Decimal>,
) -> std::result::Result<Option<Cells>, XlsxError> {
    let (mut reader, mut cells, mut size) = (book.worksheet_cells_reader(sheet)?, Cells::new(), 0);
    while let Some(cell) = reader.next_cell()? {
        let text = spelt(cell.get_value(), mark).replace(['\r', '\n'], " ");
        size += text.len() as u64;
        if size > MOST_MEGABYTES << 20 || cells.len() > MOST_CELLS {
            return Ok(None);
        } else if *cell.get_value() != DataRef::Empty {
            cells.insert(cell.get_position(), text);
        }
    }
    drop(reader);
    // A program that writes a workbook may leave its formulas without values, which are not blanks.
    let mut reader = book.worksheet_cells_reader(sheet)?;
    while let Some(formula) = reader.next_formula()? {
        if cells.len() > MOST_CELLS {
            return Ok(None);
        } else if !formula.get_value().is_empty() {
            cells
                .entry(formula.get_position())
                .or_insert_with(|| "#NOT CALCULATED!".into());
        }
    }
    cells.retain(|_, text| !text.trim().is_empty());
    Ok(Some(cells))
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
        DataRef::DateTime(time) if time.is_duration() => {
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

/// Each row keeps its number, so that an error's line is the sheet's row.
fn to_csv(cells: &Cells) -> Option<String> {
    let (mut text, mut at) = (String::new(), (0, 0));
    for (&(row, column), cell) in cells {
        let gaps = [
            ("\n", row - at.0),
            (",", if row > at.0 { column } else { column - at.1 }),
        ];
        if text.len() as u64 + u64::from(gaps[0].1) + u64::from(gaps[1].1) > MOST_MEGABYTES << 20 {
            return None;
        }
        text.extend(gaps.map(|(gap, count)| gap.repeat(count as usize)));
        text += &if cell.contains([',', '"', ';', '\t']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell.clone()
        };
        at = (row, column);
    }
    Some(text + "\n")
}
