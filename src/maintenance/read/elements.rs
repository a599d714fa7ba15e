//! Reads `[elements]`.

use super::sectors::MOST_ELEMENTS;
use super::{any_of_periods, costs};
use crate::engine::{Chance, Seasons};
use crate::error::{Error, Result};
use crate::input::{Data, Field, Table};
use crate::maintenance::line::{ElementType, FalseAlarms, Service, Spares, TemporaryFix};
use crate::trains::{self, Effect};

const MOST_SPARES: u64 = 1_000_000;

const KEYS: [&str; 28] = [
    "per_sector",
    "per_km",
    "initial_age",
    "shock_failure",
    "partial_failure",
    "failure_when_passive",
    "failure_when_active",
    "corrective_repair",
    "failure_time",
    "temporary_fix",
    "preventive_repair",
    "corrective_restoration",
    "preventive_restoration",
    "detection",
    "tolerated_faults",
    "seasons",
    "shocks_when_degraded",
    "replace_at_age",
    "replacement",
    "service",
    "needs_possession",
    "access",
    "spares",
    "false_alarms",
    "trains",
    "possession_trains",
    "blocks",
    "costs",
];

pub(super) fn read(
    tables: &[Table<'_>],
    sectors: &[Table<'_>],
    detection: f64,
    data: &mut Data,
    seasons: impl Fn([f64; 12]) -> Seasons,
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
        let is_spread = table.get("per_sector").or(table.get("per_km")).is_some();
        if table.field.is_added()
            && !is_spread
            && sectors.iter().all(|sector| sector.get(name).is_none())
        {
            return Err(table
                .misspelt("element type", tables)
                .note("a new type needs a count in some sector"));
        }
        element_type(
            table,
            detection,
            table.optional("seasons", months)?.map(&seasons),
            data,
        )
    };
    tables.iter().map(read_one).collect()
}

fn element_type(
    table: &Table<'_>,
    detection: f64,
    seasons: Option<Seasons>,
    data: &mut Data,
) -> Result<ElementType> {
    table.allow_only(&KEYS)?;
    refuse_calls_beside_failure_time(table)?;
    let shock = table.optional("shock_failure", |field| data.life_law(field))?;
    let spares = table.optional("spares", |field| spares(field, data))?;
    let false_alarms = table.optional("false_alarms", |field| false_alarms(field, data))?;
    let temporary_fix = table.optional("temporary_fix", |field| temporary_fix(field, data))?;
    let service = table.optional("service", |field| service(field, data))?;
    let mut law = |key| table.optional(key, |field| data.law(field));
    let fraction = |key| table.optional(key, Field::fraction);
    let failure_when_passive = law("failure_when_passive")?;
    let preventive_repair = law("preventive_repair")?;
    let restoration = fraction("corrective_restoration")?.unwrap_or(1.0);
    let restoration_shift = shock.as_ref().map_or(0.0, |shock| shock.restoration_shift);
    let tolerated = table.optional("tolerated_faults", |field| field.whole(0..=MOST_ELEMENTS))?;
    let shocks_when_degraded = table.flag("shocks_when_degraded")?;
    let replace_at_age = table.optional("replace_at_age", Field::positive_duration)?;
    Ok(ElementType {
        name: table.field.key.into(),
        initial_age: table
            .optional("initial_age", Field::duration)?
            .unwrap_or_default(),
        measured_from: shock.as_ref().and_then(|shock| shock.failures),
        shock_failure: shock.map(|shock| shock.law),
        partial_failure: law("partial_failure")?,
        failure_when_active: law("failure_when_active")?
            .filter(|law| Some(law) != failure_when_passive.as_ref()),
        failure_when_passive,
        corrective_repair: law("corrective_repair")?,
        failure_time: law("failure_time")?,
        preventive_repair: preventive_repair.clone(),
        corrective_restoration: (restoration + restoration_shift).clamp(0.0, 1.0),
        preventive_restoration: fraction("preventive_restoration")?.unwrap_or(1.0),
        detection: Chance::new(fraction("detection")?.unwrap_or(detection)),
        tolerated_faults: tolerated.unwrap_or(0) as u32,
        has_wear_options: seasons.is_some() || shocks_when_degraded || replace_at_age.is_some(),
        seasons,
        shocks_when_degraded,
        replace_at_age,
        replacement: law("replacement")?.or(preventive_repair),
        needs_possession: table.flag("needs_possession")?,
        access: table.optional("access", any_of_periods)?,
        service,
        spares,
        temporary_fix,
        false_alarms,
        trains: table
            .optional("trains", trains::effect)?
            .unwrap_or(Some(Effect::Stop)),
        possession_trains: table
            .optional("possession_trains", trains::effect)?
            .flatten(),
        blocks_one_way: table.optional("blocks", |field| {
            field.choice(&[("all", false), ("one way", true)])
        })? == Some(true),
        costs: costs::of_type(table)?,
    })
}

fn refuse_calls_beside_failure_time(table: &Table<'_>) -> Result<()> {
    let other = ["corrective_repair", "temporary_fix", "spares"]
        .into_iter()
        .find_map(|key| table.get(key));
    match table.get("failure_time").zip(other) {
        Some((whole, other)) => Err(other
            .error("cannot be given with `failure_time`, which raises no call and stands for the whole failure")
            .at(whole.key_span())
            .remedy("keep `failure_time` alone, or remove it and describe the crews")),
        None => Ok(()),
    }
}

fn months(field: &Field<'_>) -> Result<[f64; 12]> {
    let levels: Vec<f64> = field
        .items()
        .iter()
        .map(Field::number)
        .collect::<Result<_>>()?;
    let levels = <[f64; 12]>::try_from(levels)
        .ok()
        .filter(|levels| levels.iter().any(|&level| level > 0.0));
    levels.ok_or_else(|| {
        field
            .error("needs twelve levels, not all zero")
            .remedy("give one for each month, from January")
    })
}

fn spares(field: &Field<'_>, data: &mut Data) -> Result<Spares> {
    let table = field.table(&["stock", "reorder_point", "lead_time"])?;
    let stock = table.required("stock", "4")?.whole(0..=MOST_SPARES)?;
    let order_size = match table.get("reorder_point") {
        None => 1,
        Some(field) => stock
            .checked_sub(field.whole(0..=MOST_SPARES)?)
            .filter(|&size| size > 0)
            .ok_or_else(|| {
                field
                    .error("must be below `stock`")
                    .remedy("lower it, or leave it out to reorder after every use")
            })?,
    };
    Ok(Spares {
        stock: stock as u32,
        order_size: order_size as u32,
        lead_time: data.law(&table.required("lead_time", "\"6 weeks\"")?)?,
    })
}

fn false_alarms(field: &Field<'_>, data: &mut Data) -> Result<FalseAlarms> {
    let table = field.table(&["rate", "check"])?;
    Ok(FalseAlarms {
        every: table.required("rate", "\"0.1 / year\"")?.rate_as_mean()?,
        check: data.law(&table.required("check", "\"20 min\"")?)?,
    })
}

fn temporary_fix(field: &Field<'_>, data: &mut Data) -> Result<TemporaryFix> {
    let table = field.table(&["share", "repair"])?;
    Ok(TemporaryFix {
        share: Chance::new(table.required("share", "0.4")?.fraction()?),
        repair: data.law(&table.required("repair", "\"20 min\"")?)?,
    })
}

fn service(field: &Field<'_>, data: &mut Data) -> Result<Service> {
    let table = field.table(&["every", "takes", "restoration"])?;
    Ok(Service {
        every: table
            .required("every", "\"6 months\"")?
            .positive_duration()?,
        takes: data.law(&table.required("takes", "\"1 h\"")?)?,
        restoration: table
            .optional("restoration", Field::fraction)?
            .unwrap_or(0.0),
    })
}
