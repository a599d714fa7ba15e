//! Refuses a line whose values are each valid, but which cannot be simulated as a whole.

use indexmap::IndexSet;

use crate::engine::Law;
use crate::error::{Error, Result};
use crate::input::{Table, list};
use crate::maintenance::line::{ElementType, Line, RepairTeam, Team};
use crate::trains::Site;

pub(super) fn check(
    line: &Line,
    scenario: &Table<'_>,
    sectors: &[Table<'_>],
    types: &[Table<'_>],
) -> Result<()> {
    let taking_calls = line
        .repair_teams
        .iter()
        .filter(|team| !team.call_hours.minutes.is_empty());
    let repair_teams = by_sector(line, taking_calls.map(|team| &team.team));
    let preventive_teams = by_sector(line, line.preventive_teams.iter().map(|team| &team.team));
    for (sector, (repair_teams, preventive_teams)) in
        repair_teams.iter().zip(&preventive_teams).enumerate()
    {
        for (kind, table) in types.iter().enumerate() {
            let has_repair_crew = repair_teams.iter().any(|team| team.has_skill(kind));
            let has_preventive_crew = preventive_teams.iter().any(|team| team.has_skill(kind));
            let unrepairable = || match repair_teams.is_empty() {
                true => unrepairable(line, sector, scenario, sectors),
                false => unskilled(table, &line.sectors[sector].name, repair_teams),
            };
            if line.can_fail(sector, kind) {
                if !has_repair_crew && line.types[kind].failure_time.is_none() {
                    return Err(unrepairable());
                }
                check_corrective_cycle(line, &line.types[kind], table)?;
            }
            let element = &line.types[kind];
            let is_here = line.sectors[sector].counts[kind] > 0;
            if is_here && element.false_alarms.is_some() && !has_repair_crew {
                return Err(unrepairable().note("its false alarms need a crew too"));
            }
            if is_here && element.replace_at_age.is_some() && element.replacement.is_none() {
                return Err(table
                    .missing("replacement", "\"2 h\"")
                    .note("this is how long a replacement takes"));
            }
            if has_preventive_crew && line.can_be_active(sector, kind) {
                check_preventive_cycle(&line.types[kind], table)?;
            }
        }
    }
    for (kind, table) in types.iter().enumerate() {
        check_planned_work(line, kind, table)?;
    }
    check_number_serviced(line, types)?;
    check_working_hours(line, types)
}

/// Those of the `teams` that are ever at work in each.
fn by_sector<'a>(line: &Line, teams: impl Iterator<Item = &'a Team>) -> Vec<Vec<&'a Team>> {
    let mut sectors = vec![Vec::new(); line.sectors.len()];
    for team in teams.filter(|team| !team.shifts.is_empty()) {
        for &sector in &team.territory {
            sectors[sector].push(team);
        }
    }
    sectors
}

/// Each is followed on its own throughout.
fn check_number_serviced(line: &Line, types: &[Table<'_>]) -> Result<()> {
    const MOST: u64 = 2_000_000;
    let mut serviced = 0;
    for (kind, table) in types.iter().enumerate() {
        let Some(field) = table.get("service") else {
            continue;
        };
        serviced += line
            .sectors
            .iter()
            .map(|sector| u64::from(sector.counts[kind]))
            .sum::<u64>();
        if serviced > MOST {
            return Err(field
                .error(&format!(
                    "makes {serviced} elements that are serviced, and {MOST} is the most"
                ))
                .remedy("check the counts, or study one depot's sectors at a time"));
        }
    }
    Ok(())
}

/// Each pairing of shifts with access has a clock of about 10 kB.
fn check_working_hours(line: &Line, types: &[Table<'_>]) -> Result<()> {
    const MOST: usize = 10_000;
    let shifts = line.preventive_teams.iter().map(|team| &team.team.shifts);
    let access = line.types.iter().filter_map(|kind| kind.access.as_ref());
    let pairings = IndexSet::<_>::from_iter(shifts).len() * IndexSet::<_>::from_iter(access).len();
    match types.iter().find_map(|table| table.get("access")) {
        Some(field) if pairings > MOST => Err(field
            .error(&format!(
                "makes, with the other types', over {MOST} different pairings \
                 of access and preventive shifts"
            ))
            .remedy("let more types have the same access, or more teams the same shifts")),
        _ => Ok(()),
    }
}

/// Work that comes due needs a preventive team with the skill.
fn check_planned_work(line: &Line, kind: usize, table: &Table<'_>) -> Result<()> {
    let works = [("replace_at_age", "replacing"), ("service", "servicing")];
    let Some((field, work)) = works
        .into_iter()
        .find_map(|(key, work)| Some((table.get(key)?, work)))
    else {
        return Ok(());
    };
    let teams = &line.preventive_teams;
    if teams.iter().any(|team| team.team.has_skill(kind)) {
        return Ok(());
    }
    let error = field.error(&format!("needs a preventive team to do the {work}"));
    Err(match teams.first() {
        None => error.remedy("add a team with role = \"preventive\""),
        Some(other) => error.remedy(format!(
            "add \"{}\" to the `elements` of one, such as `{}`",
            table.field.key, other.team.name
        )),
    })
}

fn unskilled(kind: &Table<'_>, sector: &str, teams_there: &[&Team]) -> Error {
    let name = kind.field.key;
    Error::input(format!(
        "no team has the skill to take a call for `{name}` in sector `{sector}`"
    ))
    .at(kind.field.key_span())
    .remedy(format!(
        "add \"{name}\" to the `elements` of a team that covers that sector ({}), or add a corrective or on-call team",
        list(teams_there.iter().map(|team| team.name.as_str()))
    ))
}

fn unrepairable(line: &Line, sector: usize, scenario: &Table<'_>, sectors: &[Table<'_>]) -> Error {
    let name = &line.sectors[sector].name;
    let own = sectors
        .iter()
        .find(|table| table.field.key == name)
        .map(|table| table.field.clone());
    let place = own
        .or(scenario.get("teams"))
        .or(scenario.get("elements"))
        .unwrap_or(scenario.field.clone());
    let error =
        Error::input(format!("no team can ever repair sector `{name}`")).at(place.key_span());
    let is_cut_off = |team: &RepairTeam| {
        team.drive(line.network(), team.base, Site::Sector(sector))
            .km
            .is_infinite()
    };
    if !line.repair_teams.is_empty() && line.repair_teams.iter().all(is_cut_off) {
        return error
            .note("no track leads there from any team's base")
            .remedy("join it with a row of `tracks` or of a team's `travel`, or base a team in its part of \
                the network");
    }
    // Such a team would cover it, if it took any call.
    if let Some(team) = line
        .repair_teams
        .iter()
        .find(|team| team.team.comes_to(sector))
    {
        return error
            .note(format!(
                "the `last_call` of `{}` is as long as its shifts",
                team.team.name
            ))
            .remedy("shorten that: it is how long before a shift's end the last call is taken");
    }
    error.remedy("give it a corrective or on-call team with a crew and a shift, or add it to such a team's `sectors`")
}

fn check_corrective_cycle(line: &Line, element: &ElementType, table: &Table<'_>) -> Result<()> {
    let is_always_fixed = element.share_fixed() == 1.0;
    if element.corrective_repair.is_none() && element.failure_time.is_none() && !is_always_fixed {
        return Err(table
            .missing("corrective_repair", "\"2 h\"")
            .note("elements of this type can fail"));
    }
    if is_always_fixed {
        return check_fixing_cycle(line, element, table);
    }
    let restoration = element.corrective_restoration;
    let fails_once_degraded = (element.detection.probability == 1.0
        || is_instant(element.failure_when_passive.as_ref()))
        && (element.detection.probability == 0.0 || is_instant(element.law_when_active()));
    let fails_at_once = fires_again_at_once(element.shock_failure.as_ref(), restoration)
        || (fires_again_at_once(element.partial_failure.as_ref(), restoration)
            && fails_once_degraded);
    if fails_at_once && is_instant(element.failure_time.as_ref()) {
        return Err(timeless(table, "corrective")
            .remedy("give `failure_time` a duration, or the repaired element some life"));
    } else if fails_at_once
        && is_instant(Some(&line.call_delay))
        && is_instant(element.corrective_repair.as_ref())
    {
        return Err(timeless(table, "corrective"));
    }
    Ok(())
}

fn check_fixing_cycle(line: &Line, element: &ElementType, table: &Table<'_>) -> Result<()> {
    let fix = element.temporary_fix.as_ref().map(|fix| &fix.repair);
    if [element.law_when_active(), Some(&line.call_delay), fix]
        .into_iter()
        .all(is_instant)
    {
        return Err(timeless(table, "corrective")
            .remedy("give the `temporary_fix` a duration, or `failure_when_active` some life"));
    }
    Ok(())
}

fn check_preventive_cycle(element: &ElementType, table: &Table<'_>) -> Result<()> {
    if element.preventive_repair.is_none() {
        return Err(table
            .missing("preventive_repair", "\"2 h\"")
            .note("a preventive team can meet partial faults of this type"));
    }
    if fires_again_at_once(
        element.partial_failure.as_ref(),
        element.preventive_restoration,
    ) && element.detection.probability == 1.0
        && is_instant(element.preventive_repair.as_ref())
    {
        return Err(timeless(table, "preventive"));
    }
    Ok(())
}

fn is_instant(law: Option<&Law>) -> bool {
    law.is_some_and(|law| law.longest() < 1.0)
}

/// An element that is never made younger ends up past the end of a bounded law for good.
fn fires_again_at_once(law: Option<&Law>, restoration: f64) -> bool {
    is_instant(law) || (restoration == 0.0 && law.is_some_and(|law| law.longest().is_finite()))
}

fn timeless(table: &Table<'_>, repair: &str) -> Error {
    Error::input(format!(
        "`{}` would fail and be repaired for ever, without time advancing",
        table.field.key
    ))
    .at(table.field.key_span())
    .note(format!(
        "it fails again the instant a {repair} repair ends, and that repair takes no time"
    ))
    .remedy(format!(
        "give `{repair}_repair` a duration, or the repaired element some life"
    ))
}
