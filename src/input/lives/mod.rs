//! Failure records: a table of durations or of dates, read as lives.

mod columns;
mod repeats;
mod row;
mod status;
mod unit;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use self::columns::{GROUP, IN_SERVICE, ROLES};
use self::repeats::Repeats;
use self::row::RowReader;
pub(crate) use self::unit::Unit;
use super::csv_table::{CsvTable, Header, Mapping, Noted, TableText, folded};
use crate::error::{Error, Result};
use crate::stats::fit::{Life, Sample};

const MOST_ROWS: u64 = 10_000_000;
const MOST_GROUPS: usize = 10_000;

/// What the file alone may leave open.
pub(crate) struct RecordOptions<'a> {
    pub(crate) mapping: Mapping,
    /// The statuses that are failures, if not the usual ones.
    pub(crate) failed: &'a [String],
    /// The heading of the column that parts the records into groups.
    pub(crate) by: Option<&'a str>,
    pub(crate) unit: Option<&'a str>,
    pub(crate) rounded_to: Option<&'a str>,
    pub(crate) until: Option<&'a str>,
}

/// Some group has a failure and some exposure.
pub(crate) struct Records {
    /// Each under its value, in the order of the file. Without `by` there is one, which has no name.
    pub(crate) groups: Vec<(String, Sample)>,
    /// That of the ages.
    pub(crate) unit: Unit,
    pub(crate) warnings: Vec<String>,
}

impl Records {
    pub(crate) fn read(path: &Path, options: &RecordOptions<'_>) -> Result<Self> {
        let table = open(path, options)?;
        let mut reader = RowReader::new(&table, options)?;
        let mut at_age_zero = Noted::default();
        let groups = lives(&table, &mut reader, &mut at_age_zero)?;
        refuse_to_fit_nothing(&table, &reader, &groups)?;

        let longest = || {
            groups
                .iter()
                .flat_map(|(_, lives)| lives)
                .map(|life| life.exit)
                .fold(0.0, f64::max)
        };
        let unit = reader
            .units
            .duration
            .clone()
            .unwrap_or_else(|| Unit::suiting(longest()));
        let sample = |(name, lives)| (name, sample(lives, &unit, reader.step));
        let groups = Vec::from_iter(groups.into_iter().map(sample));

        let mut warnings = table.warnings.clone();
        warnings.extend(reader.statuses.warnings().chain(unit.doubt()));
        let placeholder =
            "a date is a placeholder such as 2099-12-31 or NULL, and counts as an empty cell.";
        warnings.extend(reader.placeholders.warning(&table, placeholder));
        if options.until.is_some() && table.column(IN_SERVICE).is_none() {
            warnings.push(format!(
                "--until is ignored, since {} holds durations.",
                table.file()
            ));
        }
        let at_zero = "a failure at age zero is counted at half the shortest other age. Give --rounded-to if ages are \
                       rounded, or remove those that were dead on arrival.";
        warnings.extend(
            at_age_zero
                .warning(&table, at_zero)
                .filter(|_| reader.step.is_none()),
        );
        if groups.iter().any(|(_, sample)| sample.seems_rounded()) {
            let step = if unit.is_a_time() { "1year" } else { "1000" };
            warnings.push(format!(
                "many failures share an age, which can bias the laws and their ranking. If ages are rounded, say so, \
                 as in --rounded-to {step}."
            ));
        }
        Ok(Self {
            groups,
            unit,
            warnings,
        })
    }
}

fn open(path: &Path, options: &RecordOptions<'_>) -> Result<CsvTable> {
    let mut mapping = options.mapping.clone();
    if let Some(heading) = options.by {
        mapping.single_out(GROUP, heading);
    }
    let text = TableText::open(path, &mapping.headings(&ROLES), mapping.decimal)?;
    let header = Header::find(Arc::new(text), &ROLES, mapping)?;
    let roles = columns::roles(&header);
    let table = CsvTable::new(header, &roles)?;
    columns::check(&table)?;
    match table.rows_kept {
        0 => Err(table
            .header_error("there are no records below the header")
            .remedy("add a row for each life")),
        1..=MOST_ROWS => Ok(table),
        _ => Err(table
            .header_error(format!("this table has more than {MOST_ROWS} records"))
            .remedy("keep some with --where, or join like rows with a `count`")),
    }
}

/// Each group's name and lives.
fn lives(
    table: &CsvTable,
    reader: &mut RowReader<'_>,
    at_age_zero: &mut Noted,
) -> Result<Vec<(String, Vec<Life>)>> {
    let mut groups = IndexMap::<String, (String, Vec<Life>)>::new();
    let mut repeats = Repeats::new(table);
    for row in table.rows() {
        let row = row?;
        let (life, start) = reader.life(&row)?;
        let name = table.cell(&row, GROUP)?;
        let group = groups.entry(folded(name));
        if group.index() == MOST_GROUPS {
            return Err(table
                .error(&row, format!("--by makes more than {MOST_GROUPS} groups"))
                .remedy("name a column with fewer different values"));
        }
        repeats.refuse(&row, group.index(), start)?;
        let (_, lives) = group.or_insert_with(|| (name.into(), Vec::new()));
        if life.count > 0.0 {
            if life.failed && life.exit == 0.0 {
                at_age_zero.add(&row);
            }
            lives.push(life);
        }
    }
    Ok(groups.into_values().collect())
}

fn refuse_to_fit_nothing(
    table: &CsvTable,
    reader: &RowReader<'_>,
    groups: &[(String, Vec<Life>)],
) -> Result<()> {
    let file = table.file();
    let has_failures = |lives: &[Life]| lives.iter().any(|life| life.failed);
    let covers_time = |lives: &[Life]| lives.iter().any(|life| life.exit > life.entry);
    if !groups.iter().any(|(_, lives)| has_failures(lives)) {
        return Err(Error::input(format!("{file} holds no failures, so no law can be fitted"))
            .notes(reader.statuses.unmet().into_iter().collect())
            .remedy("give the lives that ended in failure the `status` \"failed\", or a date under `failed`"));
    }
    if !groups
        .iter()
        .any(|(_, lives)| has_failures(lives) && covers_time(lives))
    {
        return Err(Error::input(format!("no record of {file} covers any time"))
            .remedy("check that each life ends after it is first seen"));
    }
    Ok(())
}

fn sample(mut lives: Vec<Life>, unit: &Unit, step: Option<f64>) -> Sample {
    for life in &mut lives {
        life.entry /= unit.size();
        life.exit /= unit.size();
    }
    // Rounding makes failures at age zero, and only the exponential gives them a finite likelihood.
    let ages = lives.iter().map(|life| life.exit).filter(|&age| age > 0.0);
    if let (None, Some(shortest)) = (step, ages.reduce(f64::min)) {
        for life in lives
            .iter_mut()
            .filter(|life| life.failed && life.exit == 0.0)
        {
            life.exit = shortest / 2.0;
        }
    }
    Sample::new(&lives, step.map(|step| step / unit.size()))
}
