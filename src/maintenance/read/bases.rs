//! Reads where a team sets out from, and how long it takes by road.

use std::collections::BTreeMap;

use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::csv_table::{Holds, Role};
use crate::input::{Data, Field, Table};
use crate::trains::{Directory, Railway, Site};

const MOST_PAIRS: usize = 1_000_000;
const LONGEST_MINUTES: f64 = 100_000.0;
const ROLES: [Role<'static>; 3] = [
    Role::new("from", Holds::Name),
    Role::new("to", Holds::Name),
    Role::new("minutes", Holds::Number).or(&["min", "time", "travel_time", "duration"]),
];

/// An override cannot remove a key, so the one of `base` and `base_km` that it adds takes the other's place.
pub(super) fn base(team: &Table<'_>, railway: &Railway) -> Result<Option<Site>> {
    let sector = |field: &Field<'_>| railway.sectors.named_by(field).map(Site::Sector).map(Some);
    match (team.get("base"), team.get("base_km")) {
        (None, None) => Ok(None),
        (Some(base), None) => sector(&base),
        (Some(base), Some(km)) if base.is_added() && !km.is_added() => sector(&base),
        (Some(base), Some(km)) if base.is_added() == km.is_added() => Err(base
            .error("cannot be given with `base_km`")
            .remedy("keep one of the two")),
        (_, Some(km)) if railway.network.axis.is_none() => Err(km
            .error("is no place on a network, which has no one km")
            .remedy(example(railway))),
        (_, Some(km)) => Ok(Some(Site::Km(km.signed()?))),
    }
}

pub(super) fn missing(team: &Table<'_>, railway: &Railway) -> Error {
    match railway.network.axis {
        Some(_) => team.missing("base_km", "12.5"),
        None => team.missing("base", "").remedy(example(railway)),
    }
}

fn example(railway: &Railway) -> String {
    format!(
        "name its sector, as in base = {:?}",
        railway.sectors.name(0)
    )
}

/// A row holds both ways, unless the other way has its own.
pub(super) fn travel(
    field: &Field<'_>,
    sectors: &Directory,
    data: &mut Data,
) -> Result<BTreeMap<[usize; 2], Time>> {
    let table = data.table(field, &ROLES, ROLES.len())?;
    table.require_unit("minutes", &["minutes", "min", "mins"])?;
    let mut times = BTreeMap::new();
    for row in table.rows() {
        let row = row?;
        let end = |role| {
            let sector =
                sectors.require(table.name(&row, role)?, &format!("in `{}`", field.path()));
            sector.map_err(|error| error.at(&table.span(&row)))
        };
        let ends = [end("from")?, end("to")?];
        let minutes = table.given(&row, "minutes", table.number(&row, "minutes")?)?;
        if !(0.0..=LONGEST_MINUTES).contains(&minutes) {
            let remedy = format!("give 0 to {LONGEST_MINUTES} minutes");
            return Err(table
                .error(&row, "this time is out of range")
                .remedy(remedy));
        }
        let time = Time::nearest(minutes * Time::MINUTE.as_f64());
        if times
            .insert(ends, time)
            .is_some_and(|earlier| earlier != time)
        {
            return Err(table
                .error(&row, "an earlier row gives this way another time")
                .remedy("keep one of the two"));
        } else if times.len() > MOST_PAIRS {
            let problem = format!("the table has more than {MOST_PAIRS} pairs");
            return Err(table
                .error(&row, problem)
                .remedy("keep those of the team's own territory"));
        }
    }
    for ([from, to], time) in times.clone() {
        times.entry([to, from]).or_insert(time);
    }
    Ok(times)
}
