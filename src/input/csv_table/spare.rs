//! Columns without a role, and those among them that look as if they should have one.

use super::date::is_date;
use super::heading::{Heading, is_missing};
use super::role::Holds;
use super::{Column, CsvTable, Role, Row};
use crate::error::{Error, Result};
use crate::input::{closest, is_slip, list};

const MOST_VALUES: usize = 50;
const LARGEST_COUNT: f64 = 1e6;
const COUNTS: [&str; 21] = [
    "n",
    "nb",
    "num",
    "cnt",
    "counts",
    "qty",
    "quantity",
    "freq",
    "frequency",
    "amount",
    "units",
    "items",
    "pcs",
    "weight",
    "weights",
    "nombre",
    "quantité",
    "anzahl",
    "menge",
    "stück",
    "aantal",
];
/// These head a count or a row's number.
const NUMBERS: [&str; 4] = ["number", "no", "nr", "#"];

pub(crate) struct Spare {
    pub(crate) heading: Heading,
    pub(crate) index: usize,
    /// The first different values of the rows that are kept, an empty one included.
    pub(crate) values: Vec<String>,
    has_repeats: bool,
}

impl Spare {
    pub(super) fn new(index: usize, heading: &Heading) -> Self {
        Self {
            heading: heading.clone(),
            index,
            values: Vec::new(),
            has_repeats: false,
        }
    }

    pub(super) fn sample(&mut self, row: &Row) {
        if self.values.len() < MOST_VALUES {
            let cell = row.at(self.index);
            if self.values.iter().any(|value| value == cell) {
                self.has_repeats = true;
            } else {
                self.values.push(cell.into());
            }
        }
    }

    fn holds_only(&self, is_fit: impl Fn(&str) -> bool) -> bool {
        let mut filled = self
            .values
            .iter()
            .filter(|value| !is_missing(value))
            .peekable();
        filled.peek().is_some() && filled.all(|value| is_fit(value))
    }

    /// Whether its heading is nearly that of a role, and it holds what that role would.
    fn is_slip_for(&self, role: &Role<'_>) -> bool {
        let name = self.heading.name();
        let is_near = || closest(&name, role.names()).is_some();
        let is_number = |value: &str| {
            value
                .trim_start_matches(['-', '.'])
                .starts_with(|c: char| c.is_ascii_digit())
        };
        match role.holds {
            Holds::Name => role.names().any(|known| is_slip(&name, known)),
            Holds::Number | Holds::Amount => is_near() && self.holds_only(is_number),
            Holds::Date => is_near() && self.holds_only(is_date),
            Holds::Extra => false,
        }
    }

    /// Small whole numbers under a heading such as `n`, which would change the result.
    pub(crate) fn looks_like_counts(&self) -> bool {
        let number = |value: &str| value.replace(',', ".").parse::<f64>().ok();
        let is_count = |count: f64| count.fract() == 0.0 && (0.0..=LARGEST_COUNT).contains(&count);
        let is_one_of = |names: &[&str]| names.iter().any(|name| self.heading.means(name));
        let is_number_of = match &self.heading.words[..] {
            [first, second, ..] => {
                first == "n"
                    || first == "num"
                    || (NUMBERS.contains(&first.as_str()) && second == "of")
            }
            _ => false,
        };
        // No two rows have the same number.
        let is_numbering =
            !self.has_repeats && self.values.is_sorted_by(|a, b| number(a) < number(b));
        (is_one_of(&COUNTS) || is_number_of || (is_one_of(&NUMBERS) && !is_numbering))
            && self.holds_only(|value| number(value).is_some_and(is_count))
            && !self.holds_only(|value| number(value) == Some(1.0))
    }
}

impl CsvTable {
    /// The columns that are not ignored, and have no role but this one. They may filter the rows.
    pub(crate) fn unread<'t>(&'t self, role: &str) -> impl Iterator<Item = (&'t Heading, usize)> {
        let is_unread = move |&(heading, index): &(&Heading, usize)| {
            let is_read = |column: &Column| column.index == index && column.role != role;
            !self.columns.iter().any(is_read)
                && !self
                    .mapping()
                    .ignored
                    .iter()
                    .any(|given| heading.is_called(given))
        };
        self.header.headings.iter().zip(0..).filter(is_unread)
    }

    /// The headings of those that have no role.
    pub(crate) fn columns_of_whole_numbers(&self) -> impl Iterator<Item = &str> {
        let counted = self
            .spares
            .iter()
            .filter(|spare| spare.holds_only(|value| value.parse::<u32>().is_ok()));
        counted.map(|spare| spare.heading.text.as_str())
    }

    /// Refuses a column that looks like a role which no other fills. Any mapping settles them all.
    pub(crate) fn refuse_lookalike(
        &self,
        role: &str,
        looks_like: impl Fn(&Spare) -> bool,
    ) -> Result<()> {
        if self.mapping().is_explicit() {
            return Ok(());
        }
        self.refuse_even_if_mapped(role, looks_like)
    }

    /// For a known heading, which a mapping of the others does not settle.
    pub(crate) fn refuse_even_if_mapped(
        &self,
        role: &str,
        looks_like: impl Fn(&Spare) -> bool,
    ) -> Result<()> {
        if self.column(role).is_some() {
            return Ok(());
        }
        match self.spares.iter().find(|spare| looks_like(spare)) {
            Some(spare) => {
                Err(self.doubt(spare, role, format!("has no role, yet looks like `{role}`")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn review_spares(&mut self, roles: &[Role<'_>]) -> Result<()> {
        if self.mapping().is_explicit() {
            return Ok(());
        }
        for role in roles.iter().filter(|role| self.column(role.name).is_none()) {
            if let Some(spare) = self.spares.iter().find(|spare| spare.is_slip_for(role)) {
                return Err(self.doubt(
                    spare,
                    role.name,
                    format!("is unknown: did you mean `{}`?", role.name),
                ));
            }
        }
        let named = self.spares.iter().map(|spare| spare.heading.text.as_str());
        let named = list(named.filter(|heading| !heading.is_empty()));
        if !named.is_empty() {
            self.warnings.push(format!(
                "these columns of {} are ignored: {named}.",
                self.header.text.name()
            ));
        }
        Ok(())
    }

    fn doubt(&self, spare: &Spare, role: &str, problem: String) -> Error {
        let heading = &spare.heading.text;
        let wording = &self.header.mapping.wording;
        self.header
            .listing(format!("the column `{heading:.60}` {problem}"))
            .note(super::MAP_ALL)
            .remedy(format!(
                "say so with {}, or pass it over with {}",
                wording.column(role, heading),
                wording.ignore(heading)
            ))
    }
}
