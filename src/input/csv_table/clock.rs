//! Durations that are written as a clock shows them.

use crate::input::units::{Misread, misread};

/// What `1:30` means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Clock {
    HoursAndMinutes,
    MinutesAndSeconds,
}

impl Clock {
    /// From a unit such as `h:mm`, `[hh]:mm:ss` or `mm:ss`.
    pub(crate) fn named(unit: &str) -> Option<Self> {
        match unit
            .to_lowercase()
            .replace(['[', ']', '(', ')'], "")
            .as_str()
        {
            "h:mm" | "hh:mm" | "h:m" | "h:min" | "h:mm:ss" | "hh:mm:ss" => {
                Some(Self::HoursAndMinutes)
            }
            "m:ss" | "mm:ss" | "min:s" => Some(Self::MinutesAndSeconds),
            _ => None,
        }
    }
}

/// The whole days that a data frame writes first, as in `10 days 02:00:00`, and the rest.
pub(super) fn split_days(cell: &str) -> (f64, &str) {
    let split = cell.split_once(" day").and_then(|(days, rest)| {
        let days: u32 = days.parse().ok()?;
        Some((days.into(), rest.trim_start_matches(['s', ',', ' '])))
    });
    split.unwrap_or((0.0, cell))
}

/// The seconds in a cell with a colon. With three parts it needs no `clock`.
pub(super) fn seconds(cell: &str, clock: Option<Clock>, advice: &str) -> Result<f64, Misread> {
    let number = |part: &str| {
        let is_plain = part
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.');
        part.parse::<f64>().ok().filter(|_| is_plain)
    };
    let parts: Option<Vec<f64>> = cell.split(':').map(number).collect();
    let parts = parts.filter(|parts| parts[1..].iter().all(|&part| part < 60.0));
    match (parts.as_deref(), clock) {
        (Some(&[hours, minutes, seconds]), _) => Ok(3600.0 * hours + 60.0 * minutes + seconds),
        (Some(&[hours, minutes]), Some(Clock::HoursAndMinutes)) => {
            Ok(3600.0 * hours + 60.0 * minutes)
        }
        (Some(&[minutes, seconds]), Some(Clock::MinutesAndSeconds)) => Ok(60.0 * minutes + seconds),
        (Some([_, _]), None) => {
            misread("could be hours and minutes, or minutes and seconds", advice)
        }
        _ => misread(
            "is not a duration",
            "write it as in 1:30 or 1:30:00, with minutes and seconds below 60",
        ),
    }
}
