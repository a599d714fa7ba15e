//! Reads `[traffic]`.

use crate::engine::{Calendar, MINUTES_IN_WEEK, WeeklyClock};
use crate::error::{Error, Result};
use crate::input::{Field, Table, closest};
use crate::maintenance::line::Traffic;

const OTHERWISE: &str = "otherwise";

pub(super) fn read(scenario: &Table<'_>) -> Result<Traffic> {
    let table = scenario.optional("traffic", Field::open_table)?;
    let mut fields: Vec<Field<'_>> = Vec::new();
    let mut periods = Vec::new();
    let mut period_at = vec![None::<usize>; MINUTES_IN_WEEK];
    let mut otherwise = 1.0;
    for (table, field) in table
        .iter()
        .flat_map(|table| table.fields().map(move |field| (table, field)))
    {
        if field.key == OTHERWISE {
            otherwise = field.number()?;
            continue;
        }
        if closest(field.key, [OTHERWISE]).is_some() {
            return Err(table.unknown("key", field.key, [OTHERWISE]));
        }
        let period = field.key_as_period()?;
        for minute in period.minutes() {
            if let Some(earlier) = period_at[minute].replace(periods.len()) {
                return Err(overlap(&field, &fields[earlier], minute));
            }
        }
        periods.push((period, field.number()?));
        fields.push(field);
    }

    let level = |period: &Option<usize>| period.map_or(otherwise, |period| periods[period].1);
    let levels: Vec<f64> = period_at.iter().map(level).collect();
    if let Some(table) = table.filter(|_| levels.iter().all(|&level| level == 0.0)) {
        return Err(Error::input("the traffic is zero all week")
            .at(table.field.key_span())
            .remedy("give some period a level above zero"));
    }
    let rest = (0..MINUTES_IN_WEEK).filter(|&minute| period_at[minute].is_none());
    periods.push((rest.collect(), otherwise));
    Ok(Traffic {
        clock: WeeklyClock::from_levels(&levels),
        periods,
    })
}

fn overlap(later: &Field<'_>, earlier: &Field<'_>, minute: usize) -> Error {
    let a = later.key;
    let b = earlier.key;
    let instant = Calendar::name_minute(minute);
    Error::input(format!(
        "the traffic periods `{a}` and `{b}` overlap at {instant}"
    ))
    .at(later.key_span())
    .at(earlier.key_span())
    .remedy(if later.is_added() {
        "an override changes a period's level only if it spells the period the same way"
    } else {
        "shorten one of them"
    })
}
