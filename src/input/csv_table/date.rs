//! Dates, with or without a time of day.

use jiff::civil::{Date, DateTime, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::{Mapping, is_missing};
use crate::input::units::{Misread, misread};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const EXAMPLE: &str =
    "write it as in 2020-04-23 or 2020-04-23 14:30, with four digits for the year";
const YEARS: std::ops::RangeInclusive<i16> = 1700..=9999;
/// What databases and spreadsheets write for a date that they lack.
const ZEROS: [Date; 5] = [
    date(1753, 1, 1),
    date(1800, 1, 1),
    date(1899, 12, 30),
    date(1899, 12, 31),
    date(1900, 1, 1),
];

/// Whether 03/04/2020 starts with the day or the month.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DateOrder {
    /// The day first
    Dmy,
    /// The month first
    Mdy,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dated {
    On(DateTime),
    /// Such as 2099-12-31 or 1900-01-01, which stands for no date.
    Placeholder,
}

/// The latest date that it is anywhere.
pub(crate) fn today() -> Date {
    Offset::constant(14).to_datetime(Timestamp::now()).date()
}

pub(super) fn is_date(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

/// The order of a date that can be read only one way.
pub(super) fn date_order_shown(cell: &str) -> Option<DateOrder> {
    match readings(cell) {
        [Some(_), None] => Some(DateOrder::Dmy),
        [None, Some(_)] => Some(DateOrder::Mdy),
        _ => None,
    }
}

impl Mapping {
    /// A time with an offset is given in UTC, and any other as it is written.
    pub(crate) fn date(&self, text: &str) -> Result<DateTime, Misread> {
        match (readings(text), self.date_order) {
            ([None, None], _) => misread("is not a date", EXAMPLE),
            ([Some(one), Some(other)], None) if one != other => misread(
                "could start with the day or with the month",
                format!("say which: {}", self.wording.date_order()),
            ),
            ([Some(date), _], None | Some(DateOrder::Dmy))
            | ([_, Some(date)], None | Some(DateOrder::Mdy)) => Ok(date),
            _ => misread(
                "has its day and month in the other order",
                format!(
                    "use one order throughout, and name that one: {}",
                    self.wording.date_order()
                ),
            ),
        }
    }

    /// A record's date, which is a placeholder if it is after `latest`.
    pub(crate) fn dated(&self, cell: &str, latest: Date) -> Result<Dated, Misread> {
        let is_zero = cell.starts_with('0') && !cell.contains(|c| ('1'..='9').contains(&c));
        // A workbook's 1900-01-01 is its day 1, which cannot be told from a time of 24:00.
        if is_zero || is_missing(cell) || cell == "24 h" {
            return Ok(Dated::Placeholder);
        }
        Ok(match self.date(cell)? {
            time if time.date() > latest || ZEROS.contains(&time.date()) => Dated::Placeholder,
            time => Dated::On(time),
        })
    }
}

/// What the text would mean with the day first, and with the month first.
fn readings(text: &str) -> [Option<DateTime>; 2] {
    let text = text.trim().to_lowercase();
    let (date, time) = match text.find(':') {
        Some(colon) => text.split_at(
            text[..colon]
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .len(),
        ),
        None => (text.as_str(), "0:00"),
    };
    let date = date.strip_suffix('t').unwrap_or(date);
    let parts: Vec<&str> = match date.trim() {
        compact if compact.len() == 8 && compact.bytes().all(|byte| byte.is_ascii_digit()) => {
            vec![&compact[..4], &compact[4..6], &compact[6..]]
        }
        _ => date
            .split(|c: char| !c.is_alphanumeric())
            .filter(|part| !part.is_empty())
            .collect(),
    };
    let dates = match parts[..] {
        [year, month, day] if year.len() == 4 && year.parse::<u32>().is_ok() => {
            [day_of(year, month, day); 2]
        }
        [day, month, year] | [month, day, year] if month.starts_with(char::is_alphabetic) => {
            [day_of(year, month, day); 2]
        }
        [first, second, year] => [day_of(year, second, first), day_of(year, first, second)],
        _ => [None; 2],
    };
    dates.map(|date| {
        let time = SignedDuration::from_secs(seconds(time)?);
        DateTime::from(date?).checked_add(time).ok()
    })
}

fn day_of(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = year.parse().ok().filter(|year| YEARS.contains(year))?;
    let named = || {
        MONTHS
            .iter()
            .position(|name| month.len() >= 3 && name.starts_with(month))
    };
    let month = month.parse().ok().or_else(|| Some(named()? as i8 + 1))?;
    let day = day.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']);
    Date::new(year, month, day.parse().ok()?).ok()
}

/// The seconds from midnight in a cell that holds a time alone. A workbook gives it in hours, or on some early day.
pub(crate) fn time_of_day(cell: &str) -> Result<i64, Misread> {
    let text = cell.to_lowercase();
    let in_hours = text
        .strip_suffix(" h")
        .and_then(|hours| hours.replace(',', ".").parse::<f64>().ok());
    let on_a_day = || {
        readings(&text)
            .into_iter()
            .flatten()
            .next()
            .filter(|_| text.contains(':'))
    };
    let found = match text.replacen('h', ":", 1) {
        _ if in_hours.is_some() => in_hours
            .filter(|hours| (0.0..=24.0).contains(hours))
            .map(|hours| (3600.0 * hours).round() as i64),
        face if ["24:00", "24:00:00"].contains(&face.as_str()) => Some(86_400),
        face if face.contains(':') => seconds(&face),
        face if face.len() == 4 && face.is_ascii() => {
            clock(&format!("{}:{}", &face[..2], &face[2..]))
        }
        _ => None,
    };
    let found =
        found.or_else(|| on_a_day().map(|time| time.duration_since(time.start_of_day()).as_secs()));
    found.map_or_else(
        || misread("is not a time of day", "write it as in 14:30"),
        Ok,
    )
}

/// From `14:30`, `2:30:00 pm`, `14:30:00.000z` or `14:30+01:00`.
fn seconds(time: &str) -> Option<i64> {
    let end = time.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
    let (face, suffix) = time.split_at(end.unwrap_or(time.len()));
    let face = clock(face)?;
    let noon = 12 * 3600;
    let offset = |text: &str| match text.len() {
        4 if !text.contains(':') => clock(&format!("{}:{}", text.get(..2)?, text.get(2..)?)),
        _ => clock(text),
    };
    match suffix.trim() {
        "" | "z" | "utc" => Some(face),
        "am" if face < noon + 3600 => Some(face % noon),
        "pm" => Some(face % noon + noon),
        zone if zone.starts_with('+') => Some(face - offset(&zone[1..])?),
        zone => Some(face + offset(zone.strip_prefix('-')?)?),
    }
}

fn clock(face: &str) -> Option<i64> {
    let mut parts = face.split('.').next()?.split(':');
    let mut part = |limit| {
        parts
            .next()
            .unwrap_or("0")
            .parse()
            .ok()
            .filter(|part: &i64| (0..limit).contains(part))
    };
    let seconds = part(24)? * 3600 + part(60)? * 60 + part(60)?;
    parts.next().is_none().then_some(seconds)
}

#[cfg(test)]
mod tests {
    use super::super::Wording;
    use super::*;

    fn parse_date(text: &str) -> Result<DateTime, Misread> {
        Mapping::new(Wording::Flags).date(text)
    }

    #[test]
    fn dates_that_stand_for_none_are_told_from_real_ones() {
        let dated = |text| {
            Mapping::new(Wording::Flags)
                .dated(text, date(2026, 1, 1))
                .unwrap()
        };
        for text in [
            "2026-01-02",
            "31.12.9999 23:59:59",
            "1899-12-30",
            "01/01/1900",
            "0000-00-00",
        ] {
            assert_eq!(dated(text), Dated::Placeholder, "{text}");
        }
        for text in ["2026-01-01 23:00", "1863-01-10"] {
            assert_ne!(dated(text), Dated::Placeholder, "{text}");
        }
    }

    #[test]
    fn the_usual_spellings_agree() {
        let expected = date(2020, 8, 23).into();
        for text in [
            "2020-08-23",
            "2020/8/23",
            "20200823",
            "23/08/2020",
            "8/23/2020",
            "23.08.2020",
            "23-Aug-2020",
            "August 23rd, 2020",
            "2020-08-23T00:00:00.000Z",
            "8/23/2020 12:00 AM",
            "2020-08-23 02:00+02:00",
        ] {
            assert_eq!(parse_date(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn doubtful_dates_are_refused() {
        for text in [
            "03/04/2020",
            "23/08/20",
            "2021-02-29",
            "44066",
            "2020-08-23 25:00",
            "é:",
        ] {
            assert!(parse_date(text).is_err(), "{text}");
        }
    }
}
