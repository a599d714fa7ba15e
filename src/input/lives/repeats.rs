//! Refuses one asset's many failures, which are not lives from new, unless the user has named the assets.

use indexmap::IndexMap;
use jiff::civil::DateTime;

use super::columns::{ASSET, GROUP, IN_SERVICE};
use crate::error::Result;
use crate::input::csv_table::{CsvTable, Heading, Row, folded, is_missing};

const ASSETS: [&str; 23] = [
    "asset",
    "equipment",
    "equip",
    "tag",
    "serial",
    "sn",
    "unit",
    "item",
    "device",
    "machine",
    "system",
    "vehicle",
    "object",
    "functionallocation",
    "repère",
    "repere",
    "équipement",
    "equipement",
    "matricule",
    "anlage",
    "serien",
    "objekt",
    "assettag",
];
const NAMINGS: [&str; 11] = [
    "",
    "id",
    "no",
    "nr",
    "num",
    "number",
    "nummer",
    "name",
    "code",
    "ref",
    "identifier",
];

pub(super) struct Repeats<'a> {
    table: &'a CsvTable,
    /// The columns that name an asset, each with its heading.
    naming: Vec<(&'a Heading, usize)>,
    /// Under each column's place, the group, the name and the start: the line that first had them.
    seen: IndexMap<(usize, usize, String, Option<DateTime>), usize>,
}

impl<'a> Repeats<'a> {
    pub(super) fn new(table: &'a CsvTable) -> Self {
        let naming = match table.column(ASSET) {
            Some(_) => Vec::new(),
            None if table.column(IN_SERVICE).is_none() => Vec::new(),
            None => (table.unread(GROUP))
                .filter(|(heading, _)| names_an_asset(heading))
                .take(4)
                .collect(),
        };
        Self {
            table,
            naming,
            seen: IndexMap::new(),
        }
    }

    /// `start` is the row's `in_service`. A name that comes back with another is a new item in the old place.
    pub(super) fn refuse(
        &mut self,
        row: &Row,
        group: usize,
        start: Option<DateTime>,
    ) -> Result<()> {
        for &(heading, index) in &self.naming {
            let name = row.at(index);
            let is_unnamed = is_missing(name) || name.eq_ignore_ascii_case("unknown");
            if is_unnamed || !name.contains(char::is_alphanumeric) {
                continue;
            }
            let Some(first) = self
                .seen
                .insert((index, group, folded(name), start), row.line)
            else {
                continue;
            };
            let wording = &self.table.mapping().wording;
            let column = wording.column(ASSET, "HEADING");
            let problem = format!(
                "`{name:.60}` is on line {first} too, so these are one asset's repeated failures"
            );
            let remedy = format!(
                "fit them as histories with {column}. If `{}` does not name single assets, pass it over with {}",
                heading.text,
                wording.ignore(&heading.text)
            );
            let error = self
                .table
                .error(row, problem)
                .note("taken as lives from new, they would give a wrong law");
            return Err(error.remedy(remedy));
        }
        Ok(())
    }
}

fn names_an_asset(heading: &Heading) -> bool {
    let name = heading.name();
    let stem = |naming: &&str| {
        name.strip_suffix(naming)
            .filter(|stem| ASSETS.contains(stem))
    };
    name == "id" || NAMINGS.iter().any(|naming| stem(naming).is_some())
}
