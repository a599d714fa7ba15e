//! The railway, and which bus feeds each station.

use indexmap::IndexMap;

use super::places::{BUS, COORDINATES, ENDS, Position, find, named_rows};
use crate::error::Result;
use crate::grid::network::{Grid, Railway, Station};
use crate::input::csv_table::{CsvTable, Holds, Role, Row};
use crate::input::{Data, Table};

const MOST_STATIONS: usize = 20_000;
const STATION: [Role<'static>; 3] = [
    Role::new("station", Holds::Name),
    BUS,
    Role::new("threshold", Holds::Number),
];

pub(super) fn read(
    table: &Table<'_>,
    grid: &Grid,
    positions: &[Option<Position>],
    data: &mut Data,
) -> Result<Railway> {
    let listed = data.table(
        &table.required("stations", "\"stations.csv\"")?,
        &[&STATION[..], &COORDINATES].concat(),
        1,
    )?;
    let rows = named_rows(&listed, "station", MOST_STATIONS)?;
    let mut stations = Vec::new();
    for (name, row) in &rows {
        let threshold = listed.number(row, "threshold")?;
        if threshold.is_some_and(|threshold| !(0.0..=1.0).contains(&threshold)) {
            return Err(listed
                .error(row, "this threshold is out of range")
                .remedy("give a share from 0 to 1, as in 0.5 for 50 %"));
        }
        stations.push(Station {
            name: name.clone(),
            bus: feeder(&listed, row, grid, positions)?,
            threshold,
        });
    }

    let joined = data.table(&table.required("tracks", "\"tracks.csv\"")?, &ENDS, 2)?;
    let (mut tracks, mut has_track) = (
        IndexMap::<[usize; 2], Row>::new(),
        vec![false; stations.len()],
    );
    for row in joined.rows() {
        let row = row?;
        let [from, to] = ["from", "to"].map(|column| {
            find(&joined, &row, column, "station", &stations, |station| {
                &station.name
            })
        });
        let mut ends = [from?, to?];
        ends.sort_unstable();
        if ends[0] == ends[1] {
            return Err(joined
                .error(&row, "this track joins a station to itself")
                .remedy("check its two ends"));
        }
        if let Some(earlier) = tracks.get(&ends) {
            return Err(joined
                .error(&row, "this track is given twice")
                .note(format!("it is also on line {}", earlier.line))
                .remedy("a track runs both ways, so remove one"));
        }
        ends.into_iter().for_each(|end| has_track[end] = true);
        tracks.insert(ends, row);
    }
    if let Some(alone) = has_track.iter().position(|&has_track| !has_track) {
        return Err(listed
            .error(
                &rows[alone],
                format!("no track leads to `{}`", stations[alone].name),
            )
            .remedy("add one to the table of tracks, or remove the station"));
    }
    if stations.is_empty() {
        return Err(listed
            .header_error("the railway has no stations")
            .remedy("add a row for each"));
    }
    tracks.sort_unstable_keys();
    Ok(Railway {
        stations,
        tracks: tracks.into_keys().collect(),
    })
}

/// The bus that a station names, or else the nearest that has a demand.
fn feeder(
    table: &CsvTable,
    row: &Row,
    grid: &Grid,
    positions: &[Option<Position>],
) -> Result<usize> {
    if table
        .column("bus")
        .is_some_and(|column| !row.cell(column).is_empty())
    {
        let bus = find(table, row, "bus", "bus", &grid.buses, |bus| &bus.name)?;
        return match grid.buses[bus].demand > 0.0 {
            true => Ok(bus),
            false => Err(table
                .error(
                    row,
                    "this station's bus has no demand, so its supply cannot be judged",
                )
                .remedy("give the bus the station's demand, or name another")),
        };
    }
    let here = Position::read(table, row)?.ok_or_else(|| {
        table
            .error(row, "this station has neither a bus nor coordinates")
            .remedy("give its `bus`, or its `x` and `y`, or its `latitude` and `longitude`")
    })?;
    let mut nearest = (f64::INFINITY, 0);
    for (index, bus) in grid
        .buses
        .iter()
        .enumerate()
        .filter(|(_, bus)| bus.demand > 0.0)
    {
        let Some(remoteness) = positions[index].and_then(|there| here.remoteness(there)) else {
            return Err(table.error(row, format!("the nearest bus cannot be found, since bus `{}` has no coordinates of this sort", bus.name)).remedy("give them to every bus with a demand, or name the station's `bus`"));
        };
        nearest = if remoteness < nearest.0 {
            (remoteness, index)
        } else {
            nearest
        };
    }
    Ok(nearest.1)
}
