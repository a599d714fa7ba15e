//! Reads `[timetable.services]`.

use std::collections::BTreeSet;

use crate::engine::{MINUTES_IN_DAY, Time};
use crate::error::Result;
use crate::input::{Field, Table};
use crate::trains::trip::{
    Call, MOST_HOURS, MOST_TRAINS, Service, Source, Trip, WEEK, no_way, too_many_trains,
};
use crate::trains::{Directory, Length, Network};

const MOST_SERVICES: usize = 10_000;
const KEYS: [&str; 6] = ["calls", "speed_kmh", "dwell", "every", "runs", "both_ways"];

pub(super) fn read(
    timetable: &Table<'_>,
    sectors: &Directory,
    network: &Network,
) -> Result<Vec<Service>> {
    let services = timetable.named("services", MOST_SERVICES)?;
    Table::refuse_misspelt(&services, "service", "calls")?;
    let mut read = Vec::new();
    let mut trains = 0;
    for service in services {
        service.allow_only(&KEYS)?;
        let listed = service.required("calls", "[\"north\", \"south\"]")?;
        let mut stops = stops(&listed, sectors)?;
        let every = every(&service)?;
        let starts = starts(&service, every)?;
        let speed = service.required("speed_kmh", "120")?;
        let dwell = service
            .optional("dwell", Field::duration)?
            .unwrap_or_default();
        let mut trips = Vec::new();
        let is_both_ways = service.optional("both_ways", Field::flag)?.unwrap_or(true);
        for _ in 0..=usize::from(is_both_ways) {
            trains += starts.len();
            if trains > MOST_TRAINS {
                return Err(too_many_trains(service.field.key_span()));
            }
            trips.push(Trip {
                name: service.field.key.into(),
                route: service.field.key.into(),
                calls: calls(&stops, &speed, dwell, sectors, network)?,
                starts: starts.clone(),
                source: Source::Service(listed.span().clone()),
            });
            stops.reverse();
        }
        read.push(Service {
            speed_kmh: speed.positive()?,
            dwell,
            every,
            trips,
        });
    }
    Ok(read)
}

fn stops<'a>(listed: &Field<'a>, sectors: &Directory) -> Result<Vec<(usize, Field<'a>)>> {
    let mut stops: Vec<(usize, Field<'_>)> = Vec::new();
    for item in listed.items() {
        let sector = sectors.named_by(&item)?;
        if stops.last().is_some_and(|&(before, _)| before == sector) {
            return Err(item
                .error("names a sector twice in a row")
                .remedy("remove one, and give `dwell`"));
        }
        stops.push((sector, item));
    }
    if stops.len() < 2 {
        return Err(listed
            .error("needs two sectors at least")
            .remedy("list its first call and its last"));
    }
    Ok(stops)
}

fn calls(
    stops: &[(usize, Field<'_>)],
    speed: &Field<'_>,
    dwell: Time,
    sectors: &Directory,
    network: &Network,
) -> Result<Vec<Call>> {
    let Length(hourly) = Length::of_km(speed.positive()?);
    let mut calls = vec![Call {
        sector: stops[0].0,
        arrival: 0,
        departure: 0,
    }];
    for (before, &(sector, ref item)) in stops[1..].iter().enumerate() {
        let Call {
            sector: from,
            departure,
            ..
        } = calls[before];
        let way = network.shortest_way(from, sector);
        let way =
            way.ok_or_else(|| no_way(sectors.name(from), sectors.name(sector)).at(item.span()))?;
        let running = i128::from(way[way.len() - 1].1.0) * 3600 / i128::from(hourly.max(1));
        if running + i128::from(departure) >= i128::from(3600 * MOST_HOURS) {
            return Err(speed
                .error(&format!("makes a train run for {MOST_HOURS} hours or more"))
                .remedy("check the speed, the dwell, and the unit of the distances"));
        }
        let arrival = departure + running as i64;
        calls.push(Call {
            sector,
            arrival,
            departure: arrival + dwell.ticks() / Time::SECOND.ticks(),
        });
    }
    Ok(calls)
}

fn every(service: &Table<'_>) -> Result<Time> {
    let field = service.required("every", "\"30 min\"")?;
    let every = field.duration()?;
    if every < Time::SECOND {
        return Err(field
            .error("is under a second")
            .remedy("give the time between two trains, as in \"30 min\""));
    }
    Ok(every)
}

/// In seconds from Monday. A departure that two periods share is one train.
fn starts(service: &Table<'_>, every: Time) -> Result<Vec<i64>> {
    let mut periods = Vec::new();
    match service.get("runs") {
        Some(runs) => {
            for item in runs.items() {
                periods.extend(item.period_by_day()?);
            }
        }
        None => periods.extend((0..7).map(|day| day * MINUTES_IN_DAY..(day + 1) * MINUTES_IN_DAY)),
    }
    let mut starts = BTreeSet::new();
    for minutes in periods {
        let [start, end] =
            [minutes.start, minutes.end].map(|minute| (Time::MINUTE * minute as i64).ticks());
        let departures = (start..end).step_by(every.ticks() as usize);
        starts.extend(departures.map(|ticks| ticks / Time::SECOND.ticks() % WEEK));
    }
    Ok(starts.into_iter().collect())
}
