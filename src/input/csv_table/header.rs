//! Finds a table's separator and header, and tells which column is which.

use super::{CsvTable, Row, rows};
use crate::error::{Error, Result};
use crate::input::units::unit_named;
use crate::input::{Span, closest, list};

const MOST_TITLE_ROWS: usize = 50;

pub(crate) struct Column {
    pub(crate) name: String,
    /// What the heading gives in brackets, or as a last word that is a unit of time.
    pub(crate) unit: Option<String>,
    pub(super) index: usize,
}

/// The header is the first of the rows that hold the most known names, by any separator.
pub(super) fn find(text: &Span, known: &[&str]) -> Result<(u8, Row)> {
    let score = |row: &Row| {
        let headings = || row.cells.iter().take(1000);
        let exact = headings()
            .filter(|heading| meant(heading, known).is_some())
            .count();
        let near =
            headings().any(|heading| closest(&split(heading).0, known.iter().copied()).is_some());
        (exact, near, row.cells.len() > 1)
    };
    // A single column is split by semicolons, which leaves its decimal commas whole.
    let best = [b';', b'\t', b',']
        .into_iter()
        .flat_map(|delimiter| {
            rows(text.as_str(), delimiter)
                .take(MOST_TITLE_ROWS)
                .map(move |row| (delimiter, row))
        })
        .min_by_key(|(_, row)| (std::cmp::Reverse(score(row)), row.range.start));
    let remedy = format!(
        "start with a row of headings, separated by commas, semicolons or tabs, from {}",
        list(known.iter().copied())
    );
    match best {
        None => Err(Error::input(format!("{} is empty", text.source_name())).remedy(remedy)),
        Some((_, row)) if matches!(score(&row), (0, false, _)) => {
            Err(Error::input("no row names a known column")
                .at(&text.part(row.range))
                .remedy(remedy))
        }
        Some(found) => Ok(found),
    }
}

/// Whether some row near the top of a text separated by commas has one of the `known` names.
pub(crate) fn has_heading(text: &str, known: &[&str]) -> bool {
    rows(text, b',').take(MOST_TITLE_ROWS).any(|row| {
        row.cells
            .iter()
            .take(1000)
            .any(|heading| meant(heading, known).is_some())
    })
}

impl CsvTable {
    pub(super) fn name_columns(&mut self, known: &[&str]) -> Result<()> {
        for (index, heading) in self.header.cells.iter().enumerate() {
            let Some(name) = meant(heading, known) else {
                continue;
            };
            if self.column(name).is_some() {
                return Err(self
                    .header_error(format!("there are two `{name}` columns"))
                    .remedy("remove or rename one"));
            }
            self.columns.push(Column {
                name: name.into(),
                unit: split(heading).1,
                index,
            });
        }
        let missing = || {
            known
                .iter()
                .copied()
                .filter(|name| self.column(name).is_none())
        };
        for heading in self.ignored() {
            if let Some(name) = closest(&split(heading).0, missing()) {
                return Err(self.header_error(format!("the column `{heading:.60}` is unknown")).remedy(format!(
                    "did you mean `{name}`? If not, remove the column or give it a name unlike that"
                )));
            }
        }
        if self.ignored().next().is_some() {
            let warning = format!(
                "these columns of {} are ignored: {}.",
                self.text.source_name(),
                list(self.ignored())
            );
            self.warnings.push(warning);
        }
        Ok(())
    }

    /// The headings of the columns that are not known.
    pub(crate) fn ignored(&self) -> impl Iterator<Item = &str> {
        (self.header.cells.iter().enumerate())
            .filter(|&(index, heading)| {
                !heading.is_empty() && self.columns.iter().all(|column| column.index != index)
            })
            .map(|(_, heading)| heading)
    }
}

/// A name may end in its unit, as `demand_mw` does, and then `Demand (MW)` means it.
fn meant<'k>(heading: &str, known: &[&'k str]) -> Option<&'k str> {
    let (name, unit) = split(heading);
    let with_unit = name.clone() + &letters(&unit.unwrap_or_default());
    let exact = known.iter().find(|known| **known == heading);
    exact
        .or_else(|| {
            known
                .iter()
                .find(|known| [&name, &with_unit].contains(&&letters(known)))
        })
        .copied()
}

/// Without case, spaces and marks, so that `Track circuit` is `track_circuit`.
pub(crate) fn letters(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// A heading's letters and digits in lower case, and its unit.
fn split(heading: &str) -> (String, Option<String>) {
    let heading = heading.to_lowercase();
    let (name, bracketed) = heading.split_once(['(', '[']).unwrap_or((&heading, ""));
    let mut words: Vec<&str> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let unit = match (bracketed.trim_end_matches([')', ']']).trim(), &words[..]) {
        ("", [_, .., last]) if unit_named(last).is_ok() => words.pop(),
        ("", _) => None,
        (unit, _) => Some(unit),
    };
    (words.concat(), unit.map(String::from))
}
