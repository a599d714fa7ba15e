//! What a scenario says of one register: `sectors = "FILE"`, or a table of `inventory`.

use indexmap::IndexMap;
use jiff::civil::Date;

use super::position::{KM_UNITS, KmUnit};
use super::stretch::Stretches;
use crate::error::Result;
use crate::input::csv_table::{Holds, MAPPING_KEYS, Mapping, Role, Wording, as_cell, folded};
use crate::input::units::Misread;
use crate::input::{Field, Table};

pub(super) const SECTOR: &str = "sector";
pub(super) const LINE: &str = "line";
pub(super) const KM: &str = "km";
pub(super) const TYPE: &str = "type";
pub(super) const COUNT: &str = "count";
pub(super) const AGE: &str = "age";
pub(super) const INSTALLED: &str = "installed";
pub(super) const LAT: &str = "lat";
pub(super) const LON: &str = "lon";

const ROLES: [Role<'static>; 10] = [
    // Beside `sector`, a `name` is that of the asset.
    Role::new(SECTOR, Holds::Name).or_else(&["name"]),
    Role::new(LINE, Holds::Extra),
    Role::new(KM, Holds::Number).or(&["position_km"]),
    Role::new(TYPE, Holds::Name).or(&["element", "asset_type"]),
    Role::new(COUNT, Holds::Amount).or(&["quantity", "qty"]),
    Role::new(AGE, Holds::Number).or(&["asset_age", "age_in"]),
    Role::new(INSTALLED, Holds::Date),
    // A line has no use for these three, and need not warn of them.
    Role::new(LAT, Holds::Extra).or_else(&["latitude", "stop_lat"]),
    Role::new(LON, Holds::Extra).or_else(&["longitude", "lng", "stop_lon"]),
    Role::new("asset", Holds::Extra).or_else(&["name"]),
];
const KEYS: [&str; 8] = [
    "type",
    "types",
    "sector_km",
    "within_km",
    "km_unit",
    "age_unit",
    "as_of",
    "date_order",
];

pub(super) struct Register<'a> {
    pub(super) file: Field<'a>,
    pub(super) mapping: Mapping,
    /// Whether it is `sectors = "FILE"`, a table that was made for the scenario.
    pub(super) is_plain: bool,
    pub(super) types: Types,
    pub(super) stretches: Option<Stretches>,
    /// How far an asset may be from the nearest sector. With it, no column names the sector.
    pub(super) within_km: Option<f64>,
    pub(super) km_unit: Option<KmUnit>,
    /// That of the ages that are plain numbers.
    pub(super) age_unit: Option<String>,
    pub(super) as_of: Option<Date>,
}

/// How a row's element type is told. Each is a place among the scenario's.
pub(super) enum Types {
    /// By a `type` column that names it, or by a column for each.
    AsNamed,
    All(usize),
    /// Under each value of the `type` column as it is compared: the type, and the value as written.
    Listed(IndexMap<String, (usize, String)>),
}

impl<'a> Register<'a> {
    pub(super) fn plain(file: &Field<'a>) -> Self {
        Self {
            file: file.clone(),
            mapping: Mapping::new(Wording::Keys(
                "under [inventory], the long form of `sectors`".into(),
            )),
            is_plain: true,
            types: Types::AsNamed,
            stretches: None,
            within_km: None,
            km_unit: None,
            age_unit: None,
            as_of: None,
        }
    }

    pub(super) fn read(field: &Field<'a>, types: &[&str]) -> Result<Self> {
        let keys = field.table(&[&MAPPING_KEYS[..], &KEYS].concat())?;
        let mapping = Mapping::of_keys(&keys, Wording::Keys("under [inventory]".into()))?;
        for (key, role) in [("type", TYPE), ("sector_km", SECTOR), ("within_km", SECTOR)] {
            if let Some(field) = keys.get(key).filter(|_| mapping.maps(role)) {
                return Err(field
                    .error(&format!("cannot be given with a `{role}` column"))
                    .remedy("remove one of the two"));
            }
        }
        if let (Some(field), Some(_)) = (keys.get("within_km"), keys.get("sector_km")) {
            return Err(field
                .error("cannot be given with `sector_km`")
                .remedy("remove one of the two"));
        }
        if mapping.maps(INSTALLED) && keys.get("as_of").is_none() {
            return Err(keys
                .missing("as_of", "\"2026-01-01\"")
                .note("ages count from `installed` to that day"));
        }
        let as_of = |field: &Field<'_>| {
            let time = mapping.date(&as_cell(field)?);
            let time =
                time.map_err(|Misread { problem, remedy }| field.error(&problem).remedy(remedy))?;
            Ok(time.date())
        };
        Ok(Self {
            file: keys.required("file", "\"register.csv\"")?,
            is_plain: false,
            types: Types::read(&keys, types)?,
            stretches: keys.optional("sector_km", stretches)?,
            within_km: keys.optional("within_km", Field::positive)?,
            km_unit: keys.optional("km_unit", |field| field.choice(&KM_UNITS))?,
            age_unit: keys.optional("age_unit", |field| {
                field.unit_of_time().and(field.text().map(String::from))
            })?,
            as_of: keys.optional("as_of", as_of)?,
            mapping,
        })
    }

    /// The element types that may head a column of their counts.
    pub(super) fn counted<'t>(&self, types: &'t [&'t str]) -> &'t [&'t str] {
        match self.types {
            Types::AsNamed if !self.mapping.maps(TYPE) => types,
            _ => &[],
        }
    }

    /// A key that does a role's work takes that role away, and so does a type of the same name.
    pub(super) fn roles<'t>(&self, types: &'t [&'t str]) -> Vec<Role<'t>> {
        let counted = self.counted(types);
        let is_open = |role: &Role<'_>| match role.name {
            name if counted.contains(&name) => false,
            SECTOR => self.stretches.is_none() && self.within_km.is_none(),
            TYPE => !matches!(self.types, Types::All(_)),
            INSTALLED => self.as_of.is_some(),
            _ => true,
        };
        let counts = counted.iter().map(|name| Role::new(name, Holds::Amount));
        counts.chain(ROLES.into_iter().filter(is_open)).collect()
    }
}

impl Types {
    fn read(keys: &Table<'_>, types: &[&str]) -> Result<Self> {
        let kind = |field: &Field<'_>| field.one_of("element type", types.iter().copied());
        match (keys.get("type"), keys.get("types")) {
            (None, None) => Ok(Self::AsNamed),
            (Some(one), None) => Ok(Self::All(kind(&one)?)),
            (Some(one), Some(_)) => Err(one
                .error("cannot be given with `types`")
                .remedy("remove one of the two")),
            (None, Some(listed)) => {
                let mut kinds = IndexMap::new();
                for field in listed.open_table()?.fields() {
                    let earlier =
                        kinds.insert(folded(field.key.trim()), (kind(&field)?, field.key.into()));
                    if earlier.is_some() {
                        return Err(field
                            .error("is given twice, since case does not count")
                            .remedy("remove one"));
                    }
                }
                Ok(Self::Listed(kinds))
            }
        }
    }
}

fn stretches(field: &Field<'_>) -> Result<Stretches> {
    match field.positive()? {
        km if Stretches::LENGTHS.contains(&km) => Ok(Stretches::of(km)),
        _ => Err(field
            .error("is out of range")
            .remedy("give a length from 0.001 to 1000000, in km")),
    }
}
