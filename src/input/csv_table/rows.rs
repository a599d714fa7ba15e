//! Splits a text into rows as it streams by, each with its line and its own text for errors.

use std::io::{self, Read};

use csv::{ReaderBuilder, StringRecord};

use super::Column;

/// Beyond this a row is taken for a quotation mark that was never closed.
const LONGEST_ROW: usize = 16 << 20;

/// A row with something in it.
pub(crate) struct Row {
    /// The line that it starts on, from 1.
    pub(crate) line: usize,
    pub(super) text: String,
    cells: StringRecord,
}

impl Row {
    /// Empty if the row stops short of the column.
    pub(crate) fn cell(&self, column: &Column) -> &str {
        self.at(column.index)
    }

    pub(crate) fn at(&self, index: usize) -> &str {
        self.cells.get(index).unwrap_or_default().trim()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(str::trim)
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }
}

pub(super) struct Rows<P> {
    reader: csv::Reader<Tape<P>>,
    line: usize,
}

impl<P: Iterator<Item = io::Result<String>>> Rows<P> {
    pub(super) fn new(pieces: P, delimiter: u8) -> Self {
        let tape = Tape {
            pieces,
            text: String::new(),
            taken: 0,
            given: 0,
        };
        let mut builder = ReaderBuilder::new();
        builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true);
        Self {
            reader: builder.from_reader(tape),
            line: 1,
        }
    }

    fn read(&mut self) -> io::Result<Option<Row>> {
        let start = self.reader.position().byte();
        let mut cells = StringRecord::new();
        match self.reader.read_record(&mut cells) {
            Ok(true) => {}
            Ok(false) => return Ok(None),
            Err(cause) => return Err(io::Error::other(format!("at line {}, {cause}", self.line))),
        }
        let length = self.reader.position().byte() - start;
        let text = self.reader.get_mut().take_text(length as usize);
        let line = self.line + text.len() - text.trim_start_matches('\n').len();
        self.line += text.matches('\n').count();
        Ok(Some(Row {
            line,
            text: text.trim_matches('\n').into(),
            cells,
        }))
    }
}

impl<P: Iterator<Item = io::Result<String>>> Iterator for Rows<P> {
    type Item = io::Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        // A table that was pasted from Markdown keeps its fences.
        let is_filler = |row: &Row| row.cells().all(str::is_empty) || row.at(0).starts_with("```");
        std::iter::from_fn(|| self.read().transpose())
            .find(|row| !row.as_ref().is_ok_and(is_filler))
    }
}

/// Keeps the text that the parser has been given, until its row is taken.
struct Tape<P> {
    pieces: P,
    text: String,
    taken: usize,
    given: usize,
}

impl<P> Tape<P> {
    fn take_text(&mut self, length: usize) -> &str {
        self.taken += length;
        &self.text[self.taken - length..self.taken]
    }
}

impl<P: Iterator<Item = io::Result<String>>> Read for Tape<P> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() {
            self.text.drain(..self.taken);
            self.given -= std::mem::take(&mut self.taken);
            if self.text.len() > LONGEST_ROW {
                return Err(io::Error::other(
                    "a row runs on for over 16 MB, as if a quotation mark were never closed",
                ));
            }
            match self.pieces.next() {
                Some(piece) => self.text += &piece?,
                None => break,
            }
        }
        let length = (&self.text.as_bytes()[self.given..]).read(buffer)?;
        self.given += length;
        Ok(length)
    }
}
