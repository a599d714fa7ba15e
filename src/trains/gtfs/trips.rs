//! A feed's trips on the routes that count, with their times.

use indexmap::{IndexMap, IndexSet};

use super::Census;
use super::routes::Routes;
use super::stations::Stops;
use crate::error::{Error, Result};
use crate::input::{Feed, FeedRow};
use crate::trains::trip::{Call, MOST_HOURS};

/// The rows of `stop_times.txt` that are kept, at 40 bytes each.
const MOST_ROWS: usize = 10_000_000;

/// A trip as the feed has it. Times are in seconds from the start of its service day.
pub(super) struct Listed {
    pub(super) route: usize,
    pub(super) service: usize,
    pub(super) rows: Vec<StopTime>,
    pub(super) frequencies: Vec<Frequency>,
}

pub(super) struct StopTime {
    sequence: f64,
    pub(super) stop: usize,
    times: [i64; 2],
    line: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Frequency {
    pub(super) start: i64,
    pub(super) every: i64,
    pub(super) count: i64,
}

pub(super) struct Trips {
    pub(super) listed: IndexMap<String, Listed>,
    pub(super) services: IndexSet<String>,
}

impl Trips {
    pub(super) fn read(
        feed: &mut Feed,
        routes: &Routes,
        stops: &Stops,
        census: &mut Census,
    ) -> Result<Self> {
        let mut trips = Self {
            listed: IndexMap::new(),
            services: IndexSet::new(),
        };
        let found = feed.read(
            "trips.txt",
            &["trip_id", "route_id", "service_id"],
            3,
            &mut |row| {
                match routes.counted.get_full(&*row.cell("route_id")) {
                    None => census.of_unknown_routes += 1,
                    Some((.., false)) => census.of_other_routes += 1,
                    Some(_) if trips.listed.contains_key(&*row.cell("trip_id")) => {
                        census.listed_again += 1
                    }
                    Some((route, ..)) => {
                        let trip = Listed {
                            route,
                            service: trips.services.insert_full(row.cell("service_id").into()).0,
                            rows: Vec::new(),
                            frequencies: Vec::new(),
                        };
                        trips.listed.insert(row.cell("trip_id").into(), trip);
                    }
                }
                Ok(())
            },
        )?;
        if !found {
            return Err(feed.lacks("trips.txt"));
        } else if trips.listed.is_empty() {
            return Err(routes.no_trips(feed));
        }
        trips.read_times(feed, stops, census)?;
        trips.read_frequencies(feed)?;
        Ok(trips)
    }

    fn read_times(&mut self, feed: &mut Feed, stops: &Stops, census: &mut Census) -> Result<()> {
        let mut kept = 0;
        let span = feed.span.clone();
        let columns = [
            "trip_id",
            "stop_id",
            "stop_sequence",
            "arrival_time",
            "departure_time",
        ];
        let found = feed.read("stop_times.txt", &columns, 3, &mut |row| {
            let Some(trip) = self.listed.get_mut(&*row.cell("trip_id")) else {
                return Ok(());
            };
            let arrival = time(row, "arrival_time")?;
            let departure = time(row, "departure_time")?;
            let Some(times) = arrival.or(departure).zip(departure.or(arrival)) else {
                census.rows_without_times += 1;
                return Ok(());
            };
            let unknown = || {
                row.error("stop_id", "is not in stops.txt")
                    .remedy("add the stop, or remove the row")
            };
            let sequence = row
                .cell("stop_sequence")
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite());
            trip.rows.push(StopTime {
                sequence: sequence.ok_or_else(|| {
                    row.error("stop_sequence", "is no number")
                        .remedy("mend the row")
                })?,
                stop: stops.find(&row.cell("stop_id")).ok_or_else(unknown)?,
                times: times.into(),
                line: row.line(),
            });
            kept += 1;
            if kept > MOST_ROWS {
                return Err(Error::input(format!(
                    "the routes that count have more than {MOST_ROWS} stop times"
                ))
                .at(&span)
                .remedy("choose fewer, with `routes` or `route_types`"));
            }
            Ok(())
        })?;
        for trip in self.listed.values_mut() {
            trip.rows.sort_by(|a, b| a.sequence.total_cmp(&b.sequence));
        }
        if found {
            Ok(())
        } else {
            Err(feed.lacks("stop_times.txt"))
        }
    }

    fn read_frequencies(&mut self, feed: &mut Feed) -> Result<()> {
        let columns = ["trip_id", "start_time", "end_time", "headway_secs"];
        let read = feed.read("frequencies.txt", &columns, 4, &mut |row| {
            let Some(trip) = self.listed.get_mut(&*row.cell("trip_id")) else {
                return Ok(());
            };
            let given = |name| time(row, name)?.ok_or_else(|| no_time(row, name));
            let start = given("start_time")?;
            let seconds = row
                .cell("headway_secs")
                .trim_end_matches(".0")
                .parse::<u32>()
                .ok();
            let every = seconds.filter(|&seconds| seconds > 0).ok_or_else(|| {
                row.error("headway_secs", "is no interval")
                    .remedy("give whole seconds, above zero")
            })?;
            trip.frequencies.push(Frequency {
                start,
                every: every.into(),
                count: ((given("end_time")? - start).max(0) as u64).div_ceil(every.into()) as i64,
            });
            Ok(())
        });
        read.map(drop)
    }
}

impl Listed {
    /// With each call's line. The lines whose times had to be raised are added to `raised`.
    pub(super) fn calls(
        &self,
        sector_of: &[Option<usize>],
        raised: &mut Vec<usize>,
    ) -> (Vec<Call>, Vec<usize>) {
        let mut calls: Vec<Call> = Vec::new();
        let mut lines = Vec::new();
        for row in &self.rows {
            let sector = sector_of[row.stop].expect("a stop that is called at has a sector");
            let arrival = row.times[0].max(calls.last().map_or(0, |call| call.departure));
            let departure = row.times[1].max(arrival);
            if [arrival, departure] != row.times {
                raised.push(row.line);
            }
            match calls.last_mut() {
                Some(call) if call.sector == sector => call.departure = departure,
                _ => {
                    calls.push(Call {
                        sector,
                        arrival,
                        departure,
                    });
                    lines.push(row.line);
                }
            }
        }
        (calls, lines)
    }
}

fn time(row: &FeedRow<'_>, name: &str) -> Result<Option<i64>> {
    let cell = row.cell(name);
    if cell.is_empty() {
        return Ok(None);
    }
    let mut parts = cell
        .split(':')
        .map(|part| part.trim().parse::<u16>().ok().map(i64::from));
    match [
        parts.next(),
        parts.next(),
        parts.next().or(Some(Some(0))),
        parts.next(),
    ] {
        [
            Some(Some(hours @ ..MOST_HOURS)),
            Some(Some(minutes @ ..60)),
            Some(Some(seconds @ ..=60)),
            None,
        ] => Ok(Some(3600 * hours + 60 * minutes + seconds)),
        _ => Err(no_time(row, name)),
    }
}

fn no_time(row: &FeedRow<'_>, name: &str) -> Error {
    row.error(name, "is no time").remedy(format!(
        "write it as in 08:15:00, with under {MOST_HOURS} hours"
    ))
}
