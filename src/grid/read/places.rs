//! What the tables of buses and of stations share: unique names, and coordinates.

use std::cmp::Ordering;

use indexmap::IndexMap;

use crate::error::Result;
use crate::input::csv_table::{CsvTable, Holds, Role, Row};
use crate::input::did_you_mean;

pub(super) const BUS: Role<'static> = Role::new("bus", Holds::Name);
pub(super) const ENDS: [Role<'static>; 2] =
    [Role::new("from", Holds::Name), Role::new("to", Holds::Name)];
pub(super) const COORDINATES: [Role<'static>; 4] = [
    Role::new("x", Holds::Number),
    Role::new("y", Holds::Number),
    Role::new("latitude", Holds::Number),
    Role::new("longitude", Holds::Number),
];

#[derive(Clone, Copy)]
pub(super) enum Position {
    Plane([f64; 2]),
    /// Latitude and longitude, in radians.
    Globe([f64; 2]),
}

impl Position {
    pub(super) fn read(table: &CsvTable, row: &Row) -> Result<Option<Self>> {
        let [x, y, latitude, longitude] = COORDINATES.map(|role| table.number(row, role.name));
        match [x?, y?, latitude?, longitude?] {
            [None, None, None, None] => Ok(None),
            [Some(x), Some(y), None, None] => Ok(Some(Self::Plane([x, y]))),
            [None, None, Some(north), Some(east)] if north.abs() <= 90.0 && east.abs() <= 360.0 => {
                Ok(Some(Self::Globe([north, east].map(f64::to_radians))))
            }
            _ => Err(table
                .error(
                    row,
                    "these coordinates are incomplete, mixed or out of range",
                )
                .remedy("give `x` and `y`, or else `latitude` and `longitude` in degrees")),
        }
    }

    /// Something that grows with the distance, if the two are of one sort.
    pub(super) fn remoteness(self, other: Self) -> Option<f64> {
        let haversine = |angle: f64| libm::sin(angle / 2.0).powi(2);
        match (self, other) {
            (Self::Plane(a), Self::Plane(b)) => Some(libm::hypot(a[0] - b[0], a[1] - b[1])),
            (Self::Globe(a), Self::Globe(b)) => Some(
                haversine(a[0] - b[0]) + libm::cos(a[0]) * libm::cos(b[0]) * haversine(a[1] - b[1]),
            ),
            _ => None,
        }
    }
}

/// Whole numbers come first, by their value.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    let number = |name: &str| name.parse::<u64>().unwrap_or(u64::MAX);
    (number(a), a).cmp(&(number(b), b))
}

/// Each row under its name, in the order of the names.
pub(super) fn named_rows(
    table: &CsvTable,
    noun: &str,
    most: usize,
) -> Result<IndexMap<String, Row>> {
    let mut rows = IndexMap::<String, Row>::new();
    for row in table.rows() {
        let row = row?;
        let name = table.name(&row, noun)?.to_owned();
        if let Some(earlier) = rows.get(&name) {
            return Err(table
                .error(&row, format!("the {noun} `{name}` is given twice"))
                .note(format!("it is also on line {}", earlier.line))
                .remedy("remove one row, or rename one"));
        }
        if rows.len() == most {
            return Err(table
                .error(&row, format!("this table has more than {most} rows"))
                .remedy("study a part of the network, or a reduced one"));
        }
        rows.insert(name, row);
    }
    rows.sort_by(|a, _, b, _| natural_order(a, b));
    Ok(rows)
}

/// The place, among `names` in their natural order, of the `noun` that a cell names.
pub(super) fn find<'n, T>(
    table: &CsvTable,
    row: &Row,
    column: &str,
    noun: &str,
    all: &'n [T],
    name_of: fn(&'n T) -> &'n str,
) -> Result<usize> {
    let name = table.name(row, column)?;
    all.binary_search_by(|other| natural_order(name_of(other), name))
        .map_err(|_| {
            table
                .error(row, format!("unknown {noun} `{name}`"))
                .remedy(format!(
                    "{}; or add it to its own table",
                    did_you_mean(name, all.iter().map(name_of)).trim_end_matches('?')
                ))
        })
}
