//! A feed's stops, and the sectors that they make.

use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::input::{Coordinates, Feed};
use crate::trains::Directory;
use crate::trains::directory::Alias;

/// Stations of one name are one sector within so many km.
const NEAR: f64 = 0.4;
/// A boarding area lies in a platform, and that in a station. More would be a circle.
const DEEPEST: usize = 3;

pub(super) struct Stops(IndexMap<String, Stop>);

struct Stop {
    name: String,
    code: String,
    parent: String,
    coordinates: Option<Coordinates>,
}

impl Stops {
    pub(super) fn read(feed: &mut Feed) -> Result<Self> {
        let mut stops = IndexMap::new();
        let columns = [
            "stop_id",
            "stop_name",
            "stop_code",
            "parent_station",
            "stop_lat",
            "stop_lon",
        ];
        let found = feed.read("stops.txt", &columns, 1, &mut |row| {
            let degrees = |name| row.cell(name).replace(',', ".").parse::<f64>().ok();
            // Zeros stand for a place that is not known.
            let place = degrees("stop_lat")
                .zip(degrees("stop_lon"))
                .filter(|&place| place != (0.0, 0.0));
            let name = [row.cell("stop_name"), row.cell("stop_id")]
                .into_iter()
                .find(|name| !name.is_empty());
            stops
                .entry(row.cell("stop_id").into_owned())
                .or_insert_with(|| Stop {
                    name: name
                        .unwrap_or_default()
                        .replace(char::is_control, " ")
                        .nfc()
                        .collect(),
                    code: row.cell("stop_code").into(),
                    parent: row.cell("parent_station").into(),
                    coordinates: place.and_then(|(lat, lon)| Coordinates::new(lat, lon)),
                });
            Ok(())
        })?;
        stops.swap_remove("");
        if found {
            Ok(Self(stops))
        } else {
            Err(feed.lacks("stops.txt"))
        }
    }

    pub(super) fn find(&self, id: &str) -> Option<usize> {
        self.0.get_index_of(id)
    }

    /// A stop whose parent is not listed is its own station.
    fn station_of(&self, stop: usize) -> usize {
        let parents = std::iter::successors(Some(stop), |&stop| self.find(&self.0[stop].parent));
        parents.take(DEEPEST).last().unwrap_or(stop)
    }

    fn id(&self, stop: usize) -> &str {
        self.0.get_index(stop).map_or("", |(id, _)| id)
    }

    /// The sectors of the stops that are `called` at, and each stop's sector.
    pub(super) fn sectors(
        &self,
        called: impl Iterator<Item = usize>,
    ) -> (Directory, Vec<Option<usize>>) {
        let mut stations = IndexMap::new();
        for stop in called {
            let station = self.station_of(stop);
            let place = stations
                .entry(station)
                .or_insert(self.0[station].coordinates);
            *place = place.or(self.0[stop].coordinates);
        }
        stations.sort_by(|&a, _, &b, _| self.id(a).cmp(self.id(b)));

        // Each sector's first station and its place, and under each name the sectors that have it.
        let mut firsts: Vec<(usize, Option<Coordinates>)> = Vec::new();
        let mut namesakes: IndexMap<&str, Vec<usize>> = IndexMap::new();
        let mut sector_of = vec![None; self.0.len()];
        for (station, place) in stations {
            let earlier = namesakes.entry(&self.0[station].name).or_default();
            let is_near = |&sector: &usize| {
                firsts[sector]
                    .1
                    .zip(place)
                    .is_some_and(|(a, b)| a.km_to(b) <= NEAR)
            };
            sector_of[station] = Some(earlier.iter().copied().find(is_near).unwrap_or_else(|| {
                earlier.push(firsts.len());
                firsts.push((station, place));
                firsts.len() - 1
            }));
        }

        let mut directory = Directory::default();
        for (sector, &(station, place)) in firsts.iter().enumerate() {
            let mut name = self.0[station].name.clone();
            let mut is_shared = namesakes[name.as_str()].len() > 1;
            while std::mem::take(&mut is_shared) || directory.add(&name) != sector {
                name = format!(
                    "{name} ({})",
                    self.id(station).replace(char::is_control, " ")
                );
            }
            directory.coordinates[sector] = place;
            directory.add_alias(Alias::Spelling, &name, sector);
        }
        let sector_of =
            Vec::from_iter((0..self.0.len()).map(|stop| sector_of[self.station_of(stop)]));
        for ((id, stop), sector) in self.0.iter().zip(&sector_of) {
            if let &Some(sector) = sector {
                directory.add_alias(Alias::Id, id, sector);
                directory.add_alias(Alias::Code, &stop.code, sector);
            }
        }
        (directory, sector_of)
    }
}
