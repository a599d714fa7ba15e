//! The names in a log, as a scenario has them and as they are compared.

use unicode_normalization::UnicodeNormalization;

use crate::input::csv_table::{folded, is_missing, skeleton};

/// These mean something else in a sector, or at the head of a column of sectors.
const TAKEN: [&str; 12] = [
    "km",
    "lat",
    "lon",
    "hazard",
    "otherwise",
    "uncertainty",
    "law",
    "file",
    "sector",
    "type",
    "count",
    "age",
];

/// The value in lower case, with `_` for each run of other characters than letters and digits within it.
pub(crate) fn type_key(value: &str) -> String {
    let value = folded(&String::from_iter(value.nfkc()));
    let words = value
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    match Vec::from_iter(words).join("_") {
        key if key.is_empty() => "unnamed".into(),
        key if TAKEN.contains(&key.as_str()) => key + "_fault",
        key => key,
    }
}

/// Neither case nor spacing counts, nor the apostrophe that keeps a name from being a formula in a CSV file.
pub(crate) fn place_key(name: &str) -> String {
    skeleton(&folded(name)).replace('\'', "")
}

/// A station's code may well be `NA`.
pub(super) fn is_blank(cell: &str) -> bool {
    let is_a_code =
        cell.len() <= 3 && !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_an_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    (is_missing(cell) && !is_a_code) || is_an_error
}

/// On one line, and trimmed.
pub(super) fn tidy(name: &str) -> String {
    name.replace(char::is_control, " ").trim().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_has_a_key_that_a_scenario_takes() {
        for (value, key) in [
            ("Overhead line (OLE) fault", "overhead_line_ole_fault"),
            (" Défaut d'aiguille. ", "défaut_d_aiguille"),
            ("12.0", "12"),
            ("Hazard", "hazard_fault"),
            ("***", "unnamed"),
        ] {
            assert_eq!(type_key(value), key);
        }
    }
}
