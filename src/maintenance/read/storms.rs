//! Reads `[storms]`.

use super::territories;
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::{Data, Field, Table};
use crate::maintenance::line::{ElementType, Storm};
use crate::trains::Directory;

const MOST_STORMS: usize = 100;
const MOST_FACTOR: f64 = 1e9;

pub(super) fn read(
    scenario: &Table<'_>,
    sectors: &Directory,
    types: &[ElementType],
    data: &mut Data,
) -> Result<Vec<Storm>> {
    let tables = scenario.named("storms", MOST_STORMS)?;
    Table::refuse_misspelt(&tables, "storm", "between")?;
    tables
        .iter()
        .map(|table| storm(table, sectors, types, data))
        .collect()
}

fn storm(
    table: &Table<'_>,
    sectors: &Directory,
    types: &[ElementType],
    data: &mut Data,
) -> Result<Storm> {
    table.allow_only(&["between", "lasts", "factor", "speed", "sectors"])?;
    let between = data.law(&table.required("between", "\"60 days\"")?)?;
    let lasts = data.law(&table.required("lasts", "\"12 h\"")?)?;
    if between.mean() + lasts.mean() < Time::MINUTE.as_f64() {
        return Err(Error::input(format!(
            "the storm `{}` would come more than once a minute",
            table.field.key
        ))
        .at(table.field.key_span())
        .remedy("check the units of `between` and `lasts`"));
    }
    let mut factors = vec![0.0; types.len()];
    let mut rates = factors.clone();
    if let Some(field) = table.get("factor") {
        let names = Vec::from_iter(types.iter().map(|kind| kind.name.as_str()));
        let given = field.table(&names).map_err(|error| {
            error.note("a factor is given for each type, as in { switch = 40 }")
        })?;
        for (index, kind) in types.iter().enumerate() {
            if let Some(field) = given.get(&kind.name) {
                factors[index] = field.number()?;
                rates[index] = rate(&field, factors[index], kind)?;
            }
        }
    }
    Ok(Storm {
        name: table.field.key.into(),
        between,
        lasts,
        factors,
        rates,
        speed: table.optional("speed", Field::positive)?.unwrap_or(1.0),
        sectors: territories::named(table.get("sectors"), sectors)?,
    })
}

fn rate(field: &Field<'_>, factor: f64, kind: &ElementType) -> Result<f64> {
    let Some(mean) = kind.shock_failure.as_ref().map(|law| law.mean()) else {
        return Err(field
            .error(&format!(
                "has nothing to multiply, since `{}` has no `shock_failure`",
                kind.name
            ))
            .remedy("give the type that law, or remove its factor"));
    };
    if factor > MOST_FACTOR || factor > mean {
        return Err(field
            .error("is over 1e9, or makes an element fail within a microsecond")
            .remedy("lower it, or check the units of the type's `shock_failure`"));
    }
    Ok(if factor > 0.0 { factor / mean } else { 0.0 })
}
