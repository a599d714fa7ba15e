//! A week of trains, and their stations, from a GTFS feed.

mod calendar;
mod routes;
mod stations;
mod trips;

use std::cmp::Reverse;
use std::sync::Arc;

use hashbrown::HashSet;
use indexmap::IndexSet;
use jiff::civil::Date;

use self::calendar::{Service, monday_of, week_of};
use self::routes::Routes;
use self::stations::Stops;
use self::trips::{Frequency, Trips};
use super::Directory;
use super::trip::{Call, DAY, MOST_TRAINS, Source, Trip, too_many_trains};
use crate::error::{Error, Result};
use crate::input::csv_table::as_cell;
use crate::input::{Data, Feed, Field, Table};

/// The keys of `[timetable]` that say what is read.
pub(super) const KEYS: [&str; 4] = ["gtfs", "week", "route_types", "routes"];

pub(super) struct Gtfs {
    pub(super) stations: Directory,
    /// Of every date. Those that do not run in the week have no starts.
    pub(super) trips: Vec<Trip>,
    pub(super) census: Census,
}

/// The week that was chosen, and what was left out.
#[derive(Clone, Debug, Default)]
pub(super) struct Census {
    pub(super) file: String,
    pub(super) monday: Date,
    pub(super) is_week_given: bool,
    /// Trips.
    pub(super) of_other_routes: u64,
    pub(super) of_unknown_routes: u64,
    pub(super) listed_again: u64,
    pub(super) of_one_call: u64,
    pub(super) of_other_weeks: u64,
    pub(super) rows_without_times: u64,
    /// Trains of the week.
    pub(super) twins: u64,
}

/// A trip with the service whose days it runs on, and its starts on each.
struct Daily {
    trip: Trip,
    service: usize,
    starts: Vec<Frequency>,
}

/// `file` is the `gtfs` of this `timetable`.
pub(super) fn read(file: &Field<'_>, timetable: &Table<'_>, data: &mut Data) -> Result<Gtfs> {
    let mut feed = Feed::open(file, data)?;
    let mut census = Census {
        file: file.text()?.into(),
        ..Census::default()
    };
    let routes = Routes::read(&mut feed, timetable)?;
    let stops = Stops::read(&mut feed)?;
    let trips = Trips::read(&mut feed, &routes, &stops, &mut census)?;
    let services = calendar::read(&mut feed, &trips.services)?;
    let rows = trips.listed.values().flat_map(|trip| &trip.rows);
    let (stations, sector_of) = stops.sectors(rows.map(|row| row.stop));

    let mut dailies = dailies(trips, &routes, &sector_of, &mut feed, &mut census);
    let given = timetable.get("week");
    let week = choose_week(given.as_ref(), &dailies, &services, &feed)?;
    census.monday = monday_of(week);
    census.is_week_given = given.is_some();
    add_starts(&mut dailies, &services, week, &mut census);

    data.warnings.append(&mut feed.warnings);
    for (count, what) in [
        (
            census.of_unknown_routes,
            "have a route that routes.txt lacks",
        ),
        (census.listed_again, "repeat an earlier trip_id"),
    ] {
        let file = feed.name_of("trips.txt");
        data.warnings.extend(
            (count > 0)
                .then(|| format!("rows of {file} {what}, and are left out: {count} in all.")),
        );
    }
    Ok(Gtfs {
        stations,
        trips: dailies.into_iter().map(|daily| daily.trip).collect(),
        census,
    })
}

/// In order of `trip_id`.
fn dailies(
    trips: Trips,
    routes: &Routes,
    sector_of: &[Option<usize>],
    feed: &mut Feed,
    census: &mut Census,
) -> Vec<Daily> {
    let file = Arc::<str>::from(feed.name_of("stop_times.txt"));
    let mut raised = Vec::new();
    let mut dailies = Vec::new();
    for (name, listed) in trips.listed.sorted_by(|a, _, b, _| a.cmp(b)) {
        let (calls, lines) = listed.calls(sector_of, &mut raised);
        let [
            Call {
                departure: start, ..
            },
            _,
            ..,
        ] = calls[..]
        else {
            census.of_one_call += 1;
            continue;
        };
        let calls = calls.into_iter().map(|call| Call {
            arrival: call.arrival - start,
            departure: call.departure - start,
            ..call
        });
        let once = Frequency {
            start,
            every: DAY,
            count: 1,
        };
        dailies.push(Daily {
            trip: Trip {
                name,
                route: routes.counted.keys()[listed.route].clone(),
                calls: calls.collect(),
                starts: Vec::new(),
                source: Source::Feed(Arc::clone(&file), lines),
            },
            service: listed.service,
            starts: if listed.frequencies.is_empty() {
                vec![once]
            } else {
                listed.frequencies
            },
        });
    }
    feed.warnings.extend(raised.iter().min().map(|line| {
        format!(
            "at {file}:{line}, a time is before the one ahead of it, and is raised to that. Rows like it: {}.",
            raised.len()
        )
    }));
    dailies
}

/// The one that is `given`, or else the first with the most trains.
fn choose_week(
    given: Option<&Field<'_>>,
    dailies: &[Daily],
    services: &[Service],
    feed: &Feed,
) -> Result<i64> {
    let mut trains_a_day = vec![0; services.len()];
    for daily in dailies {
        trains_a_day[daily.service] += daily.starts.iter().map(|starts| starts.count).sum::<i64>();
    }
    let totals = calendar::trains_by_week(services, &trains_a_day);
    let running = || totals.windows(2).filter(|pair| pair[0].1 > 0);
    let (Some(first), Some(last)) = (running().next(), running().next_back()) else {
        return Err(Error::input("the feed has no trains on any date")
            .at(&feed.span)
            .remedy("check that its trips have two calls with times, and a service_id that its calendar lists"));
    };
    let (busiest, _) = totals
        .iter()
        .copied()
        .max_by_key(|&(week, trains)| (trains, Reverse(week)))
        .unwrap_or(first[0]);
    let week = given.map_or(Ok(busiest), |field| date(field).map(week_of))?;
    let trains = totals
        .iter()
        .rfind(|&&(from, _)| from <= week)
        .map_or(0, |&(_, trains)| trains);
    match given {
        _ if trains > MOST_TRAINS as i64 => Err(too_many_trains(&feed.span)),
        Some(field) if trains == 0 => Err(field
            .error("is a week in which the feed has no trains")
            .note(format!(
                "they run from the week of {} to that of {}",
                monday_of(first[0].0),
                monday_of(last[1].0 - 1)
            ))
            .remedy(format!(
                "name one of those, or leave `week` out for the busiest, {}",
                monday_of(busiest)
            ))),
        _ => Ok(week),
    }
}

fn date(field: &Field<'_>) -> Result<Date> {
    let date = as_cell(field)?.trim().parse().ok();
    date.ok_or_else(|| {
        field
            .error("is no date")
            .remedy("name any day of the week, as in \"2025-03-17\"")
    })
}

/// Gives each trip its trains of the week. Of twins, only the first by service day and `trip_id` counts.
fn add_starts(dailies: &mut [Daily], services: &[Service], week: i64, census: &mut Census) {
    let mut shapes = IndexSet::new();
    let mut runs = Vec::new();
    for (place, daily) in dailies.iter().enumerate() {
        let calls = &daily.trip.calls;
        let passing = |(nth, call): (usize, &Call)| {
            (
                call.sector,
                if nth + 1 < calls.len() {
                    call.departure
                } else {
                    call.arrival
                },
            )
        };
        let (shape, _) = shapes.insert_full(Vec::from_iter(calls.iter().enumerate().map(passing)));
        let earlier = runs.len();
        runs.extend(
            services[daily.service]
                .days_in(week)
                .map(|day| (day, place, shape)),
        );
        census.of_other_weeks += u64::from(runs.len() == earlier);
    }
    runs.sort_unstable();
    let mut seen = HashSet::new();
    for (day, place, shape) in runs {
        let Daily { trip, starts, .. } = &mut dailies[place];
        for &Frequency {
            start,
            every,
            count,
        } in starts.iter()
        {
            for start in (0..count).map(|nth| day * DAY + start + nth * every) {
                if seen.insert((shape, start)) {
                    trip.starts.push(start);
                } else {
                    census.twins += 1;
                }
            }
        }
    }
}
