//! Reads `[teams]`.

use super::{costs, finds, selection};
use crate::engine::{Calendar, Law, WeeklyClock};
use crate::error::{Error, Result};
use crate::input::{Field, Table};
use crate::maintenance::line::{Policy, PreventiveTeam, RepairRole, RepairTeam, Sector, Team};

const MOST_CREWS: u64 = 10_000;
const COMMON_KEYS: [&str; 6] = ["role", "count", "sectors", "shifts", "pace", "costs"];
const REPAIR_KEYS: [&str; 3] = ["base_km", "speed_kmh", "mobilisation"];
const PREVENTIVE_KEYS: [&str; 2] = ["policy", "finds"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Repair(RepairRole),
    Preventive,
}

const ROLES: [(&str, Role); 3] = [
    ("corrective", Role::Repair(RepairRole::Corrective)),
    ("on-call", Role::Repair(RepairRole::OnCall)),
    ("preventive", Role::Preventive),
];
const POLICIES: [(&str, Policy); 2] = [
    ("most-faults", Policy::MostFaults),
    ("rotation", Policy::Rotation),
];

/// Teams with no crew are checked like the others, and then left out.
pub(super) fn read(
    tables: &[Table<'_>],
    sectors: &[Sector],
) -> Result<(Vec<RepairTeam>, Vec<PreventiveTeam>)> {
    Table::refuse_misspelt(tables, "team", "role")?;
    let mut repair = Vec::new();
    let mut preventive = Vec::new();
    for table in tables {
        table.allow_only(&[&COMMON_KEYS[..], &REPAIR_KEYS, &PREVENTIVE_KEYS].concat())?;
        let role = table.required("role", "\"corrective\"")?.choice(&ROLES)?;
        let team = team(table, sectors, role)?;
        if let Role::Repair(role) = role {
            refuse_keys(table, &PREVENTIVE_KEYS, "preventive")?;
            repair.push(repair_team(table, team, role)?);
        } else {
            refuse_keys(table, &REPAIR_KEYS, "corrective and on-call")?;
            preventive.push(preventive_team(table, team)?);
        }
    }
    repair.retain(|team| team.team.crews > 0);
    preventive.retain(|team| team.team.crews > 0);
    Ok((repair, preventive))
}

fn refuse_keys(table: &Table<'_>, keys: &[&str], roles: &str) -> Result<()> {
    match keys.iter().find_map(|key| table.get(key)) {
        Some(field) => Err(
            Error::input(format!("`{}` applies only to {roles} teams", field.key))
                .at(field.key_span())
                .remedy(format!(
                    "remove it, or change the role of `{}`",
                    table.field.key
                )),
        ),
        None => Ok(()),
    }
}

fn team(table: &Table<'_>, sectors: &[Sector], role: Role) -> Result<Team> {
    let shifts = table
        .optional("shifts", shifts)?
        .unwrap_or_else(Calendar::always);
    let names = sectors.iter().map(|sector| sector.name.as_str());
    let covered = selection(table, "sectors", "sector", names)?;
    Ok(Team {
        name: table.field.key.into(),
        crews: table
            .optional("count", |field| field.whole(0..=MOST_CREWS))?
            .unwrap_or(1) as usize,
        territory: (0..sectors.len())
            .filter(|&sector| covered[sector])
            .collect(),
        shift_clock: WeeklyClock::during(&shifts),
        shifts,
        costs: costs::of_team(table, role != Role::Preventive)?,
        pace: table.optional("pace", Field::positive)?.unwrap_or(1.0),
    })
}

fn shifts(field: &Field<'_>) -> Result<Calendar> {
    let mut shifts = Calendar::never();
    for shift in field.items() {
        shifts.add(&shift.period()?);
    }
    Ok(shifts)
}

fn repair_team(table: &Table<'_>, team: Team, role: RepairRole) -> Result<RepairTeam> {
    Ok(RepairTeam {
        team,
        role,
        base_km: table.required("base_km", "12.5")?.signed()?,
        speed_kmh: table.required("speed_kmh", "60")?.positive()?,
        mobilisation: table
            .optional("mobilisation", Field::law)?
            .unwrap_or(Law::Fixed(0.0)),
    })
}

fn preventive_team(table: &Table<'_>, team: Team) -> Result<PreventiveTeam> {
    let policy = table.optional("policy", |field| field.choice(&POLICIES))?;
    Ok(PreventiveTeam {
        team,
        policy: policy.unwrap_or(Policy::MostFaults),
        finds: finds(table)?,
    })
}
