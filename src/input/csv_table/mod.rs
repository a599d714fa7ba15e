//! Tables, as people and spreadsheets save them.

mod date;
mod header;
mod number;

use std::ops::Range;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord, Trim};
use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

pub(crate) use self::date::{DateOrder, parse_date};
pub(crate) use self::header::{Column, has_heading, letters};
pub(super) use self::number::in_a_scenario;
pub(crate) use self::number::{Decimal, split_number};
use super::Span;
use super::units::Misread;
use super::workbook::read_table;
use crate::error::{Error, Result};

const SUMMARIES: [&str; 11] = [
    "total", "totals", "subtotal", "sum", "mean", "average", "summe", "gesamt", "somme", "totale",
    "totaal",
];

pub(crate) struct CsvTable {
    text: Span,
    delimiter: u8,
    header: Row,
    columns: Vec<Column>,
    /// The decimal mark that [`number`](Self::number) goes by, if it is known.
    pub(crate) mark: Option<Decimal>,
    pub(crate) warnings: Vec<String>,
}

/// A row with something in it.
pub(crate) struct Row {
    range: Range<usize>,
    cells: StringRecord,
}

impl Row {
    /// Empty if the row stops short of the column.
    pub(crate) fn cell(&self, column: &Column) -> &str {
        self.cells.get(column.index).unwrap_or_default().trim()
    }
}

impl CsvTable {
    /// Reads a table whose header holds some of the `known` names. Other columns are ignored with a
    /// warning, unless they look like a slip for one of those.
    pub(crate) fn read(path: &Path, known: &[&str], mark: Option<Decimal>) -> Result<Self> {
        let decoded = read_table(path, known, mark)?;
        let mut table = Self::of(Span::of_lines(path, &decoded.text), known)?;
        table.warnings.splice(..0, decoded.warning);
        Ok(table)
    }

    /// The same, from a file's text.
    pub(crate) fn of(text: Span, known: &[&str]) -> Result<Self> {
        let (delimiter, header) = header::find(&text, known)?;
        let mut table = Self {
            text,
            delimiter,
            header,
            columns: Vec::new(),
            mark: None,
            warnings: Vec::new(),
        };
        table.name_columns(known)?;
        table.check_rows()?;
        Ok(table)
    }

    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// The rows below the header. They are parsed afresh, so that only the text is held.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row> {
        rows(self.text.as_str(), self.delimiter)
            .skip_while(|row| row.range.start <= self.header.range.start)
    }

    /// The cells of those of the named columns that the table has.
    pub(crate) fn cells(&self, names: &[&str]) -> impl Iterator<Item = String> {
        let columns: Vec<_> = names.iter().filter_map(|name| self.column(name)).collect();
        self.rows().flat_map(move |row| {
            Vec::from_iter(columns.iter().map(|column| row.cell(column).to_owned()))
        })
    }

    /// Counts from the top of the file, so it is for messages and not for every row.
    pub(crate) fn line(&self, row: &Row) -> usize {
        self.text.as_str()[..row.range.start].matches('\n').count() + 1
    }

    pub(crate) fn header_error(&self, problem: impl Into<String>) -> Error {
        self.error(&self.header, problem)
    }

    pub(crate) fn error(&self, row: &Row, problem: impl Into<String>) -> Error {
        Error::input(problem).at(&self.span(row))
    }

    pub(crate) fn span(&self, row: &Row) -> Span {
        self.text.part(row.range.clone())
    }

    /// Reads a cell with `parse`, whose complaint becomes an error at the row. None if it is empty.
    pub(crate) fn parse<T>(
        &self,
        row: &Row,
        name: &str,
        parse: impl FnOnce(&str) -> std::result::Result<T, Misread>,
    ) -> Result<Option<T>> {
        let cell = self.column(name).map_or("", |column| row.cell(column));
        let parsed = (!cell.is_empty()).then(|| parse(cell)).transpose();
        parsed.map_err(|Misread { problem, remedy }| {
            self.error(row, format!("`{name}` is \"{cell:.60}\", which {problem}"))
                .remedy(remedy)
        })
    }

    /// A value that the row must have.
    pub(crate) fn given<T>(&self, row: &Row, name: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.error(row, format!("this row has no `{name}`"))
                .remedy("fill it in, or remove the row")
        })
    }

    /// A cell that names something.
    pub(crate) fn name<'r>(&self, row: &'r Row, column: &str) -> Result<&'r str> {
        let cell = self.column(column).map(|column| row.cell(column));
        if cell.is_some_and(|cell| cell.contains(char::is_control)) {
            return Err(self
                .error(
                    row,
                    format!("`{column}` holds a line break, a tab or another control character"),
                )
                .remedy("write the name on one line"));
        } else if cell.is_some_and(|cell| {
            cell == "#N/A" || (cell.starts_with('#') && cell.ends_with(['!', '?']))
        }) {
            return Err(self
                .error(
                    row,
                    format!("`{column}` is a spreadsheet's error, and not a name"),
                )
                .remedy("mend the formula, and save the sheet again"));
        }
        self.given(row, column, cell.filter(|cell| !cell.is_empty()))
    }

    /// For a column that groups the rows, where a second spelling would silently make a second group.
    pub(crate) fn refuse_other_spellings(&self, name: &str) -> Result<()> {
        let Some(column) = self.column(name) else {
            return Ok(());
        };
        let mut seen = IndexMap::new();
        for row in self.rows().filter(|row| !row.cell(column).is_empty()) {
            let spelling = self.name(&row, name)?;
            let plain = String::from_iter(
                spelling
                    .trim_end_matches('.')
                    .nfkc()
                    .filter(|letter| !letter.is_whitespace()),
            )
            .to_lowercase();
            let (first, span) = seen
                .entry(plain)
                .or_insert_with(|| (spelling.to_owned(), self.span(&row)));
            if first != spelling {
                return Err(self
                    .error(
                        &row,
                        format!("`{spelling:.60}` and `{first:.60}` look like the same `{name}`"),
                    )
                    .at(span)
                    .remedy("give it one spelling, or make the two names differ more"));
            }
        }
        Ok(())
    }

    /// Refuses the rows that would otherwise be misread without a sign.
    fn check_rows(&mut self) -> Result<()> {
        let mut folded = None;
        for row in self.rows() {
            let raw = &self.text.as_str()[row.range.clone()];
            if let Some(end) = raw.find('\n') {
                if raw.matches('"').count() % 2 == 1 {
                    return Err(Error::input("a quotation mark is never closed")
                        .at(&self.text.part(row.range.start..row.range.start + end))
                        .remedy("close it, or remove it"));
                }
                folded = folded.or_else(|| Some(self.line(&row)));
            }
            if row
                .cells
                .iter()
                .skip(self.header.cells.len())
                .any(|cell| !cell.is_empty())
            {
                return Err(self.error(&row, "this row has more cells than the header").remedy(
                    "give every column a heading, and put quotation marks around a cell that holds the separator",
                ));
            }
            let label = row
                .cells
                .iter()
                .find(|cell| !cell.is_empty())
                .unwrap_or_default();
            let label = label.trim_end_matches(':').to_lowercase();
            if SUMMARIES.contains(&label.as_str()) || label.ends_with(" total") {
                return Err(self
                    .error(&row, "this row looks like a summary of the others")
                    .remedy("remove it"));
            }
        }
        self.warnings.extend(folded.map(|line| {
            format!("{}:{line} has a quoted cell that runs over several lines, which were read as one row.", self.text.source_name())
        }));
        Ok(())
    }
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes());
    let all = std::iter::from_fn(move || {
        let (start, mut cells) = (reader.position().byte() as usize, StringRecord::new());
        // Text in memory, with rows of any length, leaves nothing that could fail.
        reader.read_record(&mut cells).ok().filter(|&more| more)?;
        let raw = text.get(start..reader.position().byte() as usize)?;
        let start = start + raw.len() - raw.trim_start_matches('\n').len();
        let range = start..start + raw.trim_matches('\n').len();
        Some(Row { range, cells })
    });
    // A table that was pasted from Markdown keeps its fences.
    all.filter(|row| {
        row.cells.iter().any(|cell| !cell.is_empty()) && !row.cells[0].starts_with("```")
    })
}

/// The one thing that all of `signs` point to, if there is one.
fn unanimous<T: PartialEq>(mut signs: impl Iterator<Item = T>) -> Option<T> {
    let first = signs.next()?;
    signs.all(|sign| sign == first).then_some(first)
}
