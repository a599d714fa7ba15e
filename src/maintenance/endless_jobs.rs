//! Warns of preventive jobs that are dropped and begun afresh without end.

use super::backlog::{preventive_teams, quantile};
use super::line::{ElementType, Line, PreventiveTeam};
use super::roster::WorkingHours;
use crate::engine::{Law, Time};
use crate::input::list;

/// A job that fits a week less often than this holds up its sector for a year or so.
const RARELY: f64 = 0.02;

pub(super) fn warnings(line: &Line) -> Vec<String> {
    let mut warnings = Vec::new();
    for (kind, element) in line.types.iter().enumerate() {
        let is_repaired = |sector: usize| line.can_be_active(sector, kind);
        let is_replaced = |sector: usize| comes_of_age(line, sector, kind);
        let is_serviced = |sector: usize| line.sectors[sector].counts[kind] > 0;
        let service = element.service.as_ref().map(|service| &service.takes);
        let jobs: [(_, _, &dyn Fn(usize) -> bool); 3] = [
            (
                "preventive repair",
                element.preventive_repair.as_ref(),
                &is_repaired,
            ),
            ("replacement", element.replacement.as_ref(), &is_replaced),
            ("service", service, &is_serviced),
        ];
        for (job, law, arises_in) in jobs {
            let Some(law) = law else { continue };
            let quick = quantile(law, RARELY);
            let (shut_out, too_slow): (Vec<_>, Vec<_>) = preventive_teams(line)
                .filter(|team| team.team.has_skill(kind) && !finishes(quick, team, element))
                .filter(|team| team.team.territory.iter().any(|&sector| arises_in(sector)))
                .partition(|team| WorkingHours::minutes_of(&team.team, element).is_empty());
            if !shut_out.is_empty() {
                warnings.push(without_access(job, element, &shut_out));
            }
            if !too_slow.is_empty() {
                warnings.push(too_long(job, element, law, &too_slow));
            }
        }
    }
    warnings
}

/// Whether an element of this type there can be due for replacement before the horizon.
fn comes_of_age(line: &Line, sector: usize, kind: usize) -> bool {
    let sector = &line.sectors[sector];
    let element = &line.types[kind];
    let cohorts = sector.cohorts.iter().filter(|cohort| cohort.kind == kind);
    let oldest = cohorts.fold(element.initial_age, |oldest, cohort| oldest.max(cohort.age));
    let reached = oldest + line.traffic.clock.reading_at(line.window.end());
    sector.counts[kind] > 0 && element.replace_at_age.is_some_and(|age| age <= reached)
}

fn finishes(job: f64, team: &PreventiveTeam, element: &ElementType) -> bool {
    let weekly = WorkingHours::minutes_of(&team.team, element).length();
    weekly > Time::ZERO && (team.carry_over || Time::nearest(job / team.team.pace) <= weekly)
}

fn without_access(job: &str, element: &ElementType, teams: &[&PreventiveTeam]) -> String {
    format!(
        "a {job} of `{}` can never finish, since the type's access periods meet no shift of {}. The crew waits by \
         it all week, which holds up the work behind it. Move the shifts or the access, or take the type out of \
         the team's `elements`.",
        element.name,
        names(teams),
    )
}

fn too_long(job: &str, element: &ElementType, law: &Law, teams: &[&PreventiveTeam]) -> String {
    let may_fit = teams
        .iter()
        .any(|team| finishes(law.shortest(), team, element));
    format!(
        "a {job} of `{}` can {} finish within the week of {}. It is dropped each Monday, and holds up the work \
         behind it. Add shifts{}, raise the team's pace, shorten the job, or give the team carry_over = true.",
        element.name,
        if may_fit { "almost never" } else { "never" },
        names(teams),
        if element.access.is_some() {
            " or access"
        } else {
            ""
        },
    )
}

fn names(teams: &[&PreventiveTeam]) -> String {
    list(teams.iter().map(|team| team.team.name.as_str()))
}
