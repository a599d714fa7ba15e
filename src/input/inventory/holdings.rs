//! A register that no scenario names yet: its types are found in it.

use std::path::PathBuf;

use indexmap::{IndexMap, IndexSet};

use super::register::{INSTALLED, Register, TYPE, Types};
use super::stock::Sector;
use super::stretch::Stretches;
use super::{Surroundings, km_unit_named, open, take_stock};
use crate::error::{Error, Result};
use crate::input::csv_table::{CsvTable, Mapping, folded, is_missing, today};
use crate::input::lives::option;
use crate::input::log::{Aliases, type_key};
use crate::input::{Coordinates, Data, Field, Node, Span, Value};

/// A column with more different values holds names of assets, and not types.
const MOST_TYPES: usize = 200;

/// What the keys of `[inventory]` would say.
#[derive(Clone, Debug)]
pub(crate) struct RegisterOptions {
    pub(crate) file: PathBuf,
    pub(crate) mapping: Mapping,
    /// That of every row.
    pub(crate) kind: Option<String>,
    pub(crate) sector_km: Option<f64>,
    pub(crate) km_unit: Option<String>,
    pub(crate) as_of: Option<String>,
}

pub(crate) struct Holdings {
    /// Their keys.
    pub(crate) types: Vec<String>,
    pub(crate) sectors: Vec<Holding>,
    /// What became of the rows.
    pub(crate) census: String,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Holding {
    pub(crate) name: String,
    pub(crate) coordinates: Option<Coordinates>,
    /// Each line that its rows name, which may be none, with their least and greatest km.
    pub(crate) lines: Vec<(String, [f64; 2])>,
    /// Each type with an age, and how many there are.
    pub(crate) cohorts: Vec<(usize, Option<String>, u64)>,
}

impl Holdings {
    /// `logged` are the keys of a log's types, which may head columns of their counts.
    pub(crate) fn read(
        options: &RegisterOptions,
        logged: &[&str],
        aliases: &Aliases,
        around: &Surroundings,
    ) -> Result<Self> {
        let path = options.file.to_string_lossy();
        let file = Node::new(
            Value::Text(path.to_string()),
            Span::whole("--assets", &path),
        );
        let mut register = register(options, Field::root(&file))?;
        let mut data = Data::default();
        let types = match &options.kind {
            Some(kind) => vec![type_key(aliases.of_type(kind))],
            None => find_types(
                &open(&register, &[], &mut data)?,
                &mut register,
                logged,
                aliases,
            )?,
        };
        let names = Vec::from_iter(types.iter().map(String::as_str));
        let stock = take_stock(&[register], &names, around, &mut data).map_err(|error| {
            error.note(
                "`new` takes the keys of [inventory] as options: --asset-type, --sector-km, \
                --km-unit and --as-of",
            )
        })?;
        let half = options.sector_km.unwrap_or(0.0) / 2.0;
        let census = data.censuses.iter().map(|census| {
            let [read, kept, left_out] =
                [0, 1, 2].map(|place| census.entries().swap_remove(place).1);
            format!(
                "{}: {kept} of {read} rows count. Left out: {left_out}.",
                census.file
            )
        });
        Ok(Self {
            types,
            sectors: stock
                .sectors
                .into_iter()
                .map(|(name, sector)| holding(name, sector, half))
                .collect(),
            census: census.collect(),
            warnings: data.warnings,
        })
    }
}

fn register<'a>(options: &RegisterOptions, file: Field<'a>) -> Result<Register<'a>> {
    let mapping = options.mapping.clone();
    let as_of = option("--as-of", options.as_of.as_deref(), |text| {
        Ok(mapping.date(text)?.date())
    })?;
    if options
        .sector_km
        .is_some_and(|km| !Stretches::LENGTHS.contains(&km))
    {
        return Err(Error::input("--sector-km is out of range")
            .remedy("give a length from 0.001 to 1000000, in km"));
    }
    Ok(Register {
        is_plain: false,
        types: if options.kind.is_some() {
            Types::All(0)
        } else {
            Types::AsNamed
        },
        stretches: options.sector_km.map(Stretches::of),
        km_unit: options.km_unit.as_deref().map(km_unit_named).transpose()?,
        as_of: as_of.or(mapping.maps(INSTALLED).then(today)),
        mapping,
        ..Register::plain(&file)
    })
}

/// The values of its `type` column, or else the headings of its columns of counts.
fn find_types(
    table: &CsvTable,
    register: &mut Register<'_>,
    logged: &[&str],
    aliases: &Aliases,
) -> Result<Vec<String>> {
    if table.column(TYPE).is_none() {
        let is_logged = |key: &String| logged.contains(&key.as_str());
        let counted = table.columns_of_whole_numbers().map(type_key);
        let keys = IndexSet::<_>::from_iter(
            counted.filter(|key| is_logged(key) || !table.mapping().is_explicit()),
        );
        if keys.is_empty() {
            return Err(table
                .missing(&[TYPE])
                .note("if every row is of one type, name it with --asset-type"));
        }
        return Ok(keys.into_iter().collect());
    }
    let mut keys = IndexSet::new();
    let mut listed = IndexMap::new();
    for row in table.rows() {
        let row = row?;
        let cell = table.cell(&row, TYPE)?;
        if !is_missing(cell) {
            listed.entry(folded(cell)).or_insert_with(|| {
                (
                    keys.insert_full(type_key(aliases.of_type(cell))).0,
                    cell.to_owned(),
                )
            });
        }
        if keys.len() > MOST_TYPES {
            return Err(table
                .error(
                    &row,
                    format!("this register has more than {MOST_TYPES} types"),
                )
                .remedy("keep some with --asset-where, or join them with --aliases"));
        }
    }
    register.types = Types::Listed(listed);
    Ok(keys.into_iter().collect())
}

/// A stretch lies at its middle, and reaches `half` its length to either side.
fn holding(name: String, sector: Sector, half: f64) -> Holding {
    let lines = sector.lines.into_iter().filter_map(|(line, (extent, _))| {
        let [least, most] = extent?.0;
        Some((line, [least - half, most + half]))
    });
    let cohorts = sector.cohorts.into_iter().flat_map(|(kind, ages)| {
        ages.into_iter()
            .map(move |(age, (count, _))| (kind, age, count as u64))
    });
    Holding {
        name,
        coordinates: sector.coordinates,
        lines: lines.collect(),
        cohorts: cohorts.collect(),
    }
}
