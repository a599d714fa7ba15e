//! Whether a life ended in failure.

use std::cell::OnceCell;

use indexmap::IndexMap;

use super::columns::STATUS;
use crate::error::Result;
use crate::input::csv_table::{CsvTable, Row, Spare, folded, is_missing};
use crate::input::list;
use crate::input::units::misread;

const FAILURES: [&str; 6] = ["f", "fail", "fails", "failed", "failure", "failures"];
const SUSPENSIONS: [&str; 11] = [
    "s",
    "c",
    "suspended",
    "suspension",
    "suspend",
    "censored",
    "right censored",
    "right-censored",
    "survived",
    "survivor",
    "unfailed",
];
const TRUE: [&str; 5] = ["1", "true", "t", "yes", "y"];
const FALSE: [&str; 4] = ["0", "false", "no", "n"];
/// How other tools start the heading of such a column.
const HEADINGS: [&str; 4] = ["cens", "event", "outcome", "suspen"];

pub(super) struct Statuses<'a> {
    table: &'a CsvTable,
    /// The values that `--failed` names, as they are compared: each as typed, and whether a row has it.
    failures: IndexMap<String, (&'a str, bool)>,
    /// Under `censored`, true is a suspension.
    is_inverted: bool,
    /// Whether the column has `T`, beside which `F` is false and not a failure. It costs a pass over
    /// the rows, which only a status of one letter needs.
    has_t: OnceCell<bool>,
    /// Whether a heading such as `cens` left it open what its 1 means.
    has_doubt: bool,
}

impl<'a> Statuses<'a> {
    pub(super) fn new(table: &'a CsvTable, failures: &'a [String]) -> Result<Self> {
        let column = table.column(STATUS);
        if column.is_none() && !failures.is_empty() {
            return Err(table
                .missing(&[STATUS])
                .note("--failed names values of that column"));
        }
        Ok(Self {
            table,
            has_t: OnceCell::new(),
            failures: failures
                .iter()
                .map(|value| (folded(value.trim()), (value.as_str(), false)))
                .collect(),
            is_inverted: column.is_some_and(|column| column.heading.means("censored")),
            has_doubt: false,
        })
    }

    /// Whether the user has said which values are failures.
    pub(super) fn are_chosen(&self) -> bool {
        !self.failures.is_empty()
    }

    /// None if the cell is empty, or there is no such column.
    pub(super) fn has_failed(&mut self, row: &Row) -> Result<Option<bool>> {
        if self.are_chosen() {
            let named = self
                .failures
                .get_mut(&folded(self.table.cell(row, STATUS)?));
            return Ok(Some(named.map(|(_, is_met)| *is_met = true).is_some()));
        }
        self.table
            .parse(row, STATUS, |cell| match folded(cell).as_str() {
                "f" if self.has_t() => Ok(self.is_inverted),
                "s" | "c" if self.has_t() => misread(
                    "stands beside T, so F could be a failure or false",
                    "name each failure with --failed VALUE",
                ),
                word if FAILURES.contains(&word) => Ok(true),
                word if SUSPENSIONS.contains(&word) => Ok(false),
                flag if TRUE.contains(&flag) || FALSE.contains(&flag) => {
                    self.has_doubt = !self.is_inverted;
                    Ok(TRUE.contains(&flag) != self.is_inverted)
                }
                _ => misread(
                    "is not known",
                    "name each failure with --failed VALUE. The other values are then suspensions",
                ),
            })
    }

    fn has_t(&self) -> bool {
        let column = self.table.column(STATUS);
        let is_t =
            |row: Row| column.is_some_and(|column| row.cell(column).eq_ignore_ascii_case("t"));
        *self
            .has_t
            .get_or_init(|| self.table.rows().map_while(Result::ok).any(is_t))
    }

    /// The values of `--failed` that no row has.
    pub(super) fn unmet(&self) -> Option<String> {
        let unmet = self.failures.values().filter(|(_, is_met)| !is_met);
        let unmet = list(unmet.map(|&(value, _)| value));
        (!unmet.is_empty()).then(|| format!("no row has the status {unmet}, which --failed names."))
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let heading = self.table.column(STATUS).map(|column| &column.heading);
        let doubtful = heading.filter(|heading| {
            self.has_doubt
                && ["cens", "susp"]
                    .iter()
                    .any(|start| heading.name().contains(start))
        });
        let doubt = doubtful.map(|heading| {
            format!("under `{}`, 1 or true is taken for a failure. If it is a suspension, name the other value \
                 with --failed.", heading.text)
        });
        doubt.into_iter().chain(self.unmet())
    }
}

/// Whether passing over a column could turn suspensions into failures.
pub(super) fn looks_like_one(spare: &Spare) -> bool {
    let values = Vec::from_iter(spare.values.iter().map(|value| folded(value)));
    let is_in = |value: &String, words: &[&str]| words.contains(&value.as_str());
    let is_known = |value: &String| {
        is_missing(value)
            || [&FAILURES[..], &SUSPENSIONS, &TRUE, &FALSE]
                .iter()
                .any(|words| is_in(value, words))
    };
    let says_suspended = values
        .iter()
        .any(|value| value.len() > 1 && is_in(value, &SUSPENSIONS));
    let says_failed = values.len() > 1
        && values
            .iter()
            .any(|value| value.len() > 1 && is_in(value, &FAILURES));
    let is_headed_so = HEADINGS
        .iter()
        .any(|start| spare.heading.name().starts_with(start))
        || spare.heading.name().contains(STATUS);
    is_headed_so
        || says_suspended
        || says_failed
        || (values.len() > 1 && values.iter().all(is_known))
}

/// Whether a column `event` says that some lives did not fail, and does not name an event.
pub(super) fn is_event_flag(spare: &Spare) -> bool {
    let is_suspension = |value: &String| {
        let value = folded(value);
        FALSE.contains(&value.as_str()) || SUSPENSIONS.contains(&value.as_str())
    };
    spare.heading.means("event") && spare.values.iter().any(is_suspension)
}
