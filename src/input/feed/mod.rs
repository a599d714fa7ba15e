//! The files of a GTFS feed, zipped or in a folder, read for a few of their columns.

mod records;

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use zip::ZipArchive;

use self::records::Records;
use super::csv_table::TableText;
use super::decode::cannot_read;
use super::{Data, Field, Span};
use crate::error::{Error, Result};

/// Those that are read. No other is opened, whatever it holds.
pub(crate) const FILES: [&str; 7] = [
    "stops.txt",
    "routes.txt",
    "trips.txt",
    "stop_times.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
];
/// Of each of them, unpacked.
const MOST_MEGABYTES: u64 = 1000;

pub(crate) struct Feed {
    path: PathBuf,
    /// Where the scenario names it.
    pub(crate) span: Span,
    files: Files,
    pub(crate) warnings: Vec<String>,
}

enum Files {
    Zipped(Arc<TableText>),
    Loose(Vec<(&'static str, Arc<TableText>)>),
}

/// A row, with the columns that were asked for.
pub(crate) struct FeedRow<'a> {
    records: &'a Records<'a>,
    file: &'a str,
    names: &'a [&'a str],
    columns: &'a [Option<usize>],
    has_guessed: &'a Cell<bool>,
}

impl FeedRow<'_> {
    pub(crate) fn line(&self) -> usize {
        self.records.line
    }

    /// Empty if the file lacks the column. Each cell is decoded by itself, so a bad byte elsewhere does no harm.
    pub(crate) fn cell(&self, name: &str) -> Cow<'_, str> {
        let asked = self.names.iter().position(|other| *other == name);
        let column = self.columns[asked.expect("a column is asked for before it is read")];
        let bytes = column.map_or(&[][..], |column| self.records.cell(column));
        str::from_utf8(bytes).map_or_else(
            |_| {
                self.has_guessed.set(true);
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            },
            |text| text.trim().into(),
        )
    }

    /// An error that reads "`name` is "cell", which `problem`".
    pub(crate) fn error(&self, name: &str, problem: &str) -> Error {
        let text = String::from_utf8_lossy(&self.records.text);
        Error::input(format!(
            "`{name}` is \"{:.60}\", which {problem}",
            self.cell(name)
        ))
        .at(&Span::excerpt(self.file, text.trim_end(), self.line()))
    }
}

impl Feed {
    /// `field` holds its path.
    pub(crate) fn open(field: &Field<'_>, data: &mut Data) -> Result<Self> {
        let written = field.text()?;
        let path = data.path_of(written);
        let files = if path.is_dir() {
            let folder = written.trim_end_matches(['/', '\\']);
            let present = FILES.into_iter().filter(|file| path.join(file).exists());
            let open = |file| Ok((file, data.bytes(&format!("{folder}/{file}"), field.span())?));
            Files::Loose(present.map(open).collect::<Result<_>>()?)
        } else {
            Files::Zipped(data.bytes(written, field.span())?)
        };
        Ok(Self {
            path,
            span: field.span().clone(),
            files,
            warnings: Vec::new(),
        })
    }

    /// What errors call one of its files.
    pub(crate) fn name_of(&self, file: &str) -> String {
        self.path.join(file).display().to_string()
    }

    pub(crate) fn lacks(&self, file: &str) -> Error {
        Error::input(format!(
            "the feed {} has no {file}, or an empty one",
            self.path.display()
        ))
        .at(&self.span)
        .remedy("name a GTFS feed: its zip file, or the folder that holds stops.txt")
    }

    /// Hands over each row of a file, which must have the first so many of the columns with these `names`.
    /// Tells whether there is such a file.
    pub(crate) fn read(
        &mut self,
        file: &str,
        names: &[&str],
        required: usize,
        each: &mut dyn FnMut(&FeedRow<'_>) -> Result<()>,
    ) -> Result<bool> {
        let name = self.name_of(file);
        let unreadable = |cause: io::Error| cannot_read(Path::new(&name), &cause).at(&self.span);
        let has_guessed = Cell::new(false);
        let found = self.with_file(file, &mut |source| {
            let mut records = Records::new(decoded(source).map_err(unreadable)?);
            if !records.advance().map_err(unreadable)? {
                return Ok(false);
            }
            let columns = columns(&records, &name, names, required)?;
            while records.advance().map_err(unreadable)? {
                each(&FeedRow {
                    records: &records,
                    file: &name,
                    names,
                    columns: &columns,
                    has_guessed: &has_guessed,
                })?;
            }
            Ok(true)
        })?;
        if has_guessed.get() {
            self.warnings.push(format!(
                "{name} is not all UTF-8, and the rest was read as Windows-1252. If names look wrong, save it as UTF-8."
            ));
        }
        Ok(found)
    }

    fn with_file(
        &self,
        file: &str,
        read: &mut dyn FnMut(&mut dyn Read) -> Result<bool>,
    ) -> Result<bool> {
        let unreadable = |cause| cannot_read(&self.path, &cause).at(&self.span);
        let zipped = match &self.files {
            Files::Zipped(zipped) => zipped,
            Files::Loose(files) => {
                let Some((_, text)) = files.iter().find(|(name, _)| *name == file) else {
                    return Ok(false);
                };
                return read(&mut text.bytes().map_err(unreadable)?);
            }
        };
        let damaged = |cause| {
            Error::input(format!("cannot unpack {}: {cause}", self.path.display()))
                .at(&self.span)
                .remedy("download the feed again, or unpack it and name its folder")
        };
        let mut archive = ZipArchive::new(zipped.bytes().map_err(unreadable)?).map_err(damaged)?;
        let mut found = Vec::new();
        for index in 0..archive.len() {
            let part = archive.by_index_raw(index).map_err(damaged)?;
            // Some operators zip the folder, and not its files.
            let path = Vec::from_iter(part.name_raw().split(|byte| matches!(byte, b'/' | b'\\')));
            if path[path.len() - 1].eq_ignore_ascii_case(file.as_bytes()) {
                found.push((path.len(), index));
            }
        }
        found.sort_unstable();
        let index = match found[..] {
            [] => return Ok(false),
            [(depth, _), (next, _), ..] if depth == next => {
                return Err(
                    Error::input(format!("{} holds several feeds", self.path.display()))
                        .at(&self.span)
                        .remedy("unpack it, and name the folder of one"),
                );
            }
            [(_, index), ..] => index,
        };
        let too_large = || {
            Error::input(format!(
                "{} unpacks to more than {MOST_MEGABYTES} MB",
                self.name_of(file)
            ))
            .at(&self.span)
            .remedy("cut the feed down to its rail routes, or to one region")
        };
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > MOST_MEGABYTES << 20 {
            return Err(too_large());
        }
        // The size that an archive declares may be false.
        let mut within_limit = part.take((MOST_MEGABYTES << 20) + 1);
        let outcome = read(&mut within_limit);
        if within_limit.limit() == 0 {
            Err(too_large())
        } else {
            outcome
        }
    }
}

/// Without a byte order mark, and no longer in UTF-16 if it was.
fn decoded<'a>(source: &'a mut dyn Read) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    source.take(3).read_to_end(&mut start)?;
    match Encoding::for_bom(&start) {
        Some((encoding, _)) if encoding != UTF_8 => {
            source.read_to_end(&mut start)?;
            let text = encoding.decode(&start).0.into_owned();
            return Ok(Box::new(Cursor::new(text.into_bytes())));
        }
        Some(_) => start.clear(),
        None => {}
    }
    Ok(Box::new(BufReader::with_capacity(
        1 << 16,
        Cursor::new(start).chain(source),
    )))
}

fn columns(
    header: &Records<'_>,
    file: &str,
    names: &[&str],
    required: usize,
) -> Result<Vec<Option<usize>>> {
    let column = |name: &&str| {
        (0..header.width())
            .find(|&column| header.cell(column).eq_ignore_ascii_case(name.as_bytes()))
    };
    let columns = Vec::from_iter(names.iter().map(column));
    match columns[..required].iter().position(Option::is_none) {
        Some(missing) => {
            let text = String::from_utf8_lossy(&header.text);
            Err(
                Error::input(format!("this file has no `{}` column", names[missing]))
                    .at(&Span::excerpt(file, text.trim_end(), header.line))
                    .remedy("GTFS requires it, so ask the operator for a mended feed"),
            )
        }
        None => Ok(columns),
    }
}
