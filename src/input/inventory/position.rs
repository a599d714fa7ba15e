//! Positions along a line, as railways write them.

use crate::input::csv_table::{Heading, MINUSES, Mapping};
use crate::input::units::{Misread, misread};

const MILE: f64 = 1.609_344;
const EXAMPLE: &str = "write it as in 12.3, 12+300 or 12m 34ch";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum KmUnit {
    Km,
    Metres,
    Miles,
}

pub(in crate::input) const KM_UNITS: [(&str, KmUnit); 3] = [
    ("km", KmUnit::Km),
    ("m", KmUnit::Metres),
    ("miles", KmUnit::Miles),
];

/// A value of `--km-unit`.
pub(in crate::input) fn km_unit_named(word: &str) -> crate::error::Result<KmUnit> {
    let known = KM_UNITS.into_iter().find(|&(name, _)| name == word);
    known.map(|(_, unit)| unit).ok_or_else(|| {
        crate::error::Error::input(format!("--km-unit {word} is not known"))
            .remedy("give km, m or miles")
    })
}

/// How one column gives positions.
pub(in crate::input) struct Notation<'a> {
    mapping: &'a Mapping,
    /// That of a plain number, unless the heading casts doubt on it.
    unit: Option<KmUnit>,
    is_unit_given: bool,
    /// A French `point kilométrique` may count back from a km post.
    is_pk: bool,
    /// Whether the heading or the scenario speaks of miles.
    has_miles: bool,
}

impl<'a> Notation<'a> {
    pub(in crate::input) fn new(
        mapping: &'a Mapping,
        heading: &Heading,
        given: Option<KmUnit>,
    ) -> Self {
        const LENGTHS: [&str; 16] = [
            "m", "metres", "meters", "mètres", "meter", "metri", "metros", "mi", "mile", "miles",
            "mileage", "milepost", "yards", "chains", "ft", "feet",
        ];
        let words = || heading.words.iter().chain(&heading.unit);
        Self {
            mapping,
            unit: given.or_else(|| {
                words()
                    .all(|word| !LENGTHS.contains(&word.as_str()))
                    .then_some(KmUnit::Km)
            }),
            is_unit_given: given.is_some(),
            has_miles: given.map_or_else(
                || words().any(|word| word == "mi" || word.starts_with("mile")),
                |given| given == KmUnit::Miles,
            ),
            is_pk: words().any(|word| word == "pk") || heading.name().starts_with("pk"),
        }
    }

    pub(in crate::input) fn km(&self, cell: &str) -> Result<f64, Misread> {
        let cell = cell.to_lowercase();
        let bare = cell
            .strip_prefix("pk")
            .or(cell.strip_prefix("km"))
            .unwrap_or(&cell)
            .trim();
        let (sign, size) = match bare.strip_prefix(MINUSES) {
            Some(size) => (-1.0, size.trim()),
            None => (1.0, bare.strip_prefix('+').unwrap_or(bare)),
        };
        // The sign of an exponent parts nothing.
        let parts = |marks: &[char]| {
            size.split_once(marks)
                .filter(|(post, _)| !post.ends_with('e'))
        };
        let size = if let Some((post, metres)) = parts(&['+']) {
            self.past_a_post(post, metres, sign < 0.0)?
        } else if let Some((post, metres)) = parts(&MINUSES) {
            let counts_back = (self.is_pk || cell.starts_with("pk"))
                && metres.trim().len() == 3
                && !size.contains(['.', ',']);
            if !counts_back {
                return misread(
                    "could be a stretch, or so many metres before a km post",
                    EXAMPLE,
                );
            }
            self.bare(post)? - sign * self.bare(metres)? / 1000.0
        } else {
            self.with_units(size)?
        };
        Ok(sign * size + 0.0)
    }

    /// Before the origin, both parts count away from it: `-1+200`, or `-1,0 + -200`, is km -1.2.
    fn past_a_post(
        &self,
        post: &str,
        metres: &str,
        is_before_origin: bool,
    ) -> Result<f64, Misread> {
        if self.has_miles {
            return misread(
                "would be km and metres, but the column is in miles",
                EXAMPLE,
            );
        }
        let metres = match metres.trim().strip_prefix(MINUSES) {
            Some(back) if is_before_origin => self.bare(back)?,
            Some(back) => -self.bare(back)?,
            None => self.bare(metres)?,
        };
        Ok((1000.0 * self.bare(post)? + metres) / 1000.0)
    }

    fn bare(&self, text: &str) -> Result<f64, Misread> {
        match self.mapping.split_number(text.trim())? {
            (number, "") => Ok(number),
            _ => misread("is not a position", EXAMPLE),
        }
    }

    fn with_units(&self, text: &str) -> Result<f64, Misread> {
        let (number, rest) = self.mapping.split_number(text)?;
        let (word, rest) = rest.split_at(
            rest.find(|c: char| !c.is_alphabetic())
                .unwrap_or(rest.len()),
        );
        let unit = match (word, rest.trim()) {
            ("", "") => self.unit,
            ("km", "") => Some(KmUnit::Km),
            ("m", "") => self
                .unit
                .filter(|&unit| self.is_unit_given && unit != KmUnit::Km),
            ("mi" | "mile" | "miles", "") => Some(KmUnit::Miles),
            ("m" | "mi" | "mile" | "miles", part) => {
                return Ok((number + self.part_of_a_mile(part)?) * MILE);
            }
            // `12.34ch` is often 12 miles and 34 chains.
            (_, "") if number.fract() == 0.0 => return Ok(self.part_of_a_mile(text)? * MILE),
            _ => return misread("is not a position", EXAMPLE),
        };
        match unit {
            Some(KmUnit::Km) => Ok(number),
            Some(KmUnit::Metres) => Ok(number / 1000.0),
            Some(KmUnit::Miles) => Ok(number * MILE),
            None => misread(
                "may not be in km",
                "say which it is in, with km_unit = \"km\", \"m\" or \"miles\" under [inventory]",
            ),
        }
    }

    fn part_of_a_mile(&self, text: &str) -> Result<f64, Misread> {
        match self.mapping.split_number(text)? {
            (chains, "c" | "ch" | "chs" | "chain" | "chains") if chains < 80.0 => Ok(chains / 80.0),
            (yards, "y" | "yd" | "yds" | "yards") if yards < 1760.0 => Ok(yards / 1760.0),
            _ => misread(
                "is not a position",
                "write it as in 12.3 or 12m 34ch. A mile has 80 chains, or 1760 yards",
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::csv_table::Wording;

    fn km(heading: &str, unit: Option<KmUnit>, cell: &str) -> Option<f64> {
        let mapping = Mapping::new(Wording::Flags);
        let km = Notation::new(&mapping, &Heading::new(heading), unit).km(cell);
        km.ok().map(|km| (km * 1e6).round() / 1e6)
    }

    #[test]
    fn each_notation_gives_km() {
        for (cell, expected) in [
            ("-3,5", -3.5),
            ("1.2E+01", 12.0),
            ("047+050", 47.05),
            ("PK 12+300", 12.3),
            ("12-300", 11.7),
            ("0-250", -0.25),
            ("-0+250", -0.25),
            ("172,9 + 16", 172.916),
            ("1,0 + 2230", 3.23),
            ("-0,6 + -4", -0.604),
            ("10m 40ch", 16.898112),
            ("10M0880Y", 16.898112),
            ("40ch", 0.804672),
            ("12.5 km", 12.5),
        ] {
            assert_eq!(km("PK début", None, cell), Some(expected), "{cell}");
        }
        assert_eq!(km("Position (m)", Some(KmUnit::Metres), "250"), Some(0.25));
        assert_eq!(km("Mileage", Some(KmUnit::Miles), "10.5"), Some(16.898112));
        assert_eq!(
            km("Position (m)", Some(KmUnit::Metres), "12+300"),
            Some(12.3)
        );
    }

    #[test]
    fn doubtful_positions_are_refused() {
        for cell in [
            "12-300",
            "12m",
            "12m 80ch",
            "12+",
            "1+2+3",
            "north",
            "2020-01-01",
            "1,431",
        ] {
            assert_eq!(km("km", None, cell), None, "{cell}");
        }
        for cell in ["12-15", "12.5-13.5", "12.34ch"] {
            assert_eq!(km("PK", None, cell), None, "{cell}");
        }
        assert_eq!(km("Mileage", None, "12+0748"), None);
        assert_eq!(km("Mileage", None, "12.34"), None);
        assert_eq!(km("Position (m)", None, "250"), None);
    }
}
