//! Gives each asset to the sector that is nearest to its `lat` and `lon`.

use super::cells::Cells;
use super::register::{LAT, LON};
use crate::error::Result;
use crate::input::Coordinates;
use crate::input::csv_table::Row;

/// An asset that is further than this from every sector is likely to be on another railway.
pub(super) const WITHIN_KM: f64 = 25.0;

/// What a register needs to know of the network that its assets are on.
#[derive(Debug, Default)]
pub(crate) struct Surroundings {
    pub(crate) has_tracks: bool,
    pub(crate) has_feed: bool,
    /// Whether any crew or train moves between the sectors.
    pub(crate) needs_places: bool,
    /// The sectors whose places are known.
    pub(crate) places: Vec<(String, Coordinates)>,
}

impl Surroundings {
    pub(super) fn is_network(&self) -> bool {
        self.has_tracks || self.has_feed
    }
}

pub(super) struct Nearest<'a> {
    /// From south to north.
    places: Vec<&'a (String, Coordinates)>,
    pub(super) within_km: f64,
}

impl<'a> Nearest<'a> {
    pub(super) fn new(around: &'a Surroundings, within_km: f64) -> Self {
        let mut places = Vec::from_iter(&around.places);
        places.sort_by(|a, b| a.1.lat.total_cmp(&b.1.lat));
        Self { places, within_km }
    }

    pub(super) fn to(&self, asset: Coordinates) -> Option<&'a str> {
        let (south, north) = self
            .places
            .split_at(self.places.partition_point(|place| place.1.lat < asset.lat));
        let mut best = None;
        let mut reach = self.within_km;
        let sides: [&mut dyn Iterator<Item = _>; 2] = [&mut south.iter().rev(), &mut north.iter()];
        for side in sides {
            for (name, place) in side.copied() {
                if asset.least_km_to(*place) > reach {
                    break;
                }
                let km = asset.km_to(*place);
                if km <= reach {
                    reach = km;
                    best = Some(name.as_str());
                }
            }
        }
        best
    }
}

/// There are none unless the row has both. Degrees are never written with a mark between thousands.
pub(super) fn coordinates(cells: Cells<'_>, row: &Row) -> Result<Option<Coordinates>> {
    if !cells.has_value(row, LAT) || !cells.has_value(row, LON) {
        return Ok(None);
    }
    let degrees = |role| {
        let cell = cells.table.cell(row, role).ok()?;
        cell.trim_end_matches('°')
            .replace(',', ".")
            .replace('−', "-")
            .parse()
            .ok()
    };
    let place = degrees(LAT)
        .zip(degrees(LON))
        .and_then(|(lat, lon)| Coordinates::new(lat, lon));
    place.map(Some).ok_or_else(|| {
        cells
            .table
            .error(row, "`lat` and `lon` are no place on the Earth")
            .remedy(Coordinates::REMEDY)
    })
}
