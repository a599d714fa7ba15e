//! Durations and rates, in the ways that people spell them.

use super::closest;
use crate::engine::Time;

/// What is wrong with a piece of text, and its remedy.
#[derive(Debug, PartialEq)]
pub(crate) struct Misread {
    pub(crate) problem: String,
    pub(crate) remedy: String,
}

pub(super) fn misread<T>(
    problem: impl Into<String>,
    remedy: impl Into<String>,
) -> Result<T, Misread> {
    Err(Misread {
        problem: problem.into(),
        remedy: remedy.into(),
    })
}

const UNITS: [(Time, &[&str]); 8] = [
    (
        Time::from_ticks(1000),
        &["ms", "millisecond", "milliseconds"],
    ),
    (Time::SECOND, &["s", "sec", "secs", "second", "seconds"]),
    (Time::MINUTE, &["min", "mins", "mn", "minute", "minutes"]),
    (Time::HOUR, &["h", "hr", "hrs", "hour", "hours"]),
    (Time::DAY, &["d", "day", "days"]),
    (Time::WEEK, &["w", "wk", "wks", "week", "weeks"]),
    (Time::MONTH, &["mo", "month", "months"]),
    (Time::YEAR, &["y", "yr", "yrs", "year", "years"]),
];
/// A FIT (failure in time) is one failure in so many ticks, which make 1e9 hours.
pub(crate) const FIT_TICKS: f64 = 1e9 * Time::HOUR.ticks() as f64;
const EXAMPLE: &str = "write a number and a unit, as in \"45 min\", \"2 h\" or \"5.2 years\"";
const MOST_YEARS: f64 = 1e15;

/// A duration in ticks, from `2 h`, `90min`, `1 h 30 min` or `1h30`.
pub(crate) fn parse_duration(text: &str) -> Result<f64, Misread> {
    let mut rest = text.trim();
    let mut ticks = 0.0;
    let mut last_unit = None;
    let mut had_fraction = false;
    loop {
        let (amount, after) = leading_number(rest)?;
        let (word, after) = after.split_at(
            after
                .find(|c: char| !c.is_alphabetic())
                .unwrap_or(after.len()),
        );
        let unit = match (word, last_unit) {
            ("" | "m", Some(Time::HOUR)) if amount < 60.0 => Time::MINUTE,
            ("", None) if after.is_empty() => {
                return misread(
                    "has no unit",
                    format!(
                        "add one, as in \"{amount} min\", \"{amount} h\" or \"{amount} years\""
                    ),
                );
            }
            ("", _) => return misread("is not a duration", EXAMPLE),
            _ => unit_named(word)?,
        };
        // Only the last part may have a fraction: `1.5h30` is a slip.
        if last_unit.is_some_and(|last| unit >= last || had_fraction) {
            return misread("is not a duration", EXAMPLE);
        }
        ticks += amount * unit.as_f64();
        (last_unit, had_fraction) = (Some(unit), amount.fract() != 0.0);
        rest = after.trim_start();
        if rest.is_empty() {
            return within_range(ticks);
        }
    }
}

/// The mean time between events in ticks, from `2 / year`, `1e-4 per h`, `1 / 3 days` or `250 FIT`.
pub(super) fn parse_rate(text: &str) -> Result<f64, Misread> {
    let events_in_time = match leading_number(text.trim())? {
        (events, unit) if is_fit(unit) => (events, FIT_TICKS),
        _ => amount_in_time(text)?,
    };
    match events_in_time {
        (0.0, _) => misread(
            "must be above zero",
            "for something that never comes, leave it out",
        ),
        (events, span) => within_range(span / events),
    }
}

pub(crate) fn is_fit(word: &str) -> bool {
    word.eq_ignore_ascii_case("fit") || word.eq_ignore_ascii_case("fits")
}

/// An amount, and the ticks that it is spread over.
pub(super) fn amount_in_time(text: &str) -> Result<(f64, f64), Misread> {
    let Some((amount, span)) = text.split_once('/').or_else(|| text.split_once(" per ")) else {
        return misread("has no unit of time", "write it as in \"2 / year\"");
    };
    let (amount, "") = leading_number(amount.trim())? else {
        return misread(
            "is not a rate",
            "write a bare number over a unit, as in \"2 / year\"",
        );
    };
    let span = match span.trim() {
        word if word.chars().all(char::is_alphabetic) => unit_named(word)?.as_f64(),
        duration => parse_duration(duration)?,
    };
    if span == 0.0 {
        return misread("is spread over no time", "write it as in \"2 / year\"");
    }
    Ok((amount, span))
}

pub(super) fn within_range(ticks: f64) -> Result<f64, Misread> {
    if ticks > MOST_YEARS * Time::YEAR.as_f64() {
        return misread("is too long a time", "check its digits and its unit");
    }
    if ticks > 0.0 && ticks < 1.0 {
        return misread(
            "is less than a microsecond, the finest step of the clock",
            "check its unit",
        );
    }
    Ok(ticks)
}

fn leading_number(text: &str) -> Result<(f64, &str), Misread> {
    if text.starts_with(['-', '−', '–']) {
        return misread("is negative", "remove the minus sign");
    }
    let digits = text
        .find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c))
        .unwrap_or(text.len());
    let (number, rest) = text.split_at(digits);
    if rest.starts_with(',') {
        return misread(
            "has a comma, which could mark decimals or thousands",
            "write a point for decimals and nothing between thousands, as in 1.5 or 1500",
        );
    }
    match number.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok((number, rest.trim_start())),
        _ => misread("does not start with a finite number", EXAMPLE),
    }
}

pub(crate) fn unit_named(word: &str) -> Result<Time, Misread> {
    let lower = word.to_lowercase();
    if let Some((unit, _)) = UNITS
        .iter()
        .find(|(_, names)| names.contains(&lower.as_str()))
    {
        return Ok(*unit);
    }
    if is_fit(word) {
        return misread(
            "is in FIT, which is a rate and not a time",
            "give it as a `rate`, as in { law = \"exponential\", rate = \"250 FIT\" }",
        );
    }
    let names = UNITS.iter().flat_map(|(_, names)| names.iter().copied());
    let remedy = match closest(&lower, names.filter(|name| name.len() > 2)) {
        _ if lower == "m" => "write `min` for minutes, or `months`".into(),
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "the units are ms, s, min, h, days, weeks, months and years".into(),
    };
    misread(format!("has the unknown unit `{word}`"), remedy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_agree() {
        for text in [
            "90min",
            "1.5 hours",
            "1h30",
            "1h30m",
            " 1 H 30 Min ",
            "5.4e3 s",
            "90\u{a0}min",
        ] {
            assert_eq!(
                parse_duration(text),
                Ok((Time::MINUTE * 90).as_f64()),
                "{text}"
            );
        }
        assert_eq!(parse_duration("12 months"), parse_duration("365.25 days"));
    }

    #[test]
    fn doubtful_durations_are_refused() {
        assert!(parse_duration("1.5h30").is_err() && parse_duration("1 year 2 days 3 h").is_ok());
        for text in [
            "", "5", "5 m", "1,5 h", "-1 h", "inf h", "nan h", "1e999 h", "1:30", "2 h 3 h",
            "1 day 5", "1 500 h",
        ] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_rate_gives_its_mean() {
        for text in ["2 / year", "2/yr", "2 per year", "1 / 6 months"] {
            assert_eq!(parse_rate(text), parse_duration("0.5 years"), "{text}");
        }
        for text in ["2500 FIT", "2.5e3fit", " 2500 FITs "] {
            assert_eq!(parse_rate(text), parse_duration("400000 h"), "{text}");
        }
        for text in [
            "0 FIT",
            "2 FIT / h",
            "2",
            "0 / h",
            "-2 / h",
            "2 h / h",
            "2 /",
        ] {
            assert!(parse_rate(text).is_err(), "{text}");
        }
    }
}
