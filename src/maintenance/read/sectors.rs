//! Reads `[sectors]`.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::input::{Field, Table, Value};
use crate::maintenance::line::{Cohort, ElementType, Sector};

pub(super) const MOST_ELEMENTS: u64 = 1_000_000_000;

pub(super) fn read(
    scenario: &Table<'_>,
    tables: &[Table<'_>],
    types: &[ElementType],
) -> Result<Vec<Sector>> {
    if tables.is_empty() {
        return Err(scenario.missing("sectors", "{ north = { km = 0, switch = 12 } }"));
    }
    Table::refuse_misspelt(tables, "sector", "km")?;
    tables.iter().map(|table| sector(table, types)).collect()
}

fn sector(table: &Table<'_>, types: &[ElementType]) -> Result<Sector> {
    let names = || types.iter().map(|kind| kind.name.as_str());
    let mut counts = vec![0; types.len()];
    let mut cohorts = BTreeMap::new();
    for field in table.fields().filter(|field| field.key != "km") {
        let kind = names().position(|name| name == field.key).ok_or_else(|| {
            let key = field.key;
            let km = table.get("km").is_none().then_some("km");
            table
                .unknown("element type", key, names().chain(km))
                .note(format!("a new type needs its own [elements.{key}]"))
        })?;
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
            let count = count.whole(0..=MOST_ELEMENTS - u64::from(counts[kind]))? as u32;
            counts[kind] += count;
            if let Some(age) = age {
                *cohorts.entry((kind, age)).or_default() += count;
            }
        }
    }
    Ok(Sector {
        name: table.field.key.into(),
        km: table.required("km", "12.5")?.signed()?,
        counts,
        cohorts: cohorts
            .into_iter()
            .map(|((kind, age), count)| Cohort { kind, age, count })
            .collect(),
    })
}
