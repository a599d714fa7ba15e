//! Keeps the sectors of one name on two lines apart, where tracks join the lines.

use indexmap::IndexMap;

use super::cells::Cells;
use super::lines::NEAR;
use super::register::LINE;
use crate::error::Result;
use crate::input::csv_table::{Row, folded, skeleton};

/// Under each name as it is compared, its lines likewise, each with its spelling and a km on it.
#[derive(Default)]
pub(super) struct Namesakes(IndexMap<String, IndexMap<String, (String, Option<f64>)>>);

fn line<'r>(cells: Cells<'_>, row: &'r Row) -> Option<&'r str> {
    let column = cells.column(LINE).filter(|_| cells.has_value(row, LINE))?;
    Some(row.cell(column))
}

impl Namesakes {
    pub(super) fn note(&mut self, cells: Cells<'_>, row: &Row, name: &str, km: Option<f64>) {
        if let Some(line) = line(cells, row) {
            let lines = self.0.entry(skeleton(name)).or_default();
            lines
                .entry(folded(line))
                .or_insert_with(|| (line.into(), km));
        }
    }

    /// Once every row is noted. In a plain table, lines such as Up and Down share a sector that lies alike on them.
    pub(super) fn settle(&mut self, is_plain: bool) {
        self.0.retain(|_, lines| {
            let kms = || lines.values().filter_map(|&(_, km)| km);
            let spread = kms().fold(f64::MIN, f64::max) - kms().fold(f64::MAX, f64::min);
            lines.len() > 1 && (!is_plain || spread > NEAR)
        });
    }

    /// `NAME (LINE)`, if the name is on several.
    pub(super) fn qualified(&self, cells: Cells<'_>, row: &Row, name: String) -> Result<String> {
        let Some(lines) = Some(&self.0)
            .filter(|all| !all.is_empty())
            .and_then(|all| all.get(&skeleton(&name)))
        else {
            return Ok(name);
        };
        match line(cells, row).and_then(|line| lines.get(&folded(line))) {
            Some((line, _)) => Ok(format!("{name} ({line})")),
            None => Err(cells
                .table
                .error(
                    row,
                    format!("`{name}` is on several lines, and this row names none"),
                )
                .remedy(format!(
                    "give it a `line`, or call the sector `{name} ({})`",
                    lines[0].0
                ))),
        }
    }
}
