//! Reads `[elements]`.

use super::sectors::MOST_ELEMENTS;
use crate::engine::Chance;
use crate::error::{Error, Result};
use crate::input::{Field, Table};
use crate::maintenance::line::ElementType;

const KEYS: [&str; 11] = [
    "initial_age",
    "shock_failure",
    "partial_failure",
    "failure_when_passive",
    "failure_when_active",
    "corrective_repair",
    "preventive_repair",
    "corrective_restoration",
    "preventive_restoration",
    "detection",
    "tolerated_faults",
];

pub(super) fn read(
    tables: &[Table<'_>],
    sectors: &[Table<'_>],
    detection: f64,
) -> Result<Vec<ElementType>> {
    let read_one = |table: &Table<'_>| {
        let name = table.field.key;
        if name == "km" {
            return Err(Error::input(
                "an element type cannot be called `km`, which is a sector's position",
            )
            .at(table.field.key_span())
            .remedy("give it another name"));
        }
        if table.field.is_added() && sectors.iter().all(|sector| sector.get(name).is_none()) {
            return Err(table
                .misspelt("element type", tables)
                .note("a new type needs a count in some sector"));
        }
        element_type(table, detection)
    };
    tables.iter().map(read_one).collect()
}

fn element_type(table: &Table<'_>, detection: f64) -> Result<ElementType> {
    table.allow_only(&KEYS)?;
    let law = |key| table.optional(key, Field::law);
    let fraction = |key| table.optional(key, Field::fraction);
    let failure_when_passive = law("failure_when_passive")?;
    let tolerated = table.optional("tolerated_faults", |field| field.whole(0..=MOST_ELEMENTS))?;
    Ok(ElementType {
        name: table.field.key.into(),
        initial_age: table
            .optional("initial_age", Field::duration)?
            .unwrap_or_default(),
        shock_failure: law("shock_failure")?,
        partial_failure: law("partial_failure")?,
        failure_when_active: law("failure_when_active")?
            .filter(|law| Some(law) != failure_when_passive.as_ref()),
        failure_when_passive,
        corrective_repair: law("corrective_repair")?,
        preventive_repair: law("preventive_repair")?,
        corrective_restoration: fraction("corrective_restoration")?.unwrap_or(1.0),
        preventive_restoration: fraction("preventive_restoration")?.unwrap_or(1.0),
        detection: Chance::new(fraction("detection")?.unwrap_or(detection)),
        tolerated_faults: tolerated.unwrap_or(0) as u32,
    })
}
