//! An incident log, as a railway keeps it. Whatever is amiss in a row is counted, and said.

mod aliases;
mod flaws;
mod names;
mod rows;
mod times;

use std::path::PathBuf;

use indexmap::{IndexMap, IndexSet};
use jiff::civil::{Date, DateTime};

pub(crate) use self::aliases::{Aliases, Reach};
pub(crate) use self::names::{place_key, type_key};
use self::rows::Reader;
use super::csv_table::{CsvTable, Header, Holds, Mapping, Role};
use crate::error::Result;

const MOST_ROWS: u64 = 10_000_000;

const START: &str = "start";
const END: &str = "end";
const DURATION: &str = "duration";
const START_TIME: &str = "start_time";
const END_TIME: &str = "end_time";
const TYPE: &str = "type";
const SECTOR: &str = "sector";
const ASSET: &str = "asset";
const LINE: &str = "line";
const KM: &str = "km";
const DELAY: &str = "delay";
const KNOWN: [Role<'static>; 6] = [
    Role::new(START, Holds::Date),
    Role::new(END, Holds::Date),
    Role::new(DURATION, Holds::Number),
    Role::new(TYPE, Holds::Name),
    Role::new(SECTOR, Holds::Name),
    Role::new(ASSET, Holds::Extra),
];
const BY_MAPPING: [Role<'static>; 5] = [
    Role::new(START_TIME, Holds::Extra),
    Role::new(END_TIME, Holds::Extra),
    Role::new(LINE, Holds::Extra),
    Role::new(KM, Holds::Number),
    Role::new(DELAY, Holds::Amount),
];

/// A file, and what it alone leaves open.
#[derive(Clone, Debug)]
pub(crate) struct LogOptions {
    pub(crate) file: PathBuf,
    pub(crate) mapping: Mapping,
    /// That of `duration`.
    pub(crate) unit: Option<String>,
    pub(crate) km_unit: Option<String>,
    /// What parts the sectors of one cell.
    pub(crate) separator: Option<String>,
    pub(crate) from: Option<String>,
    pub(crate) until: Option<String>,
}

pub(crate) struct Log {
    pub(crate) file: String,
    /// The first day of the period, and the last.
    pub(crate) period: [Date; 2],
    /// Each type's key, with the first value that had it.
    pub(crate) types: IndexMap<String, String>,
    pub(crate) places: IndexSet<Place>,
    /// Those that start in the period, and have a place.
    pub(crate) incidents: Vec<Incident>,
    pub(crate) has_delays: bool,
    pub(crate) rows_read: u64,
    /// Each reason, with the rows that it left out.
    pub(crate) left_out: Vec<(&'static str, u64)>,
    pub(crate) warnings: Vec<String>,
}

/// Where a row says that an incident was.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    /// Each has an equal share of it. There are none if only its km is known.
    pub(crate) names: Vec<String>,
    pub(crate) line: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Incident {
    /// By the railway's own clocks.
    pub(crate) start: DateTime,
    pub(crate) hours: Option<f64>,
    pub(crate) kind: usize,
    pub(crate) place: usize,
    pub(crate) km: Option<f64>,
    pub(crate) delay_min: f64,
}

impl Log {
    /// An error from `go_on` ends the reading.
    pub(crate) fn read(
        options: &LogOptions,
        aliases: &Aliases,
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<Self> {
        let table = open(options)?;
        let mut reader = Reader::new(&table, options, aliases)?;
        for (count, row) in table.all_rows().enumerate() {
            if count % 10_000 == 0 {
                go_on()?;
            }
            reader.add(&row?)?;
        }
        reader.finish()
    }

    pub(crate) fn days(&self) -> f64 {
        (self.period[1].duration_since(self.period[0]).as_hours() / 24 + 1) as f64
    }

    pub(crate) fn years(&self) -> f64 {
        self.days() / 365.25
    }

    /// How many rows there were, and what became of them.
    pub(crate) fn census(&self) -> String {
        let [first, last] = self.period;
        let some = self.left_out.iter().filter(|&&(_, rows)| rows > 0);
        let reasons = Vec::from_iter(some.map(|(why, rows)| format!("{rows} {why}"))).join(", ");
        let left_out = if reasons.is_empty() {
            reasons
        } else {
            format!(" Left out: {reasons}.")
        };
        let kept = self.incidents.len();
        format!(
            "{}: {kept} of {} rows count, over the {} days from {first} to {last}.{left_out}",
            self.file,
            self.rows_read,
            self.days()
        )
    }
}

fn open(options: &LogOptions) -> Result<CsvTable> {
    let header = CsvTable::header_of(&options.file, &KNOWN, options.mapping.clone())?;
    let roles = roles(&header);
    let table = CsvTable::new(header, &roles)?;
    for wanted in [
        &[START][..],
        &[END, DURATION, END_TIME],
        &[TYPE],
        &[SECTOR, KM],
    ] {
        if wanted.iter().all(|role| table.column(role).is_none()) {
            return Err(table.missing(&wanted[..wanted.len().min(2)]));
        }
    }
    match table.rows_read {
        0 => Err(table
            .header_error("there are no incidents below the header")
            .remedy("add a row for each")),
        1..=MOST_ROWS => Ok(table),
        _ => Err(table
            .header_error(format!("this log has more than {MOST_ROWS} rows"))
            .remedy("export a shorter period")),
    }
}

/// An end settles a duration, unless the user maps the duration alone.
fn roles(header: &Header) -> Vec<Role<'static>> {
    let mapping = &header.mapping;
    let is_wanted = |role: &Role<'_>| match role.name {
        END => mapping.maps(END) || !mapping.maps(DURATION),
        _ => true,
    };
    let mapped = BY_MAPPING
        .into_iter()
        .filter(|role| mapping.maps(role.name));
    KNOWN.into_iter().filter(is_wanted).chain(mapped).collect()
}
