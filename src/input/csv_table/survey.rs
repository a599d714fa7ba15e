//! A first pass over a table's rows, which refuses those that would be misread without a sign, and
//! learns how the others are spelt.

use super::date::date_order_shown;
use super::number::decimal_shown;
use super::role::Holds;
use super::workbook::Merged;
use super::{Column, CsvTable, Decimal, Row};
use crate::error::Result;

const SUMMARIES: [&str; 11] = [
    "total", "totals", "subtotal", "sum", "mean", "average", "summe", "gesamt", "somme", "totale",
    "totaal",
];

/// Whether a row that starts with this `label` would be taken for a sum of the others.
pub(crate) fn is_summary(label: &str) -> bool {
    let label = label.trim_end_matches(':').to_lowercase();
    SUMMARIES.contains(&label.as_str()) || label.ends_with(" total")
}

/// What some cells show, as long as they all show the same.
struct Signs<T> {
    first: Option<T>,
    agree: bool,
}

impl<T: Copy + PartialEq> Signs<T> {
    const NONE: Self = Self {
        first: None,
        agree: true,
    };

    fn add(&mut self, sign: Option<T>) {
        if let Some(sign) = sign {
            self.agree &= *self.first.get_or_insert(sign) == sign;
        }
    }

    fn unanimous(&self) -> Option<T> {
        self.first.filter(|_| self.agree)
    }
}

impl CsvTable {
    pub(super) fn survey(&mut self) -> Result<()> {
        let mut marks = Signs::NONE;
        let mut orders = Signs::NONE;
        let mut has_commas = false;
        let mut first_folded = None;
        let mut filters = std::mem::take(&mut self.filters);
        let mut spares = std::mem::take(&mut self.spares);
        let merged = Vec::from_iter(self.columns.iter().map(|column| self.unshareable(column)));
        let mut read = 0;
        let mut kept = 0;
        for row in self.all_rows() {
            let row = row?;
            self.check_shape(&row)?;
            first_folded = first_folded.or(row.text.contains('\n').then_some(row.line));
            for column in &self.columns {
                let cell = row.cell(column);
                match column.holds {
                    Holds::Number | Holds::Amount => {
                        marks.add(decimal_shown(cell));
                        has_commas |= cell.contains(',');
                    }
                    Holds::Date => orders.add(date_order_shown(cell)),
                    Holds::Name | Holds::Extra => {}
                }
            }
            read += 1;
            let mut is_kept = true;
            for filter in &mut filters {
                if filter.wants_accents() {
                    self.legible(&row, filter.index)?;
                }
                is_kept &= filter.sift(&row);
            }
            if is_kept {
                kept += 1;
                self.refuse_summary(&row)?;
                self.refuse_merged(&row, &merged)?;
                spares.iter_mut().for_each(|spare| spare.sample(&row));
            }
        }
        let is_plain = self.header.delimiter == b',' || self.header.row.width() == 1;
        let implied = (is_plain && !has_commas).then_some(Decimal::Point);
        let mapping = &mut self.header.mapping;
        mapping.decimal = mapping.decimal.or(marks.unanimous()).or(implied);
        mapping.date_order = mapping.date_order.or(orders.unanimous());
        self.filters = filters;
        self.spares = spares;
        self.rows_read = read;
        self.rows_kept = kept;
        self.warnings.extend(first_folded.map(|line| {
            let file = self.header.text.name();
            format!("{file}:{line} has a quoted cell that runs over several lines, which were read as one row.")
        }));
        self.review_filters()
    }

    fn check_shape(&self, row: &Row) -> Result<()> {
        if row.text.contains('\n') && row.text.matches('"').count() % 2 == 1 {
            return Err(self
                .error(row, "a quotation mark is never closed")
                .remedy("close it, or remove it"));
        }
        if row
            .cells()
            .skip(self.header.row.width())
            .any(|cell| !cell.is_empty())
        {
            return Err(self.error(row, "this row has more cells than the header").remedy(
                "give every column a heading, and put quotation marks around a cell that holds the separator",
            ));
        }
        Ok(())
    }

    fn refuse_summary(&self, row: &Row) -> Result<()> {
        let mut filled = row.cells().filter(|cell| !cell.is_empty());
        if !is_summary(filled.next().unwrap_or_default()) {
            return Ok(());
        }
        // In a register as it is published, Somme is a county and Total a siding. A sum has only numbers.
        let has_words = filled.any(|cell| cell.starts_with(char::is_alphabetic));
        if has_words && self.mapping().is_explicit() {
            return Ok(());
        }
        Err(self
            .error(row, "this row looks like a summary of the others")
            .remedy("remove it, or keep only the others with `where`"))
    }

    /// The merged cells in a column that its rows cannot take for their own.
    fn unshareable(&self, column: &Column) -> Vec<&Merged> {
        let is_unshareable = |region: &&Merged| {
            let is_tall = region.lines.start() < region.lines.end();
            let is_anothers = *region.columns.start() != column.index;
            region.columns.contains(&column.index)
                && (is_anothers || (is_tall && column.holds == Holds::Amount))
        };
        self.header
            .text
            .merged
            .iter()
            .filter(is_unshareable)
            .collect()
    }

    fn refuse_merged(&self, row: &Row, merged: &[Vec<&Merged>]) -> Result<()> {
        for (column, regions) in self.columns.iter().zip(merged) {
            let next = regions.partition_point(|region| *region.lines.end() < row.line);
            let Some(region) = regions
                .get(next)
                .filter(|region| region.lines.contains(&row.line))
            else {
                continue;
            };
            let heading = &column.heading.text;
            let problem = if *region.columns.start() != column.index {
                format!(
                    "`{heading}` is merged with the cell to its left, so it has no value of its own"
                )
            } else {
                format!(
                    "`{heading}` is merged over several rows, and could be for each or for all of them"
                )
            };
            return Err(self
                .error(row, problem)
                .remedy("unmerge the cells, and give each its own value"));
        }
        Ok(())
    }

    fn review_filters(&mut self) -> Result<()> {
        let file = self.header.text.name();
        let mut unmet = Vec::from_iter(self.filters.iter().flat_map(super::Filter::unmet));
        if self.rows_kept > 0 || self.rows_read == 0 {
            let warnings = unmet
                .iter()
                .map(|(problem, remedy)| format!("no row of {file} {problem}: {remedy}"));
            self.warnings.extend(warnings);
            let near_misses = self.filters.iter().flat_map(super::Filter::near_misses);
            self.warnings.extend(near_misses.map(|(value, heading)| {
                format!(
                    "rows of {file} with `{value:.60}` under `{heading}` are left out, though that is nearly a \
                     value that is kept. List it too, if it is meant."
                )
            }));
            return Ok(());
        }
        let all = Vec::from_iter(self.filters.iter().map(super::Filter::describe));
        let remedy = unmet.pop().map_or(
            "leave out a heading, since all of them must match".into(),
            |(_, remedy)| remedy,
        );
        let error = self.header_error(format!("no row has {}", all.join(" and ")));
        Err(self.header.blaming_the_mapping(error).remedy(remedy))
    }
}
