//! The days on which each of a feed's services runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use jiff::SignedDuration;
use jiff::civil::{Date, date};

use crate::error::Result;
use crate::input::{Feed, FeedRow, WEEKDAYS};

/// A Monday. Days and weeks are counted from it.
const EPOCH: Date = date(2001, 1, 1);

#[derive(Clone, Default)]
pub(super) struct Service {
    periods: Vec<(RangeInclusive<i64>, [bool; 7])>,
    /// Whether it runs on each of these days, whatever the periods say.
    exceptions: BTreeMap<i64, bool>,
}

fn day_of(date: Date) -> i64 {
    date.duration_since(EPOCH).as_hours() / 24
}

pub(super) fn week_of(date: Date) -> i64 {
    day_of(date).div_euclid(7)
}

pub(super) fn monday_of(week: i64) -> Date {
    EPOCH.saturating_add(SignedDuration::from_hours(24 * 7 * week))
}

impl Service {
    /// From 0 for Monday.
    pub(super) fn days_in(&self, week: i64) -> impl Iterator<Item = i64> {
        (0..7).filter(move |&weekday| {
            let day = 7 * week + weekday;
            let mut periods = self.periods.iter();
            self.exceptions.get(&day).copied().unwrap_or_else(|| {
                periods.any(|(days, weekdays)| weekdays[weekday as usize] && days.contains(&day))
            })
        })
    }

    /// The weeks in which it may run on other days than in the week before.
    fn changes(&self) -> BTreeSet<i64> {
        let ends = self
            .periods
            .iter()
            .flat_map(|(days, _)| [days.start(), days.end()]);
        let weeks = ends
            .chain(self.exceptions.keys())
            .map(|day| day.div_euclid(7));
        weeks.flat_map(|week| [week, week + 1]).collect()
    }
}

/// Those with these ids. The rows of any other are not looked at.
pub(super) fn read(feed: &mut Feed, ids: &IndexSet<String>) -> Result<Vec<Service>> {
    let mut services = vec![Service::default(); ids.len()];
    let columns = [&["service_id", "start_date", "end_date"][..], &WEEKDAYS].concat();
    let has_periods = feed.read("calendar.txt", &columns, columns.len(), &mut |row| {
        if let Some(service) = ids.get_index_of(&*row.cell("service_id")) {
            let mut weekdays = [false; 7];
            for (runs, name) in weekdays.iter_mut().zip(WEEKDAYS) {
                *runs = !row.cell(name).is_empty() && is_one(row, name, "0")?;
            }
            let days = day(row, "start_date")?..=day(row, "end_date")?;
            services[service].periods.push((days, weekdays));
        }
        Ok(())
    })?;
    let columns = ["service_id", "date", "exception_type"];
    let has_dates = feed.read("calendar_dates.txt", &columns, 3, &mut |row| {
        if let Some(service) = ids.get_index_of(&*row.cell("service_id")) {
            services[service]
                .exceptions
                .insert(day(row, "date")?, is_one(row, "exception_type", "2")?);
        }
        Ok(())
    })?;
    if has_periods || has_dates {
        Ok(services)
    } else {
        Err(feed.lacks("calendar.txt or calendar_dates.txt"))
    }
}

fn is_one(row: &FeedRow<'_>, name: &str, other: &str) -> Result<bool> {
    match row.cell(name).trim_end_matches(".0") {
        "1" => Ok(true),
        cell if cell == other => Ok(false),
        _ => Err(row
            .error(name, &format!("is neither 1 nor {other}"))
            .remedy("mend the row")),
    }
}

fn day(row: &FeedRow<'_>, name: &str) -> Result<i64> {
    let digits = row.cell(name).replace('-', "");
    let number = digits.parse::<u32>().ok().filter(|_| digits.len() == 8);
    let date = number.and_then(|number| {
        Date::new(
            (number / 10_000) as i16,
            (number / 100 % 100) as i8,
            (number % 100) as i8,
        )
        .ok()
    });
    date.map(day_of).ok_or_else(|| {
        row.error(name, "is no date")
            .remedy("write it as in 20250317")
    })
}

/// From each of these weeks until the next, how many trains there are, if each service has so many a day.
pub(super) fn trains_by_week(services: &[Service], daily: &[i64]) -> Vec<(i64, i64)> {
    let mut changes = BTreeMap::<i64, i64>::new();
    for (service, daily) in services.iter().zip(daily) {
        let mut before = 0;
        for week in service.changes() {
            let trains = daily * service.days_in(week).count() as i64;
            *changes.entry(week).or_default() += trains - std::mem::replace(&mut before, trains);
        }
    }
    let totals = changes.into_iter().scan(0, |trains, (week, change)| {
        *trains += change;
        Some((week, *trains))
    });
    totals.collect()
}
