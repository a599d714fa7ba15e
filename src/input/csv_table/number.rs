//! Numbers with a decimal point or comma, and marks between thousands.

use super::{CsvTable, Row, unanimous};
use crate::input::units::{Misread, misread};

const MINUSES: [char; 3] = ['-', '−', '–'];
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl CsvTable {
    /// A bare number of either sign, in a table that a scenario names. None if the cell is empty.
    pub(crate) fn number(&self, row: &Row, name: &str) -> crate::error::Result<Option<f64>> {
        self.parse(row, name, |cell| {
            let (sign, size) = cell
                .strip_prefix(MINUSES)
                .map_or((1.0, cell), |size| (-1.0, size));
            match split_number(size, self.mark) {
                Ok((size, "")) => Ok(sign * size + 0.0),
                Ok(_) => misread(
                    "is not a bare number",
                    "leave out any unit, which the column's name gives",
                ),
                Err(other) => Err(in_a_scenario(other)),
            }
        })
    }

    /// The decimal mark that the numbers in these columns show, or else that the separator implies.
    pub(crate) fn decimal(&self, names: &[&str]) -> Option<Decimal> {
        let shown = self.cells(names).filter_map(|cell| {
            match readings(digits(cell.trim_start_matches(MINUSES)).0) {
                [Some(_), None] => Some(Decimal::Point),
                [None, Some(_)] => Some(Decimal::Comma),
                _ => None,
            }
        });
        let plain = self.delimiter == b',' || self.header.cells.len() == 1;
        unanimous(shown).or_else(|| {
            (plain && self.cells(names).all(|cell| !cell.contains(','))).then_some(Decimal::Point)
        })
    }
}

/// A table that a scenario names has its decimal mark settled by a key, and not by an option.
pub(in crate::input) fn in_a_scenario(mut misread: Misread) -> Misread {
    if misread.remedy.contains("--decimal") {
        misread.remedy = "use one decimal mark throughout, and name it at the top of the scenario: decimal = \"point\" or \"comma\"".into();
    }
    misread
}

/// The number that a cell starts with, which may not be negative, and the rest of the cell.
pub(crate) fn split_number(cell: &str, decimal: Option<Decimal>) -> Result<(f64, &str), Misread> {
    if cell.starts_with(MINUSES) && cell.contains(|c: char| c.is_ascii_digit()) {
        return misread("is negative", "correct the value, or remove the row");
    }
    let (number, rest) = digits(cell);
    match (readings(number), decimal) {
        ([None, None], _) => misread(
            "is not a number",
            "write one as in 1500 or 2.5, or remove the row",
        ),
        ([Some(point), Some(comma)], None) if point != comma => misread(
            format!("could be {} or {}", point.min(comma), point.max(comma)),
            "say which mark starts the decimals: --decimal point or --decimal comma",
        ),
        ([Some(value), _], None | Some(Decimal::Point))
        | ([_, Some(value)], None | Some(Decimal::Comma)) => Ok((value, rest)),
        _ => misread(
            "has the other decimal mark",
            "use one mark throughout, and name that one if you give --decimal",
        ),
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
