//! Tables, as people and spreadsheets save them.
//!
//! A file becomes a [`TableText`], which is decoded as it streams by. Its [`Header`] is found, and a
//! [`Mapping`] and the known headings give columns their [`Role`]s. One pass surveys the rows, and
//! the caller then makes its own.

mod clock;
mod date;
mod filter;
mod header;
mod heading;
mod mapping;
mod number;
mod pieces;
mod role;
mod rows;
mod saved;
mod sheet;
mod spare;
mod survey;
mod text;
mod workbook;

use indexmap::IndexMap;

pub(crate) use self::clock::Clock;
pub use self::date::DateOrder;
pub(crate) use self::date::{Dated, time_of_day, today};
use self::filter::Filter;
pub(crate) use self::header::{Column, Header};
pub(crate) use self::heading::{Heading, folded, is_missing, letters, near_misses, skeleton};
pub(crate) use self::mapping::{Known, MAPPING_KEYS, Mapping, Wording, as_cell};
pub use self::number::Decimal;
pub(crate) use self::number::MINUSES;
pub(crate) use self::role::{Holds, Role};
pub(crate) use self::rows::Row;
use self::rows::Rows;
pub(crate) use self::spare::Spare;
pub(crate) use self::survey::is_summary;
pub(crate) use self::text::TableText;
use super::Span;
use super::units::Misread;
use crate::error::{Error, Result};

const MAP_ALL: &str =
    "map every column that matters: with any mapping, the rest are passed over in silence";

pub(crate) struct CsvTable {
    header: Header,
    /// The last line of the header, whose cells may be merged down several.
    header_end: usize,
    columns: Vec<Column>,
    filters: Vec<Filter>,
    spares: Vec<Spare>,
    pub(crate) rows_read: u64,
    /// By the filters.
    pub(crate) rows_kept: u64,
    pub(crate) warnings: Vec<String>,
}

impl CsvTable {
    /// A heading that could mean two of the `roles` has the first.
    pub(crate) fn new(header: Header, roles: &[Role<'_>]) -> Result<Self> {
        let columns = header.columns(roles)?;
        let filters = Filter::all(&header)?;
        for heading in &header.mapping.ignored {
            if !header.headings.iter().any(|other| other.is_called(heading)) {
                header.index_of(heading)?;
            }
        }
        let has_role = |index: usize| columns.iter().any(|column| column.index == index);
        let spares = header
            .free()
            .filter(|&(index, _)| {
                !has_role(index) && filters.iter().all(|filter| filter.index != index)
            })
            .map(|(index, heading)| Spare::new(index, heading));
        let header_ends = header
            .text
            .merged
            .iter()
            .filter(|region| {
                region.lines.contains(&header.row.line) && has_role(*region.columns.start())
            })
            .map(|region| *region.lines.end());
        let mut table = Self {
            header_end: header_ends.max().unwrap_or(header.row.line),
            spares: spares.collect(),
            warnings: header.text.warning.iter().cloned().collect(),
            header,
            columns,
            filters,
            rows_read: 0,
            rows_kept: 0,
        };
        table.survey()?;
        table.review_spares(roles)?;
        Ok(table)
    }

    /// For a file that a command names.
    pub(crate) fn header_of(
        path: &std::path::Path,
        roles: &[Role<'_>],
        mapping: Mapping,
    ) -> Result<Header> {
        let text = TableText::open(path, &mapping.headings(roles), mapping.decimal)?;
        Header::find(std::sync::Arc::new(text), roles, mapping)
    }

    pub(crate) fn file(&self) -> String {
        self.header.text.name()
    }

    /// With the decimal mark and the order of dates that the rows show, unless the user gave them.
    pub(crate) fn mapping(&self) -> &Mapping {
        &self.header.mapping
    }

    pub(crate) fn column(&self, role: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// Those that some column has.
    pub(crate) fn roles(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.role.as_str())
    }

    /// The error for a table that lacks a role, or any of several.
    pub(crate) fn missing(&self, roles: &[&str]) -> Error {
        let wanted = roles.join("` or `");
        let example = self.mapping().wording.column(roles[0], "HEADING");
        self.header
            .listing(format!("this table has no `{wanted}` column"))
            .note(MAP_ALL)
            .remedy(format!("say which it is, with {example}"))
    }

    /// Refuses a heading that gives its role's column another unit than one of these.
    pub(crate) fn require_unit(&self, role: &str, units: &[&str]) -> Result<()> {
        let unit = self
            .column(role)
            .and_then(|column| column.heading.unit.as_deref());
        match unit.filter(|unit| !units.contains(unit)) {
            Some(unit) => Err(self
                .header_error(format!("a heading has the unit `{unit}`"))
                .remedy(format!("give `{role}` in {}", units[0]))),
            None => Ok(()),
        }
    }

    /// The rows that are kept. They are read afresh, so that none is held.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Result<Row>> {
        self.all_rows()
            .filter(|row| row.as_ref().map_or(true, |row| self.keeps(row)))
    }

    pub(crate) fn keeps(&self, row: &Row) -> bool {
        self.filters.iter().all(|filter| filter.keeps(row))
    }

    pub(crate) fn all_rows(&self) -> impl Iterator<Item = Result<Row>> {
        let text = &self.header.text;
        let (rows, failure) = match text.pieces() {
            Ok(pieces) => (Some(Rows::new(pieces, self.header.delimiter)), None),
            Err(cause) => (None, Some(Err(cause))),
        };
        failure
            .into_iter()
            .chain(rows.into_iter().flatten())
            .skip_while(|row| row.as_ref().is_ok_and(|row| row.line <= self.header_end))
            .map(|row| row.map_err(|cause| text.unreadable(&cause)))
    }

    pub(crate) fn header_error(&self, problem: impl Into<String>) -> Error {
        self.header.error(problem)
    }

    pub(crate) fn error(&self, row: &Row, problem: impl Into<String>) -> Error {
        self.header.error_at(row, problem)
    }

    pub(crate) fn span(&self, row: &Row) -> Span {
        self.header.span(row)
    }

    /// A role's cell, which is empty if no column has the role.
    pub(crate) fn cell<'r>(&self, row: &'r Row, role: &str) -> Result<&'r str> {
        self.column(role)
            .map_or(Ok(""), |column| self.legible(row, column.index))
    }

    fn legible<'r>(&self, row: &'r Row, index: usize) -> Result<&'r str> {
        let cell = row.at(index);
        if self.header.text.has_lost_letters(cell) {
            return Err(self
                .error(
                    row,
                    format!("some letters of \"{cell:.60}\" cannot be read"),
                )
                .remedy("save the file as UTF-8"));
        }
        Ok(cell)
    }

    /// Reads a cell with `parse`, whose complaint becomes an error at the row. None if it is empty.
    pub(crate) fn parse<T>(
        &self,
        row: &Row,
        role: &str,
        parse: impl FnOnce(&str) -> std::result::Result<T, Misread>,
    ) -> Result<Option<T>> {
        let cell = self.cell(row, role)?;
        let parsed = (!cell.is_empty()).then(|| parse(cell)).transpose();
        parsed.map_err(|Misread { problem, remedy }| {
            self.error(row, format!("`{role}` is \"{cell:.60}\", which {problem}"))
                .remedy(remedy)
        })
    }

    /// A value that the row must have.
    pub(crate) fn given<T>(&self, row: &Row, role: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.error(row, format!("this row has no `{role}`"))
                .remedy("fill it in, or remove the row")
        })
    }

    /// A cell that names something.
    pub(crate) fn name<'r>(&self, row: &'r Row, role: &str) -> Result<&'r str> {
        let cell = self.cell(row, role)?;
        if cell.contains(char::is_control) {
            let problem =
                format!("`{role}` holds a line break, a tab or another control character");
            return Err(self
                .error(row, problem)
                .remedy("write the name on one line"));
        } else if cell == "#N/A" || (cell.starts_with('#') && cell.ends_with(['!', '?'])) {
            let problem = format!("`{role}` is a spreadsheet's error, and not a name");
            return Err(self
                .error(row, problem)
                .remedy("mend the formula, and save the sheet again"));
        }
        self.given(row, role, Some(cell).filter(|cell| !cell.is_empty()))
    }

    /// For a column that groups the rows, where a second spelling would silently make a second group.
    pub(crate) fn refuse_other_spellings(&self, role: &str) -> Result<()> {
        let Some(column) = self.column(role) else {
            return Ok(());
        };
        let mut seen = IndexMap::new();
        for row in self.rows() {
            let row = row?;
            if row.cell(column).is_empty() {
                continue;
            }
            let spelling = self.name(&row, role)?;
            let (first, span) = seen
                .entry(skeleton(spelling))
                .or_insert_with(|| (spelling.to_owned(), self.span(&row)));
            if first != spelling {
                return Err(self.second_spelling(&row, role, first).at(span));
            }
        }
        Ok(())
    }

    pub(crate) fn second_spelling(&self, row: &Row, role: &str, first: &str) -> Error {
        let spelling = self.column(role).map_or("", |column| row.cell(column));
        self.error(
            row,
            format!("`{spelling:.60}` and `{first:.60}` look like the same `{role}`"),
        )
        .remedy("give it one spelling, or make the two names differ more")
    }
}

/// The rows to which something was done, for a warning.
#[derive(Debug, Default)]
pub(crate) struct Noted {
    pub(crate) rows: u64,
    first_line: usize,
}

impl Noted {
    pub(crate) fn add(&mut self, row: &Row) {
        if self.rows == 0 {
            self.first_line = row.line;
        }
        self.rows += 1;
    }

    /// `what` follows "in 3 rows, the first at FILE:7,".
    pub(crate) fn warning(&self, table: &CsvTable, what: &str) -> Option<String> {
        let place = format!("{}:{}", table.file(), self.first_line);
        match self.rows {
            0 => None,
            1 => Some(format!("in 1 row, at {place}, {what}")),
            rows => Some(format!("in {rows} rows, the first at {place}, {what}")),
        }
    }
}
