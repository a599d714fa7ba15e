//! Columns such as `hazard.switch`, which hold that key of each sector.

use super::cells::Cells;
use super::stock::Sector;
use crate::error::Result;
use crate::input::csv_table::{Header, Holds, Role, Row};

const PREFIX: &str = "hazard.";
/// These help to tell the header from the rows.
pub(super) const USUAL: [Role<'static>; 2] = [
    Role::new("hazard.otherwise", Holds::Number),
    Role::new("hazard.uncertainty.failures", Holds::Number),
];

/// A heading must spell the key exactly, so that no register's own `Hazard class` is taken for one.
pub(super) fn roles(header: &Header) -> Vec<String> {
    let mapped = header.mapping.columns.keys().map(String::as_str);
    let names = header.free_headings().chain(mapped);
    names
        .filter(|name| name.starts_with(PREFIX))
        .map(String::from)
        .collect()
}

pub(super) fn columns(cells: Cells<'_>) -> impl Iterator<Item = &str> {
    cells.table.roles().filter(|role| role.starts_with(PREFIX))
}

pub(super) fn add(cells: Cells<'_>, row: &Row, sector: &mut Sector) -> Result<()> {
    for key in columns(cells) {
        let Some(value) = cells.table.number(row, key)? else {
            continue;
        };
        let (first, span) = sector
            .hazards
            .entry(key.into())
            .or_insert_with(|| (value, cells.table.span(row)));
        if *first != value {
            return Err(cells
                .table
                .error(
                    row,
                    format!("an earlier row gives this sector another `{key}`"),
                )
                .at(span)
                .remedy("give it one value, and leave the other cells empty"));
        }
    }
    Ok(())
}
