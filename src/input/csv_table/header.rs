//! Finds a table's separator and header, and tells which column is which.

use std::cmp::Reverse;
use std::sync::Arc;

use super::heading::Heading;
use super::role::Holds;
use super::rows::Rows;
use super::{Mapping, Role, Row, TableText};
use crate::error::{Error, Result};
use crate::input::{Span, closest, did_you_mean};

const MOST_TITLE_ROWS: usize = 50;
const MOST_COLUMNS: usize = 20_000;
/// A row is judged as a header by so many of its cells.
const JUDGED: usize = 1000;
const MOST_SHOWN: usize = 500;

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(super) role: String,
    pub(super) holds: Holds,
    pub(crate) heading: Heading,
    /// Whether the user gave it its role.
    pub(crate) is_mapped: bool,
    pub(crate) index: usize,
}

/// A table of which only the header is known yet.
pub(crate) struct Header {
    pub(super) text: Arc<TableText>,
    pub(crate) mapping: Mapping,
    pub(super) delimiter: u8,
    pub(super) row: Row,
    pub(super) headings: Vec<Heading>,
}

impl Header {
    /// The header is the first of the rows that hold the most known headings, by any separator.
    pub(crate) fn find(text: Arc<TableText>, roles: &[Role<'_>], mapping: Mapping) -> Result<Self> {
        let known = mapping.headings(roles).all;
        let mut candidates = Vec::new();
        // A single column is split by semicolons, which leaves its decimal commas whole.
        for delimiter in *b";\t,|" {
            let pieces = text.pieces().map_err(|cause| text.unreadable(&cause))?;
            let rows = Rows::new(pieces, delimiter)
                .take(MOST_TITLE_ROWS)
                .map_while(std::io::Result::ok);
            let best = rows.min_by_key(|row| Reverse(score(row, &known)));
            candidates.extend(best.map(|row| (delimiter, row)));
        }
        let best = candidates
            .into_iter()
            .min_by_key(|(_, row)| (Reverse(score(row, &known)), row.line));
        let Some((delimiter, row)) = best else {
            return Err(
                Error::input(format!("{} is empty, or is no table", text.name())).remedy(
                    "start with a row of headings, separated by commas, semicolons or tabs",
                ),
            );
        };
        let header = Self {
            headings: row.cells().take(MOST_COLUMNS).map(Heading::new).collect(),
            text,
            mapping,
            delimiter,
            row,
        };
        if header.row.width() > MOST_COLUMNS {
            return Err(header
                .error(format!("this table has more than {MOST_COLUMNS} columns"))
                .remedy("check its separator and its line ends"));
        }
        Ok(header)
    }

    /// Whether a mapping or a heading gives a column this role, by its own name.
    pub(crate) fn has(&self, role: &str) -> bool {
        self.mapping.maps(role) || self.free().any(|(_, heading)| heading.means(role))
    }

    /// The columns that have a role.
    pub(super) fn columns(&self, roles: &[Role<'_>]) -> Result<Vec<Column>> {
        let names = || roles.iter().map(|role| role.name);
        if let Some(unknown) = self
            .mapping
            .columns
            .keys()
            .find(|&given| names().all(|name| name != given))
        {
            return Err(self
                .blaming_the_mapping(Error::input(format!(
                    "`{unknown}` is not a role that a column of {} can have here",
                    self.text.name()
                )))
                .remedy(did_you_mean(unknown, names())));
        }
        let mut columns: Vec<Column> = Vec::new();
        for role in roles {
            let index = match self.mapping.columns.get(role.name) {
                Some(heading) => Some(self.index_of(heading)?),
                None => self.known(role, roles, &columns)?,
            };
            columns.extend(index.map(|index| Column {
                role: role.name.into(),
                holds: role.holds,
                heading: self.headings[index].clone(),
                is_mapped: self.mapping.maps(role.name),
                index,
            }));
        }
        Ok(columns)
    }

    /// The column that has this role by its heading.
    fn known(
        &self,
        role: &Role<'_>,
        roles: &[Role<'_>],
        taken: &[Column],
    ) -> Result<Option<usize>> {
        let is_open = |&(index, heading): &(usize, &Heading)| {
            let is_anothers = roles
                .iter()
                .any(|other| other.name != role.name && other.name == heading.text);
            !is_anothers && taken.iter().all(|column| column.index != index)
        };
        for tier in [&Vec::from_iter(role.names())[..], role.stand_ins] {
            let mut found = self
                .free()
                .filter(|(_, heading)| tier.iter().any(|name| heading.means(name)))
                .filter(is_open);
            match (found.next(), found.next()) {
                (Some((_, one)), Some((_, other))) => {
                    let choice = self.mapping.wording.column(role.name, &one.text);
                    return Err(self
                        .error(format!(
                            "the columns `{}` and `{}` mean the same",
                            one.text, other.text
                        ))
                        .remedy(format!("choose one, as with {choice}")));
                }
                (Some((index, _)), None) => return Ok(Some(index)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub(crate) fn free_headings(&self) -> impl Iterator<Item = &str> {
        self.free().map(|(_, heading)| heading.text.as_str())
    }

    /// The headings that the user has neither mapped nor set aside, each with its place.
    pub(super) fn free(&self) -> impl Iterator<Item = (usize, &Heading)> {
        self.headings.iter().enumerate().filter(|(_, heading)| {
            let mut named = self.mapping.columns.values().chain(&self.mapping.ignored);
            !named.any(|given| heading.is_called(given))
        })
    }

    /// The column that the user means. A near miss is never taken for it.
    pub(super) fn index_of(&self, given: &str) -> Result<usize> {
        let all = || self.headings.iter().enumerate();
        let mut found = Vec::from_iter(all().filter(|(_, heading)| heading.text == given));
        if found.is_empty() {
            found.extend(all().filter(|(_, heading)| heading.is_called(given)));
        }
        let error = match found[..] {
            [(index, _)] => return Ok(index),
            [] => {
                let meant = closest(
                    given,
                    self.headings.iter().map(|heading| heading.text.as_str()),
                );
                self.listing(format!("this table has no column `{given}`"))
                    .remedy(meant.map_or("name one of them".into(), |meant| {
                        format!("did you mean `{meant}`?")
                    }))
            }
            _ => self
                .error(format!("this table has two columns `{given}`"))
                .remedy("remove or rename one"),
        };
        Err(self.blaming_the_mapping(error))
    }

    pub(super) fn blaming_the_mapping(&self, error: Error) -> Error {
        self.mapping.span.iter().fold(error, Error::at)
    }

    /// An error at the header, with a list of the headings.
    pub(super) fn listing(&self, problem: impl Into<String>) -> Error {
        let named = self
            .headings
            .iter()
            .filter(|heading| !heading.text.is_empty());
        let quoted = Vec::from_iter(
            named
                .take(100)
                .map(|heading| format!("`{:.80}`", heading.text)),
        );
        self.error(problem)
            .note(format!("its headings are {}", quoted.join(", ")))
    }

    pub(super) fn error(&self, problem: impl Into<String>) -> Error {
        self.error_at(&self.row, problem)
    }

    pub(super) fn error_at(&self, row: &Row, problem: impl Into<String>) -> Error {
        let error = Error::input(problem).at(&self.span(row));
        self.text
            .encoding_note()
            .into_iter()
            .fold(error, Error::note)
    }

    /// The start of the row's first line.
    pub(super) fn span(&self, row: &Row) -> Span {
        let line = row.text.lines().next().unwrap_or_default();
        Span::excerpt(&self.text.name(), &format!("{line:.MOST_SHOWN$}"), row.line)
    }
}

/// The known headings, then a slip for one, then the cells with words in them.
fn score(row: &Row, known: &[&str]) -> (usize, bool, usize) {
    let headings = Vec::from_iter(row.cells().take(JUDGED).map(Heading::new));
    // An element type may be called by a code such as 12, which any row may hold.
    let is_known = |heading: &&Heading| {
        heading.text.contains(char::is_alphabetic)
            && known
                .iter()
                .any(|name| heading.means(name) || heading.is_called(name))
    };
    match headings.iter().filter(is_known).count() {
        0 => (
            0,
            false,
            row.cells()
                .filter(|cell| cell.contains(char::is_alphabetic))
                .count(),
        ),
        exact => {
            let is_near =
                |heading: &Heading| closest(&heading.name(), known.iter().copied()).is_some();
            (exact, headings.iter().any(is_near), row.width().min(2))
        }
    }
}

/// Whether some row near the top of a text separated by commas has one of the `known` headings.
pub(super) fn has_heading(text: &str, known: &[&str]) -> bool {
    let lines = text.split_inclusive('\n').map(|line| Ok(line.into()));
    let rows = Rows::new(lines, b',').take(MOST_TITLE_ROWS);
    rows.map_while(std::io::Result::ok)
        .any(|row| score(&row, known).0 > 0)
}
