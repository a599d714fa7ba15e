//! Failure records: a table of durations or of dates, read as lives.

mod columns;
mod row;

use std::path::Path;

use self::row::RowReader;
use super::csv_table::{CsvTable, DateOrder, Decimal};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::stats::fit::{Life, Sample};

/// What the file alone may leave open.
pub(crate) struct RecordOptions<'a> {
    pub(crate) unit: Option<&'a str>,
    pub(crate) rounded_to: Option<&'a str>,
    pub(crate) until: Option<&'a str>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) decimal: Option<Decimal>,
}

/// A sample that holds a failure and some exposure, with its ages in `unit`.
pub(crate) struct Records {
    pub(crate) sample: Sample,
    pub(crate) unit: &'static str,
    pub(crate) warnings: Vec<String>,
}

impl Records {
    pub(crate) fn read(path: &Path, options: &RecordOptions<'_>) -> Result<Self> {
        let name = path.display();
        let table = CsvTable::read(path, &columns::ALL, options.decimal)?;
        columns::check(&table)?;
        let reader = RowReader::new(&table, options)?;
        let mut lives = table
            .rows()
            .map(|row| reader.life(&row))
            .collect::<Result<Vec<_>>>()?;
        if lives.is_empty() {
            return Err(table
                .header_error("there are no records below the header")
                .remedy("add a row for each life"));
        }
        if !lives.iter().any(|life| life.failed && life.count > 0.0) {
            return Err(Error::input(format!("{name} holds no failures, so no law can be fitted"))
                .remedy("give the lives that ended in failure the `status` \"failed\", or a date under `failed`"));
        }
        if !lives
            .iter()
            .any(|life| life.exit > life.entry && life.count > 0.0)
        {
            return Err(Error::input(format!("no record of {name} covers any time"))
                .remedy("check that each life ends after it is first seen"));
        }

        let mut warnings = table.warnings.clone();
        if options.until.is_some() && table.column(columns::IN_SERVICE).is_none() {
            warnings.push(format!("--until is ignored, since {name} holds durations."));
        }
        let at_zero = |life: &Life| life.failed && life.exit == 0.0 && life.count > 0.0;
        let first_at_zero = lives
            .iter()
            .position(at_zero)
            .and_then(|index| table.rows().nth(index));
        lives.retain(|life| life.count > 0.0);
        let unit = reader.unit().unwrap_or_else(|| handy_unit(&lives));
        for life in &mut lives {
            life.entry /= unit.as_f64();
            life.exit /= unit.as_f64();
        }
        let step = reader.step.map(|step| step / unit.as_f64());
        // Rounding makes such failures, and only the exponential gives them a finite likelihood.
        if let Some(row) = first_at_zero.filter(|_| step.is_none()) {
            let ages = lives.iter().map(|life| life.exit).filter(|&age| age > 0.0);
            let age = ages.fold(f64::INFINITY, f64::min) / 2.0;
            lives
                .iter_mut()
                .filter(|life| at_zero(life))
                .for_each(|life| life.exit = age);
            warnings.push(format!(
                "failures at age zero, the first at {name}:{}, are counted at half the shortest other age. Give --rounded-to if ages are rounded, or remove those that were dead on arrival.",
                table.line(&row)
            ));
        }
        let sample = Sample::new(&lives, step);
        if sample.seems_rounded() {
            warnings.push("many failures share an age, which can bias the laws and their ranking. If ages are rounded, say so, as in --rounded-to 1year.".into());
        }
        Ok(Self {
            sample,
            unit: unit_name(unit),
            warnings,
        })
    }
}

fn handy_unit(lives: &[Life]) -> Time {
    let longest = lives.iter().map(|life| life.exit).fold(0.0, f64::max);
    [Time::YEAR, Time::DAY]
        .into_iter()
        .find(|unit| longest >= 3.0 * unit.as_f64())
        .unwrap_or(Time::HOUR)
}

fn unit_name(unit: Time) -> &'static str {
    match unit {
        Time::YEAR => "years",
        Time::MONTH => "months",
        Time::WEEK => "weeks",
        Time::DAY => "days",
        Time::HOUR => "h",
        Time::MINUTE => "min",
        Time::SECOND => "s",
        _ => "ms",
    }
}
