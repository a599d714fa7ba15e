//! Reads the elements that each sector holds.

use std::collections::BTreeMap;

use super::hazards;
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::{Data, Field, Table, Value};
use crate::maintenance::line::{Cohort, Hazards, Sector};
use crate::trains::{Length, Railway};

pub(super) const MOST_ELEMENTS: u64 = 1_000_000_000;
/// The keys of a sector that say where it is, unless a type has their name.
const PLACE_KEYS: [&str; 3] = ["km", "lat", "lon"];

/// The counts that are written for a sector.
struct Written {
    counts: Vec<Option<u32>>,
    cohorts: BTreeMap<(usize, Time), u32>,
    hazards: Hazards,
}

/// `tables` are those of `[sectors]`, and `types` those of `[elements]`.
pub(super) fn read(
    railway: &Railway,
    tables: &[Table<'_>],
    types: &[Table<'_>],
    data: &mut Data,
) -> Result<Vec<Sector>> {
    let blank = |_| Written {
        counts: vec![None; types.len()],
        cohorts: BTreeMap::new(),
        hazards: Hazards::default(),
    };
    let mut written = Vec::from_iter(railway.network.sectors().map(blank));
    for table in tables {
        let sector = railway.sectors.require(table.field.key, "in `sectors`")?;
        written[sector].add(table, types, data)?;
    }
    let spreads: Vec<Spread<'_>> = types.iter().map(Spread::read).collect::<Result<_>>()?;
    let sector = |(index, written): (usize, Written)| {
        let tracks = railway
            .network
            .exits(index)
            .iter()
            .map(|exit| i128::from(exit.length.0))
            .sum();
        let counts = written.counts.iter().zip(&spreads);
        let counts = counts.map(|(count, spread)| count.map_or_else(|| spread.count(tracks), Ok));
        let counts: Vec<u32> = counts.collect::<Result<_>>()?;
        let cohorts = written.cohorts.into_iter();
        Ok(Sector {
            name: railway.sectors.name(index).into(),
            hazards: written.hazards,
            is_empty: counts.iter().all(|&count| count == 0),
            counts,
            cohorts: cohorts
                .map(|((kind, age), count)| Cohort { kind, age, count })
                .collect(),
        })
    };
    written.into_iter().enumerate().map(sector).collect()
}

impl Written {
    /// A feed's sector may have several entries, such as one for each platform's id. They add up.
    fn add(&mut self, table: &Table<'_>, types: &[Table<'_>], data: &mut Data) -> Result<()> {
        let names = || types.iter().map(|kind| kind.field.key);
        for field in table.fields() {
            let kind = match names().position(|name| name == field.key) {
                Some(kind) => kind,
                None if PLACE_KEYS.contains(&field.key) => continue,
                None if field.key == "hazard" && !self.hazards.factors.is_empty() => {
                    return Err(Error::input(
                        "this sector has a `hazard` already, under another of its names",
                    )
                    .at(field.key_span())
                    .remedy("call it as the scenario does"));
                }
                None if field.key == "hazard" => {
                    self.hazards = hazards::read(&field, types, data)?;
                    continue;
                }
                None => {
                    let km = table.get("km").is_none().then_some("km");
                    return Err(table
                        .unknown("element type", field.key, names().chain(km))
                        .note(format!("a new type needs its own [elements.{}]", field.key)));
                }
            };
            if self.counts[kind].is_some() && (table.field.is_added() || field.is_added()) {
                return Err(Error::input(
                    "this sector has that count already, under another of its names",
                )
                .at(table.field.key_span())
                .remedy("call it as the scenario does, so that the count is replaced"));
            }
            let total = self.counts[kind].get_or_insert(0);
            for item in field.items() {
                let (count, age) = if matches!(item.value(), Value::Table(_)) {
                    let cohort = item.table(&["count", "age"])?;
                    (
                        cohort.required("count", "4")?,
                        cohort.optional("age", Field::duration)?,
                    )
                } else {
                    (item, None)
                };
                let count = count.whole(0..=MOST_ELEMENTS - u64::from(*total))? as u32;
                *total += count;
                if let Some(age) = age {
                    *self.cohorts.entry((kind, age)).or_default() += count;
                }
            }
        }
        Ok(())
    }
}

/// A type's `per_sector` and `per_km`.
struct Spread<'a> {
    per_sector: u64,
    /// In billionths, so that a half is exactly that.
    per_km: Option<(i128, Field<'a>)>,
}

impl<'a> Spread<'a> {
    fn read(kind: &Table<'a>) -> Result<Self> {
        let billionths =
            |field: &Field<'a>| Ok((Length::of_km(field.number()?).0.into(), field.clone()));
        Ok(Self {
            per_sector: kind
                .optional("per_sector", |field| field.whole(0..=MOST_ELEMENTS))?
                .unwrap_or(0),
            per_km: kind.optional("per_km", billionths)?,
        })
    }

    /// For a sector whose tracks have this whole length, half of which is its own.
    fn count(&self, tracks: i128) -> Result<u32> {
        const ONE: i128 = Length::KM as i128 * Length::KM as i128;
        let Some((per_km, field)) = &self.per_km else {
            return Ok(self.per_sector as u32);
        };
        let count = i128::from(self.per_sector)
            + per_km.saturating_mul(tracks).saturating_add(ONE) / (2 * ONE);
        if count > MOST_ELEMENTS.into() {
            return Err(field
                .error(&format!(
                    "gives a sector more than {MOST_ELEMENTS} elements"
                ))
                .remedy("lower it"));
        }
        Ok(count as u32)
    }
}
