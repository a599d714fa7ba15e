//! The files beside the scenario.

use std::fs::File;
use std::io;
use std::path::Path;

use indexmap::IndexMap;

use super::Plan;
use super::elements::{Count, ElementType};
use super::ground::Ground;
use super::text::{MOST_LISTED, number};
use crate::error::Result;
use crate::input::FEED_FILES;
use crate::input::csv_table::is_summary;
use crate::input::log::Aliases;
use crate::jobs::backtest::unmatched_sheet;
use crate::records::Shape;
use crate::report::number::precise;
use crate::report::{Cell, Sheet};
use crate::store::{Staging, UNMATCHED};

pub(super) const SECTORS: &str = "sectors.csv";
pub(super) const TRACKS: &str = "tracks.csv";
pub(super) const ALIASES: &str = "aliases.csv";

pub(super) fn write(plan: &Plan<'_>, staging: &mut Staging) -> Result<()> {
    let job = plan.job;
    let unmatched = plan
        .log
        .as_ref()
        .and_then(|(_, placement)| unmatched_sheet(&placement.unmatched));
    let sheets = [
        (SECTORS, has_sectors(plan).then(|| sectors(plan)), None),
        (TRACKS, tracks(&plan.ground), job.tracks.as_deref()),
        (
            ALIASES,
            aliases(&plan.ground.aliases),
            job.aliases.as_deref(),
        ),
        (UNMATCHED, unmatched, job.aliases.as_deref()),
    ];
    for (name, sheet, input) in sheets {
        // A table that was edited where it lies, and given back, stays as it is.
        match (
            sheet,
            input.filter(|input| {
                same_file::is_same_file(input, job.out.join(name)).unwrap_or(false)
            }),
        ) {
            (None, _) => {}
            (Some(_), Some(input)) => copy(input, name, staging)?,
            (Some(sheet), None) => staging.write(name, |out| sheet.write_csv(out))?,
        }
    }
    for (place, kind) in plan.elements.types.iter().enumerate() {
        let tabled = kind.durations().filter(|durations| {
            durations.shape == Shape::Empirical && durations.hours.len() > MOST_LISTED
        });
        if let Some(durations) = tabled {
            staging.write(&durations_name(place, kind), |out| {
                writeln!(out, "duration (min)")?;
                let minutes = durations
                    .hours
                    .iter()
                    .map(|hours| (60_000.0 * hours).round() / 1000.0);
                minutes
                    .into_iter()
                    .try_for_each(|minutes| writeln!(out, "{}", precise(minutes)))
            })?;
        }
    }
    match &job.gtfs {
        Some(folder) if folder.is_dir() => {
            let mut present = FEED_FILES
                .into_iter()
                .filter(|file| folder.join(file).exists());
            present.try_for_each(|file| {
                copy(
                    &folder.join(file),
                    &format!("{}/{file}", feed_name(folder)),
                    staging,
                )
            })
        }
        Some(zip) => copy(zip, feed_name(zip), staging),
        None => Ok(()),
    }
}

fn copy(input: &Path, name: &str, staging: &mut Staging) -> Result<()> {
    staging.write(name, |out| io::copy(&mut File::open(input)?, out).map(drop))
}

pub(super) fn feed_name(feed: &Path) -> &'static str {
    if feed.is_dir() { "gtfs" } else { "gtfs.zip" }
}

/// The number keeps two names apart, and from those that a system reserves.
pub(super) fn durations_name(place: usize, kind: &ElementType) -> String {
    format!("durations/{}-{:.40}.csv", place + 1, kind.key)
}

/// A feed or some tracks name the sectors, so they need a table only if there is more to say.
pub(super) fn has_sectors(plan: &Plan<'_>) -> bool {
    let has_hazards = plan
        .elements
        .factors
        .as_ref()
        .is_some_and(|factors| factors.shape.is_some());
    (plan.job.gtfs.is_none() && plan.job.tracks.is_none())
        || has_hazards
        || !plan.ground.types.is_empty()
}

/// It has a row for each sector, or if elements have ages, for each of its types and ages.
fn sectors(plan: &Plan<'_>) -> Sheet {
    let ground = &plan.ground;
    let registered = Vec::from_iter(plan.elements.types.iter().filter_map(
        |kind| match kind.count {
            Count::Registered(place) => Some((place, kind.key.as_str())),
            _ => None,
        },
    ));
    let has_ages = ground
        .sectors
        .iter()
        .flat_map(|sector| &sector.cohorts)
        .any(|cohort| cohort.1.is_some());
    let mut rows: Vec<Vec<(&str, Cell)>> = Vec::new();
    for (sector, holding) in ground.sectors.iter().enumerate() {
        let row =
            |counts: Vec<_>| [whereabouts(plan, sector), counts, hazards(plan, sector)].concat();
        if !has_ages || registered.is_empty() {
            rows.push(row(registered
                .iter()
                .map(|&(kind, key)| (key, Cell::of(ground.count(sector, kind) as f64)))
                .collect()));
            continue;
        }
        let mut cohorts = IndexMap::<_, u64>::new();
        for (kind, age, count) in holding.cohorts.iter().filter(|cohort| cohort.2 > 0) {
            *cohorts
                .entry((
                    ground.types[*kind].as_str(),
                    age.clone().unwrap_or_default(),
                ))
                .or_default() += count;
        }
        if cohorts.is_empty() {
            cohorts.insert((registered[0].1, String::new()), 0);
        }
        let cells = |((kind, age), count): ((&str, String), u64)| {
            vec![
                ("type", Cell::text(kind)),
                ("age", Cell::text(age)),
                ("count", Cell::of(count as f64)),
            ]
        };
        rows.extend(cohorts.into_iter().map(cells).map(row));
    }
    // A row that began with a name such as `Total` would be taken for a sum.
    if ground.sectors.iter().any(|sector| is_summary(&sector.name)) {
        rows.iter_mut().for_each(|row| row.rotate_left(1));
    }
    let mut sheet = Sheet::new(rows[0].iter().map(|&(heading, _)| heading));
    rows.into_iter()
        .for_each(|row| sheet.push(row.into_iter().map(|(_, cell)| cell)));
    sheet
}

fn whereabouts<'a>(plan: &Plan<'_>, sector: usize) -> Vec<(&'a str, Cell)> {
    let ground = &plan.ground;
    let mut cells = vec![("sector", Cell::text(&ground.sectors[sector].name))];
    cells.extend(ground.km.as_ref().map(|km| ("km", Cell::of(km[sector]))));
    if plan.job.gtfs.is_none()
        && ground
            .sectors
            .iter()
            .any(|sector| sector.coordinates.is_some())
    {
        let place = ground.sectors[sector].coordinates;
        cells.extend([
            ("lat", Cell::Number(place.map(|place| place.lat))),
            ("lon", Cell::Number(place.map(|place| place.lon))),
        ]);
    }
    cells
}

fn hazards<'a>(plan: &Plan<'_>, sector: usize) -> Vec<(&'a str, Cell)> {
    let Some(factors) = &plan.elements.factors else {
        return Vec::new();
    };
    let failures = factors
        .failures(sector)
        .map(|failures| ("hazard.uncertainty.failures", failures));
    let values = [("hazard.otherwise", factors.of(sector))]
        .into_iter()
        .chain(failures);
    values
        .map(|(heading, value)| (heading, Cell::text(number(value))))
        .collect()
}

fn tracks(ground: &Ground) -> Option<Sheet> {
    let mut sheet = Sheet::new(["from", "to", "km"]);
    for &(ends, km) in &ground.tracks {
        sheet.push(
            ends.map(|sector| Cell::text(&ground.sectors[sector].name))
                .into_iter()
                .chain([Cell::of(km)]),
        );
    }
    (!ground.tracks.is_empty()).then_some(sheet)
}

fn aliases(aliases: &Aliases) -> Option<Sheet> {
    aliases.entries()?;
    let mut sheet = Sheet::new(["alias", "sector", "type", "line", "from_km", "to_km"]);
    let mut push = |words: [&str; 4], km: Option<[f64; 2]>| {
        sheet.push(
            words
                .map(Cell::text)
                .into_iter()
                .chain([0, 1].map(|end| Cell::Number(km.map(|km| km[end])))),
        );
    };
    aliases
        .sectors
        .values()
        .for_each(|alias| push([&alias.written, &alias.meant, "", ""], None));
    aliases
        .types
        .values()
        .for_each(|alias| push([&alias.written, "", &alias.meant, ""], None));
    aliases
        .reaches
        .iter()
        .for_each(|reach| push(["", &reach.sector, "", &reach.line], Some(reach.km)));
    Some(sheet)
}
