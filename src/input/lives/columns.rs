//! The columns of failure records, and which of them go together.

use super::status;
use crate::error::Result;
use crate::input::csv_table::{CsvTable, Header, Holds, Role, Spare};

pub(super) const DURATION: &str = "duration";
pub(super) const LOWER: &str = "lower";
pub(super) const UPPER: &str = "upper";
pub(super) const ENTRY_AGE: &str = "entry_age";
pub(super) const IN_SERVICE: &str = "in_service";
pub(super) const FAILED: &str = "failed";
pub(super) const SUSPENDED: &str = "suspended";
pub(super) const OBSERVED_FROM: &str = "observed_from";
pub(super) const STATUS: &str = "status";
pub(super) const COUNT: &str = "count";
pub(super) const ASSET: &str = "asset";
/// The role of the column that `--by` names.
pub(super) const GROUP: &str = "--by";

const AGES: [&str; 4] = [DURATION, ENTRY_AGE, LOWER, UPPER];
const DATES: [&str; 4] = [IN_SERVICE, FAILED, SUSPENDED, OBSERVED_FROM];

/// The stand-ins are the headings of R, lifelines and Weibull++.
pub(super) const ROLES: [Role<'static>; 10] = [
    Role::new(DURATION, Holds::Number).or_else(&["time", "State End Time"]),
    Role::new(STATUS, Holds::Name).or_else(&["event", "censored", "State F or S"]),
    Role::new(ENTRY_AGE, Holds::Number).or_else(&["entry"]),
    Role::new(LOWER, Holds::Number),
    Role::new(UPPER, Holds::Number),
    Role::new(IN_SERVICE, Holds::Date),
    Role::new(FAILED, Holds::Date),
    Role::new(SUSPENDED, Holds::Date),
    Role::new(OBSERVED_FROM, Holds::Date),
    Role::new(COUNT, Holds::Amount).or_else(&["Number in State"]),
];

/// The roles that this table's columns can have.
pub(super) fn roles(header: &Header) -> Vec<Role<'static>> {
    let mapping = &header.mapping;
    let is_dated = header.has(IN_SERVICE) && header.has(FAILED) && !mapping.maps(DURATION);
    let maps_dates = DATES.iter().any(|role| mapping.maps(role));
    let maps_bounds = mapping.maps(LOWER) || mapping.maps(UPPER);
    let has_others = mapping.maps(DURATION) || header.has(DURATION) || is_dated || maps_dates;
    let is_bounded = maps_bounds || (!has_others && (header.has(LOWER) || header.has(UPPER)));
    // What the user maps settles whether lives are durations or dates.
    let is_wanted = |role: &Role<'_>| match role.name {
        name if mapping.maps(name) => true,
        LOWER | UPPER => is_bounded,
        DURATION if is_bounded => false,
        DURATION | ENTRY_AGE => !maps_dates,
        IN_SERVICE => !mapping.maps(DURATION) && !is_bounded,
        _ => true,
    };
    // Beside dates, `time` and `event` may mean something else.
    let known = ROLES
        .into_iter()
        .filter(is_wanted)
        .map(|role| match role.name {
            STATUS if is_dated => role.or_else(&["censored", "State F or S"]),
            _ if is_dated => role.or_else(&[]),
            _ => role,
        });
    let mapped = [ASSET, GROUP].into_iter().filter(|role| mapping.maps(role));
    known
        .chain(mapped.map(|role| Role::new(role, Holds::Extra)))
        .collect()
}

pub(super) fn check(table: &CsvTable) -> Result<()> {
    let first_of = |roles: &[&str]| roles.iter().find_map(|role| table.column(role));
    let wording = &table.mapping().wording;
    if let (Some(age), Some(date)) = (first_of(&AGES), first_of(&DATES)) {
        let [age, date] = [&age.heading.text, &date.heading.text];
        return Err(table
            .header_error(format!(
                "`{age}` is taken for a column of durations, and `{date}` for one of dates"
            ))
            .remedy(format!(
                "pass one over, as with {}. If it says which lives failed, give {}",
                wording.ignore(date),
                wording.column(STATUS, date)
            )));
    }
    if first_of(&[LOWER, UPPER]).is_some() {
        check_bounds(table)?;
        table.refuse_lookalike(STATUS, status::looks_like_one)?;
    } else if table.column(DURATION).is_some() {
        table.refuse_lookalike(STATUS, status::looks_like_one)?;
    } else if first_of(&DATES).is_none() {
        return Err(table
            .missing(&[DURATION, IN_SERVICE])
            .note("a life is a `duration`, the bounds `lower` and `upper`, or the dates `in_service` and `failed`"));
    } else if let Some(role) = [IN_SERVICE, FAILED]
        .into_iter()
        .find(|role| table.column(role).is_none())
    {
        return Err(table.missing(&[role]));
    } else {
        table.refuse_even_if_mapped(STATUS, status::is_event_flag)?;
    }
    table.refuse_lookalike(COUNT, Spare::looks_like_counts)
}

fn check_bounds(table: &CsvTable) -> Result<()> {
    if let Some(role) = [LOWER, UPPER]
        .into_iter()
        .find(|role| table.column(role).is_none())
    {
        return Err(table.missing(&[role]));
    }
    match [DURATION, ASSET]
        .into_iter()
        .find(|role| table.column(role).is_some())
    {
        Some(role) => Err(table
            .header_error(format!(
                "`{role}` cannot be given with `lower` and `upper`, which say all about a life"
            ))
            .remedy("give an exact age as both bounds, and a suspension as a `lower` alone")),
        None => Ok(()),
    }
}

/// The role whose unit is that of the results. There is none among dates.
pub(super) fn of_ages(table: &CsvTable) -> Option<&'static str> {
    [DURATION, LOWER]
        .into_iter()
        .find(|role| table.column(role).is_some())
}
