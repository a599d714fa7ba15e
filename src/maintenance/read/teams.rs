//! Reads `[teams]`.

use std::sync::Arc;

use indexmap::IndexMap;

use super::territories::{self, Claim};
use super::{any_of_periods, bases, chosen_types, costs, finds};
use crate::engine::{Calendar, Law, WeeklyClock};
use crate::error::{Error, Result};
use crate::input::{Data, Field, Table};
use crate::maintenance::line::{
    CallHours, Drive, ElementType, Policy, PreventiveTeam, RepairRole, RepairTeam, Team,
};
use crate::trains::{Directory, Network, Railway, Site};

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

type Clocks = IndexMap<Arc<Calendar>, Arc<WeeklyClock>>;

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
    let mut clocks = Clocks::new();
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
        let team = team(table, &railway.sectors, types, role, &mut clocks)?;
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
    divide_by_time(&mut repair, &railway.network, types.len());
    divide_by_km(&mut preventive, &railway.network, types.len());
    Ok((
        repair.into_iter().map(|(team, _)| team).collect(),
        preventive.into_iter().map(|(team, _)| team).collect(),
    ))
}

/// Each team comes with whether it wants the nearest sectors.
fn divide_by_time(teams: &mut [(RepairTeam, bool)], network: &Network, types: usize) {
    let time = |drive: Drive| {
        if drive.km.is_finite() {
            drive.time.as_f64()
        } else {
            f64::INFINITY
        }
    };
    for role in [RepairRole::Corrective, RepairRole::OnCall] {
        let rivals = teams.iter().filter(|(team, _)| team.role == role);
        let claims = rivals.map(|(team, wants_nearest)| Claim {
            team: &team.team,
            wants_nearest: *wants_nearest,
            distances: Box::new(move |sectors| {
                Some(
                    team.drives_from_base(network, sectors)
                        .into_iter()
                        .map(time)
                        .collect(),
                )
            }),
        });
        let territories =
            territories::divide(&Vec::from_iter(claims), network.sectors().len(), types);
        let rivals = teams.iter_mut().filter(|(team, _)| team.role == role);
        for ((team, _), territory) in rivals.zip(territories) {
            team.team.territory = territory;
        }
    }
}

fn divide_by_km(teams: &mut [(PreventiveTeam, bool)], network: &Network, types: usize) {
    // To the millimetre, so that rounding does not part two that are equally near.
    let rounded = |km: f64| (km * 1e6).round();
    let claims = teams.iter().map(|(team, wants_nearest)| Claim {
        team: &team.team,
        wants_nearest: *wants_nearest,
        distances: Box::new(move |sectors| {
            Some(
                network
                    .kms(team.base?, sectors)
                    .into_iter()
                    .map(rounded)
                    .collect(),
            )
        }),
    });
    let territories = territories::divide(&Vec::from_iter(claims), network.sectors().len(), types);
    for ((team, _), territory) in teams.iter_mut().zip(territories) {
        team.team.territory = territory;
    }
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

fn team(
    table: &Table<'_>,
    sectors: &Directory,
    types: &[ElementType],
    role: Role,
    clocks: &mut Clocks,
) -> Result<Team> {
    let shifts = table
        .optional("shifts", any_of_periods)?
        .unwrap_or_else(Calendar::always);
    let clock = clocks.entry(Arc::new(shifts));
    let shifts = Arc::clone(clock.key());
    Ok(Team {
        name: table.field.key.into(),
        crews: table
            .optional("count", |field| field.whole(0..=MOST_CREWS))?
            .unwrap_or(1) as usize,
        territory: territories::listed(table, sectors)?,
        skills: table.optional("elements", |list| chosen_types(list, types))?,
        shift_clock: Arc::clone(clock.or_insert_with(|| Arc::new(WeeklyClock::during(&shifts)))),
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
