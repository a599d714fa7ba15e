//! Reads `[teams]`.

use super::territories::{self, Claim};
use super::{any_of_periods, bases, chosen_types, costs, finds};
use crate::engine::{Calendar, Law, WeeklyClock};
use crate::error::{Error, Result};
use crate::input::{Data, Field, Table};
use crate::maintenance::line::{
    CallHours, ElementType, Policy, PreventiveTeam, RepairRole, RepairTeam, Team,
};
use crate::trains::{Directory, Railway, Site};

const MOST_CREWS: u64 = 10_000;
const COMMON_KEYS: [&str; 8] = [
    "role", "count", "base", "sectors", "elements", "shifts", "pace", "costs",
];
const REPAIR_KEYS: [&str; 6] = [
    "base_km",
    "speed_kmh",
    "travel",
    "mobilisation",
    "last_call",
    "rest",
];
const ON_CALL_KEYS: [&str; 1] = ["backs_up_after"];
const PREVENTIVE_KEYS: [&str; 4] = ["policy", "finds", "carry_over", "defects_first"];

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
    railway: &Railway,
    types: &[ElementType],
    data: &mut Data,
) -> Result<(Vec<RepairTeam>, Vec<PreventiveTeam>)> {
    Table::refuse_misspelt(tables, "team", "role")?;
    let mut repair = Vec::new();
    let mut preventive = Vec::new();
    for table in tables {
        table.allow_only(
            &[
                &COMMON_KEYS[..],
                &REPAIR_KEYS,
                &ON_CALL_KEYS,
                &PREVENTIVE_KEYS,
            ]
            .concat(),
        )?;
        let role = table.required("role", "\"corrective\"")?.choice(&ROLES)?;
        let team = team(table, &railway.sectors, types, role)?;
        let wants_nearest = territories::wants_nearest(table, &railway.sectors);
        if role != Role::Repair(RepairRole::OnCall) {
            refuse_keys(table, &ON_CALL_KEYS, "on-call")?;
        }
        if let Role::Repair(role) = role {
            refuse_keys(table, &PREVENTIVE_KEYS, "preventive")?;
            repair.push((
                repair_team(table, team, role, railway, data)?,
                wants_nearest,
            ));
        } else {
            refuse_keys(table, &REPAIR_KEYS, "corrective and on-call")?;
            let base = bases::base(table, railway)?;
            if wants_nearest && base.is_none() {
                return Err(table
                    .missing("base", "\"north\"")
                    .note("its sectors are those nearest to that"));
            }
            preventive.push((preventive_team(table, team, base)?, wants_nearest));
        }
    }
    repair.retain(|(team, _)| team.team.crews > 0);
    preventive.retain(|(team, _)| team.team.crews > 0);
    divide_by_time(&mut repair, railway, types.len());
    divide_by_km(&mut preventive, railway, types.len());
    Ok((
        repair.into_iter().map(|(team, _)| team).collect(),
        preventive.into_iter().map(|(team, _)| team).collect(),
    ))
}

/// Each team comes with whether it wants the nearest sectors.
fn divide_by_time(teams: &mut [(RepairTeam, bool)], railway: &Railway, types: usize) {
    for role in [RepairRole::Corrective, RepairRole::OnCall] {
        let rivals = teams.iter_mut().filter(|(team, _)| team.role == role);
        let claims = rivals.map(|(team, wants_nearest)| {
            let drives = railway
                .network
                .sectors()
                .map(|to| team.drive(&railway.network, team.base, Site::Sector(to)));
            let times = drives.map(|drive| {
                if drive.km.is_finite() {
                    drive.time.as_f64()
                } else {
                    f64::INFINITY
                }
            });
            Claim {
                distances: Some(times.collect()),
                team: &mut team.team,
                wants_nearest: *wants_nearest,
            }
        });
        territories::divide(claims.collect(), railway.sectors.len(), types);
    }
}

fn divide_by_km(teams: &mut [(PreventiveTeam, bool)], railway: &Railway, types: usize) {
    let network = &railway.network;
    // To the millimetre, so that rounding does not part two that are equally near.
    let kms = |base| {
        Vec::from_iter(
            network
                .sectors()
                .map(|to| (network.km(base, Site::Sector(to)) * 1e6).round()),
        )
    };
    let claims = teams.iter_mut().map(|(team, wants_nearest)| Claim {
        distances: team.base.map(kms),
        team: &mut team.team,
        wants_nearest: *wants_nearest,
    });
    territories::divide(claims.collect(), railway.sectors.len(), types);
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

fn team(table: &Table<'_>, sectors: &Directory, types: &[ElementType], role: Role) -> Result<Team> {
    let shifts = table
        .optional("shifts", any_of_periods)?
        .unwrap_or_else(Calendar::always);
    Ok(Team {
        name: table.field.key.into(),
        crews: table
            .optional("count", |field| field.whole(0..=MOST_CREWS))?
            .unwrap_or(1) as usize,
        territory: territories::listed(table, sectors)?,
        skills: table.optional("elements", |list| chosen_types(list, types))?,
        shift_clock: WeeklyClock::during(&shifts),
        shifts,
        costs: costs::of_team(table, role != Role::Preventive)?,
        pace: table.optional("pace", Field::positive)?.unwrap_or(1.0),
    })
}

fn repair_team(
    table: &Table<'_>,
    team: Team,
    role: RepairRole,
    railway: &Railway,
    data: &mut Data,
) -> Result<RepairTeam> {
    let travel = table.optional("travel", |field| {
        bases::travel(field, &railway.sectors, data)
    })?;
    let last_call = table.optional("last_call", Field::duration)?;
    Ok(RepairTeam {
        call_hours: CallHours::new(&team.shifts, last_call.unwrap_or_default()),
        team,
        role,
        base: bases::base(table, railway)?.ok_or_else(|| bases::missing(table, railway))?,
        backs_up_after: table.optional("backs_up_after", Field::duration)?,
        rest: table.optional("rest", Field::duration)?.unwrap_or_default(),
        travel: travel.unwrap_or_default(),
        speed_kmh: table.required("speed_kmh", "60")?.positive()?,
        mobilisation: table
            .optional("mobilisation", |field| data.law(field))?
            .unwrap_or(Law::Fixed(0.0)),
    })
}

fn preventive_team(table: &Table<'_>, team: Team, base: Option<Site>) -> Result<PreventiveTeam> {
    let policy = table.optional("policy", |field| field.choice(&POLICIES))?;
    Ok(PreventiveTeam {
        team,
        base,
        policy: policy.unwrap_or(Policy::MostFaults),
        finds: finds(table)?,
        defects_first: table.flag("defects_first")?,
        carry_over: table.flag("carry_over")?,
    })
}
