//! Which rows of a table are kept.

use indexmap::{IndexMap, IndexSet};

use super::heading::{folded, near_misses};
use super::{Header, Row};
use crate::error::Result;
use crate::input::did_you_mean;

/// The different values of a column that are remembered, for a remedy.
const MOST_SEEN: usize = 2000;

/// Keeps the rows that have one of some values in a column.
pub(super) struct Filter {
    pub(super) index: usize,
    heading: String,
    /// Each value as it is compared, with its spelling and whether any row has it.
    wanted: IndexMap<String, (String, bool)>,
    seen: IndexSet<String>,
}

impl Filter {
    pub(super) fn all(header: &Header) -> Result<Vec<Self>> {
        let filter = |(heading, values): (&String, &Vec<String>)| {
            Ok(Self {
                index: header.index_of(heading)?,
                heading: heading.clone(),
                wanted: values
                    .iter()
                    .map(|value| (folded(value), (value.clone(), false)))
                    .collect(),
                seen: IndexSet::new(),
            })
        };
        header.mapping.filters.iter().map(filter).collect()
    }

    pub(super) fn keeps(&self, row: &Row) -> bool {
        self.wanted.contains_key(&folded(row.at(self.index)))
    }

    /// Whether a cell whose accents are lost could be one that is wanted.
    pub(super) fn wants_accents(&self) -> bool {
        self.wanted.keys().any(|value| !value.is_ascii())
    }

    /// As [`keeps`](Self::keeps), noting what the column holds.
    pub(super) fn sift(&mut self, row: &Row) -> bool {
        let cell = row.at(self.index);
        if self.seen.len() < MOST_SEEN && !self.seen.contains(cell) {
            self.seen.insert(cell.into());
        }
        let wanted = self.wanted.get_mut(&folded(cell));
        wanted.map(|(_, is_met)| *is_met = true).is_some()
    }

    /// For each value that no row has, the problem and its remedy.
    pub(super) fn unmet(&self) -> impl Iterator<Item = (String, String)> {
        self.wanted
            .values()
            .filter(|(_, is_met)| !is_met)
            .map(|(value, _)| {
                let remedy = did_you_mean(value, self.seen.iter().map(String::as_str));
                (format!("has `{value}` under `{}`", self.heading), remedy)
            })
    }

    /// The values that are not kept, though only their spacing parts them from one that is.
    pub(super) fn near_misses(&self) -> impl Iterator<Item = (String, String)> {
        near_misses(&self.wanted, &self.seen).map(|value| (value.clone(), self.heading.clone()))
    }

    pub(super) fn describe(&self) -> String {
        let values = Vec::from_iter(self.wanted.values().map(|(value, _)| format!("`{value}`")));
        format!("{} under `{}`", values.join(" or "), self.heading)
    }
}
