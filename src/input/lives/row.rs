//! One row of failure records.

use jiff::civil::{Date, DateTime};

use super::RecordOptions;
use super::columns::{
    self, ASSET, COUNT, DURATION, ENTRY_AGE, FAILED, IN_SERVICE, LOWER, OBSERVED_FROM, STATUS,
    SUSPENDED, UPPER,
};
use super::status::Statuses;
use super::unit::{self, Units};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::csv_table::{CsvTable, Dated, Noted, Row, is_missing, today};
use crate::input::units::{Misread, misread, parse_duration};
use crate::stats::fit::Life;

pub(super) struct RowReader<'a> {
    table: &'a CsvTable,
    pub(super) units: Units,
    pub(super) statuses: Statuses<'a>,
    /// What the ages of failure are rounded to.
    pub(super) step: Option<f64>,
    until: Option<DateTime>,
    /// `--until`, where histories are of durations.
    last_age: Option<f64>,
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
        // A date means nothing among durations, and is ignored with a warning.
        let is_an_age = |text: &&str| {
            columns::of_ages(table).is_some()
                && table.column(ASSET).is_some()
                && options.mapping.date(text).is_err()
        };
        let last_age = option("--until", options.until.filter(is_an_age), |text| {
            unit::age(text, units.duration.as_ref(), table.mapping())
        })?;
        Ok(Self {
            table,
            units,
            last_age,
            statuses: Statuses::new(table, options.failed)?,
            step: step.filter(|&step| step > 0.0),
            until: option(
                "--until",
                options.until.filter(|_| last_age.is_none()),
                |text| options.mapping.date(text),
            )?,
            today: today(),
            placeholders: Noted::default(),
        })
    }

    /// Its ages are in ticks, or in their unit of usage. It comes with its `in_service`, if it has one.
    pub(super) fn life(&mut self, row: &Row) -> Result<(Life, Option<DateTime>)> {
        let status = self.statuses.has_failed(row);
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
        match columns::of_ages(self.table) {
            Some(DURATION) => Ok((self.by_durations(row, status?, count)?, None)),
            Some(_) => Ok((
                self.with_status(row, self.by_bounds(row, count)?, status)?,
                None,
            )),
            None => self.by_dates(row, status?, count),
        }
    }

    /// The age of an asset with this `in_service` when it was `replaced`, or else at `--until`.
    pub(super) fn last_age(
        &self,
        start: Option<DateTime>,
        replaced: Option<DateTime>,
    ) -> Option<f64> {
        let by_dates = start
            .zip(replaced.or(self.until))
            .map(|(start, end)| ticks_between(start, end));
        by_dates.or(self.last_age)
    }

    /// A `status` may turn equal bounds into a suspension. One such as `interval` adds nothing to two that differ.
    fn with_status(&self, row: &Row, life: Life, status: Result<Option<bool>>) -> Result<Life> {
        let is_right = self.table.cell(row, STATUS)?.eq_ignore_ascii_case("right");
        match if is_right { Ok(Some(false)) } else { status } {
            Err(_) if life.found_at.is_some() => Ok(life),
            Err(error) => Err(error),
            Ok(Some(false)) if life.found_at.is_none() || self.statuses.are_chosen() => Ok(Life { failed: false, found_at: None, ..life }),
            Ok(Some(failed)) if failed != life.failed => Err(self
                .table
                .error(row, "`status` and the bounds disagree")
                .remedy("give a failure an `upper`, and a suspension none. Or pass that column over with --ignore")),
            Ok(_) => Ok(life),
        }
    }

    fn by_bounds(&self, row: &Row, count: f64) -> Result<Life> {
        let age = |role, unit: &Option<_>| {
            let cell = self.table.cell(row, role)?;
            let size = match role {
                UPPER => Some(cell.trim_start_matches('+')),
                _ => cell.strip_prefix('-'),
            };
            let is_endless = size.is_some_and(|size| {
                ["inf", "infinity", "∞"].contains(&size.to_lowercase().as_str())
            });
            if is_missing(cell) || is_endless {
                return Ok(None);
            }
            self.table.parse(row, role, |cell| {
                unit::age(cell, unit.as_ref(), self.table.mapping())
            })
        };
        let refuse =
            |problem: &str, remedy: &str| Err(self.table.error(row, problem).remedy(remedy));
        let entry = age(ENTRY_AGE, &self.units.entry_age)?.unwrap_or(0.0);
        let upper = age(UPPER, &self.units.upper)?;
        let exit = match (age(LOWER, &self.units.duration)?, upper) {
            (None, None) => {
                return refuse(
                    "this row has neither `lower` nor `upper`",
                    "fill one in, or remove the row",
                );
            }
            (Some(lower), Some(upper)) if upper < lower => {
                return refuse(
                    "`upper` is below `lower`",
                    "give the age when it was last seen sound as `lower`",
                );
            }
            (lower, _) if entry > upper.or(lower).unwrap_or(0.0) => {
                return refuse(
                    "`entry_age` is above the end of this life",
                    "count every age from when the item was new",
                );
            }
            (lower, _) => lower.unwrap_or(0.0).max(entry),
        };
        Ok(Life {
            entry,
            exit,
            failed: upper.is_some(),
            found_at: upper.filter(|&upper| upper > exit),
            count,
        })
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
        if self.last_age.is_some_and(|last| exit > last) {
            return Err(self
                .table
                .error(row, "`duration` is above --until")
                .remedy("correct one of the two"));
        }
        let failed = self.filled(row, STATUS, status)?.unwrap_or(true);
        Ok(Life {
            entry,
            exit,
            failed,
            found_at: None,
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
        let life = Life {
            entry: ticks_between(start, seen),
            exit: ticks_between(start, end),
            found_at: None,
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

fn ticks_between(start: DateTime, end: DateTime) -> f64 {
    end.duration_since(start).as_secs() as f64 * Time::SECOND.as_f64()
}

pub(in crate::input) fn option<T>(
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
