//! The name and the unit in a heading, and the ways in which two texts can be the same.

use indexmap::{IndexMap, IndexSet};
use unicode_normalization::UnicodeNormalization;

use super::clock::Clock;
use crate::input::units::unit_named;

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub(crate) text: String,
    /// Its words before any unit, in lower case.
    pub(crate) words: Vec<String>,
    /// What it gives in brackets, or as a last word that is a unit of time.
    pub(crate) unit: Option<String>,
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        let lower = text.to_lowercase();
        let (name, bracketed) = match lower.rsplit_once(' ') {
            Some((name, last)) if !name.contains(['(', '[']) && Clock::named(last).is_some() => {
                (name, last)
            }
            _ => lower.split_once(['(', '[']).unwrap_or((&lower, "")),
        };
        let words = name.split(|c: char| !c.is_alphanumeric());
        let mut words = Vec::from_iter(words.filter(|word| !word.is_empty()).map(String::from));
        let unit = match (
            bracketed.trim_matches(['(', ')', '[', ']', ' ']),
            &words[..],
        ) {
            ("", [_, .., last]) if unit_named(last).is_ok() => words.pop(),
            ("", _) => None,
            (unit, _) => Some(unit.into()),
        };
        Self {
            text: text.into(),
            words,
            unit,
        }
    }

    /// Its letters and digits in lower case, without its unit.
    pub(crate) fn name(&self) -> String {
        self.words.concat()
    }

    /// A name may end in its unit, as `demand_mw` does, and then `Demand (MW)` means it.
    pub(crate) fn means(&self, known: &str) -> bool {
        let wanted = letters(known);
        let name = self.name();
        let unit = letters(self.unit.as_deref().unwrap_or_default());
        self.text == known || (!wanted.is_empty() && (name == wanted || name + &unit == wanted))
    }

    /// Whether the user's text is this heading, but for case and spacing.
    pub(super) fn is_called(&self, given: &str) -> bool {
        let plain = |text: &str| folded(text).replace(|c: char| c.is_whitespace() || c == '_', "");
        plain(&self.text) == plain(given)
    }
}

/// Without case, spaces and marks, so that `Track circuit` is `track_circuit`.
pub(crate) fn letters(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// A value as it is compared: without case, and without the `.0` that a data frame adds to a code.
pub(crate) fn folded(value: &str) -> String {
    let is_whole = |digits: &str| digits.trim_start_matches('-').parse::<u128>().is_ok();
    match value.split_once(['.', ',']) {
        Some((whole, "0" | "00" | "")) if is_whole(whole) => whole.into(),
        _ if value.is_ascii() => value.to_ascii_lowercase(),
        _ => String::from_iter(value.nfc()).to_lowercase(),
    }
}

/// Whether a cell is empty, or holds what exports write for a value that they lack.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MISSING: [&str; 11] = [
        "", "-", "?", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none",
    ];
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// What two spellings of one name have in common.
pub(crate) fn skeleton(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc();
    String::from_iter(letters.filter(|letter| !letter.is_whitespace())).to_lowercase()
}

/// Those of the `seen` values that are not among the [`folded`] ones that are `wanted`, yet look like one.
pub(crate) fn near_misses<'a, T>(
    wanted: &'a IndexMap<String, T>,
    seen: impl IntoIterator<Item = &'a String>,
) -> impl Iterator<Item = &'a String> {
    let skeletons = IndexSet::<_>::from_iter(wanted.keys().map(|value| skeleton(value)));
    seen.into_iter().filter(move |value| {
        skeletons.contains(&skeleton(value)) && !wanted.contains_key(&folded(value))
    })
}
