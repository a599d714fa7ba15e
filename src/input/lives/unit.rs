//! What lives are counted in: a time, or km, cycles and the like.

use super::columns::{self, DURATION, ENTRY_AGE, UPPER};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::csv_table::{Clock, CsvTable, Mapping};
use crate::input::is_slip;
use crate::input::units::{Misread, misread, parse_duration, unit_named, within_range};

/// A heading with one of these is surely not in some other unit.
const USAGES: [&str; 6] = ["km", "mi", "miles", "cycles", "operations", "mgt"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Unit {
    Time(Time),
    /// Only cells such as `1:30` have it.
    Clock(Clock),
    Usage(String),
}

impl Unit {
    fn named(word: &str) -> Self {
        match (unit_named(word), Clock::named(word)) {
            (Ok(time), _) => Self::Time(time),
            (_, Some(clock)) => Self::Clock(clock),
            _ => Self::Usage(word.into()),
        }
    }

    pub(crate) fn is_a_time(&self) -> bool {
        !matches!(self, Self::Usage(_))
    }

    /// In ticks, if it is a time.
    pub(crate) fn size(&self) -> f64 {
        match self {
            Self::Time(time) => time.as_f64(),
            Self::Clock(Clock::HoursAndMinutes) => Time::HOUR.as_f64(),
            Self::Clock(Clock::MinutesAndSeconds) => Time::MINUTE.as_f64(),
            Self::Usage(_) => 1.0,
        }
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Time(Time::YEAR) => "years",
            Self::Time(Time::MONTH) => "months",
            Self::Time(Time::WEEK) => "weeks",
            Self::Time(Time::DAY) => "days",
            Self::Time(Time::HOUR) | Self::Clock(Clock::HoursAndMinutes) => "h",
            Self::Time(Time::MINUTE) | Self::Clock(Clock::MinutesAndSeconds) => "min",
            Self::Time(Time::SECOND) => "s",
            Self::Time(_) => "ms",
            Self::Usage(word) => word,
        }
    }

    /// That of a column of times: in its heading, or else `given`. There is none if each cell must have its own.
    pub(crate) fn of_times(
        table: &CsvTable,
        role: &str,
        given: Option<&str>,
    ) -> Result<Option<Self>> {
        let given = given.map(|word| Self::named(word.trim()));
        if let Some(Self::Usage(word)) = &given {
            return Err(Error::input(format!("`{word}` is not a unit of time"))
                .remedy("name one, as in min, h or h:mm"));
        }
        match (headed(table, role, given.as_ref())?, given) {
            (Some(Self::Usage(word)), _) => Err(table
                .header_error(format!(
                    "`{role}` is in `{word}`, which is not a unit of time"
                ))
                .remedy("name another column")),
            (Some(headed), Some(given)) if headed.name() != given.name() => Err(table
                .header_error(format!(
                    "the heading of `{role}` has the unit `{}`, and not `{}`",
                    headed.name(),
                    given.name()
                ))
                .remedy("leave the unit to the heading, or correct that")),
            (Some(clock @ Self::Clock(_)), _) => Ok(Some(clock)),
            (headed, given) => Ok(given.or(headed)),
        }
    }

    /// A cell of such a column.
    pub(crate) fn ticks(
        cell: &str,
        unit: Option<&Self>,
        mapping: &Mapping,
    ) -> std::result::Result<f64, Misread> {
        age(cell, unit, mapping)
    }

    /// Hours, days or years, to suit the `longest` life, which is in ticks.
    pub(super) fn suiting(longest: f64) -> Self {
        let unit = [Time::YEAR, Time::DAY]
            .into_iter()
            .find(|unit| longest >= 3.0 * unit.as_f64());
        Self::Time(unit.unwrap_or(Time::HOUR))
    }

    /// A warning if `--unit` looks like a slip for a unit of time.
    pub(super) fn doubt(&self) -> Option<String> {
        let times = ["hours", "minutes", "days", "weeks", "months", "years"];
        let meant = times
            .into_iter()
            .find(|time| !self.is_a_time() && is_slip(self.name(), time))?;
        Some(format!(
            "`{}` is not taken for a unit of time. Did you mean --unit {meant}?",
            self.name()
        ))
    }
}

/// The units of the bare numbers in a table.
pub(super) struct Units {
    /// That of the results too.
    pub(super) duration: Option<Unit>,
    pub(super) entry_age: Option<Unit>,
    pub(super) upper: Option<Unit>,
}

impl Units {
    pub(super) fn of(table: &CsvTable, flag: Option<&str>) -> Result<Self> {
        let given = flag.map(|word| Unit::named(word.trim()));
        if let Some(Unit::Usage(word)) = &given {
            if !word.starts_with(char::is_alphabetic) {
                return Err(Error::input(format!("--unit {word} is not a word"))
                    .remedy("name one, as in days, km or cycles"));
            } else if columns::of_ages(table).is_none() {
                return Err(table
                    .header_error(format!(
                        "lives between two dates cannot be counted in `{word}`"
                    ))
                    .remedy("give --unit a unit of time, such as days or years"));
            }
        }
        let role = columns::of_ages(table).unwrap_or(DURATION);
        let of_upper = headed(table, UPPER, given.as_ref())?;
        let duration = match (
            headed(table, role, given.as_ref())?.or(of_upper.clone()),
            given,
        ) {
            (Some(headed), Some(given))
                if headed.name().to_lowercase() != given.name().to_lowercase() =>
            {
                return Err(table
                    .header_error(format!(
                        "--unit is not `{}`, the unit in the heading of `{role}`",
                        headed.name()
                    ))
                    .remedy("leave --unit out, or correct the heading"));
            }
            (Some(clock @ Unit::Clock(_)), _) => Some(clock),
            (headed, given) => given.or(headed),
        };
        let entry_age = headed(table, ENTRY_AGE, duration.as_ref())?.or(duration.clone());
        let usage = |unit: &Option<Unit>| {
            unit.as_ref()
                .filter(|unit| !unit.is_a_time())
                .map(|unit| unit.name().to_lowercase())
        };
        let upper = of_upper.or(duration.clone());
        let others = [(ENTRY_AGE, &entry_age), (UPPER, &upper)];
        if let Some((other, _)) = others
            .into_iter()
            .find(|(_, unit)| usage(unit) != usage(&duration))
        {
            return Err(table
                .header_error(format!("`{role}` and `{other}` are not in like units"))
                .remedy("count both in one"));
        }
        Ok(Self {
            duration,
            entry_age,
            upper,
        })
    }
}

/// A bracket that holds no unit of time may be a remark, so another unit needs to be `given` too.
fn headed(table: &CsvTable, role: &str, given: Option<&Unit>) -> Result<Option<Unit>> {
    let Some(column) = table.column(role) else {
        return Ok(None);
    };
    let Some(word) = &column.heading.unit else {
        let name = column.heading.name();
        // A heading such as `Hours` may stand over thousands of them.
        let is_overruled = given.is_some_and(|given| {
            !given.is_a_time() && given.name().to_lowercase().ends_with(&name)
        });
        return Ok(Some(Unit::named(&name))
            .filter(|unit| unit.is_a_time() && name.len() > 2 && !is_overruled));
    };
    match (Unit::named(word), given) {
        (unit, _) if unit.is_a_time() || USAGES.contains(&unit.name()) => Ok(Some(unit)),
        (_, Some(given)) if column.is_mapped || given.name().eq_ignore_ascii_case(word) => Ok(None),
        _ => Err(table
            .header_error(format!(
                "the heading of `{role}` has the unknown unit `{word}`"
            ))
            .remedy(format!(
                "if it is no time, give --unit {word}. If it is, give --unit in English, with {}",
                table.mapping().wording.column(role, &column.heading.text)
            ))),
    }
}

/// A cell's age, in ticks or else in its `unit` of usage.
pub(super) fn age(
    cell: &str,
    unit: Option<&Unit>,
    mapping: &Mapping,
) -> std::result::Result<f64, Misread> {
    let clock = match unit {
        Some(&Unit::Clock(clock)) => Some(clock),
        _ => None,
    };
    match (mapping.split_duration(cell, clock)?, unit) {
        ((number, rest), Some(Unit::Usage(word)))
            if rest.is_empty() || rest.eq_ignore_ascii_case(word) =>
        {
            match number {
                0.0 | 1e-30..1e30 => Ok(number),
                _ => misread("is out of range", "check its digits"),
            }
        }
        (_, Some(Unit::Usage(word))) => misread(format!("is not in {word}"), "check --unit"),
        ((0.0, ""), Some(_)) => Ok(0.0),
        ((number, ""), Some(Unit::Time(unit))) => within_range(number * unit.as_f64()),
        ((_, ""), Some(Unit::Clock(_))) => {
            misread("has no colon", "write it as in 1:30, like the others")
        }
        ((_, ""), None) => misread(
            "has no unit",
            format!(
                "give one as in {}, or in the heading as in `duration (days)`, or in each cell",
                mapping.wording.unit()
            ),
        ),
        ((number, rest), _) => parse_duration(&format!("{number} {rest}")),
    }
}
