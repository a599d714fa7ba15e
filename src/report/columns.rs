//! Aligned columns for a terminal.

use unicode_width::UnicodeWidthStr;

use crate::error::printable;

/// A line for each row. The columns numbered in `flush_right` are set to the right.
pub(crate) fn align(rows: &[Vec<String>], indent: &str, flush_right: &[usize]) -> String {
    let rows: Vec<Vec<String>> = rows
        .iter()
        .map(|row| row.iter().map(|cell| printable(cell)).collect())
        .collect();
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widest = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell: &String| cell.width())
            .max()
    };
    let widths: Vec<usize> = (0..columns).filter_map(widest).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if flush_right.contains(&column) {
                padding + cell
            } else {
                format!("{cell}{padding}")
            }
        });
        format!(
            "{indent}{}\n",
            cells.collect::<Vec<_>>().join("  ").trim_end()
        )
    };
    rows.iter().map(line).collect()
}
