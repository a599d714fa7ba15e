//! Reads a sector's `hazard`: factors on the failure hazards of its types.

use crate::error::Result;
use crate::input::{Data, Field, Table, UNCERTAINTY, Uncertainty, Value};
use crate::maintenance::line::Hazards;

const OTHERWISE: &str = "otherwise";
const LARGEST: f64 = 1e9;

pub(super) fn read(field: &Field<'_>, types: &[Table<'_>], data: &mut Data) -> Result<Hazards> {
    if !matches!(field.value(), Value::Table(_)) {
        return Err(field.error("must say which types it is for").remedy(
            "write hazard.TYPE = 2 for one, or hazard.otherwise = 2 for all that have none",
        ));
    }
    let table = field.open_table()?;
    let names = || types.iter().map(|kind| kind.field.key);
    let is_known = |key: &&str| {
        names()
            .chain([OTHERWISE, UNCERTAINTY])
            .any(|name| name == *key)
    };
    if let Some(unknown) = table.keys().find(|key| !is_known(key)) {
        return Err(table.unknown("element type", unknown, names().chain([OTHERWISE])));
    }
    let own = |key| table.get(key).filter(|_| names().all(|name| name != key));
    let mut drawn = 1.0;
    let mut measured_from = None;
    if let Some(uncertainty) = own(UNCERTAINTY)
        .as_ref()
        .map(Uncertainty::of_rate)
        .transpose()?
    {
        let shifts = data
            .draw()
            .into_iter()
            .flat_map(|draw| uncertainty.shifts(draw));
        drawn = shifts.map(|(_, shift)| shift.exp()).product();
        measured_from = uncertainty.failures();
        data.uncertain.push(uncertainty.input(field));
    }
    let otherwise = own(OTHERWISE)
        .as_ref()
        .map(factor)
        .transpose()?
        .unwrap_or(1.0);
    let of_type = |name| Ok(drawn * table.optional(name, factor)?.unwrap_or(otherwise));
    Ok(Hazards {
        factors: names().map(of_type).collect::<Result<_>>()?,
        measured_from,
    })
}

fn factor(field: &Field<'_>) -> Result<f64> {
    match field.number()? {
        factor if factor <= LARGEST => Ok(factor),
        _ => Err(field
            .error("is too large")
            .remedy(format!("give 0 to {LARGEST}"))),
    }
}
