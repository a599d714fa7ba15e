//! Writes a sheet's cells as CSV, row by row.

use std::collections::BTreeMap;

use super::saved::MOST_MEGABYTES;
use super::workbook::Merged;

const MOST_BYTES: usize = (MOST_MEGABYTES << 20) as usize;

/// Each row keeps its number, so that an error's line is the sheet's row.
pub(super) struct Sheet<'a> {
    csv: String,
    /// The line that `csv` ends on.
    written: usize,
    /// The row that is being gathered, and its cells under their columns.
    line: usize,
    cells: BTreeMap<usize, String>,
    /// The bytes in those cells.
    gathered: usize,
    /// The merged cells that have not begun yet.
    merged: &'a [Merged],
    /// Those that have, under their columns: the last line, and the text.
    running: BTreeMap<usize, (usize, String)>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(merged: &'a [Merged]) -> Self {
        Self {
            csv: String::new(),
            written: 1,
            line: 1,
            cells: BTreeMap::new(),
            gathered: 0,
            merged,
            running: BTreeMap::new(),
        }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Tells whether there is room for it. Lines come in order.
    pub(super) fn put(&mut self, line: usize, column: usize, text: String) -> bool {
        if line > self.line && !self.end_row() {
            return false;
        }
        self.line = line;
        if !text.trim().is_empty() {
            self.gathered += text.len();
            self.cells.insert(column, text);
        }
        self.csv.len() + self.gathered <= MOST_BYTES
    }

    pub(super) fn finish(mut self) -> Option<String> {
        self.end_row().then(|| self.csv + "\n")
    }

    /// A row with nothing of its own stays empty, so a record that is two rows tall counts once.
    fn end_row(&mut self) -> bool {
        if self.cells.is_empty() {
            return true;
        }
        self.fill_merged();
        self.gathered = 0;
        let mut at = 0;
        for (column, cell) in std::mem::take(&mut self.cells) {
            let lines = self.line - self.written;
            if self.csv.len() + lines + column + cell.len() > MOST_BYTES {
                return false;
            }
            self.csv.extend(std::iter::repeat_n('\n', lines));
            self.csv.extend(std::iter::repeat_n(',', column - at));
            if cell.contains([',', '"', ';', '\t']) {
                self.csv += &format!("\"{}\"", cell.replace('"', "\"\""));
            } else {
                self.csv += &cell;
            }
            self.written = self.line;
            at = column;
        }
        true
    }

    fn fill_merged(&mut self) {
        self.running.retain(|_, (last, _)| *last >= self.line);
        for (&column, (_, text)) in &self.running {
            self.cells.insert(column, text.clone());
        }
        let begun = self
            .merged
            .partition_point(|region| *region.lines.start() <= self.line);
        for region in &self.merged[..begun] {
            let column = *region.columns.start();
            if let Some(text) = self
                .cells
                .get(&column)
                .filter(|_| *region.lines.start() == self.line)
            {
                self.running
                    .insert(column, (*region.lines.end(), text.clone()));
            }
        }
        self.merged = &self.merged[begun..];
    }
}
