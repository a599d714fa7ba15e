//! Finds which sectors there are, and where.

use super::tracks::Written;
use crate::error::{Error, Result};
use crate::input::{Coordinates, Table, did_you_mean};
use crate::trains::Directory;

pub(crate) const MOST_SECTORS: usize = 100_000;

/// The feed's `stations`, then the others of `[sectors]`. With neither, they are the ends of the `tracks`.
pub(super) fn directory(
    scenario: &Table<'_>,
    tables: &[Table<'_>],
    stations: Option<&Directory>,
    tracks: Option<&[Written]>,
) -> Result<Directory> {
    let ends = || tracks.into_iter().flatten().flat_map(|track| &track.ends);
    let mut directory = stations.cloned().unwrap_or_default();
    let is_unlisted = scenario.get("sectors").is_none_or(|field| field.is_added());
    if stations.is_none() && is_unlisted {
        for name in ends() {
            directory.add(name);
        }
    }
    if stations.is_none() && tracks.is_none() {
        Table::refuse_misspelt(tables, "sector", "km")?;
    }
    for table in tables {
        let name = table.field.key;
        let is_added = is_unlisted || table.field.is_added();
        let is_doubtful = stations.is_some() || (tracks.is_some() && is_added);
        let sector = match directory.find(name) {
            Some(sector) if stations.is_some() || directory.name(sector) == name => sector,
            _ if is_doubtful && ends().all(|end| end != name) => {
                return Err(unknown(table, &directory));
            }
            _ => directory.add(name),
        };
        if let Some(place) = coordinates(scenario, table)? {
            directory.coordinates[sector] = Some(place);
        }
    }
    match directory.len() {
        0 => Err(scenario.missing("sectors", "{ north = { km = 0, switch = 12 } }")),
        1..=MOST_SECTORS => Ok(directory),
        _ => Err(
            Error::input(format!("the network has more than {MOST_SECTORS} sectors"))
                .at(scenario.field.span())
                .remedy("study a part of it, as with `routes` in [timetable]"),
        ),
    }
}

fn unknown(table: &Table<'_>, directory: &Directory) -> Error {
    let name = table.field.key;
    Error::input(format!("unknown sector `{name}`"))
        .at(table.field.key_span())
        .note("a sector that is no station of a feed, or that an override adds, needs a row in `tracks`")
        .remedy(did_you_mean(name, directory.names()))
}

/// An element type may be called `lat` or `lon`, and the key is then its count.
pub(super) fn coordinates(scenario: &Table<'_>, sector: &Table<'_>) -> Result<Option<Coordinates>> {
    let types = scenario
        .get("elements")
        .and_then(|field| field.open_table().ok());
    let is_a_type = |key| types.as_ref().is_some_and(|types| types.get(key).is_some());
    if ["lat", "lon"]
        .into_iter()
        .all(|key| sector.get(key).is_none() || is_a_type(key))
    {
        return Ok(None);
    }
    let lat = sector.required("lat", "48.15")?;
    let place = Coordinates::new(lat.signed()?, sector.required("lon", "17.1")?.signed()?);
    place.map(Some).ok_or_else(|| {
        lat.error("or `lon` is out of range")
            .remedy(Coordinates::REMEDY)
    })
}
