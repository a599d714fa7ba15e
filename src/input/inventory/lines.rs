//! Refuses registers whose km belong to several lines, and so cannot be compared.

use super::cells::Cells;
use super::register::LINE;
use super::stock::Stock;
use crate::error::{Error, Result};
use crate::input::Span;
use crate::input::csv_table::{Row, Wording, folded};

/// Within this many km, a sector on two lines such as Up and Down is one place.
pub(super) const NEAR: f64 = 1.0;

/// The lines that the rows so far have named.
#[derive(Default)]
pub(super) struct Lines {
    /// The first, with its first row.
    first: Option<(String, Span)>,
    /// If a plain table has a second: its heading for them, and how to word a remedy.
    several: Option<(String, Wording)>,
}

impl Lines {
    /// The row's line as it is compared, which is empty if it names none.
    pub(super) fn of(&mut self, cells: Cells<'_>, row: &Row) -> Result<String> {
        let Some(column) = cells.column(LINE).filter(|_| cells.has_value(row, LINE)) else {
            return Ok(String::new());
        };
        let name = row.cell(column);
        let line = folded(name);
        let (first, span) = self
            .first
            .get_or_insert_with(|| (name.into(), cells.table.span(row)));
        if first == name || folded(first) == line || cells.around.is_network() {
            return Ok(line);
        }
        let heading = &column.heading.text;
        let wording = &cells.table.mapping().wording;
        if cells.register.is_plain {
            self.several
                .get_or_insert_with(|| (heading.clone(), wording.clone()));
            return Ok(line);
        }
        let problem =
            format!("the rows are of several lines, such as `{name:.60}` and `{first:.60}`");
        Err(unjoined(
            cells.table.error(row, problem).at(span),
            heading,
            first,
            wording,
        ))
    }

    /// A warning if a plain table has several lines, unless they put a sector in two places.
    pub(super) fn review(&self, stock: &Stock) -> Result<Option<String>> {
        let (Some((first, _)), Some((heading, wording))) = (&self.first, &self.several) else {
            return Ok(None);
        };
        for (name, sector) in &stock.sectors {
            let named = sector.lines.iter().filter(|(line, _)| !line.is_empty());
            let mut places = Vec::from_iter(
                named.filter_map(|(_, (extent, span))| Some(((*extent)?.middle(), span))),
            );
            places.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let [(low, one), .., (high, other)] = places[..]
                && high - low > NEAR + 1e-9
            {
                let error = Error::input(format!(
                    "`{name}` is at km {low} on one line, and at km {high} on another"
                ));
                return Err(unjoined(error.at(other).at(one), heading, first, wording));
            }
        }
        Ok(Some(format!(
            "the sectors are on several lines, whose km are taken as one axis. If they are not, keep one, with {}.",
            wording.filter(heading, first)
        )))
    }
}

fn unjoined(error: Error, heading: &str, line: &str, wording: &Wording) -> Error {
    error
        .note("the km of two lines cannot be compared without `tracks` that join them")
        .remedy(format!(
            "list the `tracks`, or keep one line, with {}",
            wording.filter(heading, line)
        ))
}
