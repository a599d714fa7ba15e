//! An asset's age, from its `age` or from when it was `installed`.

use jiff::civil::{Date, DateTime};

use super::cells::Cells;
use super::register::{AGE, INSTALLED};
use crate::engine::Time;
use crate::error::Result;
use crate::input::csv_table::{Clock, Dated, Noted, Row, folded, today};
use crate::input::units::{Misread, misread, parse_duration};

pub(super) struct Ages<'a> {
    cells: Cells<'a>,
    as_of: Option<Date>,
    /// A later date is a placeholder.
    latest: Date,
    placeholders: Noted,
    too_young: Noted,
}

impl<'a> Ages<'a> {
    pub(super) fn new(cells: Cells<'a>, as_of: Option<Date>) -> Self {
        Self {
            cells,
            as_of,
            latest: today().max(as_of.unwrap_or(Date::MIN)),
            placeholders: Noted::default(),
            too_young: Noted::default(),
        }
    }

    /// As a scenario would spell it.
    pub(super) fn of(&mut self, row: &Row) -> Result<Option<String>> {
        let table = self.cells.table;
        if self.cells.has_value(row, AGE) {
            return table.parse(row, AGE, |cell| age(self.cells, cell));
        }
        let Some(as_of) = self.as_of.filter(|_| self.cells.has_value(row, INSTALLED)) else {
            return Ok(None);
        };
        let Some(Dated::On(installed)) =
            table.parse(row, INSTALLED, |cell| self.installed(cell, as_of))?
        else {
            self.placeholders.add(row);
            return Ok(None);
        };
        if installed.date() > as_of {
            self.too_young.add(row);
        }
        let seconds = DateTime::from(as_of)
            .duration_since(installed)
            .as_secs_f64();
        let months = seconds.max(0.0) * Time::SECOND.as_f64() / Time::MONTH.as_f64();
        Ok(Some(format!("{} months", months.round())))
    }

    fn installed(&self, cell: &str, as_of: Date) -> std::result::Result<Dated, Misread> {
        let year = folded(cell)
            .parse()
            .ok()
            .filter(|year| (1700..=9999).contains(year));
        let Some(year) = year else {
            return self.cells.table.mapping().dated(cell, self.latest);
        };
        let middle = jiff::civil::date(year, 7, 2).at(12, 0, 0, 0);
        Ok(match year {
            _ if year > self.latest.year() => Dated::Placeholder,
            _ if year == as_of.year() => Dated::On(middle.min(as_of.into())),
            _ => Dated::On(middle),
        })
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let table = self.cells.table;
        let placeholders = "`installed` is a placeholder such as 2099-12-31, so the age is the type's initial_age.";
        let too_young = "`installed` is after as_of, so the asset starts as new. Check as_of.";
        let warnings = [
            self.placeholders.warning(table, placeholders),
            self.too_young.warning(table, too_young),
        ];
        warnings.into_iter().flatten()
    }
}

fn age(cells: Cells<'_>, cell: &str) -> std::result::Result<String, Misread> {
    let table = cells.table;
    let headed = table
        .column(AGE)
        .and_then(|column| column.heading.unit.as_deref());
    let clock = headed.and_then(Clock::named);
    let (size, unit) = table.mapping().split_duration(cell, clock)?;
    match Some(unit)
        .filter(|unit| !unit.is_empty())
        .or(cells.register.age_unit.as_deref())
        .or(headed.filter(|_| clock.is_none()))
    {
        Some(unit) if unit.starts_with(['y', 'Y']) && size > 1000.0 => misread(
            "looks like a date",
            "give the age, or map the column as `installed`, with as_of",
        ),
        Some(unit) => {
            let age = format!("{size} {unit}");
            parse_duration(&age).map(|_| age)
        }
        None => misread(
            "has no unit",
            "put one in the heading, as in `age (years)`, or give age_unit = \"years\" under [inventory]",
        ),
    }
}
