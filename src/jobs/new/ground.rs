//! The sectors: a feed's stations or the ends of some tracks, or else a register's, or else those that a log names.

use std::sync::Arc;

use indexmap::IndexSet;

use super::text::{feed_keys, quoted};
use super::{NewScenario, joining};
use crate::error::{Error, Result};
use crate::input::log::{Aliases, Log, Reach};
use crate::input::{Holding, Holdings, Surroundings, list};
use crate::records::Gazetteer;
use crate::report::Cell;
use crate::scenario::Scenario;
use crate::study::CURRENT;
use crate::trains::{MOST_SECTORS, Railway};

/// The sectors that it joins, and its length in km.
pub(super) type Track = ([usize; 2], f64);

pub(super) struct Ground {
    pub(super) sectors: Vec<Holding>,
    /// The register's element types.
    pub(super) types: Vec<String>,
    /// What became of its rows.
    pub(super) census: Option<String>,
    /// Each sector's, if they lie on one line.
    pub(super) km: Option<Vec<f64>>,
    pub(super) tracks: Vec<Track>,
    pub(super) aliases: Aliases,
    /// That of the feed or the tracks.
    railway: Option<Arc<Railway>>,
}

impl Ground {
    pub(super) fn find(
        job: &NewScenario,
        log: Option<&Log>,
        aliases: Aliases,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let railway = railway(job, warnings)?;
        let mut ground = Self {
            sectors: Vec::new(),
            types: Vec::new(),
            census: None,
            km: None,
            tracks: Vec::new(),
            aliases,
            railway: railway.clone(),
        };
        if let Some(railway) = &railway {
            let stations = railway.sectors.names().zip(&railway.sectors.coordinates);
            ground.sectors = stations
                .map(|(name, &coordinates)| Holding {
                    name: name.into(),
                    coordinates,
                    ..Holding::default()
                })
                .collect();
            ground.tracks = railway
                .network
                .tracks
                .iter()
                .map(|track| (track.ends, track.length.km()))
                .collect();
        }
        match (&job.assets, log) {
            (Some(register), _) => {
                let logged = Vec::from_iter(
                    log.iter()
                        .flat_map(|log| log.types.keys().map(String::as_str)),
                );
                let holdings = Holdings::read(
                    &register.0,
                    &logged,
                    &ground.aliases,
                    &ground.surroundings(job),
                )?;
                ground.take_in(holdings, warnings)?;
            }
            (None, Some(log)) if railway.is_none() => {
                let names = Gazetteer::names_in(log, &ground.aliases).into_iter();
                ground.sectors = names
                    .map(|name| Holding {
                        name,
                        ..Holding::default()
                    })
                    .collect();
            }
            _ => {}
        }
        if ground.sectors.len() > MOST_SECTORS {
            return Err(Error::input(format!("there would be {} sectors, and {MOST_SECTORS} is the \
                most", ground.sectors.len()))
                .remedy("check which column is `sector`, part its names with --separator, or keep some with --where"));
        }
        if log.is_some_and(|log| log.incidents.iter().any(|incident| incident.km.is_some())) {
            ground.note_reaches();
        }
        if !job.bases.is_empty() && ground.km.is_none() {
            joining::join(&mut ground, warnings)?;
        }
        Ok(ground)
    }

    /// A register may have several lines, whether or not tracks join them yet.
    fn surroundings(&self, job: &NewScenario) -> Surroundings {
        let places = self
            .sectors
            .iter()
            .filter_map(|sector| Some((sector.name.clone(), sector.coordinates?)));
        Surroundings {
            has_tracks: true,
            has_feed: job.gtfs.is_some(),
            needs_places: false,
            places: places.collect(),
        }
    }

    fn take_in(&mut self, holdings: Holdings, warnings: &mut Vec<String>) -> Result<()> {
        warnings.extend(holdings.warnings);
        self.types = holdings.types;
        self.census = Some(holdings.census);
        if self.railway.is_some() {
            return self.add_to_stations(holdings.sectors, warnings);
        }
        self.sectors = holdings.sectors;
        let lines = IndexSet::<_>::from_iter(
            self.sectors
                .iter()
                .flat_map(|sector| &sector.lines)
                .map(|(line, _)| line),
        );
        let middle = |sector: &Holding| {
            sector
                .lines
                .first()
                .map(|(_, [from, to])| from.midpoint(*to))
        };
        self.km = self
            .sectors
            .iter()
            .map(middle)
            .collect::<Option<_>>()
            .filter(|_| lines.len() == 1);
        let unplaced = list(
            self.sectors
                .iter()
                .filter(|sector| sector.lines.is_empty())
                .map(|sector| sector.name.as_str()),
        );
        if !lines.is_empty() && !unplaced.is_empty() {
            warnings.push(format!(
                "the register has no km for {unplaced}, so the scenario has none for any \
                sector. Crews will need them."
            ));
        }
        Ok(())
    }

    fn add_to_stations(
        &mut self,
        holdings: Vec<Holding>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let found = self.with_gazetteer(|gazetteer| {
            Ok(Vec::from_iter(
                holdings
                    .iter()
                    .map(|holding| gazetteer.sector(&holding.name, "")),
            ))
        })?;
        let strays = holdings
            .iter()
            .zip(&found)
            .filter(|(_, sector)| sector.is_none());
        let strays = list(strays.map(|(holding, _)| holding.name.as_str()));
        let problem = format!("these sectors of the register are not on the network: {strays}");
        if found.iter().all(Option::is_none) {
            return Err(Error::input(problem)
                .remedy("name them with --aliases, or place the assets by `lat` and `lon`"));
        } else if !strays.is_empty() {
            warnings.push(format!(
                "{problem}. Their assets are left out, unless --aliases names them."
            ));
        }
        for (holding, sector) in holdings.into_iter().zip(found) {
            if let Some(station) = sector.map(|sector| &mut self.sectors[sector]) {
                station.coordinates = station.coordinates.or(holding.coordinates);
                station.lines.extend(holding.lines);
                station.cohorts.extend(holding.cohorts);
            }
        }
        Ok(())
    }

    /// The scenario keeps them, so that a later log is placed as this one is.
    fn note_reaches(&mut self) {
        for sector in &self.sectors {
            let reach = |(line, km): &(String, [f64; 2])| Reach {
                sector: sector.name.clone(),
                line: line.clone(),
                km: *km,
            };
            self.aliases.reaches.extend(sector.lines.iter().map(reach));
        }
    }

    pub(super) fn with_gazetteer<T>(
        &self,
        use_it: impl FnOnce(&Gazetteer<'_>) -> Result<T>,
    ) -> Result<T> {
        let find = |name: &str| self.railway.as_ref()?.sectors.find(name);
        let names = self
            .sectors
            .iter()
            .map(|sector| sector.name.clone())
            .collect();
        use_it(&Gazetteer::new(names, &find, &self.aliases)?)
    }

    pub(super) fn work_of_a_fault(&self) -> f64 {
        self.railway
            .as_ref()
            .map_or(1.0, |railway| railway.work_of_a_fault())
    }

    /// As the table of sectors spells it, and so the scenario too.
    pub(super) fn name(&self, sector: usize) -> String {
        Cell::text(&self.sectors[sector].name).for_csv()
    }

    /// Of one of the register's types.
    pub(super) fn count(&self, sector: usize, kind: usize) -> u64 {
        self.sectors[sector]
            .cohorts
            .iter()
            .filter(|cohort| cohort.0 == kind)
            .map(|cohort| cohort.2)
            .sum()
    }
}

/// Read as a scenario would read it, from one that holds nothing else.
fn railway(job: &NewScenario, warnings: &mut Vec<String>) -> Result<Option<Arc<Railway>>> {
    let mut text = String::new();
    if let Some(tracks) = &job.tracks {
        text += &format!("tracks = {}\n", quoted(&tracks.to_string_lossy()));
    }
    if let Some(feed) = &job.gtfs {
        text += &format!(
            "[timetable]\ngtfs = {}\n{}",
            quoted(&feed.to_string_lossy()),
            feed_keys(job)
        );
    }
    if text.is_empty() {
        return Ok(None);
    }
    let scenario = Scenario::parse(
        "the options",
        &format!("format = 1\nkind = \"maintenance\"\n{text}"),
    )?;
    let (railway, own) = scenario.railway(CURRENT).map_err(|error| match job.gtfs {
        Some(_) => error.note(
            "`new` takes `week`, `routes` and `route_types` as --week, --route and --route-type",
        ),
        None => error,
    })?;
    warnings.extend(own);
    Ok(Some(railway))
}
