//! Failure records: a table of durations, bounds or dates, read as lives or as histories.

mod columns;
mod histories;
mod repeats;
mod row;
mod status;
mod unit;

use std::path::Path;

use indexmap::IndexMap;

use self::columns::{ASSET, GROUP, IN_SERVICE, ROLES};
use self::histories::{Assumed, Histories};
use self::repeats::Repeats;
use self::row::RowReader;
pub(super) use self::row::option;
pub(crate) use self::unit::Unit;
use super::csv_table::{CsvTable, Mapping, Noted, folded};
use crate::error::{Error, Result};
use crate::stats::fit::{Fleet, Life, Sample};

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
    /// In the order of the file. Without `by` there is one, which has no name.
    pub(crate) groups: Vec<Group>,
    /// That of the ages.
    pub(crate) unit: Unit,
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Group {
    pub(crate) name: String,
    /// For histories, the gaps between failures.
    pub(crate) sample: Sample,
    /// Given if the rows are histories.
    pub(crate) fleet: Option<Fleet>,
}

/// A group's rows.
struct Gathered {
    name: String,
    lives: Vec<Life>,
    histories: Histories,
}

impl Records {
    pub(crate) fn read(path: &Path, options: &RecordOptions<'_>) -> Result<Self> {
        let table = open(path, options)?;
        let mut reader = RowReader::new(&table, options)?;
        let has_histories = table.column(ASSET).is_some();
        if has_histories && reader.step.is_some() {
            return Err(Error::input(
                "--rounded-to does not apply to histories, whose ages are taken as exact",
            )
            .remedy("leave it out"));
        }
        let mut at_age_zero = Noted::default();
        let groups = lives(&table, &mut reader, &mut at_age_zero)?;
        refuse_to_fit_nothing(&table, &reader, &groups)?;

        let longest = || {
            groups
                .iter()
                .flat_map(|group| &group.lives)
                .map(|life| life.found_at.unwrap_or(life.exit))
                .fold(0.0, f64::max)
        };
        let unit = reader
            .units
            .duration
            .clone()
            .unwrap_or_else(|| Unit::suiting(longest()));
        let mut assumed = Assumed::default();
        let group = |Gathered {
                         name,
                         lives,
                         histories,
                     }| {
            let fleet = has_histories
                .then(|| histories.fleet(&table, &reader, &unit, &mut assumed))
                .transpose()?;
            let sample = fleet.as_ref().map_or_else(
                || sample(lives, &unit, reader.step),
                |fleet| fleet.lives(1.0),
            );
            Ok(Group {
                name,
                sample,
                fleet,
            })
        };
        let groups: Vec<Group> = groups.into_iter().map(group).collect::<Result<_>>()?;

        let mut warnings = table.warnings.clone();
        warnings.extend(
            reader
                .statuses
                .warnings()
                .chain(unit.doubt())
                .chain(assumed.warnings()),
        );
        let placeholder =
            "a date is a placeholder such as 2099-12-31 or NULL, and counts as an empty cell.";
        warnings.extend(reader.placeholders.warning(&table, placeholder));
        if options.until.is_some()
            && table.column(IN_SERVICE).is_none()
            && reader.last_age(None, None).is_none()
        {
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
                .filter(|_| reader.step.is_none() && !has_histories),
        );
        if !has_histories && groups.iter().any(|group| group.sample.seems_rounded()) {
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
    let header = CsvTable::header_of(path, &ROLES, mapping)?;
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

fn lives(
    table: &CsvTable,
    reader: &mut RowReader<'_>,
    at_age_zero: &mut Noted,
) -> Result<Vec<Gathered>> {
    let mut groups = IndexMap::<String, Gathered>::new();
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
        let group = group.or_insert_with(|| Gathered {
            name: name.into(),
            lives: Vec::new(),
            histories: Histories::default(),
        });
        if table.column(ASSET).is_some() && (life.count > 0.0 || !life.failed) {
            group.histories.add(table, &row, life, start)?;
        }
        if life.count > 0.0 {
            if fails_at_age_zero(&life) {
                at_age_zero.add(&row);
            }
            group.lives.push(life);
        }
    }
    Ok(groups.into_values().collect())
}

fn refuse_to_fit_nothing(
    table: &CsvTable,
    reader: &RowReader<'_>,
    groups: &[Gathered],
) -> Result<()> {
    let file = table.file();
    let has_failures = |lives: &[Life]| lives.iter().any(|life| life.failed);
    let covers_time = |lives: &[Life]| {
        lives
            .iter()
            .any(|life| life.found_at.unwrap_or(life.exit) > life.entry)
    };
    if !groups.iter().any(|group| has_failures(&group.lives)) {
        return Err(Error::input(format!("{file} holds no failures, so no law can be fitted"))
            .notes(reader.statuses.unmet().into_iter().collect())
            .remedy("give the lives that ended in failure the `status` \"failed\", or a date under `failed`"));
    }
    if !groups
        .iter()
        .any(|group| has_failures(&group.lives) && covers_time(&group.lives))
    {
        return Err(Error::input(format!("no record of {file} covers any time"))
            .remedy("check that each life ends after it is first seen"));
    }
    Ok(())
}

fn fails_at_age_zero(life: &Life) -> bool {
    life.failed && life.exit == 0.0 && life.found_at.is_none()
}

fn sample(mut lives: Vec<Life>, unit: &Unit, step: Option<f64>) -> Sample {
    for life in &mut lives {
        life.entry /= unit.size();
        life.exit /= unit.size();
        life.found_at = life.found_at.map(|age| age / unit.size());
    }
    // Rounding makes failures at age zero, and only the exponential gives them a finite likelihood.
    let ages = lives
        .iter()
        .flat_map(|life| [life.exit, life.found_at.unwrap_or(0.0)])
        .filter(|&age| age > 0.0);
    if let (None, Some(shortest)) = (step, ages.reduce(f64::min)) {
        for life in lives.iter_mut().filter(|life| fails_at_age_zero(life)) {
            life.exit = shortest / 2.0;
        }
    }
    Sample::new(&lives, step.map(|step| step / unit.size()))
}
