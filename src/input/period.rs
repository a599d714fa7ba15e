//! Weekly periods, such as `Mon-Fri 08:00-16:00`.

use std::ops::Range;

use super::units::{Misread, misread};
use crate::engine::{Calendar, MINUTES_IN_DAY, Time};

const EXAMPLE: &str =
    "write days and hours, as in \"Mon-Fri 08:00-16:00\" or \"Sat,Sun 00:00-24:00\"";
pub(crate) const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

pub(super) fn parse_period(text: &str) -> Result<Calendar, Misread> {
    Ok(parse_period_by_day(text)?.into_iter().flatten().collect())
}

/// The minutes from Monday of each day's part, which may outlast the week.
pub(super) fn parse_period_by_day(text: &str) -> Result<Vec<Range<usize>>, Misread> {
    let text = text.replace(['–', '—', '−', '‑'], "-");
    let (days, hours) = text.split_at(
        text.find(|c: char| c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let Some((start, end)) = hours.split_once('-').filter(|_| !days.trim().is_empty()) else {
        return misread("is not a period", EXAMPLE);
    };
    let start = minute_of_day(start)?;
    let end = minute_of_day(end)?;
    if start == MINUTES_IN_DAY {
        return misread(
            "starts at 24:00, which can only be an end",
            "start it at 00:00 on the next day",
        );
    }
    // An end that is not after the start falls on the next day.
    let end = if end <= start {
        end + MINUTES_IN_DAY
    } else {
        end
    };
    let mut midnights = Vec::new();
    for range in days.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let first = day_of_week(first)?;
        let last = day_of_week(last)?;
        midnights
            .extend((first..=first + (last + 7 - first) % 7).map(|day| day % 7 * MINUTES_IN_DAY));
    }
    midnights.sort_unstable();
    midnights.dedup();
    Ok((midnights.into_iter())
        .map(|midnight| midnight + start..midnight + end)
        .collect())
}

/// A moment of the week such as `Wed 08:00`, counted from Monday. It may have seconds.
pub(crate) fn parse_moment(text: &str) -> Option<Time> {
    let (day, time) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let (time, seconds) = match time.trim().rsplit_once(':') {
        Some((time, seconds)) if time.contains(':') => (time, seconds.parse::<u8>().ok()?),
        _ => (time, 0),
    };
    let minute = day_of_week(day).ok()? * MINUTES_IN_DAY + minute_of_day(time).ok()?;
    (seconds < 60).then(|| Time::MINUTE * minute as i64 + Time::SECOND * seconds.into())
}

fn day_of_week(name: &str) -> Result<usize, Misread> {
    let (name, lower) = (name.trim(), name.trim().to_lowercase());
    match WEEKDAYS
        .iter()
        .position(|day| lower.len() >= 3 && day.starts_with(&lower))
    {
        Some(day) => Ok(day),
        None => misread(
            format!("has the unknown day `{name}`"),
            super::did_you_mean(name, Calendar::DAYS),
        ),
    }
}

fn minute_of_day(time: &str) -> Result<usize, Misread> {
    let time = time.trim();
    let minute = time.split_once(':').and_then(|(hours, minutes)| {
        let hour = hours.parse::<u8>().ok()?;
        let minute = minutes.parse::<u8>().ok()?;
        (minutes.len() == 2 && minute < 60).then(|| usize::from(hour) * 60 + usize::from(minute))
    });
    match minute {
        Some(minute) if minute <= MINUTES_IN_DAY => Ok(minute),
        _ => misread(
            format!("has `{time}`, which is no time from 00:00 to 24:00"),
            EXAMPLE,
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        parse_period(text).unwrap().to_string()
    }

    #[test]
    fn days_wrap_and_hours_cross_midnight() {
        assert_eq!(
            read("Sat-Mon 22:00-05:00"),
            "Mon 00:00-05:00 22:00-24:00, Tue 00:00-05:00, Sat 22:00-24:00, Sun 00:00-05:00 22:00-24:00"
        );
        assert_eq!(read("Wed 08:00-08:00"), "Wed 08:00-24:00, Thu 00:00-08:00");
        assert_eq!(read("Mon-Sun 00:00-24:00"), "always");
    }

    #[test]
    fn the_usual_spellings_agree() {
        for text in [
            "monday–friday 8:00 - 16:00",
            "Mon, Tues, WED-Fri 08:00-16:00",
        ] {
            assert_eq!(read(text), "Mon-Fri 08:00-16:00");
        }
    }

    #[test]
    fn doubtful_periods_are_refused() {
        for text in [
            "Mon-Fri",
            "08:00-16:00",
            "Mon 8-16",
            "Mon 24:00-06:00",
            "Mon 08:00-25:00",
            "Mon 08:60-09:00",
            "Lun 08:00-09:00",
        ] {
            assert!(parse_period(text).is_err(), "{text}");
        }
    }
}
