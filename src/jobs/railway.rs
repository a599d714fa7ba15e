//! Gives the tracks and the passes as they were understood, or inferred.

use super::Outcome;
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::report::{Cell, Sheet};
use crate::scenario::Scenario;
use crate::study::CURRENT;

/// A row of the table that `tracks` can name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// The two sectors that it joins.
    pub ends: [String; 2],
    /// Its length.
    pub km: f64,
}

/// A train of the timetable's week.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedTrain {
    /// Its `trip_id`, or its service's name.
    pub name: String,
    /// Each sector on its way, with the planned time in seconds from Monday.
    pub passes: Vec<(String, i64)>,
    /// The place among the week's trains of the one that it forms. Beyond their number, that is in the next week.
    pub forms: Option<usize>,
}

/// Gives the tracks of `current` or another `strategy`: `fettler export --to tracks`. They display as CSV.
///
/// ```
/// use fettler::{Scenario, jobs};
///
/// let tracks = jobs::tracks(&Scenario::load("scenarios/starter.toml")?, None)?;
/// assert_eq!(tracks[0].ends, ["north", "south"]);
/// assert!(tracks.to_string().starts_with("from,to,km"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn tracks(scenario: &Scenario, strategy: Option<&str>) -> Result<Outcome<Vec<Track>>> {
    let (railway, warnings) = scenario.railway(strategy.unwrap_or(CURRENT))?;
    let tracks = Vec::from_iter(railway.network.tracks.iter().map(|track| Track {
        ends: track.ends.map(|sector| railway.sectors.name(sector).into()),
        km: track.length.km(),
    }));
    let mut sheet = Sheet::new(["from", "to", "km"]);
    for Track {
        ends: [from, to],
        km,
    } in &tracks
    {
        sheet.push([Cell::text(from), Cell::text(to), Cell::of(*km)]);
    }
    Ok(Outcome::new(tracks, sheet.to_csv(), warnings))
}

/// Gives the week's trains, by planned first departure: `fettler export --to passes`. They display as CSV.
///
/// ```
/// use fettler::{Scenario, jobs};
///
/// let trains = jobs::passes(&Scenario::load("scenarios/high-speed-trains.toml")?, None)?;
/// assert_eq!(trains[0].passes[0], ("S1".into(), 6 * 3600));
/// assert_eq!(trains[0].passes.len(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn passes(scenario: &Scenario, strategy: Option<&str>) -> Result<Outcome<Vec<PlannedTrain>>> {
    let (railway, warnings) = scenario.railway(strategy.unwrap_or(CURRENT))?;
    let timetable = railway.timetable.as_ref().ok_or_else(|| {
        Error::input("the scenario has no trains")
            .remedy("add a [timetable], with a `gtfs` feed or some `services`")
    })?;
    let pass = |(sector, time): (usize, Time)| {
        (
            railway.sectors.name(sector).into(),
            time.ticks() / Time::SECOND.ticks(),
        )
    };
    let trains = Vec::from_iter((0..timetable.weekly()).map(|train| PlannedTrain {
        name: timetable.names(train)[0].clone(),
        passes: timetable.course(train).map(pass).collect(),
        forms: timetable.formed_by(train).map(|formed| formed as usize),
    }));
    let mut sheet = Sheet::new(["number", "train", "sector", "planned_s", "forms"]);
    for (place, train) in trains.iter().enumerate() {
        let number = |place: usize| (place + 1) as f64;
        for (sector, planned) in &train.passes {
            sheet.push([
                Cell::of(number(place)),
                Cell::text(&train.name),
                Cell::text(sector),
                Cell::of(*planned as f64),
                Cell::Number(train.forms.map(number)),
            ]);
        }
    }
    Ok(Outcome::new(trains, sheet.to_csv(), warnings))
}
