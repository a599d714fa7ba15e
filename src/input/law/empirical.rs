//! Reads the `empirical` law: a list of values, or a column of a table.

use crate::engine::{Empirical, Law};
use crate::error::Result;
use crate::input::csv_table::{CsvTable, Holds, Mapping, Role, Wording};
use crate::input::lives::Unit;
use crate::input::{Data, Field, Table};

pub(super) const FACTOR: &str = "factor";
pub(super) const KEYS: [&str; 7] = [
    "values", "file", "column", "unit", "where", "decimal", FACTOR,
];
const MOST_VALUES: usize = 10_000_000;
const DURATION: &str = "duration";

pub(super) fn read(law: &Table<'_>, data: &mut Data) -> Result<Law> {
    let values = match (law.get("values"), law.get("file")) {
        (Some(values), None) => listed(&values, law)?,
        (None, Some(file)) => {
            let keys = KEYS.map(|key| {
                law.get(key)
                    .filter(|_| key != FACTOR)
                    .map(|field| field.node().to_json())
            });
            Empirical::clone(
                &*data.shared_sample(format!("{keys:?}"), |data| tabled(&file, law, data))?,
            )
        }
        (Some(values), Some(file)) => {
            return Err(values
                .error("and `file` are both given")
                .at(file.span())
                .remedy("keep one; an override drops the other if it names the law"));
        }
        (None, None) => return Err(law.missing("values", "[\"1 h\", \"2 h\", \"9 h\"]")),
    };
    Ok(Law::Empirical(values.times(
        law.optional(FACTOR, Field::positive)?.unwrap_or(1.0),
    )))
}

fn listed(values: &Field<'_>, law: &Table<'_>) -> Result<Empirical> {
    if let Some(field) = ["column", "where", "decimal"]
        .iter()
        .find_map(|key| law.get(key))
    {
        return Err(field.error("applies only to a `file`").remedy("remove it"));
    }
    let unit = law.optional("unit", Field::unit_of_time)?;
    let ticks = |item: &Field<'_>| match unit.filter(|_| item.text().is_err()) {
        Some(unit) => Ok(item.number()? * unit.as_f64()),
        None => item.ticks(),
    };
    let ticks: Vec<f64> = values.items().iter().map(ticks).collect::<Result<_>>()?;
    if ticks.is_empty() {
        return Err(values
            .error("is empty")
            .remedy("list one duration at least"));
    }
    Ok(Empirical::new(ticks))
}

fn tabled(file: &Field<'_>, law: &Table<'_>, data: &mut Data) -> Result<Empirical> {
    let roles = [Role::new(DURATION, Holds::Number)];
    let mut mapping = Mapping::of_keys(law, Wording::Keys("beside `file`".into()))?;
    if let Some(column) = law.optional("column", crate::input::csv_table::as_cell)? {
        mapping.columns.insert(DURATION.into(), column);
    }
    let mut table = CsvTable::new(data.header(file, &roles, mapping)?, &roles)?;
    if table.column(DURATION).is_none() {
        return Err(law
            .missing("column", "\"HEADING\"")
            .note(format!("{} has no `{DURATION}` column", table.file())));
    }
    let unit = Unit::of_times(&table, DURATION, law.optional("unit", Field::text)?)?;
    let mut ticks = Vec::new();
    for row in table.rows() {
        let row = row?;
        if ticks.len() == MOST_VALUES {
            return Err(table
                .error(
                    &row,
                    format!("this table has more than {MOST_VALUES} durations"),
                )
                .remedy("keep some with `where`"));
        }
        ticks.extend(table.parse(&row, DURATION, |cell| {
            Unit::ticks(cell, unit.as_ref(), table.mapping())
        })?);
    }
    if ticks.is_empty() {
        return Err(table
            .header_error("this column has no durations")
            .at(file.span())
            .remedy("name another with `column`"));
    }
    data.warnings.append(&mut table.warnings);
    Ok(Empirical::new(ticks))
}
