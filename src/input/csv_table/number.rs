//! Numbers with a decimal point or comma, and marks between thousands.

use super::clock::{self, Clock};
use super::{CsvTable, Mapping, Row, Wording};
use crate::input::Field;
use crate::input::units::{Misread, misread};

pub(crate) const MINUSES: [char; 3] = ['-', '−', '–'];
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The mark that starts a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Decimal {
    /// As in 1.5
    Point,
    /// As in 1,5
    Comma,
}

impl Decimal {
    pub(crate) fn of(field: &Field<'_>) -> crate::error::Result<Self> {
        field.choice(&[("point", Self::Point), ("comma", Self::Comma)])
    }
}

impl CsvTable {
    /// A bare number of either sign. None if the cell is empty.
    pub(crate) fn number(&self, row: &Row, role: &str) -> crate::error::Result<Option<f64>> {
        self.parse(row, role, |cell| {
            match self.mapping().split_signed(cell)? {
                (number, "") => Ok(number),
                _ => misread(
                    "is not a bare number",
                    "leave out any unit, which the column's name gives",
                ),
            }
        })
    }
}

/// The decimal mark of a cell that can be read only one way.
pub(super) fn decimal_shown(cell: &str) -> Option<Decimal> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match readings(digits(cell.trim_start_matches(MINUSES)).0) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    }
}

impl Mapping {
    /// The number that a cell starts with, which may not be negative, and the rest of the cell.
    pub(crate) fn split_number<'c>(&self, cell: &'c str) -> Result<(f64, &'c str), Misread> {
        if cell.starts_with(MINUSES) && cell.contains(|c: char| c.is_ascii_digit()) {
            return misread("is negative", "correct the value, or remove the row");
        }
        let (number, rest) = digits(cell);
        let naming = self.wording.decimal();
        match (readings(number), self.decimal) {
            ([None, None], _) => misread(
                "is not a number",
                "write one as in 1500 or 2.5, or remove the row",
            ),
            ([Some(point), Some(comma)], None) if point != comma => misread(
                format!("could be {} or {}", point.min(comma), point.max(comma)),
                format!("say which mark starts the decimals: {naming}"),
            ),
            ([Some(value), _], None | Some(Decimal::Point))
            | ([_, Some(value)], None | Some(Decimal::Comma)) => Ok((value, rest)),
            _ => misread(
                "has the other decimal mark",
                format!("use one mark throughout, and name that one: {naming}"),
            ),
        }
    }

    pub(crate) fn split_signed<'c>(&self, cell: &'c str) -> Result<(f64, &'c str), Misread> {
        match cell.strip_prefix(MINUSES) {
            Some(size) => self
                .split_number(size)
                .map(|(size, rest)| (0.0 - size, rest)),
            None => self.split_number(cell),
        }
    }

    /// A duration's number and the unit in its cell, if it has one. `1:30` is read by the `clock`.
    pub(crate) fn split_duration<'c>(
        &self,
        cell: &'c str,
        clock: Option<Clock>,
    ) -> Result<(f64, &'c str), Misread> {
        if cell.contains(':') {
            let advice = match self.wording {
                Wording::Flags => "say which, with --unit h:mm or --unit mm:ss, or in the heading",
                _ => "say which in the heading, as in `age (h:mm)`",
            };
            let (days, time) = clock::split_days(cell);
            return Ok((86_400.0 * days + clock::seconds(time, clock, advice)?, "s"));
        }
        self.split_number(cell)
    }
}

fn digits(cell: &str) -> (&str, &str) {
    let numeric = |c: char| c.is_ascii_digit() || ".,+-eE".contains(c) || SPACERS.contains(&c);
    let (number, rest) = cell.split_at(cell.find(|c| !numeric(c)).unwrap_or(cell.len()));
    (number.trim_end(), rest)
}

/// What the text would mean with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<f64>; 2] {
    [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let groups: Vec<&str> = whole
            .split(|c| c == thousands || SPACERS.contains(&c))
            .collect();
        let grouped = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && !text.contains(['e', 'E'])
            && groups[1..].iter().all(|group| group.len() == 3);
        let value: f64 = format!("{}.{fraction}e{exponent}", groups.concat())
            .parse()
            .ok()?;
        ((groups.len() == 1 || grouped) && value.is_finite() && value >= 0.0).then_some(value)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split_number(cell: &str, decimal: Option<Decimal>) -> Result<(f64, &str), Misread> {
        Mapping {
            decimal,
            ..Mapping::new(Wording::Flags)
        }
        .split_number(cell)
    }

    #[test]
    fn the_usual_spellings_agree() {
        for text in [
            "1431.5",
            "1431,5",
            "1,431.5",
            "1.431,5",
            "1 431,5",
            "1'431.5",
            "1.4315E+03",
        ] {
            assert_eq!(split_number(text, None), Ok((1431.5, "")), "{text}");
        }
        assert_eq!(split_number("0,431 h", None), Ok((0.431, "h")));
        assert_eq!(
            split_number("1,431", Some(Decimal::Point)),
            Ok((1431.0, ""))
        );
    }

    #[test]
    fn doubtful_numbers_are_refused() {
        for text in [
            "1,431",
            "1.431",
            "1 43",
            "1,2,3",
            "-1",
            "inf",
            "1e999",
            ".",
            "2020-01-01",
        ] {
            assert!(split_number(text, None).is_err(), "{text}");
        }
    }
}
