//! One row of failure records.

use jiff::civil::{Date, DateTime};

use super::RecordOptions;
use super::columns::{
    COUNT, DURATION, ENTRY_AGE, FAILED, IN_SERVICE, OBSERVED_FROM, STATUS, SUSPENDED,
};
use super::status::Statuses;
use super::unit::{self, Units};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::csv_table::{CsvTable, Dated, Noted, Row, today};
use crate::input::units::{Misread, misread, parse_duration};
use crate::stats::fit::Life;

pub(super) struct RowReader<'a> {
    table: &'a CsvTable,
    pub(super) units: Units,
    pub(super) statuses: Statuses<'a>,
    /// What the ages of failure are rounded to.
    pub(super) step: Option<f64>,
    until: Option<DateTime>,
    today: Date,
    pub(super) placeholders: Noted,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(table: &'a CsvTable, options: &'a RecordOptions<'a>) -> Result<Self> {
        let units = Units::of(table, options.unit)?;
        let step = option("--rounded-to", options.rounded_to, |text| {
            match &units.duration {
                Some(usage) if !usage.is_a_time() => unit::age(text, Some(usage), &options.mapping),
                _ => parse_duration(text),
            }
        })?;
        Ok(Self {
            table,
            units,
            statuses: Statuses::new(table, options.failed)?,
            step: step.filter(|&step| step > 0.0),
            until: option("--until", options.until, |text| options.mapping.date(text))?,
            today: today(),
            placeholders: Noted::default(),
        })
    }

    /// Its ages are in ticks, or in their unit of usage. It comes with its `in_service`, if it has one.
    pub(super) fn life(&mut self, row: &Row) -> Result<(Life, Option<DateTime>)> {
        let status = self.statuses.has_failed(row)?;
        let count = self.table.parse(row, COUNT, |cell| {
            match self.table.mapping().split_number(cell)? {
                (count, "") if count.fract() == 0.0 && count <= 1e9 => Ok(count),
                _ => misread(
                    "is not a whole number up to 1,000 million",
                    "write the number of items that the row stands for",
                ),
            }
        })?;
        let count = self.filled(row, COUNT, count)?.unwrap_or(1.0);
        match self.table.column(DURATION) {
            Some(_) => Ok((self.by_durations(row, status, count)?, None)),
            None => self.by_dates(row, status, count),
        }
    }

    fn by_durations(&self, row: &Row, status: Option<bool>, count: f64) -> Result<Life> {
        let age = |role, unit: &Option<_>| {
            self.table.parse(row, role, |cell| {
                unit::age(cell, unit.as_ref(), self.table.mapping())
            })
        };
        let exit = age(DURATION, &self.units.duration)?.ok_or_else(|| self.empty(row, DURATION))?;
        let entry = age(ENTRY_AGE, &self.units.entry_age)?.unwrap_or(0.0);
        if entry > exit {
            return Err(self
                .table
                .error(row, "`entry_age` is above `duration`")
                .remedy("count both from when the item was new"));
        }
        let failed = self.filled(row, STATUS, status)?.unwrap_or(true);
        Ok(Life {
            entry,
            exit,
            failed,
            count,
        })
    }

    fn by_dates(
        &mut self,
        row: &Row,
        status: Option<bool>,
        count: f64,
    ) -> Result<(Life, Option<DateTime>)> {
        let [start, failure, suspension, seen] = self.dates(row)?;
        let refuse =
            |problem: &str, remedy: &str| Err(self.table.error(row, problem).remedy(remedy));
        let start = start.ok_or_else(|| self.empty(row, IN_SERVICE))?;
        // A mapped column may hold the end of every life. So may one beside --failed, where a failure
        // of a mode that is not named is a suspension.
        let holds_any_end = self.statuses.are_chosen() || self.table.mapping().maps(FAILED);
        let is_suspended = holds_any_end && status == Some(false);
        if status.is_some_and(|failed| failed != failure.is_some()) && !is_suspended {
            return refuse(
                "`status` and `failed` disagree",
                "give a date under `failed` for failures alone. If it ends every life, name the failures with --failed",
            );
        }
        let (name, end) = match (failure, suspension, self.until) {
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
                    "this life has no end, since its date is empty or a placeholder",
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
        let seen = seen.map_or(start, |seen| seen.max(start));
        if end < seen {
            return refuse(
                &format!("`{name}` is before `{OBSERVED_FROM}`"),
                "correct the dates, or remove the row",
            );
        }
        let age =
            |date: DateTime| date.duration_since(start).as_secs() as f64 * Time::SECOND.as_f64();
        let life = Life {
            entry: age(seen),
            exit: age(end),
            failed: failure.is_some() && !is_suspended,
            count,
        };
        Ok((life, Some(start)))
    }

    fn dates(&mut self, row: &Row) -> Result<[Option<DateTime>; 4]> {
        let mut dates = [None; 4];
        let mut has_placeholder = false;
        for (date, role) in dates
            .iter_mut()
            .zip([IN_SERVICE, FAILED, SUSPENDED, OBSERVED_FROM])
        {
            match self.table.parse(row, role, |cell| {
                self.table.mapping().dated(cell, self.today)
            })? {
                Some(Dated::On(time)) => *date = Some(time),
                Some(Dated::Placeholder) if role == IN_SERVICE => {
                    return Err(self
                        .table
                        .error(
                            row,
                            "`in_service` is a placeholder, so this life has no start",
                        )
                        .remedy("correct the date, or remove the row"));
                }
                Some(Dated::Placeholder) => has_placeholder = true,
                None => {}
            }
        }
        if has_placeholder {
            self.placeholders.add(row);
        }
        Ok(dates)
    }

    /// For a column that may be left out, but may have no gaps.
    fn filled<T>(&self, row: &Row, role: &str, value: Option<T>) -> Result<Option<T>> {
        match (value, self.table.column(role)) {
            (None, Some(_)) => Err(self.empty(row, role)),
            (value, _) => Ok(value),
        }
    }

    fn empty(&self, row: &Row, role: &str) -> Error {
        let remedy = match role {
            STATUS => "fill it in. With --failed VALUE, an empty status is a suspension",
            _ => "fill it in, or remove the row",
        };
        self.table
            .error(row, format!("`{role}` is empty"))
            .remedy(remedy)
    }
}

fn option<T>(
    flag: &str,
    text: Option<&str>,
    parse: impl FnOnce(&str) -> std::result::Result<T, Misread>,
) -> Result<Option<T>> {
    text.map(parse)
        .transpose()
        .map_err(|Misread { problem, remedy }| {
            Error::input(format!("{flag} {} {problem}", text.unwrap_or_default())).remedy(remedy)
        })
}
