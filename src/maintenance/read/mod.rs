//! Reads a line from a scenario.

mod bases;
mod costs;
mod elements;
mod hazards;
mod sectors;
mod soundness;
mod storms;
mod teams;
mod territories;
mod traffic;

use super::line::{Coach, ElementType, Line};
use crate::engine::{Calendar, Chance, Law, Seasons, Time};
use crate::error::Result;
use crate::input::{Data, Field, Table, Window};
use crate::trains::{self, MOST_SECTORS};

pub(crate) const MOST_TYPES: usize = 200;
const MOST_TEAMS: usize = 10_000;
const MOST_COACHES: usize = 100;

pub(super) fn line(scenario: &Table<'_>, data: &mut Data) -> Result<Line> {
    // The scenario's own has become its sectors by now.
    if let Some(inventory) = scenario.get("inventory") {
        return Err(inventory
            .error("cannot differ between strategies")
            .remedy("change the counts under `sectors`"));
    }
    let window = Window::read(scenario, &["rank_by", "estimator"])?;
    let traffic = traffic::read(scenario)?;
    let monitoring = monitoring(scenario, data)?;

    let type_tables = scenario.named("elements", MOST_TYPES)?;
    let sector_tables = scenario.named("sectors", MOST_SECTORS)?;
    let types = elements::read(
        &type_tables,
        &sector_tables,
        monitoring.detection,
        data,
        |levels| Seasons::new(levels, &traffic.clock, window.end()),
    )?;
    let railway = trains::railway(scenario, data)?;
    let sectors = sectors::read(&railway, &sector_tables, &type_tables, data)?;
    let (repair_teams, mut preventive_teams) = teams::read(
        &scenario.named("teams", MOST_TEAMS)?,
        &railway,
        &types,
        data,
    )?;
    for preventive in &mut preventive_teams {
        territories::keep_to_skills(&mut preventive.team, &sectors);
    }

    let coach_tables = scenario.named("inspections", MOST_COACHES)?;
    Table::refuse_misspelt(&coach_tables, "inspection", "every")?;
    let coaches = coach_tables
        .iter()
        .map(|table| coach(table, &types))
        .collect::<Result<_>>()?;

    let line = Line {
        storms: storms::read(scenario, &railway.sectors, &types, data)?,
        window,
        traffic,
        railway,
        running: trains::rules(scenario)?,
        sectors: data.shelf.share(sectors),
        types,
        call_delay: monitoring.call_delay,
        outages_first: monitoring.outages_first,
        target: monitoring.target,
        costs: costs::read(scenario)?,
        periods: periods(window.horizon),
        repair_teams,
        preventive_teams,
        coaches,
    };
    soundness::check(&line, scenario, &sector_tables, &type_tables)?;
    Ok(line)
}

pub(super) fn is_controlled(scenario: &Table<'_>) -> Result<bool> {
    let simulation = scenario.optional("simulation", Field::open_table)?;
    let estimator = simulation.and_then(|table| table.get("estimator"));
    estimator.map_or(Ok(false), |field| {
        field.choice(&[("plain", false), ("controlled", true)])
    })
}

struct Monitoring {
    detection: f64,
    call_delay: Law,
    outages_first: bool,
    target: Option<Time>,
}

fn monitoring(scenario: &Table<'_>, data: &mut Data) -> Result<Monitoring> {
    let known = ["detection", "call_delay", "outages_first", "target"];
    let table = scenario.optional("monitoring", |field| field.table(&known))?;
    let field = |key| table.as_ref()?.get(key);
    Ok(Monitoring {
        detection: field("detection").map_or(Ok(0.0), |field| field.fraction())?,
        call_delay: field("call_delay").map_or(Ok(Law::Fixed(0.0)), |field| data.law(&field))?,
        outages_first: field("outages_first").map_or(Ok(false), |field| field.flag())?,
        target: field("target").map(|field| field.duration()).transpose()?,
    })
}

/// Single years, or runs of years if there would be too many to keep or to read.
fn periods(horizon: Time) -> Vec<(String, usize)> {
    const MOST: usize = 60;
    let years = (horizon.ticks() as u64).div_ceil(Time::YEAR.ticks() as u64) as usize;
    let length = years.div_ceil(MOST);
    let period = |first: usize| match (first + length - 1).min(years) {
        last if last == first => (first.to_string(), last),
        last => (format!("{first} to {last}"), last),
    };
    (1..=years).step_by(length).map(period).collect()
}

fn coach(table: &Table<'_>, types: &[ElementType]) -> Result<Coach> {
    table.allow_only(&["every", "finds", "elements", "costs"])?;
    let field = table.required("every", "\"30 days\"")?;
    let every = field.duration()?;
    if every == Time::ZERO {
        return Err(field
            .error("is zero, so the coach would pass without time advancing")
            .remedy("give the time between two passes, as in \"30 days\""));
    }
    let tests = table.optional("elements", |list| chosen_types(list, types))?;
    Ok(Coach {
        name: table.field.key.into(),
        every,
        finds: finds(table)?,
        cost: costs::of_coach(table)?,
        tests: tests.unwrap_or_else(|| vec![true; types.len()]),
    })
}

fn any_of_periods(list: &Field<'_>) -> Result<Calendar> {
    let mut minutes = Calendar::never();
    for item in list.items() {
        minutes.add(&item.period()?);
    }
    Ok(minutes)
}

/// For each type, whether the list names it.
fn chosen_types(list: &Field<'_>, types: &[ElementType]) -> Result<Vec<bool>> {
    let names = types.iter().map(|kind| kind.name.as_str());
    let mut chosen = vec![false; types.len()];
    for item in list.items() {
        chosen[item.one_of("element type", names.clone())?] = true;
    }
    Ok(chosen)
}

fn finds(table: &Table<'_>) -> Result<Chance> {
    Ok(Chance::new(
        table.optional("finds", Field::fraction)?.unwrap_or(1.0),
    ))
}
