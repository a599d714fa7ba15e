//! One row of failure records.

use jiff::civil::DateTime;

use super::RecordOptions;
use super::columns::{
    AGES, COUNT, DATES, DURATION, ENTRY_AGE, FAILED, IN_SERVICE, OBSERVED_FROM, STATUS, SUSPENDED,
};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::csv_table::{CsvTable, DateOrder, Decimal, Row, parse_date, split_number};
use crate::input::units::{Misread, misread, parse_duration, unit_named, within_range};
use crate::stats::fit::Life;

type Reading<T> = std::result::Result<T, Misread>;

pub(super) struct RowReader<'a> {
    table: &'a CsvTable,
    /// The units of bare numbers under `duration` and under `entry_age`.
    units: [Option<Time>; 2],
    /// What the ages of failure are rounded to, in ticks.
    pub(super) step: Option<f64>,
    until: Option<DateTime>,
    order: Option<DateOrder>,
    decimal: Option<Decimal>,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(table: &'a CsvTable, options: &RecordOptions<'_>) -> Result<Self> {
        let given = option("--unit", options.unit, unit_named)?;
        let (duration, entry) = (
            heading_unit(table, DURATION)?,
            heading_unit(table, ENTRY_AGE)?,
        );
        if given
            .zip(duration)
            .is_some_and(|(given, headed)| given != headed)
        {
            return Err(table
                .header_error("--unit is not the unit in the heading of `duration`")
                .remedy("leave --unit out, or correct the heading"));
        }
        Ok(Self {
            table,
            units: [duration.or(given), entry.or(duration).or(given)],
            step: option("--rounded-to", options.rounded_to, parse_duration)?
                .filter(|&step| step > 0.0),
            until: option("--until", options.until, |text| {
                parse_date(text, options.date_order)
            })?,
            order: options.date_order.or_else(|| table.date_order(&DATES)),
            decimal: options
                .decimal
                .or_else(|| table.decimal(&[DURATION, ENTRY_AGE, COUNT])),
        })
    }

    pub(super) fn unit(&self) -> Option<Time> {
        self.units[0]
    }

    /// Its ages are in ticks.
    pub(super) fn life(&self, row: &Row) -> Result<Life> {
        let status = self.table.parse(row, STATUS, status)?;
        let (entry, exit, failed) = match self.table.column(DURATION) {
            Some(_) => self.by_durations(row, status)?,
            None => self.by_dates(row, status)?,
        };
        let count =
            self.table
                .parse(row, COUNT, |cell| match split_number(cell, self.decimal)? {
                    (count, "") if count.fract() == 0.0 && count <= 1e9 => Ok(count),
                    _ => misread(
                        "is not a whole number up to 1,000 million",
                        "write the number of items that the row stands for",
                    ),
                })?;
        let count = self.filled(row, COUNT, count)?.unwrap_or(1.0);
        Ok(Life {
            entry,
            exit,
            failed,
            count,
        })
    }

    fn by_durations(&self, row: &Row, status: Option<bool>) -> Result<(f64, f64, bool)> {
        let [exit, entry] = [0, 1].map(|index| {
            self.table
                .parse(row, AGES[index], |cell| self.ticks(cell, self.units[index]))
        });
        let exit = exit?.ok_or_else(|| self.empty(row, DURATION))?;
        let entry = entry?.unwrap_or(0.0);
        if entry > exit {
            return Err(self
                .table
                .error(row, "`entry_age` is above `duration`")
                .remedy("count both from when the item was new"));
        }
        Ok((
            entry,
            exit,
            self.filled(row, STATUS, status)?.unwrap_or(true),
        ))
    }

    fn by_dates(&self, row: &Row, status: Option<bool>) -> Result<(f64, f64, bool)> {
        let date = |name| {
            self.table
                .parse(row, name, |cell| parse_date(cell, self.order))
        };
        let refuse =
            |problem: &str, remedy: &str| Err(self.table.error(row, problem).remedy(remedy));
        let start = date(IN_SERVICE)?.ok_or_else(|| self.empty(row, IN_SERVICE))?;
        let failure = date(FAILED)?;
        if status.is_some_and(|failed| failed != failure.is_some()) {
            return refuse(
                "`status` and `failed` disagree",
                "give a date under `failed` for failures, and for nothing else",
            );
        }
        let (name, end) = match (failure, date(SUSPENDED)?, self.until) {
            (Some(_), Some(_), _) => {
                return refuse(
                    "this life both failed and was suspended",
                    "keep the date that ended it",
                );
            }
            (Some(end), None, _) => (FAILED, end),
            (None, Some(end), _) => (SUSPENDED, end),
            (None, None, Some(end)) => ("--until", end),
            (None, None, None) => {
                return refuse(
                    "this life has no end",
                    "if the item is still in service, give the date on which the records end, as in --until 2024-12-31",
                );
            }
        };
        // A time of day on the last date is still within the records.
        if self
            .until
            .is_some_and(|until| end.duration_since(until).as_hours() >= 24)
        {
            return refuse(
                &format!("`{name}` is after --until"),
                "correct one of the two dates",
            );
        }
        if end < start {
            return refuse(
                &format!("`{name}` is before `{IN_SERVICE}`, so the duration is negative"),
                "correct the dates, or remove the row",
            );
        }
        let seen = date(OBSERVED_FROM)?.map_or(start, |seen| seen.max(start));
        if end < seen {
            return refuse(
                &format!("`{name}` is before `{OBSERVED_FROM}`"),
                "correct the dates, or remove the row",
            );
        }
        let age =
            |date: DateTime| date.duration_since(start).as_secs() as f64 * Time::SECOND.as_f64();
        Ok((age(seen), age(end), failure.is_some()))
    }

    fn ticks(&self, cell: &str, unit: Option<Time>) -> Reading<f64> {
        match (split_number(cell, self.decimal)?, unit) {
            ((number, ""), Some(unit)) => within_range(number * unit.as_f64()),
            ((_, ""), None) => misread(
                "has no unit",
                "give one as in --unit days, or in the heading as in `duration (days)`, or in each cell",
            ),
            ((number, rest), _) => parse_duration(&format!("{number} {rest}")),
        }
    }

    /// For a column that may be left out, but may have no gaps.
    fn filled<T>(&self, row: &Row, name: &str, value: Option<T>) -> Result<Option<T>> {
        match (value, self.table.column(name)) {
            (None, Some(_)) => Err(self.empty(row, name)),
            (value, _) => Ok(value),
        }
    }

    fn empty(&self, row: &Row, name: &str) -> Error {
        self.table
            .error(row, format!("`{name}` is empty"))
            .remedy("fill it in, or remove the row")
    }
}

/// Whether the life ended in failure.
fn status(cell: &str) -> Reading<bool> {
    match cell.to_lowercase().as_str() {
        "failed" | "failure" | "f" | "1" => Ok(true),
        "suspended" | "suspension" | "censored" | "s" | "0" => Ok(false),
        _ => misread(
            "is not known",
            "write \"failed\", or \"suspended\" for a life that had not failed when it was last seen",
        ),
    }
}

fn heading_unit(table: &CsvTable, name: &str) -> Result<Option<Time>> {
    let unit = table.column(name).and_then(|column| column.unit.as_deref());
    unit.map(unit_named)
        .transpose()
        .map_err(|Misread { problem, remedy }| {
            table
                .header_error(format!("the heading of `{name}` {problem}"))
                .remedy(remedy)
        })
}

fn option<T>(
    flag: &str,
    text: Option<&str>,
    parse: impl FnOnce(&str) -> Reading<T>,
) -> Result<Option<T>> {
    text.map(parse)
        .transpose()
        .map_err(|Misread { problem, remedy }| {
            Error::input(format!("{flag} {} {problem}", text.unwrap_or_default())).remedy(remedy)
        })
}
