//! Durations and weekly periods.

use std::ops::Range;

use serde::Deserialize;

const DAY: f64 = 24.0;
pub(super) const WEEK: f64 = 7.0 * DAY;
const YEAR: f64 = 365.25 * DAY;

const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// A duration written as, say, "45 min".
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Hours(pub(super) f64);

impl TryFrom<String> for Hours {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        hours(&text)
            .map(Hours)
            .ok_or_else(|| format!("unsupported duration {text:?}"))
    }
}

fn hours(text: &str) -> Option<f64> {
    let (number, unit) = text.split_once(' ')?;
    let number: f64 = number.parse().ok()?;
    let hours = match unit {
        "min" => number / 60.0,
        "h" => number,
        "day" | "days" => number * DAY,
        "week" | "weeks" => number * WEEK,
        "month" | "months" => number * YEAR / 12.0,
        "year" | "years" => number * YEAR,
        _ => return None,
    };
    (hours.is_finite() && hours >= 0.0).then_some(hours)
}

/// A period written as, say, "Mon-Fri 08:00-16:00". It may not cross midnight or wrap the week.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Period {
    /// Hours since Monday 00:00.
    spans: Vec<Range<f64>>,
}

impl Period {
    pub(super) fn contains(&self, hour_of_week: f64) -> bool {
        self.spans.iter().any(|span| span.contains(&hour_of_week))
    }
}

impl TryFrom<String> for Period {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        period(&text).ok_or_else(|| format!("unsupported period {text:?}"))
    }
}

fn period(text: &str) -> Option<Period> {
    let (days, hours) = text.split_once(' ')?;
    let (first, last) = days.split_once('-').unwrap_or((days, days));
    let day = |name| DAYS.iter().position(|&day| day == name);
    let first = day(first)?;
    let last = day(last)?;
    let (start, end) = hours.split_once('-')?;
    let start = time_of_day(start)?;
    let end = time_of_day(end)?;
    let spans = (first..=last)
        .map(|day| day as f64 * DAY)
        .map(|midnight| midnight + start..midnight + end)
        .collect();
    (first <= last && start < end && end <= DAY).then_some(Period { spans })
}

fn time_of_day(text: &str) -> Option<f64> {
    let (hours, minutes) = text.split_once(':')?;
    let (hours, minutes): (u8, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
    (minutes < 60).then(|| f64::from(hours) + f64::from(minutes) / 60.0)
}

/// Cuts the week, from Monday 00:00, wherever one of the periods starts or ends.
pub(super) fn cut_week<'a>(periods: impl Iterator<Item = &'a Period>) -> Vec<Range<f64>> {
    let mut edges: Vec<f64> = periods
        .flat_map(|period| &period.spans)
        .flat_map(|span| [span.start, span.end])
        .chain([0.0, WEEK])
        .collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
