//! The columns of failure records, and which of them go together.

use crate::error::Result;
use crate::input::csv_table::CsvTable;

pub(super) const DURATION: &str = "duration";
pub(super) const ENTRY_AGE: &str = "entry_age";
pub(super) const IN_SERVICE: &str = "in_service";
pub(super) const FAILED: &str = "failed";
pub(super) const SUSPENDED: &str = "suspended";
pub(super) const OBSERVED_FROM: &str = "observed_from";
pub(super) const STATUS: &str = "status";
pub(super) const COUNT: &str = "count";

pub(super) const AGES: [&str; 2] = [DURATION, ENTRY_AGE];
pub(super) const DATES: [&str; 4] = [IN_SERVICE, FAILED, SUSPENDED, OBSERVED_FROM];
pub(super) const ALL: [&str; 8] = [
    DURATION,
    STATUS,
    ENTRY_AGE,
    IN_SERVICE,
    FAILED,
    SUSPENDED,
    OBSERVED_FROM,
    COUNT,
];

/// How other tools start the names of these columns. Ignoring one would bias the fit.
const FOREIGN: [(&str, &[&str]); 2] = [
    (STATUS, &["cens", "event", "outcome", "suspen"]),
    (COUNT, &["quantity", "qty"]),
];

pub(super) fn check(table: &CsvTable) -> Result<()> {
    let has = |name: &&str| table.column(name).is_some();
    if let (Some(age), Some(date)) = (AGES.into_iter().find(has), DATES.into_iter().find(has)) {
        return Err(table
            .header_error(format!(
                "`{age}` is a column of durations, and `{date}` one of dates"
            ))
            .remedy(
                "keep to one kind. With durations, `status` says \"failed\" or \"suspended\"",
            ));
    }
    let dated = has(&IN_SERVICE) && has(&FAILED);
    if !dated && !has(&DURATION) {
        return Err(table
            .header_error("the columns do not say how long each life lasted")
            .remedy("give `duration`, or the dates `in_service` and `failed`"));
    }
    for (name, starts) in FOREIGN {
        let alike = |heading: &&str| {
            starts
                .iter()
                .any(|start| heading.to_lowercase().starts_with(start))
        };
        let needed = !(has(&name) || dated && name == STATUS);
        if let Some(heading) = table.ignored().find(alike).filter(|_| needed) {
            return Err(table
                .header_error(format!("the column `{heading:.60}` would be ignored, yet seems to matter"))
                .note("`status` holds \"failed\" or \"suspended\", and `count` the number of like items")
                .remedy(format!("make it a `{name}` column, or remove it")));
        }
    }
    Ok(())
}
